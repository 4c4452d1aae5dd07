//! What is simulated.

use std::fmt;

use agcodes_core::{
    Code, Error, Strategy,
    internal::{Input, StrategyInternals},
};
use libm::log2;

use crate::{Channel, invalid};

/// A code on a channel at one noise level, with a decoder, a frame size and a seed.
/// It is cheap to clone. See the [module](crate) for an example.
///
/// Unless told otherwise, a frame is one codeword, decisions are hard and the seed is 0.
#[derive(Clone, Debug)]
pub struct Experiment {
    code: Code,
    channel: Channel,
    at: f64,
    strategy: Strategy,
    seed: u64,
    full_words: usize,
    /// The shortened code that carries what is left of the payload.
    last_word: Option<Code>,
}

/// Setting up.
impl Experiment {
    /// The largest payload that can be asked for: 2 MiB.
    pub const MAX_PAYLOAD_BITS: u64 = 1 << 24;

    /// An experiment at the noise level `at`, whose meaning the [`Channel`] gives.
    pub fn new(code: &Code, channel: Channel, at: f64) -> Result<Self, Error> {
        if code.k() == 0 {
            return Err(invalid("code", code, "at least one message symbol, to simulate"));
        }
        let code = code.clone();
        let strategy = Strategy::HARD;
        Self { code, channel, at, strategy, seed: 0, full_words: 1, last_word: None }.with_at(at)
    }

    /// The same experiment at another noise level.
    pub fn with_at(self, at: f64) -> Result<Self, Error> {
        self.channel.check(self.code.field(), at)?;
        // Adding 0 turns −0 into 0, whose bits seed the frames.
        Ok(Self { at: at + 0.0, ..self })
    }

    /// The same experiment with other data and noise.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Decodes in another way. Soft decisions need a [modem](Channel::is_modem), filling needs
    /// [`Channel::Erasure`], and a list any other channel.
    ///
    /// A shortened last word that a burst or a list strategy does not suit gets hard decoding.
    pub fn with_strategy(self, strategy: Strategy) -> Result<Self, Error> {
        let has_erasures = self.channel == Channel::Erasure;
        let refuse = |expected: &str| Err(invalid("strategy", strategy, expected));
        match strategy.input() {
            Input::Soft if !self.channel.is_modem() => {
                refuse("one for hard decisions, as only awgn and rayleigh give soft decisions")
            }
            Input::Erasures if !has_erasures => {
                refuse("another, as only the erasure channel has erasures")
            }
            Input::Errors if has_erasures => {
                refuse("hard or fill, as the erasure channel makes no errors")
            }
            _ => Ok(()),
        }?;
        strategy.check_code(&self.code)?;
        Ok(Self { strategy, ..self })
    }

    /// Makes a frame as many words as carry this payload, rounded up to whole symbols, so
    /// that codes of different sizes can be compared. The last word is shortened to fit.
    /// A frame is lost if any of its words is.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// # use agcodes_sim::{Channel, Experiment};
    /// let reed_solomon: Code = "line:q=256,k=224".parse()?;
    /// let experiment = Experiment::new(&reed_solomon, Channel::Qsc, 0.03)?.with_payload_bits(8 * 3584)?;
    /// assert_eq!((experiment.words(), experiment.rate()), (16, 0.875));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn with_payload_bits(self, bits: u64) -> Result<Self, Error> {
        if !(1..=Self::MAX_PAYLOAD_BITS).contains(&bits) {
            let expected = format!("1 to {} bits, which is 2 MiB", Self::MAX_PAYLOAD_BITS);
            return Err(invalid("payload", format!("{bits} bits"), expected));
        }
        let symbols = (bits as f64 / self.symbol_bits()).ceil() as usize;
        let k = self.code.k();
        let last_word =
            (!symbols.is_multiple_of(k)).then(|| self.code.shorten(k - symbols % k)).transpose()?;
        Ok(Self { full_words: symbols / k, last_word, ..self })
    }
}

/// Parameters.
impl Experiment {
    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The channel.
    pub fn channel(&self) -> Channel {
        self.channel
    }

    /// The noise level.
    pub fn at(&self) -> f64 {
        self.at
    }

    /// How words are decoded.
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The number of codewords in a frame.
    pub fn words(&self) -> usize {
        self.parts().map(|(_, words)| words).sum()
    }

    /// The whole bits of payload in a frame, at log₂ q for each message symbol.
    pub fn payload_bits(&self) -> u64 {
        (self.payload_symbols() as f64 * self.symbol_bits()) as u64
    }

    /// The share of a frame's symbols that are payload.
    pub fn rate(&self) -> f64 {
        let sent: u64 = self.parts().map(|(code, words)| code.n() as u64 * words as u64).sum();
        self.payload_symbols() as f64 / sent as f64
    }

    /// The codes of a frame, each with its number of words.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (&Code, usize)> {
        let full = (self.full_words > 0).then_some((&self.code, self.full_words));
        full.into_iter().chain(self.last_word.iter().map(|code| (code, 1)))
    }

    pub(crate) fn payload_symbols(&self) -> u64 {
        self.parts().map(|(code, words)| (code.k() * words) as u64).sum()
    }

    /// Whether the decoder is given LLRs.
    pub(crate) fn has_soft_decisions(&self) -> bool {
        self.strategy.input() == Input::Soft
    }

    pub(crate) fn has_bits(&self) -> bool {
        self.code.field().characteristic() == 2
    }

    pub(crate) fn symbol_bits(&self) -> f64 {
        log2(self.code.field().order() as f64)
    }

    /// Everything that decides the outcome of a frame, by name.
    pub(crate) fn settings(&self) -> [(&'static str, String); 6] {
        [
            ("code", self.code.to_string()),
            ("channel", self.channel.to_string()),
            ("at", format!("{:?}", self.at)),
            ("strategy", self.strategy.to_string()),
            ("payload bits", self.payload_bits().to_string()),
            ("seed", self.seed.to_string()),
        ]
    }
}

/// Experiments are equal if their settings are, with codes compared by name.
impl PartialEq for Experiment {
    fn eq(&self, other: &Self) -> bool {
        self.settings() == other.settings()
    }
}

impl fmt::Display for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {} at {}", self.code, self.channel, self.at)?;
        if self.strategy != Strategy::HARD {
            write!(f, " with {}", self.strategy)?;
        }
        Ok(())
    }
}
