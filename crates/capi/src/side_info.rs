//! Side information on its way from C's pointers to the library.

use std::ffi::c_void;

use crate::boundary::*;

/// What the channel tells about a word or a packet besides its symbols. Set the members of one kind
/// and leave all others 0, as in `agcodes_side_info side = {.llrs = llrs, .llrs_len = 256}`. For hard
/// decisions alone, pass NULL in place of the struct. For a packet it counts bytes in place of symbols.
#[repr(C)]
pub struct SideInfo {
    /// The positions of the symbols that are known to be unreliable, in any order.
    pub erasures: *const usize,
    /// The number of those positions.
    pub erasures_len: usize,
    /// How reliable each symbol is: 0 for a guess, or more, on any scale.
    pub reliabilities: *const f32,
    /// The number of reliabilities, which must be that of the symbols.
    pub reliabilities_len: usize,
    /// Beside reliabilities, NULL or the second most likely value of each symbol. These have the type
    /// of the word's symbols, and there are `reliabilities_len` of them.
    pub runners_up: *const c_void,
    /// Over GF(2^m), ln(P(0) / P(1)) for each bit, with each symbol's most significant bit first. The
    /// signs are the hard decisions, so the word or packet only receives the result.
    pub llrs: *const f32,
    /// The number of LLRs, which must be m for each symbol of a word, or 8 for each byte of a packet.
    pub llrs_len: usize,
}

impl SideInfo {
    pub fn of_erasures(erasures: *const usize, erasures_len: usize) -> Self {
        let (reliabilities, runners_up, llrs) = Default::default();
        Self {
            erasures,
            erasures_len,
            reliabilities,
            reliabilities_len: 0,
            runners_up,
            llrs,
            llrs_len: 0,
        }
    }
}

/// Claims the buffers that `side_info` points to, unless it is NULL.
pub unsafe fn borrow<'a, S>(
    side_info: *const SideInfo,
    buffers: &mut Buffers,
) -> Result<agcodes::SideInfo<'a, S>, Failure> {
    if side_info.is_null() {
        return Ok(agcodes::SideInfo::None);
    }
    // SAFETY: the caller vouches for the struct, and for each buffer with its length.
    let (erasures, reliabilities, runners_up, llrs) = unsafe {
        let given = side_info.read_unaligned();
        let runners_up = (!given.runners_up.is_null())
            .then(|| buffers.input("runners_up", given.runners_up.cast(), given.reliabilities_len));
        (
            buffers.input("erasures", given.erasures, given.erasures_len)?,
            buffers.input("reliabilities", given.reliabilities, given.reliabilities_len)?,
            runners_up.transpose()?,
            buffers.input("llrs", given.llrs, given.llrs_len)?,
        )
    };
    match (erasures, reliabilities, runners_up, llrs) {
        (_, [], None, []) => Ok(agcodes::SideInfo::Erasures(erasures)),
        ([], _, None, []) => Ok(agcodes::SideInfo::Reliabilities(reliabilities)),
        ([], [_, ..], Some(second), []) => Ok(agcodes::SideInfo::RunnersUp(second, reliabilities)),
        ([], [], None, _) => Ok(agcodes::SideInfo::Llrs(llrs)),
        _ => Err(Failure::new(
            Status::InvalidSideInfo,
            "the side information must be of one kind: erasures, reliabilities with or without \
             runners-up, or LLRs; in soft input, give an erased symbol the value 0",
        )),
    }
}
