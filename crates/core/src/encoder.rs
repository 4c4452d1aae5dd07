//! From messages to codewords and back, one at a time and in batches.
//!
//! As in the corrector, the generic calls only check and convert. The tables and the loops over a
//! batch lie behind `ParentEncoder` and `map_native`, which are compiled once.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::fmt;

use agcodes_codes::Scratch;
use agcodes_gf::{
    Symbol,
    kernels::{Buffer, Element},
};

use crate::{
    BuildError, Code, Error,
    engine::{Engine, Width, both, either},
    internal::{BuildErrorInternals, CodeInternals, ErrorInternals},
    shares,
    symbols::{self, Symbols, SymbolsMut},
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
    code: Code,
    /// The encoding in effect. For a shortened code it is systematic, whichever was asked for.
    encoding: Encoding,
    space: Width<EncoderSpace<u8>, EncoderSpace<u16>>,
}

struct EncoderSpace<E> {
    parent: Box<dyn ParentEncoder<E>>,
    /// The coefficients of a function, for the evaluation encoding.
    message: Vec<E>,
    /// Room for the codeword before shortening and puncturing. Encoding uses it if the code is
    /// shortened or punctured, or if the caller's symbols are not of type `E`.
    word: Buffer<E>,
}

/// The encoder of the code before shortening and puncturing, with its scratch space.
trait ParentEncoder<E>: Send + Sync {
    /// Writes the parity symbols of a word whose message positions already hold the message.
    fn complete(&mut self, word: &mut [E]);
    fn evaluate(&mut self, message: &[E], word: &mut [E]);
    fn interpolate(&mut self, word: &[E], message: &mut [E]);
}

impl<E: Element> ParentEncoder<E> for (Arc<Engine<E>>, Scratch<E>) {
    fn complete(&mut self, word: &mut [E]) {
        self.0.code.encoding().complete(word, &mut self.1);
    }

    fn evaluate(&mut self, message: &[E], word: &mut [E]) {
        self.0.code.encoding().evaluate(message, word, &mut self.1);
    }

    fn interpolate(&mut self, word: &[E], message: &mut [E]) {
        self.0.code.encoding().interpolate(word, message);
    }
}

impl Encoder {
    /// An encoder for this code.
    pub fn new(code: &Code, encoding: Encoding) -> Self {
        // A shortened code has no basis of functions, so its generator matrix is systematic.
        let encoding = if code.cut().shorten > 0 { Encoding::Systematic } else { encoding };
        let space = both!(&code.0.engine, engine => EncoderSpace {
            parent: Box::new((engine.clone(), Scratch::default())),
            message: vec![0; code.k()],
            word: Buffer::new(engine.code.length()),
        });
        let mut encoder = Self { code: code.clone(), encoding, space };
        // One encoding builds the tables and sizes the scratch space ahead of the first message.
        either!(&mut encoder.space, space => space.encode(code, encoding, &vec![0u16; code.k()], None));
        encoder
    }

    /// Writes the codeword of `message`, k symbols, to `codeword`, n symbols.
    pub fn encode<S: Symbol>(&mut self, message: &[S], codeword: &mut [S]) -> Result<(), Error> {
        Error::check_length("message", self.code.k(), message.len())?;
        Error::check_length("word", self.code.n(), codeword.len())?;
        symbols::check(self.code.field(), message)?;
        self.encode_checked(message, codeword);
        Ok(())
    }

    /// Recovers the message of a codeword. It corrects nothing and does not test the word, which is
    /// a [`Corrector`](crate::Corrector)'s job. With [`Encoding::Evaluation`] it interpolates,
    /// which allocates.
    pub fn message<S: Symbol>(&mut self, codeword: &[S], message: &mut [S]) -> Result<(), Error> {
        Error::check_length("word", self.code.n(), codeword.len())?;
        Error::check_length("message", self.code.k(), message.len())?;
        symbols::check(self.code.field(), codeword)?;
        self.message_checked(codeword, message);
        Ok(())
    }

    fn encode_checked<S: Symbol>(&mut self, message: &[S], codeword: &mut [S]) {
        let code = &self.code;
        either!(&mut self.space, space => match Element::view_mut(codeword).filter(|_| !code.is_cut()) {
            Some(word) => space.encode(code, self.encoding, message, Some(word)),
            None => {
                space.encode(code, self.encoding, message, None);
                code.positions().kept_runs.gather(&space.word, codeword);
            }
        });
    }

    fn message_checked<S: Symbol>(&mut self, codeword: &[S], message: &mut [S]) {
        self.code.positions().message_runs.gather(codeword, message);
        if self.encoding == Encoding::Evaluation {
            either!(&mut self.space, space => {
                // Encoding the systematic message again supplies any punctured symbols.
                space.encode(&self.code, Encoding::Systematic, message, None);
                space.parent.interpolate(&space.word, &mut space.message);
                symbols::convert(&space.message, message);
            });
        }
    }
}

impl<E: Element> EncoderSpace<E> {
    /// Writes the parent's codeword to `word`, or to this space's own buffer if that is `None`.
    fn encode<S: Symbol>(
        &mut self,
        code: &Code,
        encoding: Encoding,
        message: &[S],
        word: Option<&mut [E]>,
    ) {
        let word = word.unwrap_or(&mut self.word);
        match encoding {
            Encoding::Systematic => {
                code.positions().parent_message_runs.scatter_among_zeros(message, word);
                self.parent.complete(word);
            }
            Encoding::Evaluation => {
                symbols::convert(message, &mut self.message);
                self.parent.evaluate(&self.message, word);
            }
        }
    }
}

