//! The ways of decoding that have a name.

use alloc::{format, string::String};
use core::{fmt, str::FromStr};

use agcodes_curves::internal::BuildErrorInternals;
use agcodes_decode::soft::{BinaryChecks, Schedule, TrialKind};

use super::decoder::binary_checks;
use crate::{BuildError, Code, Error, ListDecoder};

const NAMES: &str = "hard, gmd[:trials=N], chase[:trials=N], osd[:order=N], fill, bursts or \
    list:errors=T";

/// How a [`SoftDecoder`](super::SoftDecoder) or a simulation decodes a word. It parses from and
/// prints as one of these names:
///
/// | Name | Takes |
/// |---|---|
/// | `hard` | Hard decisions |
/// | `gmd`, `chase`, each with an optional `:trials=N`; `osd:order=N` | Soft decisions |
/// | `fill`, `bursts`, `list:errors=T` | Hard decisions, in a simulation only |
///
/// ```
/// # use agcodes_core::soft::Strategy;
/// assert_eq!("chase:trials=256".parse(), Strategy::CHASE.with_trials(256));
/// assert_eq!("osd:order=3".parse(), Strategy::osd(3));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Strategy(Method);

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    /// The hard decoder, and whatever the schedule adds.
    Search(Schedule),
    Fill,
    Bursts,
    List {
        errors: usize,
    },
}

impl Strategy {
    /// One trial: the hard decoder's answer.
    pub const HARD: Self = Self::of_kind(TrialKind::Hard);

    /// Generalized minimum-distance decoding, with Forney's guarantee: with reliabilities
    /// αᵢ scaled to at most 1, it finds the codeword for which Σ(1 − αᵢ) over the right
    /// symbols plus Σ(1 + αᵢ) over the wrong ones is less than 2 × radius + 1.
    ///
    /// Of the radius + 1 possible trials it makes at most [`DEFAULT_TRIALS`](Self::DEFAULT_TRIALS),
    /// and the others only on a word whose reliabilities leave room for such a codeword.
    pub const GMD: Self = Self::of_kind(TrialKind::Gmd);

    /// Chase decoding, with [`DEFAULT_TRIALS`](Self::DEFAULT_TRIALS) trials: 2^j trials cover
    /// the j least reliable bits or symbols.
    pub const CHASE: Self = Self::of_kind(TrialKind::Chase);

    /// For simulations: [`Decoder::fill`](crate::Decoder::fill).
    pub const FILL: Self = Self(Method::Fill);

    /// For simulations: [`Decoder::correct_bursts`](crate::Decoder::correct_bursts).
    pub const BURSTS: Self = Self(Method::Bursts);

    /// The number of trials unless another is set.
    pub const DEFAULT_TRIALS: usize = 32;

    /// The largest number of trials that can be set.
    pub const MAX_TRIALS: usize = 1 << 16;

    /// The most bits in a word for [ordered statistics](Self::osd).
    pub const MAX_OSD_BITS: usize = 8192;

    /// Ordered-statistics decoding of an order from 0 to 4, for codes over GF(2^m) of up to
    /// [`MAX_OSD_BITS`](Self::MAX_OSD_BITS). The name `osd` alone means order 2.
    ///
    /// The most reliable bits that determine a codeword are taken as right, but for up to `order`
    /// of them. In a long code, the higher orders flip only the weaker of those bits. The search
    /// ends early at a codeword so likely that chance gives one less than once in 2²⁰ words.
    pub fn osd(order: usize) -> Result<Self, Error> {
        if order > BinaryChecks::MAX_ORDER {
            return Err(invalid_order(order));
        }
        Ok(Self::of_kind(TrialKind::Ordered { order }))
    }

    /// For simulations: the nearest codeword that a [`ListDecoder`](crate::ListDecoder) finds
    /// within so many errors. A tie is a failure.
    pub fn list(errors: usize) -> Self {
        Self(Method::List { errors })
    }

