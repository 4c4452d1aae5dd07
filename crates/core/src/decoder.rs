//! From received words to codewords and messages.

use alloc::{sync::Arc, vec, vec::Vec};
use core::fmt;

use agcodes_codes::Scratch;
use agcodes_curves::BuildError;
use agcodes_decode::{Errors, Task, Trace, fast::FastDecoder, matrix::MatrixDecoder};
use agcodes_gf::{
    Symbol,
    kernels::{Buffer, Element},
};

use crate::{
    Code, Error,
    engine::{Engine, Width, both, either},
    symbols,
};

/// A trace holds about n³/6 matrix entries.
const MAX_TRACE_LENGTH: usize = 512;

/// Which of the two decoders does the work. Both give the same answer on every word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecoderKind {
    /// Voting on a few rows of the syndrome matrix, by Kötter's form of the
    /// Berlekamp-Massey-Sakata algorithm. What it cannot do, such as a code with no curve
    /// or a vote at a second point, it hands to the matrix decoder.
    #[default]
    Fast,
    /// Feng and Rao's voting on the whole syndrome matrix, for lengths up to 8,192.
    Matrix,
}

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

/// A code's decoder with its own work space, for many words. On the fast path it
/// allocates nothing per word.
///
/// It finds the one codeword within the code's [`radius`](Code::radius), or fails with
/// [`Error::Undecodable`]. On any error the caller's buffers stay as they were.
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
    space: Width<Space<u8>, Space<u16>>,
}

struct Space<E: Element> {
    engine: Arc<Engine<E>>,
    fast: Option<FastDecoder<E>>,
    /// Made on first need where it only backs the fast decoder up.
    matrix: Option<MatrixDecoder<E>>,
    /// The word, its erasures and its errors, in the parent's positions.
    word: Buffer<E>,
    erasures: Vec<usize>,
    errors: Errors<E>,
    corrections: Vec<Correction>,
    is_erased: Vec<bool>,
    scratch: Scratch<E>,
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

    fn unchecked(code: &Code, kind: DecoderKind) -> Self {
        Self {
            code: code.clone(),
            space: both!(&code.0.engine, engine => Space::new(engine, code, kind)),
        }
    }

    /// The code being decoded.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Corrects a word of n symbols in place, and lists the changes by position. The symbols at
    /// `erasures` are known to be unreliable. It succeeds whenever 2 × errors + erasures ≤ 2 × radius.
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
            space.decode(code, word, erasures)?;
            for &position in erasures {
                word[position] = S::from_element(space.word[code.parent_position(position)].get());
            }
            space.corrections.iter().for_each(|change| word[change.position] = S::from_element(change.symbol));
            Ok(&space.corrections)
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
            space.decode(code, word, erasures)?;
            code.layout().parent_message_runs.gather(&space.word, message);
            Ok(&space.corrections)
        })
    }
}

impl<E: Element> Space<E> {
    fn new(engine: &Arc<Engine<E>>, code: &Code, kind: DecoderKind) -> Self {
        let (n, redundancy) =
            (engine.code.length(), engine.code.length() - engine.code.dimension());
        let votes = kind == DecoderKind::Fast && code.radius() > 0 && code.k() > 0;
        let most_errors =
            (2 * redundancy + 4 * code.curve().map_or(0, |curve| curve.genus()) + 256).min(n);
        Self {
            engine: engine.clone(),
            fast: votes.then(|| engine.plan().map(FastDecoder::new)).flatten(),
            matrix: None,
            word: Buffer::new(n),
            erasures: Vec::with_capacity(redundancy),
            errors: Vec::with_capacity(most_errors),
            corrections: Vec::with_capacity(redundancy),
            is_erased: vec![false; n],
            scratch: Scratch::default(),
        }
    }

    /// Checks the input and takes it into the parent's positions. Returns the number of
    /// the caller's distinct erasures.
    fn load<S: Symbol>(
        &mut self,
        code: &Code,
        word: &[S],
        erasures: &[usize],
    ) -> Result<usize, Error> {
        Error::check_length("word", code.n(), word.len())?;
        self.erasures.drain(..).for_each(|position| self.is_erased[position] = false);
        for &position in erasures {
            let position = code.parent_position(code.check_position(position)?);
            if !core::mem::replace(&mut self.is_erased[position], true) {
                self.erasures.push(position);
            }
        }
        let count = self.erasures.len();
        let all_valid = symbols::check(code.field(), word, |position| {
            self.is_erased[code.parent_position(position)]
        })?;
        if code.is_cut() {
            self.word.fill(E::ZERO);
            code.layout().kept_runs.scatter(word, &mut self.word);
            self.erasures.extend(&code.layout().punctured);
        } else {
            symbols::convert(word, &mut self.word);
        }
        if !all_valid {
            let outside = erasures
                .iter()
                .filter(|&&position| word[position].to_bits() as usize >= code.field().order());
            outside.for_each(|&position| self.word[code.parent_position(position)] = E::ZERO);
        }
        self.erasures.sort_unstable();
        Ok(count)
    }

