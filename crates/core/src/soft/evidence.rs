//! What the channel said about one word, and what it costs to contradict it.
//!
//! A symbol's *reliability* is the least that any change to it costs. From LLRs, a
//! codeword's cost is the sum of |LLR| over the bits that it flips, which is its negative
//! log-likelihood up to a constant.

use alloc::{format, vec, vec::Vec};

use crate::{BuildError, Code, Error, Symbol, symbols};

/// Chase's trials touch no more places than this.
const CHASE_PLACES: usize = super::Strategy::MAX_TRIALS.ilog2() as usize + 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Symbols,
    RunnersUp,
    Bits,
}

pub(super) struct Evidence {
    pub code: Code,
    pub source: Source,
    /// The hard decisions.
    pub word: Vec<u16>,
    pub reliabilities: Vec<f64>,
    /// Each symbol's second choice, with `Source::RunnersUp`.
    pub runners_up: Vec<u16>,
    /// |LLR| of each bit, with `Source::Bits`.
    pub magnitudes: Vec<f32>,
    /// The least reliable positions, the weakest first: all that a trial or a bound uses.
    pub weakest: Vec<usize>,
}

/// How far a codeword lies from the evidence.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub changed: usize,
    pub cost: f64,
    /// What candidates are compared by.
    pub rank: f64,
    /// No other codeword changes symbols of so little total reliability.
    pub is_nearest: bool,
    /// There is no need to look further.
    pub is_final: bool,
}

impl Evidence {
    pub fn new(code: &Code) -> Self {
        Self {
            code: code.clone(),
            source: Source::Symbols,
            word: vec![0; code.n()],
            reliabilities: vec![0.0; code.n()],
            runners_up: Vec::new(),
            magnitudes: Vec::new(),
            weakest: Vec::with_capacity(code.n()),
        }
    }

    /// The distance that the hard decoder attains.
    pub fn distance(&self) -> usize {
        2 * self.code.radius() + 1
    }

    pub fn load_symbols<S: Symbol>(
        &mut self,
        word: &[S],
        runners_up: Option<&[S]>,
        reliabilities: &[f32],
    ) -> Result<(), Error> {
        let (n, field) = (self.code.n(), self.code.field());
        Error::check_length("word", n, word.len())?;
        Error::check_length("list of reliabilities", n, reliabilities.len())?;
        symbols::check(field, word, |_| false)?;
        if let Some(at) = reliabilities.iter().position(|&value| value.is_nan() || value < 0.0) {
            let expected = format!("0 or more, at position {at}");
            return Err(BuildError::invalid("reliability", reliabilities[at], expected).into());
        }
        symbols::convert(word, &mut self.word);
        self.source = Source::RunnersUp;
        self.runners_up.clear();
        if let Some(runners_up) = runners_up {
            Error::check_length("list of runners-up", n, runners_up.len())?;
            symbols::check(field, runners_up, |_| false)?;
            self.runners_up.extend(runners_up.iter().map(|symbol| symbol.to_bits() as u16));
        } else if field.order() == 2 {
            self.runners_up.extend(self.word.iter().map(|bit| bit ^ 1));
        } else {
            self.source = Source::Symbols;
        }
        let finite = reliabilities.iter().copied().filter(|value| value.is_finite());
        let scale = f64::from(finite.fold(f32::MIN_POSITIVE, f32::max));
        for (scaled, &value) in self.reliabilities.iter_mut().zip(reliabilities) {
            *scaled = (f64::from(value.abs()) / scale).min(1.0);
        }
        self.find_weakest();
        Ok(())
    }

    pub fn load_llrs(&mut self, llrs: &[f32]) -> Result<(), Error> {
        let (field, bits) = (self.code.field(), self.code.field().degree());
        if field.characteristic() != 2 {
            return Err(BuildError::invalid("field", field, "GF(2^m), for bit LLRs").into());
        }
        if llrs.len() != self.code.n() * bits {
            let expected = format!("{}, which is {bits} for each symbol", self.code.n() * bits);
            return Err(BuildError::invalid("number of LLRs", llrs.len(), expected).into());
        }
        if let Some(at) = llrs.iter().position(|llr| llr.is_nan()) {
            return Err(BuildError::invalid("LLR", "NaN", format!("a number, at bit {at}")).into());
        }
        self.source = Source::Bits;
        self.magnitudes.clear();
        self.magnitudes.extend(llrs.iter().map(|llr| llr.abs().min(f32::MAX)));
        for (position, llrs) in llrs.chunks_exact(bits).enumerate() {
            self.word[position] =
                llrs.iter().fold(0, |high, &llr| high << 1 | u16::from(llr < 0.0));
            self.reliabilities[position] =
                llrs.iter().fold(f32::MAX, |least, llr| least.min(llr.abs())).into();
        }
        self.find_weakest();
        Ok(())
    }

    fn find_weakest(&mut self) {
        let (n, count) = (self.code.n(), self.distance().max(CHASE_PLACES));
        // Floats of one sign order as their bits do.
        let key = |&position: &usize| (self.reliabilities[position].to_bits(), position);
        self.weakest.clear();
        self.weakest.extend(0..n);
        if count < n {
            self.weakest.select_nth_unstable_by_key(count, key);
            self.weakest.truncate(count);
        }
        self.weakest.sort_unstable_by_key(key);
    }

    fn cost(&self, position: usize, symbol: u16) -> f64 {
        match self.source {
            Source::Symbols => self.reliabilities[position],
            Source::RunnersUp => {
                self.reliabilities[position] + f64::from(symbol != self.runners_up[position])
            }
            Source::Bits => {
                let (bits, flipped) = (self.code.field().degree(), symbol ^ self.word[position]);
                let lowest_first = self.magnitudes[position * bits..][..bits].iter().rev();
                (lowest_first.enumerate().filter(|(bit, _)| flipped >> bit & 1 == 1))
                    .map(|(_, &magnitude)| f64::from(magnitude))
                    .sum()
            }
        }
    }

    pub fn score(&self, codeword: &[u16]) -> Score {
        let (mut changed, mut cost, mut reliability) = (0, 0.0, 0.0);
        for (position, (&symbol, &received)) in codeword.iter().zip(&self.word).enumerate() {
            if symbol != received {
                changed += 1;
                cost += self.cost(position, symbol);
                reliability += self.reliabilities[position];
            }
        }
        // Any other codeword changes distance − changed of the symbols that this one keeps.
        // A codeword that meets Forney's condition always beats that bound.
        let kept = self.weakest.iter().filter(|&&at| codeword[at] == self.word[at]);
        let rival: f64 = (kept.take(self.distance().saturating_sub(changed)))
            .map(|&position| self.reliabilities[position])
            .sum();
        let is_nearest = reliability < rival;
        Score {
            changed,
            cost,
            // A wrong symbol has q − 1 values to choose from, so any one of them is unlikely
            // however weak the symbol. Without this, refilling many erasures would look cheap.
            rank: if self.source == Source::Symbols { cost + changed as f64 } else { cost },
            is_nearest,
            is_final: changed == 0
                || if self.source == Source::Bits { cost < rival } else { is_nearest },
        }
    }
}