    /// The same strategy with at most this many trials on any word. GMD keeps its
    /// guarantee if they are more than the radius.
    pub fn with_trials(self, trials: usize) -> Result<Self, Error> {
        let Method::Search(Schedule { kind: kind @ (TrialKind::Gmd | TrialKind::Chase), .. }) =
            self.0
        else {
            return Err(BuildError::invalid("strategy", self, "gmd or chase, to set trials").into());
        };
        if !(1..=Self::MAX_TRIALS).contains(&trials) {
            return Err(invalid_trials(trials));
        }
        let is_default = kind == TrialKind::Chase && trials == Self::DEFAULT_TRIALS;
        Ok(Self(Method::Search(Schedule { kind, trials: (!is_default).then_some(trials) })))
    }

    #[doc(hidden)]
    pub fn method(self) -> Method {
        self.0
    }

    /// Refuses a code that the strategy does not suit. Those that suit all build nothing for that.
    #[doc(hidden)]
    pub fn check_code(self, code: &Code) -> Result<(), Error> {
        match self.0 {
            Method::Search(Schedule { kind: TrialKind::Ordered { .. }, .. }) => {
                binary_checks(code).map(drop)
            }
            Method::Search(_) | Method::Fill => Ok(()),
            Method::Bursts => code.check_bursts(),
            Method::List { errors } => ListDecoder::new(code, errors).map(drop),
        }
    }

    const fn of_kind(kind: TrialKind) -> Self {
        Self(Method::Search(Schedule { kind, trials: None }))
    }
}

impl Default for Strategy {
    fn default() -> Self {
        Self::HARD
    }
}

// The two are written out above, so that the documentation shows them.
const _: () = assert!(
    Strategy::DEFAULT_TRIALS == Schedule::DEFAULT_TRIALS
        && Strategy::MAX_TRIALS == Schedule::MAX_TRIALS
);

fn invalid_trials(found: impl fmt::Display) -> Error {
    BuildError::invalid("number of trials", found, format!("1 to {}", Strategy::MAX_TRIALS)).into()
}

fn invalid_order(found: impl fmt::Display) -> Error {
    BuildError::invalid("order", found, format!("0 to {}", BinaryChecks::MAX_ORDER)).into()
}

impl FromStr for Strategy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.split_whitespace().collect::<String>().to_lowercase();
        let unknown = || Error::from(BuildError::invalid("strategy", text, NAMES));
        if let Some((kind, trials)) = name.rsplit_once(":trials=") {
            let plain = Some(kind).filter(|kind| !kind.contains(':'));
            let strategy: Self = plain.and_then(|kind| kind.parse().ok()).ok_or_else(unknown)?;
            return strategy.with_trials(trials.parse().map_err(|_| invalid_trials(trials))?);
        }
        match name.split_once('=').map_or((&*name, None), |(key, value)| (key, Some(value))) {
            ("hard", None) => Ok(Self::HARD),
            ("gmd", None) => Ok(Self::GMD),
            ("chase", None) => Ok(Self::CHASE),
            ("osd", None) => Self::osd(2),
            ("osd:order", Some(order)) => {
                Self::osd(order.parse().map_err(|_| invalid_order(order))?)
            }
            ("fill", None) => Ok(Self::FILL),
            ("bursts", None) => Ok(Self::BURSTS),
            ("list:errors", Some(errors)) => errors.parse().map(Self::list).map_err(|_| {
                BuildError::invalid("number of errors", errors, "a whole number").into()
            }),
            _ => Err(unknown()),
        }
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Schedule { kind, trials } = match self.0 {
            Method::Search(schedule) => schedule,
            Method::Fill => return f.write_str("fill"),
            Method::Bursts => return f.write_str("bursts"),
            Method::List { errors } => return write!(f, "list:errors={errors}"),
        };
        match kind {
            TrialKind::Hard => f.write_str("hard"),
            TrialKind::Gmd => f.write_str("gmd"),
            TrialKind::Chase => f.write_str("chase"),
            TrialKind::Ordered { order } => write!(f, "osd:order={order}"),
        }?;
        trials.map_or(Ok(()), |trials| write!(f, ":trials={trials}"))
    }
}
