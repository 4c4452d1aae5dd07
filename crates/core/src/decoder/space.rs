//! A decoder's work space: the word on its way into the parent code's positions, and its errors on
//! their way back.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_codes::cut::Fate;
use agcodes_decode::{DecoderKind, Errors, Task, route::Router};
use agcodes_gf::{
    Symbol,
    kernels::{Buffer, Element},
};

use super::{Correction, beyond::Beyond};
use crate::{
    Code, Error,
    engine::Engine,
    internal::{CodeInternals, ErrorInternals},
    symbols,
};

pub(super) struct DecoderSpace<E: Element> {
    pub engine: Arc<Engine<E>>,
    pub router: Router<E>,
    /// Made on first need.
    pub beyond: Option<Box<Beyond<E>>>,
    /// The word, its erasures and its errors, in the parent's positions.
    pub word: Buffer<E>,
    pub erasures: Vec<usize>,
    pub errors: Errors<E>,
    pub corrections: Vec<Correction>,
    is_erased: Vec<bool>,
}

/// Where the received word is, in the parent's positions and the engine's elements.
#[derive(Clone, Copy)]
pub(super) enum Loaded<'a, E> {
    /// The caller's own serves as it is.
    InPlace(&'a [E]),
    /// It is in the work space.
    Copied,
}

impl<'a, E> Loaded<'a, E> {
    pub fn or(self, copy: &'a [E]) -> &'a [E] {
        match self {
            Self::InPlace(word) => word,
            Self::Copied => copy,
        }
    }

    pub fn is_copied(&self) -> bool {
        matches!(self, Self::Copied)
    }
}

impl<E: Element> DecoderSpace<E> {
    pub fn new(engine: &Arc<Engine<E>>, code: &Code, kind: DecoderKind) -> Self {
        let (n, redundancy) =
            (engine.code.length(), engine.code.length() - engine.code.dimension());
        // A false locator has more zeros than the code has errors, and each may get a value.
        let most_errors =
            (2 * redundancy + 4 * code.curve().map_or(0, |curve| curve.genus()) + 256).min(n);
        Self {
            engine: engine.clone(),
            router: Router::new(engine, code.cut(), kind),
            beyond: None,
            word: Buffer::new(n),
            erasures: Vec::with_capacity(redundancy),
            errors: Vec::with_capacity(most_errors),
            corrections: Vec::with_capacity(redundancy),
            is_erased: vec![false; n],
        }
    }

    /// Takes the erasures into the parent's positions, and returns how many are distinct.
    fn load_erasures(&mut self, code: &Code, erasures: &[usize]) -> Result<usize, Error> {
        for position in self.erasures.drain(..) {
            self.is_erased[position] = false;
        }
        for &position in erasures {
            let position = code.parent_position(code.check_position(position)?);
            if !self.is_erased[position] {
                self.is_erased[position] = true;
                self.erasures.push(position);
            }
        }
        let count = self.erasures.len();
        self.erasures.extend(code.punctured());
        self.erasures.sort_unstable();
        Ok(count)
    }

    /// Checks the input and takes it into the parent's positions. Returns the number of the
    /// caller's distinct erasures, and where the word is.
    pub fn load<'a, S: Symbol>(
        &mut self,
        code: &Code,
        word: &'a [S],
        erasures: &[usize],
    ) -> Result<(usize, Loaded<'a, E>), Error> {
        Error::check_length("word", code.n(), word.len())?;
        let count = self.load_erasures(code, erasures)?;
        let is_erased = |position| self.is_erased[code.parent_position(position)];
        let all_valid = symbols::check(code.field(), word, is_erased)?;
        if code.is_cut() {
            code.positions().kept_runs.scatter_among_zeros(word, &mut self.word);
        } else if all_valid && let Some(word) = E::view(word) {
            return Ok((count, Loaded::InPlace(word)));
        } else {
            symbols::convert(word, &mut self.word);
        }
        if !all_valid {
            for &position in erasures {
                if word[position].to_bits() as usize >= code.field().order() {
                    self.word[code.parent_position(position)] = E::ZERO;
                }
            }
        }
        Ok((count, Loaded::Copied))
    }

    /// Finds the errors and the corrections.
    pub fn decode<'a, S: Symbol>(
        &mut self,
        code: &Code,
        word: &'a [S],
        erasures: &[usize],
    ) -> Result<Loaded<'a, E>, Error> {
        let (erasures, loaded) = self.load(code, word, erasures)?;
        match self.route_within_radius(code, loaded, erasures) {
            true => Ok(loaded),
            false => Err(Error::undecodable(code, erasures)),
        }
    }

    /// The same for the word just loaded, which has so many erasures.
    pub fn route_within_radius(&mut self, code: &Code, loaded: Loaded<E>, erasures: usize) -> bool {
        let budget = code.max_erasures().checked_sub(erasures);
        budget.is_some_and(|budget| self.route(code, loaded, budget / 2))
    }

    /// The same with at most so many errors besides the erasures.
    pub fn route(&mut self, code: &Code, loaded: Loaded<E>, max_errors: usize) -> bool {
        let task = Task { word: loaded.or(&self.word), erasures: &self.erasures, max_errors };
        self.router.decode(&self.engine, task, &mut self.errors)
            && self.list_corrections(code, loaded)
    }

    /// Turns the errors into corrections. False if they lead to a word of the parent that is none
    /// of the shortened code.
    pub fn list_corrections(&mut self, code: &Code, loaded: Loaded<E>) -> bool {
        let word = loaded.or(&self.word);
        let correction = |position: usize, received: E, error: E| Correction {
            position,
            error: error.get(),
            symbol: code.field().sub(received.get(), error.get()),
        };
        self.corrections.clear();
        if !code.is_cut() {
            let errors = self.errors.iter();
            self.corrections.extend(errors.map(|&(at, error)| correction(at, word[at], error)));
            return true;
        }
        let fates = &code.positions().fates;
        for &(at, error) in &self.errors {
            match fates[at] {
                Fate::Kept(own) => self.corrections.push(correction(own as usize, word[at], error)),
                Fate::Punctured => {}
                Fate::Shortened => return false,
            }
        }
        true
    }

    /// Makes the corrections in the caller's word, and returns them.
    pub fn apply<S: Symbol>(
        &self,
        code: &Code,
        was_copied: bool,
        word: &mut [S],
        erasures: &[usize],
    ) -> &[Correction] {
        if was_copied {
            // An erased symbol outside the field was read as 0, and needs no correction if 0 is
            // right.
            for &position in erasures {
                word[position] = S::from_element(self.word[code.parent_position(position)].get());
            }
        }
        for change in &self.corrections {
            word[change.position] = S::from_element(change.symbol);
        }
        &self.corrections
    }

    /// The parent's codeword, given what [`decode`](Self::decode) has returned.
    pub fn codeword<'a>(&'a mut self, loaded: Loaded<'a, E>) -> &'a [E] {
        match loaded {
            Loaded::InPlace(word) if self.errors.is_empty() => return word,
            Loaded::InPlace(word) => self.word.copy_from_slice(word),
            Loaded::Copied => {}
        }
        self.engine.code.kernels().subtract_at(&mut self.word, &self.errors);
        &self.word
    }
}
