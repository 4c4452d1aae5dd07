//! Packets of bytes.

use std::ffi::c_char;

use agcodes::{Codec, Error, Strategy};
use agcodes_core::internal::ErrorInternals;
use agcodes_link::internal::CodecInternals;

use crate::{
    boundary::*,
    corrector,
    side_info::{self, SideInfo},
};

/// A byte codec: packets of any length, as data followed by parity.
pub struct CodecHandle(Codec);

/// What correcting a packet found.
#[repr(C)]
pub struct Report {
    /// The bytes of data, with which the packet starts.
    pub data_len: usize,
    /// The symbols that were wrong.
    pub corrected_symbols: u64,
    /// The bits that were wrong.
    pub corrected_bits: u64,
    /// How many more errors the worst block could have taken.
    pub margin: usize,
}

/// Makes a codec from a preset's name, such as "frame", or the name of a code over GF(2^m).
/// It interleaves `depth` blocks; 1 means none. Its packets have no checksum, so inverted bytes,
/// zeros and other long constant runs can give wrong data with AGCODES_STATUS_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_codec_new(
    name: *const c_char,
    depth: usize,
    out: *mut *mut CodecHandle,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        create(out, || Ok(CodecHandle(text("name", name)?.parse::<Codec>()?.interleaved(depth))))
    }
}

/// As agcodes_codec_new, for checked packets: damage of any kind gives the right data or
/// AGCODES_STATUS_UNDECODABLE. The checksum takes 8 bytes of each packet, and both ends must use it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_codec_new_checked(
    name: *const c_char,
    depth: usize,
    out: *mut *mut CodecHandle,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        create(out, || {
            Ok(CodecHandle(text("name", name)?.parse::<Codec>()?.interleaved(depth).checked()))
        })
    }
}

/// Frees a codec. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_codec_free(codec: *mut CodecHandle) {
    // SAFETY: the caller keeps the header's rules.
    unsafe { destroy(codec) }
}

/// The length of the packet for `data_len` bytes of data; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_codec_encoded_len(
    codec: *const CodecHandle,
    data_len: usize,
) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(codec, |handle| handle.0.encoded_len(data_len)) }
}

/// The most bytes of data that fit a packet of this length; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_codec_capacity(
    codec: *const CodecHandle,
    packet_len: usize,
) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { property(codec, |handle| handle.0.capacity(packet_len)) }
}

/// Completes a packet whose first `data_len` bytes are the data, by writing its parity.
/// `packet_len` is agcodes_codec_encoded_len of `data_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_codec_encode(
    codec: *mut CodecHandle,
    packet: *mut u8,
    packet_len: usize,
    data_len: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        guard(|| {
            let codec = &mut exclusive("codec", codec)?.0;
            Error::check_length("packet", codec.encoded_len(data_len), packet_len)?;
            let (data, parity) =
                Buffers::default().output("packet", packet, packet_len)?.split_at_mut(data_len);
            Ok(codec.encode_parity(data, parity)?)
        })
    }
}

/// Corrects a packet in place. `erasures` lists the offsets of unreliable bytes, and
/// `report` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_codec_correct(
    codec: *mut CodecHandle,
    packet: *mut u8,
    packet_len: usize,
    erasures: *const usize,
    erasures_len: usize,
    report: *mut Report,
) -> Status {
    let side_info = SideInfo::of_erasures(erasures, erasures_len);
    // SAFETY: the caller keeps the header's rules.
    guard(|| unsafe { correct(codec, (packet, packet_len), &side_info, Strategy::HARD, report) })
}

/// Corrects a packet in place by any strategy that agcodes_corrector_new takes. `side_info` and
/// `report` may be NULL. It succeeds wherever agcodes_codec_correct does on the hard decisions.
/// Otherwise each block runs the strategy, and the margin is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_codec_correct_with(
    codec: *mut CodecHandle,
    packet: *mut u8,
    packet_len: usize,
    side_info: *const SideInfo,
    strategy: *const c_char,
    report: *mut Report,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    guard(|| unsafe {
        correct(codec, (packet, packet_len), side_info, corrector::strategy(strategy)?, report)
    })
}

unsafe fn correct(
    codec: *mut CodecHandle,
    packet: Raw<*mut u8>,
    side_info: *const SideInfo,
    strategy: Strategy,
    report: *mut Report,
) -> Result<(), Failure> {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        let mut buffers = Buffers::default();
        let side_info = side_info::borrow(side_info, &mut buffers)?;
        let packet = buffers.output("packet", packet.0, packet.1)?;
        let codec = &mut exclusive("codec", codec)?.0;
        codec.prepare(strategy).map_err(Failure::of_strategy)?;
        let (data, found) =
            codec.correct_with(packet, side_info, strategy).map_err(Failure::of_decoding)?;
        deliver(
            report,
            Report {
                data_len: data.len(),
                corrected_symbols: found.corrected_symbols(),
                corrected_bits: found.corrected_bits(),
                margin: found.margin(),
            },
        );
        Ok(())
    }
}
