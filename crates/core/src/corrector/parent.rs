//! A word as the hard decoder sees it. Its symbols are `u8` for a field of up to 256 elements, and
//! `u16` for a larger one. Its positions are those of the *parent*, which is the code before
//! shortening and puncturing.
//!
//! In the parent's word a shortened symbol is a 0 that is known to be right, and a punctured symbol
//! is an erasure.

use alloc::{boxed::Box, sync::Arc, vec::Vec};

use agcodes_codes::cut::Fate;
use agcodes_decode::{DecoderKind, Errors, Task, beyond::filler::Filler, route::Router};
use agcodes_gf::{
    kernels::{Buffer, Element},
    runs::convert,
    sorting,
};

use super::{
    Correction, Lead,
    candidates::{Candidates, Claim},
};
use crate::{
    Code,
    engine::{Engine, Width, either},
    internal::CodeInternals,
    symbols::Symbols,
};

/// The hard decoder's work space, on `u8` or on `u16` as the code's field requires.
pub(super) type AnyParentSpace = Width<ParentSpace<u8>, ParentSpace<u16>>;

/// The hard decoder's work space.
pub(crate) struct ParentSpace<E: Element> {
    engine: Arc<Engine<E>>,
    pub(super) router: Router<E>,
    /// The solver for more erasures than the hard decoder can fill. The strategies `fill` and
    /// `bursts` share it, and it is made when one of them first needs it.
    filler: Option<Box<Filler<E>>>,
    /// Room for the word in the parent's positions, used if the code is shortened or punctured or
    /// the caller's symbols are not of type `E`. `erasures` is room for its erased positions.
    word: Buffer<E>,
    erasures: Vec<usize>,
    errors: Errors<E>,
}

/// One received word in the positions of the parent, which is the code before shortening and
/// puncturing, with the tools to decode it.
pub(crate) struct ParentWord<'a, E: Element> {
    pub code: &'a Code,
    pub engine: &'a Engine<E>,
    pub symbols: &'a [E],
    /// The erased and the punctured positions, ascending.
    pub erasures: &'a [usize],
    /// The error vector that the last decoding found, as pairs of a position in the parent and a
    /// value. It has no meaning after a decoding that failed.
    pub errors: &'a mut Errors<E>,
    router: &'a mut Router<E>,
    filler: &'a mut Option<Box<Filler<E>>>,
    pub(super) candidates: &'a mut Candidates,
}

impl<E: Element> ParentSpace<E> {
    pub fn new(engine: &Arc<Engine<E>>, code: &Code, kind: DecoderKind) -> Self {
        let n = engine.code.length();
        let redundancy = n - engine.code.dimension();
        // The room for errors exceeds the radius, because a wrong error locator can have more zeros
        // than the word has errors, and each zero may get an error value.
        let genus = code.curve().map_or(0, |curve| curve.genus());
        let most_errors = (2 * redundancy + 4 * genus + 256).min(n);
        Self {
            engine: engine.clone(),
            router: Router::new(engine, code.cut(), kind),
            filler: None,
            word: Buffer::new(n),
            erasures: Vec::with_capacity(redundancy),
            errors: Vec::with_capacity(most_errors),
        }
    }

    pub(super) fn reserve_for_filling(&mut self) {
        self.filler.get_or_insert_with(|| Box::new(Filler::new(&self.engine.code)));
    }

    /// Maps a word and its erasures, which ascend, to the parent's positions. Shortened symbols
    /// become 0, and punctured ones become erasures. The word is borrowed and not copied if its
    /// symbols are of type `E` and the code is neither shortened nor punctured.
    #[inline]
    pub(super) fn load<'a>(
        &'a mut self,
        code: &'a Code,
        word: Symbols<'a>,
        mut erasures: &'a [usize],
        candidates: &'a mut Candidates,
    ) -> ParentWord<'a, E> {
        let symbols = if code.is_cut() {
            let positions = code.positions();
            either!(word, word => positions.kept_runs.scatter_among_zeros(word, &mut self.word));
            self.erasures.clear();
            self.erasures.extend(erasures.iter().map(|&position| positions.kept[position]));
            if !positions.punctured.is_empty() {
                self.erasures.extend(&positions.punctured);
                sorting::sort(&mut self.erasures);
            }
            erasures = &self.erasures;
            &self.word[..]
        } else if let Some(word) = either!(word, word => E::view(word)) {
            word
        } else {
            either!(word, word => convert(word, &mut self.word));
            &self.word[..]
        };
        let Self { engine, router, filler, errors, .. } = self;
        ParentWord { code, engine, symbols, erasures, errors, router, filler, candidates }
    }
}

