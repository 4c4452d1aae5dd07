//! Encoding and decoding words of symbols.

use agcodes::{Decoder, Encoder, Symbol};

use crate::{boundary::*, code::CodeHandle};

/// A systematic encoder with its work space.
pub struct EncoderHandle(Encoder);

/// A hard decoder with its work space. An agcodes_corrector takes the other strategies too.
pub struct DecoderHandle(Decoder);

unsafe fn encode<S: Symbol>(
    encoder: *mut EncoderHandle,
    message: Raw<*const S>,
    codeword: Raw<*mut S>,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let message = buffers.input("message", message.0, message.1)?;
        let codeword = buffers.output("codeword", codeword.0, codeword.1)?;
        Ok(exclusive("encoder", encoder)?.0.encode(message, codeword)?)
    })
}

unsafe fn decode<S: Symbol>(
    decoder: *mut DecoderHandle,
    word: Raw<*const S>,
    erasures: Raw<*const usize>,
    message: Raw<*mut S>,
    corrected: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let word = buffers.input("word", word.0, word.1)?;
        let erasures = buffers.input("erasures", erasures.0, erasures.1)?;
        let message = buffers.output("message", message.0, message.1)?;
        deliver(corrected, exclusive("decoder", decoder)?.0.decode(word, erasures, message)?.len());
        Ok(())
    })
}

unsafe fn correct<S: Symbol>(
    decoder: *mut DecoderHandle,
    word: Raw<*mut S>,
    erasures: Raw<*const usize>,
    corrected: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let erasures = buffers.input("erasures", erasures.0, erasures.1)?;
        let word = buffers.output("word", word.0, word.1)?;
        deliver(corrected, exclusive("decoder", decoder)?.0.correct(word, erasures)?.len());
        Ok(())
    })
}

/// Makes an encoder for the code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_encoder_new(
    code: *const CodeHandle,
    out: *mut *mut EncoderHandle,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { create(out, || Ok(EncoderHandle(shared("code", code)?.code.encoder()))) }
}

/// Frees an encoder. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_encoder_free(encoder: *mut EncoderHandle) {
    // SAFETY: the caller keeps the header's rules.
    unsafe { destroy(encoder) }
}

/// Makes a decoder for the code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_decoder_new(
    code: *const CodeHandle,
    out: *mut *mut DecoderHandle,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { create(out, || Ok(DecoderHandle(shared("code", code)?.code.decoder()))) }
}

/// Frees a decoder. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_decoder_free(decoder: *mut DecoderHandle) {
    // SAFETY: the caller keeps the header's rules.
    unsafe { destroy(decoder) }
}

/// Writes the codeword, n symbols, of a message of k symbols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_encode(
    encoder: *mut EncoderHandle,
    message: *const u8,
    message_len: usize,
    codeword: *mut u8,
    codeword_len: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { encode(encoder, (message, message_len), (codeword, codeword_len)) }
}

/// Writes the message, k symbols, of a received word of n symbols. It succeeds whenever
/// 2 * errors + erasures <= agcodes_code_max_erasures. `erasures` lists unreliable positions in
/// any order. Zeros, an inverted word and long constant runs mostly pass for codewords.
/// `corrected`, unless NULL, receives the number of wrong symbols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_decode(
    decoder: *mut DecoderHandle,
    word: *const u8,
    word_len: usize,
    erasures: *const usize,
    erasures_len: usize,
    message: *mut u8,
    message_len: usize,
    corrected: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        decode(
            decoder,
            (word, word_len),
            (erasures, erasures_len),
            (message, message_len),
            corrected,
        )
    }
}

/// As agcodes_decode, but corrects the word in place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_correct(
    decoder: *mut DecoderHandle,
    word: *mut u8,
    word_len: usize,
    erasures: *const usize,
    erasures_len: usize,
    corrected: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { correct(decoder, (word, word_len), (erasures, erasures_len), corrected) }
}

/// As agcodes_encode, with 16-bit symbols, which fields of over 256 elements need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_encode_u16(
    encoder: *mut EncoderHandle,
    message: *const u16,
    message_len: usize,
    codeword: *mut u16,
    codeword_len: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { encode(encoder, (message, message_len), (codeword, codeword_len)) }
}

/// As agcodes_decode, with 16-bit symbols, which fields of over 256 elements need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_decode_u16(
    decoder: *mut DecoderHandle,
    word: *const u16,
    word_len: usize,
    erasures: *const usize,
    erasures_len: usize,
    message: *mut u16,
    message_len: usize,
    corrected: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        decode(
            decoder,
            (word, word_len),
            (erasures, erasures_len),
            (message, message_len),
            corrected,
        )
    }
}

/// As agcodes_correct, with 16-bit symbols, which fields of over 256 elements need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agcodes_correct_u16(
    decoder: *mut DecoderHandle,
    word: *mut u16,
    word_len: usize,
    erasures: *const usize,
    erasures_len: usize,
    corrected: *mut usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { correct(decoder, (word, word_len), (erasures, erasures_len), corrected) }
}