    /// Leaves the parent's codeword in `self.word`, and the changes in `self.corrections`.
    fn decode<S: Symbol>(
        &mut self,
        code: &Code,
        word: &[S],
        erasures: &[usize],
    ) -> Result<(), Error> {
        let erasures = self.load(code, word, erasures)?;
        let failure = Error::undecodable(code.radius(), erasures);
        match (2 * code.radius()).checked_sub(erasures) {
            Some(budget) if self.find_errors(code, budget / 2) => {}
            _ => return Err(failure),
        }
        self.corrections.clear();
        for &(parent_position, error) in &self.errors {
            let symbol = self.engine.code.kernels().difference(self.word[parent_position], error);
            self.word[parent_position] = symbol;
            match code.position_of_parent(parent_position) {
                Some(position) => self.corrections.push(Correction {
                    position,
                    error: error.get(),
                    symbol: symbol.get(),
                }),
                None if code.layout().punctured.binary_search(&parent_position).is_ok() => {}
                // The nearest word of the parent is not 0 where the code was shortened.
                None => return Err(failure),
            }
        }
        Ok(())
    }

    fn find_errors(&mut self, code: &Code, max_errors: usize) -> bool {
        let (engine, task) =
            (&*self.engine, Task { word: &self.word, erasures: &self.erasures, max_errors });
        self.errors.clear();
        if code.k() == 0 {
            self.errors.extend(
                task.word.iter().copied().enumerate().filter(|&(_, symbol)| symbol != E::ZERO),
            );
            return self.errors.iter().filter(|&&(position, _)| !self.is_erased[position]).count()
                <= max_errors;
        }
        if code.radius() == 0 {
            return self.matches_its_encoding(code);
        }
        if let Some((fast, plan)) = self.fast.as_mut().and_then(|fast| Some((fast, engine.plan()?)))
        {
            let found = fast.decode(plan, task, &mut self.errors);
            if found || !engine.needs_matrix() {
                return found;
            }
        }
        let matrix = self.matrix.get_or_insert_with(|| MatrixDecoder::new(&*engine.code));
        matrix.decode(&*engine.code, task, &mut self.errors)
    }

    /// With radius 0 there may be more punctured symbols than voting could fill in.
    fn matches_its_encoding(&mut self, code: &Code) -> bool {
        let parity = self.engine.code.parity_positions();
        self.errors.extend(
            parity.iter().map(|&position| (position, core::mem::take(&mut self.word[position]))),
        );
        self.engine.code.complete(&mut self.word, &mut self.scratch);
        let sent = parity.len() - code.0.recipe.puncture;
        self.errors.drain(..).take(sent).all(|(position, symbol)| self.word[position] == symbol)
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

    /// Runs the matrix decoder through every vote on a word, and records what it does.
    /// The code's length may be up to 512. A shortened or punctured code is traced as the
    /// code that it was cut from.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// let trace = code.trace(&[0, 0, 2, 1, 1, 0, 0, 1], &[])?;
    /// let first = &trace.rounds()[0];
    /// assert_eq!((first.unknown(), first.candidates()[0].pair(), first.result()), (6, (3, 3), Some(2)));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn trace<S: Symbol>(&self, word: &[S], erasures: &[usize]) -> Result<Trace, Error> {
        self.limit_parent("the length for a trace", MAX_TRACE_LENGTH)?;
        either!(Decoder::unchecked(self, DecoderKind::Matrix).space, mut space => {
            let max_errors = (2 * self.radius()).saturating_sub(space.load(self, word, erasures)?) / 2;
            let task = Task { word: &space.word, erasures: &space.erasures, max_errors };
            let trace = MatrixDecoder::new(&*space.engine.code).trace(&*space.engine.code, task);
            Ok(if space.decode(self, word, erasures).is_ok() { trace } else { trace.without_error() })
        })
    }

    pub(crate) fn limit_parent(
        &self,
        what: &'static str,
        limit: usize,
    ) -> Result<usize, BuildError> {
        BuildError::limit(
            what,
            Some(either!(&self.0.engine, engine => engine.code.length())),
            limit,
        )
    }

    fn parent_position(&self, position: usize) -> usize {
        if self.is_cut() { self.layout().kept[position] } else { position }
    }

    fn position_of_parent(&self, position: usize) -> Option<usize> {
        if self.is_cut() {
            self.layout().kept.binary_search(&position).ok()
        } else {
            Some(position)
        }
    }
}
