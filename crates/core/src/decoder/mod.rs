//! From received words to codewords and messages.

mod beyond;
mod list;
mod space;
mod trace;

use alloc::{format, vec, vec::Vec};
use core::fmt;

use agcodes_curves::{BuildError, internal::BuildErrorInternals};
use agcodes_decode::{DecoderKind, matrix::MatrixDecoder, route::RouteReport};
use agcodes_gf::Symbol;
use agcodes_threads::Stop;
pub use beyond::Certainty;
pub use list::ListDecoder;
use space::DecoderSpace;
pub use trace::CodeTracing;

use crate::{
    Code, Error,
    engine::{Width, both, either},
    internal::{CodeInternals, ErrorInternals},
};

/// A trace holds about n³/6 matrix entries.
/// One symbol that a decoder changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Correction {
    position: usize,
    error: u16,
    symbol: u16,
}

impl Correction {
    /// The position in the word, from 0.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The received symbol minus the right one. In characteristic 2 its set bits are the
    /// bits that were flipped.
    pub fn error(&self) -> u16 {
        self.error
    }

    /// The right symbol.
    pub fn symbol(&self) -> u16 {
        self.symbol
    }
}

/// A code's decoder with its own work space, for many words.
///
/// It finds the one codeword within the code's [`radius`](Code::radius), or fails with
/// [`Error::Undecodable`]. On any error the caller's buffers stay as they were.
///
/// **Damage past the radius can pass for a codeword**, and then the result is wrong with no error.
/// Noise seldom does that to a long code, but regular damage does: a word of zeros is a codeword,
/// and most codes also take an inverted word or a long constant run for one. Checked packets
/// (`agcodes::Codec::checked`) catch that.
///
/// [`fill`](Self::fill) and [`correct_bursts`](Self::correct_bursts) go past the radius. Within it
/// the decoder allocates nothing per word, with three exceptions: a word that goes to the matrix
/// decoder, one so long that it is shared between threads, and one with over a thousand erasures.
///
/// ```
/// # use agcodes_core::Code;
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// let mut decoder = code.decoder();
/// let mut word: [u8; 8] = [0, 0, 2, 1, 1, 0, 0, 1];
/// let corrections = decoder.correct(&mut word, &[])?;
/// let found: Vec<_> = corrections.iter().map(|c| (c.position(), c.error())).collect();
/// assert_eq!(found, [(0, 1), (3, 2)]);
/// assert_eq!(word, [1, 0, 2, 3, 1, 0, 0, 1]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
pub struct Decoder {
    code: Code,
    pub(crate) kind: DecoderKind,
    pub(crate) stop: Stop,
    space: Width<DecoderSpace<u8>, DecoderSpace<u16>>,
}

impl Decoder {
    /// A decoder of the given kind.
    pub fn new(code: &Code, kind: DecoderKind) -> Result<Self, Error> {
        if kind == DecoderKind::Matrix {
            code.limit_parent(
                "the length for the matrix decoder",
                MatrixDecoder::<u8>::MAX_LENGTH,
            )?;
        }
        Ok(Self::unchecked(code, kind))
    }

    pub(crate) fn unchecked(code: &Code, kind: DecoderKind) -> Self {
        Self {
            code: code.clone(),
            kind,
            stop: Stop::default(),
            space: both!(&code.0.engine, engine => DecoderSpace::new(engine, code, kind)),
        }
    }

    /// The code being decoded.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Lets another thread end the slow batches early. The words left get no report.
    #[doc(hidden)]
    pub fn stop_on(&mut self, stop: Stop) {
        self.stop = stop;
    }

    /// How the last word was decoded or refused, for the tests.
    #[doc(hidden)]
    pub fn report(&self) -> RouteReport {
        either!(&self.space, space => space.router.report())
    }

    /// Corrects a word of n symbols in place, and lists the changes by position. The symbols at
    /// `erasures` are known to be unreliable. It succeeds whenever 2 × errors + erasures is at most
    /// [`Code::max_erasures`].
    ///
    /// The positions may repeat and come in any order. The word may hold anything at
    /// them; a value outside the field counts as a received 0.
    pub fn correct<S: Symbol>(
        &mut self,
        word: &mut [S],
        erasures: &[usize],
    ) -> Result<&[Correction], Error> {
        let code = &self.code;
        either!(&mut self.space, space => {
            let was_copied = space.decode(code, word, erasures)?.is_copied();
            Ok(space.apply(code, was_copied, word, erasures))
        })
    }

    /// Writes the systematic message of a received word to `message`, k symbols, and lists
    /// the word's errors. `erasures` may be empty.
    pub fn decode<S: Symbol>(
        &mut self,
        word: &[S],
        erasures: &[usize],
        message: &mut [S],
    ) -> Result<&[Correction], Error> {
        let code = &self.code;
        Error::check_length("message", code.k(), message.len())?;
        either!(&mut self.space, space => {
            let loaded = space.decode(code, word, erasures)?;
            code.positions().parent_message_runs.gather(space.codeword(loaded), message);
            Ok(&space.corrections)
        })
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Decoder({})", self.code)
    }
}

/// Decoding.
impl Code {
    /// The message of the one codeword within the radius of a word of n symbols.
    pub fn decode<S: Symbol>(&self, word: &[S]) -> Result<Vec<S>, Error> {
        self.decode_with_erasures(word, &[])
    }

    /// As [`decode`](Self::decode), knowing that the symbols at `erasures` are unreliable.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// assert_eq!(code.decode_with_erasures(&[0, 0, 0, 0, 1, 0, 0, 1], &[0, 1, 2, 3])?, [1, 0, 2]);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn decode_with_erasures<S: Symbol>(
        &self,
        word: &[S],
        erasures: &[usize],
    ) -> Result<Vec<S>, Error> {
        let mut message = vec![S::default(); self.k()];
        self.decoder().decode(word, erasures, &mut message)?;
        Ok(message)
    }

    /// A reusable decoder.
    pub fn decoder(&self) -> Decoder {
        Decoder::unchecked(self, DecoderKind::Fast)
    }

    /// Such a code is decoded in others, so it has no votes and no syndrome matrix to show.
    pub(crate) fn refuse_if_derived(&self, wanted: &str) -> Result<(), BuildError> {
        if either!(&self.0.engine, engine => engine.code.source().is_none()) {
            return Ok(());
        }
        let remedy = match self.0.recipe.subfield {
            Some(_) => "take the code over the whole field",
            None => "name a rational place in G, if only with the coefficient 0",
        };
        let expected = format!("a code that takes its own votes, for {wanted}: {remedy}");
        Err(BuildError::invalid("code", self, expected))
    }

    pub(crate) fn limit_parent(
        &self,
        what: &'static str,
        limit: usize,
    ) -> Result<usize, BuildError> {
        BuildError::limit(what, Some(self.parent_length()), limit)
    }

    #[inline]
    fn parent_position(&self, position: usize) -> usize {
        if self.is_cut() { self.positions().kept[position] } else { position }
    }
}
