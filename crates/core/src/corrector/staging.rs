//! The checks on a caller's words, and the copy that some words need.
//!
//! The decoders read slices of `u8` or `u16` in which every value is an element of the field. Most
//! words are like that, and are decoded where they are. A word of another type, or one whose erased
//! symbols hold values outside the field, is *staged*: it is copied to a slice of `u16` first.

use alloc::vec::Vec;

use agcodes_gf::Symbol;

use super::{
    SideInfo,
    erasures::as_flags,
    side_info::{SideInfoInternals, check_has_bits},
};
use crate::{Code, Error, symbols};

/// Side information that has been checked against the code and the words, with any runners-up
/// converted to `u16`.
pub(crate) type Checked<'a> = SideInfo<'a, u16>;

/// The buffers for checking a caller's input: `u16` copies of the words and of the runners-up, and
/// erasure flags made from a list of positions.
#[derive(Default)]
pub(crate) struct Staging {
    words: Vec<u16>,
    runners_up: Vec<u16>,
    is_erased: Vec<bool>,
}

impl Staging {
    /// Buffers with room for a word of n hard decisions.
    pub fn with_room(n: usize) -> Self {
        let (words, is_erased) = (Vec::with_capacity(n), Vec::with_capacity(n));
        Self { words, runners_up: Vec::new(), is_erased }
    }

    /// Checks the symbols and the side information of one or more words, whose length the caller
    /// has checked. The result includes a `u16` copy of the words only if the decoders cannot read
    /// the originals: if `S` is neither `u8` nor `u16`, or an erased symbol holds a value outside
    /// the field. Such a value is 0 in the copy.
    #[inline(always)]
    pub fn admit<'a, S: Symbol>(
        &'a mut self,
        code: &Code,
        words: &[S],
        side_info: SideInfo<'a, S>,
    ) -> Result<(Option<&'a mut [u16]>, Checked<'a>), Error> {
        // Most words have no side information and need no copy, so they return here. On a short
        // code the general path would add a tenth to the time of a word that has no errors.
        let field = code.field();
        let is_plain = matches!(side_info, SideInfo::None | SideInfo::Erasures([]));
        let is_native = symbols::is_native::<S>() && S::suits(field.order());
        if is_plain && is_native && symbols::are_elements(field, words) {
            return Ok((None, SideInfo::None));
        }
        self.stage(code, words, side_info, !symbols::is_native::<S>())
    }

    /// Checks one or more words as [`admit`](Self::admit) does, but always gives a `u16` copy of
    /// them, with 0 for each value outside the field.
    pub fn admit_copy<'a, S: Symbol>(
        &'a mut self,
        code: &Code,
        words: &[S],
        side_info: SideInfo<'a, S>,
    ) -> Result<(&'a mut [u16], Checked<'a>), Error> {
        let (copy, side_info) = self.stage(code, words, side_info, true)?;
        Ok((copy.expect("a copy was asked for"), side_info))
    }

    fn stage<'a, S: Symbol>(
        &'a mut self,
        code: &Code,
        words: &[S],
        side_info: SideInfo<'a, S>,
        wants_copy: bool,
    ) -> Result<(Option<&'a mut [u16]>, Checked<'a>), Error> {
        let field = code.field();
        symbols::check_type::<S>(field)?;
        let has_llrs = matches!(side_info, SideInfo::Llrs(_));
        if has_llrs {
            check_has_bits(field)?;
        }
        side_info.check(words.len(), code.n(), field.degree())?;
        // With LLRs the words are only an output buffer, so their contents are not checked.
        let is_readable = has_llrs || symbols::are_elements(field, words);
        if !is_readable {
            symbols::check_except(
                field,
                words,
                as_flags(side_info, words.len(), &mut self.is_erased),
            )?;
        }
        let side_info = side_info.with_runners_up(|runners_up| {
            symbols::check(field, runners_up)?;
            Ok(&*symbols::copy_elements(field, runners_up, &mut self.runners_up))
        })?;
        let copy = (wants_copy || !is_readable)
            .then(|| symbols::copy_elements(field, words, &mut self.words));
        Ok((copy, side_info))
    }
}
