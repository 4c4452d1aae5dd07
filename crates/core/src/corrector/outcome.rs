//! What a corrector reports about a word that it has decoded.

/// What a [`Corrector`](crate::Corrector) did to a word: how many symbols it changed, how often it
/// ran the hard decoder, and whether the answer is proven.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Outcome {
    // A batch holds an outcome for each word, so the counts are `u32` to save memory.
    corrected: u32,
    trials: u32,
    certainty: Certainty,
}

impl Outcome {
    pub(super) fn new(corrected: usize, trials: usize, certainty: Certainty) -> Self {
        let narrow = |count: usize| u32::try_from(count).unwrap_or(u32::MAX);
        Self { corrected: narrow(corrected), trials: narrow(trials), certainty }
    }

    /// The number of symbols in which the codeword differs from the hard decisions. An erased
    /// symbol counts if its value has changed.
    pub fn corrected(&self) -> usize {
        self.corrected as usize
    }

    /// The number of times that the hard decoder ran for this word, including the run on the
    /// unchanged word. A search ends early once no codeword can beat the one found. Work by other
    /// methods does not count, so filling past the distance reports 0.
    pub fn trials(&self) -> usize {
        self.trials as usize
    }

    /// Whether the codeword is proven to fit best.
    pub fn certainty(&self) -> Certainty {
        self.certainty
    }
}

/// Whether a decoder has proven that its answer fits the received word better than every other
/// codeword. The meaning is the same for every strategy.
///
/// How well a codeword *fits* depends only on the input:
///
/// | Input | A codeword fits better if it has a smaller |
/// |---|---|
/// | Hard decisions, with or without erasures | Number of changed symbols outside the erasures |
/// | Reliabilities | Sum of the reliabilities of the changed symbols |
/// | LLRs | Sum of the magnitudes of the flipped bits' LLRs, which makes it more likely |
///
/// Neither kind of certainty rules out damage that turns one codeword into another. Only a checksum
/// does that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Certainty {
    /// Every other codeword fits what was received worse.
    Proven,
    /// A search found this codeword, but another may fit as well or better. With much noise the
    /// best codeword seldom has a proof.
    Likely,
}

/// One symbol that a decoder changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Correction {
    pub(super) position: usize,
    pub(super) error: u16,
    pub(super) symbol: u16,
}

impl Correction {
    /// The position in the word, from 0.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The received symbol minus the corrected one. In characteristic 2 its set bits are the bits
    /// that were flipped.
    #[inline]
    pub fn error(&self) -> u16 {
        self.error
    }

    /// The corrected symbol, which the codeword has at this position.
    #[inline]
    pub fn symbol(&self) -> u16 {
        self.symbol
    }
}
