//! A decoder's calls that go past the radius: filling and bursts.

use alloc::{boxed::Box, vec::Vec};

use agcodes_curves::{BuildError, internal::BuildErrorInternals};
use agcodes_decode::beyond::{
    bursts::{self, Burst, BurstSearch, BurstTask},
    filler::{Filler, Unfilled},
};
use agcodes_gf::{Symbol, kernels::Element};

use super::{
    Correction, Decoder,
    space::{DecoderSpace, Loaded},
};
use crate::{
    Code, Error, Refusal,
    batch::flagged,
    engine::{Engine, either},
    internal::{CodeInternals, ErrorInternals},
};

/// What a decoder knows of its answer. Neither kind rules out damage that turns one codeword into
/// another; only a checksum does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Certainty {
    /// No other codeword fits what was received as well.
    Proven,
    /// It is the best that a search found, but another codeword may fit as well or better.
    Likely,
}

/// What only these calls need.
pub(super) struct Beyond<E> {
    filler: Filler<E>,
    /// `None` if the code has no use for it.
    bursts: Option<BurstSearch<E>>,
    /// Of the parent: the erasures to fill, or the order of sending.
    positions: Vec<u32>,
}

/// Past the radius. On any error the caller's word stays as it was.
impl Decoder {
    /// Takes all symbols but the `erasures` as right, and fills those in if exactly one codeword
    /// fits. The answer is always [`Proven`](Certainty::Proven).
    ///
    /// It succeeds for [`Code::max_erasures`] at any positions, and for up to n − k at most. **The
    /// nearer to n − k, the fewer checks are left to notice a wrong symbol**, and at n − k there
    /// are none. The [`Refusal`] in an error tells whether no codeword fits, or more symbols are
    /// needed.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "hermitian:q=4,k=32".parse()?;
    /// let sent = code.encode(&[7u8; 32])?;
    /// let erasures: Vec<usize> = (0..30).map(|index| index * 7 % 64).collect();
    /// let mut word = sent.clone();
    /// erasures.iter().for_each(|&position| word[position] = 0);
    /// assert_eq!((code.max_erasures(), code.decoder().fill(&mut word, &erasures)?.len()), (26, 30));
    /// assert_eq!(word, sent);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn fill<S: Symbol>(
        &mut self,
        word: &mut [S],
        erasures: &[usize],
    ) -> Result<&[Correction], Error> {
        let code = &self.code;
        either!(&mut self.space, space => {
            let (count, loaded) = space.load(code, word, erasures)?;
            code.limit_filling(count)?;
            space.fill(code, loaded, count).map_err(|refusal| Error::refused(code, count, refusal))?;
            Ok(space.apply(code, loaded.is_copied(), word, erasures))
        })
    }

    /// As [`correct`](Self::correct), and where that fails, it looks for a long burst.
    ///
    /// It mends a run of up to [`Code::max_burst`] random errors wherever it lies, and often
    /// several short runs, or one with a few stray errors. Such an answer is
    /// [`Likely`](Certainty::Likely): noise gives one less than once in a million words.
    ///
    /// **Regular damage is not safe.** An inverted run often lies within the radius of another
    /// codeword, which is then returned as `Proven`. Errors that are constant on whole fibres may
    /// have a shorter explanation, or so many that the search gives up. Checked packets catch all
    /// that.
    ///
    /// A code is refused if the search could find no burst longer than the radius. On some others
    /// `max_burst` is only the radius too: there a longer burst is often mended, but too often
    /// refused or mistaken for a figure to hold.
    ///
    /// ```
    /// # use agcodes_core::{Certainty, Code};
    /// let code: Code = "link".parse()?;
    /// let sent = code.encode(&[7u8; 3584])?;
    /// let mut word = sent.clone();
    /// (1000..1369).for_each(|position| word[position] = (position * position % 251) as u8);
    /// let (_, certainty) = code.decoder().correct_bursts(&mut word, &[])?;
    /// assert_eq!((word, certainty), (sent, Certainty::Likely));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn correct_bursts<S: Symbol>(
        &mut self,
        word: &mut [S],
        erasures: &[usize],
    ) -> Result<(&[Correction], Certainty), Error> {
        let code = &self.code;
        code.check_bursts()?;
        either!(&mut self.space, space => {
            let (count, loaded) = space.load(code, word, erasures)?;
            let certainty = if space.route_within_radius(code, loaded, count) {
                Certainty::Proven
            } else if space.take_shortest_burst(code, loaded) {
                Certainty::Likely
            } else {
                return Err(Error::undecodable(code, count));
            };
            Ok((space.apply(code, loaded.is_copied(), word, erasures), certainty))
        })
    }

    /// [`fill`](Self::fill) for a [batch](Self::correct_batch).
    pub fn fill_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<Vec<Option<usize>>, Error> {
        for flags in erased.chunks(self.code.n()) {
            self.code.limit_filling(flagged(flags).count())?;
        }
        self.each_word(words, erased, |decoder, word, erasures| {
            decoder.fill(word, erasures).ok().map(<[_]>::len)
        })
    }

    /// [`correct_bursts`](Self::correct_bursts) for a [batch](Self::correct_batch).
    pub fn correct_bursts_batch<S: Symbol>(
        &mut self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<Vec<Option<(usize, Certainty)>>, Error> {
        self.code.check_bursts()?;
        self.each_word(words, erased, |decoder, word, erasures| {
            let (corrections, certainty) = decoder.correct_bursts(word, erasures).ok()?;
            Some((corrections.len(), certainty))
        })
    }

    /// Makes the work space for going past the radius, so that no later word has to.
    #[doc(hidden)]
    pub fn prepare_to_guess(&mut self) {
        either!(&mut self.space, space => {
            Beyond::in_slot(&mut space.beyond, &space.engine, &self.code);
        });
    }

    /// For a caller with a checksum: shows it each set of corrections that a burst could explain,
    /// the shortest first. The symbols were sent in this `order`, and those that it lacks are
    /// right.
    #[doc(hidden)]
    pub fn guess_bursts<S: Symbol>(
        &mut self,
        word: &[S],
        erasures: &[usize],
        order: impl Iterator<Item = usize>,
        mut visit: impl FnMut(&[Correction]),
    ) -> Result<(), Error> {
        let code = &self.code;
        either!(&mut self.space, space => {
            let (_, loaded) = space.load(code, word, erasures)?;
            for index in 0..space.guess_bursts(code, loaded, order).len() {
                if space.take_guess(code, loaded, index) {
                    visit(&space.corrections);
                }
            }
        });
        Ok(())
    }
}

