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

    /// Replaces the positions by the union of `lists`, whose entries may repeat and come in any
    /// order.
    pub fn set(&mut self, lists: &[&[usize]]) {
        self.0.clear();
        lists.iter().for_each(|list| self.0.extend_from_slice(list));
        sorting::sort(&mut self.0);
        self.0.dedup();
    }

    /// Replaces the positions by the erasures in one word's side information. A symbol has `bits`
    /// bits. Soft input erases nothing unless `counts_guesses` is set, and then it erases each
    /// symbol that has a reliability of 0, or an LLR of 0 for any bit.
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

    /// Adds the position of every symbol that has a soft value of 0. `values` has `each` entries
    /// for each symbol.
    fn push_guesses(&mut self, values: &[f32], each: usize) {
        let symbols = values.chunks(each).enumerate();
        self.0.extend(symbols.filter(|(_, values)| values.contains(&0.0)).map(|(at, _)| at));
    }
}

/// Returns a flag for each of `len` symbols, which is true if the symbol is erased. The caller's
/// own flags are returned as they are, and a list of positions is turned into flags in `buffer`. An
/// empty list of positions, or any other side information, gives an empty slice.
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
