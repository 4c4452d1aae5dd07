//! `bursts`: hard decoding, and where that fails, a search for the shortest burst of errors that
//! explains the word. `agcodes_decode::beyond::bursts` has the method.

use alloc::{boxed::Box, format, string::String, vec::Vec};

use agcodes_decode::{
    beyond::bursts::{self, BurstSearch, BurstTask},
    soft::Evidence,
};

use super::{Built, Definition, Input, Search};
use crate::{
    BuildError, Code, Refusal,
    corrector::{EngineElement, Lead, Word},
    engine::{Engine, either},
    internal::{BuildErrorInternals, CodeInternals},
};

pub(super) const DEFINITION: Definition = Definition {
    name: "bursts",
    parameter: None,
    input: Input::Errors,
    is_slow: false,
    build: |code, _| either!(&code.0.engine, engine => Bursts::build(code, engine)),
    limit_erasures: None,
    failure: Some(failure),
};

fn failure(_: Option<usize>, code: Option<&Code>) -> String {
    let reach = code.filter(|code| code.max_burst() > code.radius()).map(|code| {
        format!(
            "; this code corrects {} errors, or one burst of {} symbols",
            code.radius(),
            code.max_burst()
        )
    });
    format!(
        "no codeword is within the radius, and no burst explains the damage{}",
        reach.unwrap_or_default()
    )
}

struct Bursts<E> {
    search: BurstSearch<E>,
    /// The positions of the current word's symbols in the parent code, in the order in which the
    /// symbols were sent. Shortened and punctured positions are not listed.
    order: Vec<u32>,
}

impl<E: EngineElement> Bursts<E> {
    fn build(code: &Code, engine: &Engine<E>) -> Built {
        let has_gain = code.burst_reach() > code.radius();
        let Some(search) = has_gain.then(|| BurstSearch::new(&engine.code)).flatten() else {
            let expected = "a code on a curve whose points come fibre by fibre, with checks to spare \
                for locating a burst: this one would mend none longer than its radius";
            return Err(BuildError::invalid("code for burst decoding", code, expected).into());
        };
        Ok(Box::new(Self { search, order: Vec::with_capacity(code.n()) }))
    }
}

impl<E: EngineElement> Search for Bursts<E> {
    fn search(&mut self, word: &mut Word, _: Option<&mut Evidence>) -> Result<(), Refusal> {
        let is_within_radius = word.offer_within_radius();
        if is_within_radius && !word.query.wants_all {
            return Ok(());
        }
        let (code, order) = (word.code, word.query.order);
        self.order.clear();
        match order {
            Some(order) => self.order.extend(code.in_parent(order.iter().map(|&at| at as usize))),
            None => self.order.extend(code.in_parent(0..code.n())),
        }
        let mut word = word.in_parent::<E>();
        // A word that is a codeword has no burst to find.
        if is_within_radius && word.errors.is_empty() {
            return Ok(());
        }
        let parent = &word.engine.code;
        let task = BurstTask { word: word.symbols, erasures: word.erasures, order: &self.order };
        self.search.search(parent, word.filler().0, task);
        for burst in self.search.candidates() {
            word.errors.clone_from(&burst.errors);
            if word.spares_shortened_symbols() {
                word.offer_errors();
            }
        }
        // The best burst is the shortest, which need not change the fewest symbols.
        word.declare(match self.search.candidates() {
            _ if is_within_radius => Lead::Proven,
            [first, second, ..] if first.length() == second.length() => Lead::Tied,
            _ => Lead::Unknown,
        });
        Ok(())
    }
}

/// Bursts.
impl Code {
    /// The longest run of random errors that [`Strategy::BURSTS`](crate::Strategy::BURSTS) mends
    /// wherever it lies. By estimate, fewer than one such run in 10,000 is refused or mistaken for
    /// another.
    ///
    /// The result equals the [`radius`](Self::radius) if the code has no curve or too few checks,
    /// if it is binary or a subfield subcode, or if the points with one value of x are not
    /// neighbours in the word.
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

    /// The greatest length of a burst that always lies within one of the windows that the search
    /// tests, if symbols are sent in the order of their positions. Unlike `max_burst`, this ignores
    /// the chance that another codeword explains the word too.
    fn burst_reach(&self) -> usize {
        *self.0.burst_reach.get_or_init(|| {
            let order: Vec<u32> = self.in_parent(0..self.n()).collect();
            Box::new(either!(&self.0.engine, e => bursts::reach(&e.code, self.punctured(), &order)))
        })
    }

    /// Maps positions of this code to those of its parent, the code before shortening and
    /// puncturing.
    fn in_parent(&self, positions: impl Iterator<Item = usize>) -> impl Iterator<Item = u32> {
        let kept = self.is_cut().then(|| &self.positions().kept);
        positions.map(move |position| kept.map_or(position, |kept| kept[position]) as u32)
    }
}