impl<E: Element> DecoderSpace<E> {
    /// Finds the corrections for the word just loaded, which has `count` erasures.
    fn fill(&mut self, code: &Code, loaded: Loaded<E>, count: usize) -> Result<(), Refusal> {
        if count <= code.max_erasures() {
            return self.route(code, loaded, 0).then_some(()).ok_or(Refusal::Contradicted);
        } else if count > code.n() - code.k() {
            return Err(Refusal::Undetermined);
        }
        let Self { engine, beyond, word, erasures, errors, .. } = self;
        let beyond = Beyond::in_slot(beyond, engine, code);
        beyond.positions.clear();
        beyond.positions.extend(erasures.iter().map(|&position| position as u32));
        beyond.filler.load(&engine.code, loaded.or(word));
        match beyond.filler.solve(&engine.code, &beyond.positions, errors) {
            Ok(()) if self.list_corrections(code, loaded) => Ok(()),
            Ok(()) | Err(Unfilled::Contradicted) => Err(Refusal::Contradicted),
            Err(Unfilled::Undetermined) => Err(Refusal::Undetermined),
        }
    }

    /// Finds the corrections for the word just loaded, if one burst is shorter than all others.
    fn take_shortest_burst(&mut self, code: &Code, loaded: Loaded<E>) -> bool {
        match self.guess_bursts(code, loaded, 0..code.n()) {
            [] => false,
            [first, second, ..] if first.length() == second.length() => false,
            _ => self.take_guess(code, loaded, 0),
        }
    }

