//! The channels, their names and the noise levels that they accept.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use agcodes_core::{Error, Field};

use crate::invalid;

const DECIBELS: RangeInclusive<f64> = -100.0..=100.0;
const BURST_LENGTHS: RangeInclusive<f64> = 1.0..=1e9;
const NAMES: &str = "qsc, bsc, erasure, awgn or gilbert-elliott[:burst=10,bad=0.5,good=0]";

/// What happens to a word on its way. Each channel has one noise level, called `at`.
///
/// It parses from and prints as the name given with each variant.
///
/// ```
/// # use agcodes_sim::{Bursts, Channel};
/// let channel: Channel = "gilbert-elliott:burst=40".parse()?;
/// assert_eq!(channel, Channel::GilbertElliott(Bursts::new(40.0, 0.5, 0.0)?));
/// # Ok::<(), agcodes_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Channel {
    /// `qsc`: each symbol turns, with probability `at`, into any other.
    Qsc,
    /// `bsc`: each bit flips with probability `at`. For GF(2^m).
    Bsc,
    /// `erasure`: each symbol is erased with probability `at`.
    Erasure,
    /// `gilbert-elliott:burst=10,bad=0.5,good=0`: symbol errors in bursts, at a mean rate of `at`.
    GilbertElliott(Bursts),
    /// `awgn`: BPSK in white Gaussian noise, at an Eb/N0 of `at` dB for each bit of
    /// payload, from −100 to 100. For GF(2^m).
    Awgn,
}

/// The two states of a Gilbert-Elliott channel. The state moves with each symbol and
/// starts every frame in equilibrium; the noise level sets how often it turns bad.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bursts {
    pub(crate) length: f64,
    pub(crate) bad: f64,
    pub(crate) good: f64,
}

impl Bursts {
    /// Bad spells of `length` symbols on average, from 1 to 10⁹, with symbol error rates
    /// of `bad` in them and `good` between them. The default is 10, 0.5 and 0.
    pub fn new(length: f64, bad: f64, good: f64) -> Result<Self, Error> {
        if !BURST_LENGTHS.contains(&length) {
            return Err(invalid("burst length", format!("{length:?}"), "1 to 1e9 symbols"));
        }
        if !(0.0 <= good && good < bad && bad <= 1.0) {
            let found = format!("bad={bad:?},good={good:?}");
            return Err(invalid("error rates", found, "0 ≤ good < bad ≤ 1"));
        }
        Ok(Self { length, bad, good: good.abs() })
    }

    /// The share of symbols sent in the bad state.
    pub(crate) fn bad_share(&self, at: f64) -> f64 {
        (at - self.good) / (self.bad - self.good)
    }

    /// A good spell lasts at least one symbol.
    fn highest_rate(&self) -> f64 {
        self.good + (self.bad - self.good) * self.length / (self.length + 1.0)
    }
}

impl Default for Bursts {
    fn default() -> Self {
        Self { length: 10.0, bad: 0.5, good: 0.0 }
    }
}

impl Channel {
    pub(crate) fn check(&self, field: &Field, at: f64) -> Result<(), Error> {
        if matches!(self, Self::Bsc | Self::Awgn) && field.characteristic() != 2 {
            let expected =
                format!("qsc, erasure or gilbert-elliott, as {field} is not made of bits");
            return Err(invalid("channel", self, expected));
        }
        let (what, range) = match self {
            Self::Awgn => ("Eb/N0 in dB", DECIBELS),
            Self::GilbertElliott(bursts) => {
                ("mean error rate for these bursts", bursts.good..=bursts.highest_rate())
            }
            _ => ("probability", 0.0..=1.0),
        };
        if range.contains(&at) {
            return Ok(());
        }
        let end = (range.end() * 1e6).floor() / 1e6;
        Err(invalid(what, format!("{at:?}"), format!("{} to {end}", range.start())))
    }
}

impl FromStr for Channel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.split_whitespace().collect::<String>().to_lowercase();
        let unknown = || invalid("channel", text, NAMES);
        match name.split_once(':').unwrap_or((&name, "")) {
            ("qsc", "") => Ok(Self::Qsc),
            ("bsc", "") => Ok(Self::Bsc),
            ("erasure", "") => Ok(Self::Erasure),
            ("awgn", "") => Ok(Self::Awgn),
            ("gilbert-elliott", settings) => {
                let Bursts { mut length, mut bad, mut good } = Bursts::default();
                for setting in settings.split_terminator(',') {
                    let (target, value) = match setting.split_once('=') {
                        Some(("burst", value)) => (&mut length, value),
                        Some(("bad", value)) => (&mut bad, value),
                        Some(("good", value)) => (&mut good, value),
                        _ => return Err(unknown()),
                    };
                    *target = value.parse().map_err(|_| unknown())?;
                }
                Bursts::new(length, bad, good).map(Self::GilbertElliott)
            }
            _ => Err(unknown()),
        }
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Qsc => f.write_str("qsc"),
            Self::Bsc => f.write_str("bsc"),
            Self::Erasure => f.write_str("erasure"),
            Self::Awgn => f.write_str("awgn"),
            Self::GilbertElliott(Bursts { length, bad, good }) => {
                write!(f, "gilbert-elliott:burst={length},bad={bad},good={good}")
            }
        }
    }
}
