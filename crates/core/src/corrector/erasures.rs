//! The erased positions of a word, from any of the ways in which a caller may give them.

use alloc::vec::Vec;

use agcodes_gf::sorting;

use super::{SideInfo, staging::Checked};

/// Distinct positions of a word, ascending.
#[derive(Default)]
pub(crate) struct Erasures(Vec<usize>);

impl Erasures {
    pub fn with_room(count: usize) -> Self {
        Self(Vec::with_capacity(count))
    }

    pub fn as_slice(&self) -> &[usize] {
        &self.0
    }

    /// Becomes the union of some lists of positions, which may repeat and come in any order.
    pub fn set(&mut self, lists: &[&[usize]]) {
        self.0.clear();
        lists.iter().for_each(|list| self.0.extend_from_slice(list));
        sorting::sort(&mut self.0);
        self.0.dedup();
    }

    /// Takes the erasures of one word, whose symbols have `bits` bits. With `counts_guesses`, a symbol
    /// whose soft input has reliability 0 is erased too.
    #[inline]
    pub fn load(&mut self, side_info: Checked, bits: usize, counts_guesses: bool) {
        self.0.clear();
        match side_info {
            SideInfo::None | SideInfo::Erasures([]) => {}
            SideInfo::Erasures(positions) => self.set(&[positions]),
            SideInfo::ErasureFlags(flags) => {
                self.0.extend((0..flags.len()).filter(|&at| flags[at]))
            }
            _ if !counts_guesses => {}
            SideInfo::Reliabilities(values) | SideInfo::RunnersUp(_, values) => {
                self.push_guesses(values, 1);
            }
            SideInfo::Llrs(llrs) => self.push_guesses(llrs, bits),
        }
    }

    /// Adds each position at which one of the symbol's `each` soft values is 0.
    fn push_guesses(&mut self, values: &[f32], each: usize) {
        let symbols = values.chunks(each).enumerate();
        self.0.extend(symbols.filter(|(_, values)| values.contains(&0.0)).map(|(at, _)| at));
    }
}

/// A flag for each of `len` symbols that tells whether it is erased, or no flags if the side
/// information has no erasures. Positions are turned into flags in `buffer`.
pub(super) fn as_flags<'a, S>(
    side_info: SideInfo<'a, S>,
    len: usize,
    buffer: &'a mut Vec<bool>,
) -> &'a [bool] {
    match side_info {
        SideInfo::ErasureFlags(flags) => flags,
        SideInfo::Erasures(positions @ [_, ..]) => {
            buffer.clear();
            buffer.resize(len, false);
            positions.iter().for_each(|&position| buffer[position] = true);
            buffer
        }
        _ => &[],
    }
}