    fn guess_bursts(
        &mut self,
        code: &Code,
        loaded: Loaded<E>,
        order: impl Iterator<Item = usize>,
    ) -> &[Burst<E>] {
        let Beyond { filler, bursts: Some(bursts), positions } =
            Beyond::in_slot(&mut self.beyond, &self.engine, code)
        else {
            return &[];
        };
        positions.clear();
        positions.extend(order.map(|position| code.parent_position(position) as u32));
        let word = loaded.or(&self.word);
        bursts.search(
            &self.engine.code,
            filler,
            BurstTask { word, erasures: &self.erasures, order: positions },
        );
        bursts.candidates()
    }

    /// Finds the corrections for one of those guesses.
    fn take_guess(&mut self, code: &Code, loaded: Loaded<E>, index: usize) -> bool {
        let Some(bursts) = self.beyond.as_ref().and_then(|beyond| beyond.bursts.as_ref()) else {
            return false;
        };
        self.errors.clone_from(&bursts.candidates()[index].errors);
        self.list_corrections(code, loaded)
    }
}

impl<E: Element> Beyond<E> {
    /// The work space in a decoder's slot, which is made on first need.
    fn in_slot<'a>(
        slot: &'a mut Option<Box<Self>>,
        engine: &Engine<E>,
        code: &Code,
    ) -> &'a mut Self {
        slot.get_or_insert_with(|| {
            let has_bursts = code.burst_reach() > code.radius();
            Box::new(Self {
                filler: Filler::new(&engine.code),
                bursts: has_bursts.then(|| BurstSearch::new(&engine.code)).flatten(),
                positions: Vec::with_capacity(engine.code.length()),
            })
        })
    }
}

/// Bursts.
impl Code {
    /// The longest run of random errors that [`Decoder::correct_bursts`] mends wherever it lies.
    /// By estimate, fewer than one such run in 10,000 is refused or mistaken for another.
    ///
    /// It is only the [`radius`](Self::radius) if the code has no curve or too few checks, if it is
    /// a subfield subcode, or if the points with one value of x are not neighbours in the word.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "link".parse()?;
    /// assert_eq!((code.radius(), code.max_burst()), (196, 377));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn max_burst(&self) -> usize {
        either!(&self.0.engine, engine => {
            bursts::odds::longest_burst(&engine.code, self.cut(), self.radius(), self.burst_reach())
        })
    }

    /// The longest run that the search for bursts covers wherever it lies.
    fn burst_reach(&self) -> usize {
        *self.0.burst_reach.get_or_init(|| {
            let order: Vec<u32> = (0..self.n()).map(|at| self.parent_position(at) as u32).collect();
            Box::new(either!(&self.0.engine, e => bursts::reach(&e.code, self.punctured(), &order)))
        })
    }

    #[doc(hidden)]
    pub fn check_bursts(&self) -> Result<(), Error> {
        if self.burst_reach() > self.radius() {
            return Ok(());
        }
        let expected = "a code on a curve whose points come fibre by fibre, with checks to spare for \
            locating a burst: this one would mend none longer than its radius";
        Err(BuildError::invalid("code for burst decoding", self, expected).into())
    }

    /// Refuses so many erasures that filling them might succeed, but would be too much work.
    fn limit_filling(&self, count: usize) -> Result<(), BuildError> {
        if (self.max_erasures() + 1..=self.n() - self.k()).contains(&count) {
            let most = either!(&self.0.engine, engine => Filler::most_positions(&engine.code));
            let most = most.saturating_sub(self.cut().puncture).max(self.max_erasures());
            BuildError::limit("the number of erasures to fill", Some(count), most)?;
        }
        Ok(())
    }
}