impl<E: Element> ParentWord<'_, E> {
    /// The most errors that the hard decoder corrects in addition to this word's erasures. It is
    /// `None` if the erasures alone are more than [`Code::max_erasures`].
    pub fn radius(&self) -> Option<usize> {
        let erased = self.erasures.len() - self.code.cut().puncture;
        self.code.max_erasures().checked_sub(erased).map(|budget| budget / 2)
    }

    /// Looks for a codeword within the [`radius`](Self::radius). If there is one, it returns true
    /// and leaves the error vector in `errors`.
    pub fn decode_within_radius(&mut self) -> bool {
        self.radius().is_some_and(|radius| self.decode(radius))
    }

    /// Looks for a codeword that differs from the word in at most `max_errors` symbols outside the
    /// erasures. `max_errors` must be at most this word's [`radius`](Self::radius). If there is
    /// such a codeword, this returns true and leaves the error vector in `errors`. Each call counts
    /// as a trial.
    #[inline]
    pub fn decode(&mut self, max_errors: usize) -> bool {
        self.candidates.trials += 1;
        let task = Task { word: self.symbols, erasures: self.erasures, max_errors };
        self.router.decode(self.engine, task, self.errors) && self.spares_shortened_symbols()
    }

    /// Whether `errors` avoids the shortened positions. An error there leads to a codeword of the
    /// parent that is not in the code.
    pub fn spares_shortened_symbols(&self) -> bool {
        let is_shortened =
            |&(at, _): &(usize, E)| self.code.positions().fates[at] == Fate::Shortened;
        self.code.cut().shorten == 0 || !self.errors.iter().any(is_shortened)
    }

    /// Returns the solver for more erasures than the hard decoder can fill, which is made on first
    /// use, together with the `errors` buffer for its result.
    pub fn filler(&mut self) -> (&mut Filler<E>, &mut Errors<E>) {
        (self.filler.get_or_insert_with(|| Box::new(Filler::new(&self.engine.code))), self.errors)
    }

    /// The word minus `errors`, which after a successful decoding is a codeword of the parent.
    pub fn codeword(&self) -> Vec<E> {
        let mut codeword = self.symbols.to_vec();
        self.engine.code.kernels().subtract_at(&mut codeword, self.errors);
        codeword
    }

    /// Adds the word minus `errors` to the candidate codewords. Its corrections are recorded in the
    /// code's own positions, without those at punctured or shortened ones.
    pub fn offer_errors(&mut self) {
        let (field, symbols) = (self.code.field(), self.symbols);
        let correction = |position: usize, at: usize, error: E| Correction {
            position,
            error: error.get(),
            symbol: field.sub(symbols[at].get(), error.get()),
        };
        let errors = self.errors.iter();
        if !self.code.is_cut() {
            return self.candidates.push(errors.map(|&(at, error)| correction(at, at, error)));
        }
        let fates = &self.code.positions().fates;
        self.candidates.push(errors.filter_map(|&(at, error)| match fates[at] {
            Fate::Kept(position) => Some(correction(position as usize, at, error)),
            Fate::Punctured | Fate::Shortened => None,
        }));
    }

    /// Adds a codeword of the parent to the candidates, and overwrites `errors` with the word minus
    /// that codeword. The codeword's punctured symbols do not matter.
    pub fn offer_codeword(&mut self, codeword: &[E]) {
        let field = self.code.field();
        let error = |at: usize| (at, E::new(field.sub(self.symbols[at].get(), codeword[at].get())));
        self.errors.clear();
        self.errors.extend((0..codeword.len()).map(error).filter(|&(_, error)| error != E::ZERO));
        self.offer_errors();
    }

    /// Declares that the candidates were added the best first, and how the first compares with all
    /// other codewords. [`Word::declare`](super::Word::declare) says when that is needed.
    pub fn declare(&mut self, lead: Lead) {
        self.candidates.declare(lead);
    }

    /// Declares that the candidates include every codeword that is nearest the word. The corrector
    /// then ranks them, and calls the nearest proven unless it is tied.
    pub fn declare_complete(&mut self) {
        self.candidates.claim = Claim::Complete;
    }
}

/// The two types in which a decoder holds field elements: `u8` and `u16`. A strategy that keeps
/// tables of elements is generic over this trait.
pub(crate) trait EngineElement: Element {
    /// Unwraps the hard decoder's work space. It panics if that was made for the other element
    /// type.
    fn space(space: &mut AnyParentSpace) -> &mut ParentSpace<Self>;
}

macro_rules! engine_element {
    ($element:ty, $width:ident) => {
        impl EngineElement for $element {
            fn space(space: &mut AnyParentSpace) -> &mut ParentSpace<Self> {
                let Width::$width(space) = space else {
                    unreachable!("a search is built for its code's element type");
                };
                space
            }
        }
    };
}

engine_element!(u8, Narrow);
engine_element!(u16, Wide);