/// Batches in this encoder's encoding. As in [`Code::encode_batch`], the messages or codewords lie
/// end to end in one slice, and the work is shared among the threads of the current rayon pool.
///
/// ```
/// # use agcodes_core::{Code, Encoder, Encoding};
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// let mut encoder = Encoder::new(&code, Encoding::Evaluation);
/// let words = encoder.encode_batch(&[1u8, 1, 1, 2, 0, 0])?;
/// assert_eq!(words, [1, 0, 2, 3, 1, 0, 0, 1, 2, 2, 2, 2, 2, 2, 2, 2]);
/// assert_eq!(encoder.messages(&words)?, [1, 1, 1, 2, 0, 0]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
impl Encoder {
    /// The codewords of several messages.
    pub fn encode_batch<S: Symbol>(&mut self, messages: &[S]) -> Result<Vec<S>, Error> {
        Batch::of(self, Direction::ToCodewords).map(Some(self), messages)
    }

    /// The messages of several codewords. It corrects nothing.
    pub fn messages<S: Symbol>(&mut self, codewords: &[S]) -> Result<Vec<S>, Error> {
        Batch::of(self, Direction::ToMessages).map(Some(self), codewords)
    }
}

/// Systematic encoding. The items of a batch lie end to end in one slice, and the work is shared
/// among the threads of the current rayon pool.
impl Code {
    /// The systematic codeword of a message of k symbols.
    pub fn encode<S: Symbol>(&self, message: &[S]) -> Result<Vec<S>, Error> {
        let mut codeword = vec![S::default(); self.n()];
        self.encoder().encode(message, &mut codeword).map(|()| codeword)
    }

    /// The systematic codewords of several messages.
    pub fn encode_batch<S: Symbol>(&self, messages: &[S]) -> Result<Vec<S>, Error> {
        let (encoding, direction) = (Encoding::Systematic, Direction::ToCodewords);
        Batch { code: self.clone(), encoding, direction }.map(None, messages)
    }

    /// The systematic messages of one or more codewords. It corrects nothing.
    pub fn messages<S: Symbol>(&self, codewords: &[S]) -> Result<Vec<S>, Error> {
        let count = Error::count_batch(self.n(), codewords.len())?;
        symbols::check(self.field(), codewords)?;
        let mut messages = vec![S::default(); count * self.k()];
        for (word, message) in codewords.chunks(self.n()).zip(messages.chunks_mut(self.k().max(1)))
        {
            self.positions().message_runs.gather(word, message);
        }
        Ok(messages)
    }

    /// A reusable systematic encoder.
    pub fn encoder(&self) -> Encoder {
        Encoder::new(self, Encoding::Systematic)
    }
}

#[derive(Clone, Copy)]
enum Direction {
    ToCodewords,
    ToMessages,
}

/// The work to be done on each item of a batch: to encode a message, or to read a codeword's
/// message.
struct Batch {
    code: Code,
    encoding: Encoding,
    direction: Direction,
}

impl Batch {
    fn of(encoder: &Encoder, direction: Direction) -> Self {
        Self { code: encoder.code.clone(), encoding: encoder.encoding, direction }
    }

    /// The number of symbols in an item of the input, and in one of the output.
    fn lengths(&self) -> (usize, usize) {
        match self.direction {
            Direction::ToCodewords => (self.code.k(), self.code.n()),
            Direction::ToMessages => (self.code.n(), self.code.k()),
        }
    }

    /// Checks a batch of messages or codewords, and converts each to the other. If the batch is not
    /// shared among threads, the caller's `own` encoder is used where it is given.
    fn map<S: Symbol>(&self, own: Option<&mut Encoder>, input: &[S]) -> Result<Vec<S>, Error> {
        let (from, to) = self.lengths();
        let count = Error::count_batch(from, input.len())?;
        symbols::check(self.code.field(), input)?;
        let most = isize::MAX as usize / size_of::<S>();
        let len = BuildError::limit("the batch's symbols", count.checked_mul(to), most)?;
        let mut output = vec![S::default(); len];
        if symbols::is_native::<S>() {
            self.map_native(own, symbols::view(input), symbols::view_mut(&mut output));
        } else {
            let (mut wide_input, mut wide_output) = (vec![0u16; input.len()], vec![0u16; len]);
            symbols::convert(input, &mut wide_input);
            self.map_native(own, Width::Wide(&wide_input), Width::Wide(&mut wide_output));
            symbols::convert(&wide_output, &mut output);
        }
        Ok(output)
    }

    fn map_native(&self, own: Option<&mut Encoder>, input: Symbols, output: SymbolsMut) {
        match (input, output) {
            (Width::Narrow(input), Width::Narrow(output)) => self.share(own, input, output),
            (Width::Wide(input), Width::Wide(output)) => self.share(own, input, output),
            _ => unreachable!("input and output have one type"),
        }
    }

    fn share<S: Symbol>(&self, own: Option<&mut Encoder>, input: &[S], output: &mut [S]) {
        if output.is_empty() {
            return;
        }
        let (from, to) = self.lengths();
        let each = shares::words_each(output.len() / to, self.code.n());
        let shares = input.chunks(each * from).zip(output.chunks_mut(each * to));
        // The table of positions is made here, since every thread would otherwise race to make it.
        self.code.positions();
        let another = || Encoder::new(&self.code, self.encoding);
        shares::run(shares, own, another, |encoder, (input, output)| {
            for (input, output) in input.chunks(from).zip(output.chunks_mut(to)) {
                match self.direction {
                    Direction::ToCodewords => encoder.encode_checked(input, output),
                    Direction::ToMessages => encoder.message_checked(input, output),
                }
            }
        });
    }
}

/// A clone has the same code and encoding, and a work space of its own.
impl Clone for Encoder {
    fn clone(&self) -> Self {
        Self::new(&self.code, self.encoding)
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Encoder({})", self.code)
    }
}
