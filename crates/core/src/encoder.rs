//! From messages to codewords and back.

use alloc::{sync::Arc, vec, vec::Vec};
use core::fmt;

use agcodes_codes::Scratch;
use agcodes_gf::{
    Symbol,
    kernels::{Buffer, Element},
};

use crate::{
    Code, Error,
    engine::{Engine, Width, both, either},
    internal::{CodeInternals, ErrorInternals},
    symbols,
};

/// How a message becomes a codeword.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// The message appears unchanged at [`Code::message_positions`].
    #[default]
    Systematic,
    /// The codeword is the message times [`Code::generator_matrix`]: for an evaluation
    /// code, the values of the function whose coefficients the message lists.
    Evaluation,
}

/// A code's encoder with its own work space, for many messages. Encoding allocates nothing.
///
/// ```
/// # use agcodes_core::{Code, Encoder, Encoding};
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// let mut encoder = Encoder::new(&code, Encoding::Evaluation);
/// let (mut word, mut message) = ([0u8; 8], [0u8; 3]);
/// encoder.encode(&[1, 1, 1], &mut word)?;
/// assert_eq!(word, [1, 0, 2, 3, 1, 0, 0, 1]);
/// encoder.message(&word, &mut message)?;
/// assert_eq!(message, [1, 1, 1]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
pub struct Encoder {
    pub(crate) code: Code,
    /// The one in effect.
    pub(crate) encoding: Encoding,
    space: Width<EncoderSpace<u8>, EncoderSpace<u16>>,
}

struct EncoderSpace<E> {
    work: Work<E>,
    /// The parent's word, where it cannot be made in the caller's.
    word: Buffer<E>,
}

struct Work<E> {
    engine: Arc<Engine<E>>,
    message: Vec<E>,
    scratch: Scratch<E>,
}

impl Encoder {
    /// An encoder for this code.
    pub fn new(code: &Code, encoding: Encoding) -> Self {
        // Fixing symbols at 0 leaves no basis of functions, so that generator is systematic.
        let encoding = if code.cut().shorten > 0 { Encoding::Systematic } else { encoding };
        let mut encoder = Self {
            code: code.clone(),
            encoding,
            space: both!(&code.0.engine, engine => EncoderSpace {
                work: Work { engine: engine.clone(), message: vec![0; code.k()], scratch: Scratch::default() },
                word: Buffer::new(engine.code.length()),
            }),
        };
        // Builds the tables and sizes the work space ahead of the first message.
        either!(&mut encoder.space, space => {
            space.work.encode(code, encoding, &vec![0u16; code.k()], &mut space.word);
        });
        encoder
    }

    /// Writes the codeword of `message`, k symbols, to `codeword`, n symbols.
    pub fn encode<S: Symbol>(&mut self, message: &[S], codeword: &mut [S]) -> Result<(), Error> {
        let code = &self.code;
        Error::check_length("message", code.k(), message.len())?;
        Error::check_length("word", code.n(), codeword.len())?;
        symbols::check(code.field(), message, |_| false)?;
        either!(&mut self.space, space => match Element::view_mut(codeword).filter(|_| !code.is_cut()) {
            Some(word) => space.work.encode(code, self.encoding, message, word),
            None => {
                space.work.encode(code, self.encoding, message, &mut space.word);
                code.positions().kept_runs.gather(&space.word, codeword);
            }
        });
        Ok(())
    }

    /// Recovers the message of a codeword. It corrects nothing and does not test the
    /// word; that is [`Decoder::correct`](crate::Decoder::correct)'s job. With
    /// [`Encoding::Evaluation`] it interpolates, which allocates.
    pub fn message<S: Symbol>(&mut self, codeword: &[S], message: &mut [S]) -> Result<(), Error> {
        let code = &self.code;
        Error::check_length("word", code.n(), codeword.len())?;
        Error::check_length("message", code.k(), message.len())?;
        symbols::check(code.field(), codeword, |_| false)?;
        code.positions().message_runs.gather(codeword, message);
        if self.encoding == Encoding::Evaluation {
            either!(&mut self.space, space => {
                let EncoderSpace { work, word } = space;
                work.encode(code, Encoding::Systematic, message, word);
                work.engine.code.encoding().interpolate(word, &mut work.message);
                symbols::convert(&work.message, message);
            });
        }
        Ok(())
    }
}

impl<E: Element> Work<E> {
    /// Writes the parent's codeword.
    fn encode<S: Symbol>(
        &mut self,
        code: &Code,
        encoding: Encoding,
        message: &[S],
        word: &mut [E],
    ) {
        let parent = self.engine.code.encoding();
        match encoding {
            Encoding::Systematic => {
                code.positions().parent_message_runs.scatter_among_zeros(message, word);
                parent.complete(word, &mut self.scratch);
            }
            Encoding::Evaluation => {
                symbols::convert(message, &mut self.message);
                parent.evaluate(&self.message, word, &mut self.scratch);
            }
        }
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Encoder({})", self.code)
    }
}

/// Encoding.
impl Code {
    /// The systematic codeword of a message of k symbols.
    pub fn encode<S: Symbol>(&self, message: &[S]) -> Result<Vec<S>, Error> {
        let mut codeword = vec![S::default(); self.n()];
        self.encoder().encode(message, &mut codeword).map(|()| codeword)
    }

    /// A reusable systematic encoder.
    pub fn encoder(&self) -> Encoder {
        Encoder::new(self, Encoding::Systematic)
    }
}
