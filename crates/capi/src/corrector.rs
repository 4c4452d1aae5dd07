//! Decoding words by any strategy, from hard, erased or soft input.

use std::ffi::c_char;

use agcodes::{Certainty, Corrector, Strategy, Symbol};

use crate::{
    boundary::*,
    code::CodeHandle,
    side_info::{self, SideInfo},
};

/// A code's decoder for one strategy, with its work space.
pub struct CorrectorHandle(Corrector);

/// What a corrector did to a word.
#[repr(C)]
pub struct Outcome {
    /// The number of symbols in which the codeword differs from the hard decisions.
    pub corrected: usize,
    /// How often the hard decoder ran.
    pub trials: usize,
    /// 1 if every other codeword fits the input worse, and 0 if the answer is only likely.
    pub proven: i32,
}

impl From<agcodes::Outcome> for Outcome {
    fn from(outcome: agcodes::Outcome) -> Self {
        let proven = (outcome.certainty() == Certainty::Proven).into();
        Self { corrected: outcome.corrected(), trials: outcome.trials(), proven }
    }
}

/// Reads the name of a strategy.
pub unsafe fn strategy(name: *const c_char) -> Result<Strategy, Failure> {
    // SAFETY: the caller's promise is passed on.
    unsafe { text("strategy", name) }?.parse().map_err(Failure::of_strategy)
}

unsafe fn correct<S: Symbol>(
    corrector: *mut CorrectorHandle,
    word: Raw<*mut S>,
    side_info: *const SideInfo,
    outcome: *mut Outcome,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let side_info = side_info::borrow(side_info, &mut buffers)?;
        let word = buffers.output("word", word.0, word.1)?;
        let found = exclusive("corrector", corrector)?.0.correct(word, side_info);
        deliver(outcome, found.map_err(Failure::of_decoding)?.into());
        Ok(())
    })
}

unsafe fn list<S: Symbol>(
    corrector: *mut CorrectorHandle,
    word: Raw<*const S>,
    side_info: *const SideInfo,
    (codewords, outcomes, room): (*mut S, *mut Outcome, usize),
    count: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let side_info = side_info::borrow(side_info, &mut buffers)?;
        let word = buffers.input("word", word.0, word.1)?;
        let codewords = buffers.output("codewords", codewords, room.saturating_mul(word.len()))?;
        let outcomes =
            buffers.output("outcomes", outcomes, if outcomes.is_null() { 0 } else { room })?;
        let list = exclusive("corrector", corrector)?.0.list(word, side_info);
        let list = list.map_err(Failure::of_decoding)?;
        for (target, (codeword, _)) in codewords.chunks_mut(word.len()).zip(&list) {
            target.copy_from_slice(codeword);
        }
        outcomes.iter_mut().zip(&list).for_each(|(target, found)| *target = found.1.into());
        deliver(count, list.len());
        Ok(())
    })
}

/// Makes a corrector for the code. `strategy` is a name such as "hard", "fill", "bursts",
/// "list:errors=28", "gmd", "chase:trials=64" or "osd:order=3".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_corrector_new(
    code: *const CodeHandle,
    strategy: *const c_char,
    out: *mut *mut CorrectorHandle,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        create(out, || {
            let corrector = Corrector::new(&shared("code", code)?.code, self::strategy(strategy)?);
            corrector.map(CorrectorHandle).map_err(Failure::of_strategy)
        })
    }
}

/// Frees a corrector. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_corrector_free(corrector: *mut CorrectorHandle) {
    // SAFETY: the caller keeps the header's rules.
    unsafe { destroy(corrector) }
}

/// Corrects a word of n symbols in place. `side_info` and `outcome` may be NULL. Zeros, an inverted
/// word and long constant runs mostly pass for codewords.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_corrector_correct(
    corrector: *mut CorrectorHandle,
    word: *mut u8,
    word_len: usize,
    side_info: *const SideInfo,
    outcome: *mut Outcome,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { correct(corrector, (word, word_len), side_info, outcome) }
}

/// Finds every codeword that the strategy can for a word, the best first, and tells their number in
/// `count`. That may be 0, or more than `room`. The first `room` of them are written end to end to
/// `codewords`, which holds `room` * n symbols, and their outcomes to `outcomes` unless that is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_corrector_list(
    corrector: *mut CorrectorHandle,
    word: *const u8,
    word_len: usize,
    side_info: *const SideInfo,
    codewords: *mut u8,
    outcomes: *mut Outcome,
    room: usize,
    count: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { list(corrector, (word, word_len), side_info, (codewords, outcomes, room), count) }
}

/// As agcodes_corrector_correct, with 16-bit symbols, which fields of over 256 elements need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_corrector_correct_u16(
    corrector: *mut CorrectorHandle,
    word: *mut u16,
    word_len: usize,
    side_info: *const SideInfo,
    outcome: *mut Outcome,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { correct(corrector, (word, word_len), side_info, outcome) }
}

/// As agcodes_corrector_list, with 16-bit symbols, which fields of over 256 elements need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_corrector_list_u16(
    corrector: *mut CorrectorHandle,
    word: *const u16,
    word_len: usize,
    side_info: *const SideInfo,
    codewords: *mut u16,
    outcomes: *mut Outcome,
    room: usize,
    count: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { list(corrector, (word, word_len), side_info, (codewords, outcomes, room), count) }
}
