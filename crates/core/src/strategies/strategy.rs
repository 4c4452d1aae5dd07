//! A strategy as a value: its constructors, and its name read and written.

use alloc::{format, string::String, vec::Vec};
use core::{fmt, str::FromStr};

use agcodes_decode::soft::Schedule;

use super::{
    Built, Definition, IfOmitted, Input, Parameter, STRATEGIES, bursts, chase, fill, gmd, hard,
    list, osd,
};
use crate::{BuildError, Code, Error, internal::BuildErrorInternals};

/// How a [`Corrector`](crate::Corrector) decodes a word. It parses from and prints as one of these
/// names, which Python, C and the command take too:
///
/// | Name | Finds |
/// |---|---|
/// | [`hard`](Self::HARD) | The codeword within the radius |
/// | [`fill`](Self::FILL) | The only codeword that has all the symbols that are not erased |
/// | [`bursts`](Self::BURSTS) | The codeword within the radius, or else the one behind a long burst |
/// | [`list:errors=T`](Self::list) | The nearest codeword within T errors, or all of them |
/// | [`gmd`](Self::GMD), [`chase`](Self::CHASE), each with an optional `:trials=N` | The most likely codeword of several hard decodings, from soft input |
/// | [`osd:order=N`](Self::osd) | The most likely codeword near the most reliable bits, from soft input |
///
/// ```
/// # use agcodes_core::Strategy;
/// assert_eq!("chase:trials=256".parse(), Strategy::CHASE.with_trials(256));
/// assert_eq!("osd:order=3".parse(), Strategy::osd(3));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Strategy {
    /// The index of the definition in [`STRATEGIES`].
    index: usize,
    parameter: Option<usize>,
}

impl Strategy {
    /// Feng-Rao majority voting. It succeeds whenever 2 × errors + erasures is at most
    /// [`Code::max_erasures`].
    pub const HARD: Self = Self::plain(&hard::DEFINITION);

    /// Generalized minimum-distance decoding, with Forney's guarantee: with reliabilities
    /// αᵢ scaled to at most 1, it finds the codeword for which Σ(1 − αᵢ) over the right
    /// symbols plus Σ(1 + αᵢ) over the wrong ones is less than 2 × radius + 1.
    ///
    /// There are radius + 1 possible trials. It normally makes at most
    /// [`DEFAULT_TRIALS`](Self::DEFAULT_TRIALS) of them, and makes the rest only on a word whose
    /// reliabilities are high enough that some codeword could meet that condition.
    ///
    /// Like Chase and ordered statistics, it succeeds wherever the hard decoder does. A codeword
    /// that the hard decoder alone does not find is accepted only if it is provably the nearest, or
    /// fits better than some codeword would be expected to fit random noise.
    pub const GMD: Self = Self::plain(&gmd::DEFINITION);

    /// Chase decoding, with up to [`DEFAULT_TRIALS`](Self::DEFAULT_TRIALS) trials: 2^j trials try
    /// every combination of changes to the j least reliable bits or symbols. If the input has only
    /// reliabilities and the field is not GF(2), there are no second choices to try, so the trials
    /// erase sets of those symbols instead.
    pub const CHASE: Self = Self::plain(&chase::DEFINITION);

    /// Takes all symbols but the erasures as right, and fills those in if exactly one codeword
    /// fits.
    ///
    /// It succeeds for [`Code::max_erasures`] erasures at any positions, and for most sets of up to
    /// n − k. **The nearer to n − k, the fewer checks are left to notice a wrong symbol**, and at
    /// n − k there are none. The [`Refusal`](crate::Refusal) says whether no codeword fits, or more
    /// symbols are needed. On a very long code, a number of erasures that would be too much work
    /// gives [`Error::Build`].
    pub const FILL: Self = Self::plain(&fill::DEFINITION);

    /// Hard decoding, and where that fails, a search for a long burst.
    ///
    /// It mends a run of up to [`Code::max_burst`] random errors wherever it lies, and often
    /// several short runs, or one with a few stray errors. Such an answer is
    /// [`Likely`](crate::Certainty::Likely): fewer than one in a million words of random noise get
    /// an answer from this search.
    ///
    /// **Regular damage is not safe.** An inverted run often lies within the radius of another
    /// codeword, which is then returned as `Proven`. Errors that are constant on whole fibres may
    /// have a shorter explanation, or have too many explanations for the search to finish. Checked
    /// packets catch all that.
    ///
    /// A code is refused if the search could find no burst longer than the radius. Some codes are
    /// accepted although their `max_burst` equals the radius. On those a longer burst is often
    /// mended, but it is refused or miscorrected too often to be guaranteed.
    pub const BURSTS: Self = Self::plain(&bursts::DEFINITION);

    /// The limit on the trials of GMD and Chase for one word, unless another is set. GMD exceeds
    /// this default where its guarantee needs more trials.
    pub const DEFAULT_TRIALS: usize = 32;

    /// The largest number of trials that can be set.
    pub const MAX_TRIALS: usize = 1 << 16;

    /// The most bits in a word for [ordered statistics](Self::osd).
    pub const MAX_OSD_BITS: usize = 8192;

    /// Ordered-statistics decoding of an order from 0 to 4, for codes over GF(2^m) of up to
    /// [`MAX_OSD_BITS`](Self::MAX_OSD_BITS). The name `osd` alone means order 2.
    ///
    /// The most reliable bits that determine a codeword are taken as right, except for up to
    /// `order` of them. In a long code, the higher orders flip only the weaker of those bits. The
    /// search ends early at a codeword that fits so well that a wrong one would do so in fewer than
    /// one in 2²⁰ words. If the input has only reliabilities, each bit gets that of its symbol.
    pub fn osd(order: usize) -> Result<Self, Error> {
        Self::plain(&osd::DEFINITION).with("order", order)
    }

    /// Guruswami and Sudan's list decoding, which finds every codeword within `errors` errors. That
    /// may be up to [`Code::list_radius`], whose gain over the radius is largest at low rates.
    ///
    /// [`correct`](crate::Corrector::correct) takes the nearest codeword, and refuses a
    /// [`Tie`](crate::Refusal::Tie); [`list`](crate::Corrector::list) gives them all. Erased
    /// symbols do not count as errors, but they lower the number of errors that can be reached, and
    /// a word with too many gets [`ListRadius`](crate::Refusal::ListRadius).
    pub fn list(errors: usize) -> Self {
        Self { parameter: Some(errors), ..Self::plain(&list::DEFINITION) }
    }

    /// This strategy, limited to `trials` runs of the hard decoder on any word. It fails unless the
    /// strategy is GMD or Chase, and `trials` is 1 to [`MAX_TRIALS`](Self::MAX_TRIALS). GMD keeps
    /// its guarantee if `trials` is greater than the code's radius.
    pub fn with_trials(self, trials: usize) -> Result<Self, Error> {
        self.with("trials", trials)
    }

    pub(crate) fn definition(self) -> &'static Definition {
        STRATEGIES[self.index]
    }

    pub(crate) fn parameter(self) -> Option<usize> {
        self.parameter
    }

    /// Makes this strategy's search for a code.
    pub(crate) fn build(self, code: &Code) -> Built {
        (self.definition().build)(code, self.parameter)
    }

    /// The strategy with this definition, which must be in [`STRATEGIES`], and with no parameter.
    const fn plain(definition: &Definition) -> Self {
        let mut index = 0;
        // A `const fn` cannot compare strings with `==`, but it can call this method.
        while !STRATEGIES[index].name.eq_ignore_ascii_case(definition.name) {
            index += 1;
        }
        Self { index, parameter: None }
    }

    /// Returns this strategy with its parameter set to `value`. It fails if the strategy has no
    /// parameter called `key`, or if the value is out of range.
    fn with(self, key: &str, value: usize) -> Result<Self, Error> {
        let parameter = self.parameter_called(key)?;
        if !parameter.range.contains(&value) {
            return Err(parameter.refuse(&value));
        }
        let is_implied = parameter.if_omitted == IfOmitted::Implied(value);
        Ok(Self { parameter: (!is_implied).then_some(value), ..self })
    }

    fn parameter_called(self, key: &str) -> Result<&'static Parameter, Error> {
        let called = |definition: &'static Definition| {
            definition.parameter.as_ref().filter(|parameter| parameter.key == key)
        };
        called(self.definition()).ok_or_else(|| {
            let takers = STRATEGIES.iter().filter(|definition| called(definition).is_some());
            let takers = one_of(takers.map(|definition| definition.name.into()).collect());
            if !takers.is_empty() {
                return BuildError::invalid("strategy", self, format!("{takers}, to set {key}"))
                    .into();
            }
            let Definition { name, parameter, .. } = self.definition();
            let own_key = parameter.as_ref().map_or("none", |parameter| parameter.key);
            BuildError::invalid("strategy's key", key, format!("{own_key}, for {name}")).into()
        })
    }
}

/// What the simulator and the command need to know about strategies.
#[easy_ext::ext(StrategyInternals)]
pub impl Strategy {
    /// The names of all strategies with their parameters, as a phrase for help texts.
    fn names() -> String {
        let spell = |definition: &&Definition| match &definition.parameter {
            None => definition.name.into(),
            Some(Parameter { key, placeholder, if_omitted, .. }) => match if_omitted {
                IfOmitted::Refused => format!("{}:{key}={placeholder}", definition.name),
                _ => format!("{}[:{key}={placeholder}]", definition.name),
            },
        };
        one_of(STRATEGIES.iter().map(spell).collect())
    }

    /// One strategy of each name, with its default parameter. A strategy that requires a parameter
    /// gets `errors`, clamped to the parameter's range. The tests loop over this list, so they
    /// include a new strategy automatically.
    fn examples(errors: usize) -> Vec<Strategy> {
        let example = |definition: &&Definition| {
            let given = |parameter: &Parameter| {
                let value = errors.clamp(*parameter.range.start(), *parameter.range.end());
                Strategy { parameter: Some(value), ..Strategy::plain(definition) }
            };
            definition.name.parse().ok().or(definition.parameter.as_ref().map(given))
        };
        STRATEGIES.iter().filter_map(example).collect()
    }

    /// The input that the strategy is made for.
    fn input(self) -> Input {
        self.definition().input
    }

    /// Refuses a code that the strategy does not suit, without making a hard decoder for it.
    fn check_code(self, code: &Code) -> Result<(), Error> {
        self.build(code).map(drop)
    }
}

/// Joins words as in "a, b or c".
fn one_of(mut words: Vec<String>) -> String {
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) }
}

impl Parameter {
    fn refuse(&self, found: &dyn fmt::Display) -> Error {
        let expected = match (self.range.start(), self.range.end()) {
            (0, &usize::MAX) => "a whole number".into(),
            (least, most) => format!("{least} to {most}"),
        };
        BuildError::invalid(self.what, found, expected).into()
    }
}

impl Default for Strategy {
    fn default() -> Self {
        Self::HARD
    }
}

// The two constants are written out as numbers above, so that the documentation shows their values.
const _: () = assert!(
    Strategy::DEFAULT_TRIALS == Schedule::DEFAULT_TRIALS
        && Strategy::MAX_TRIALS == Schedule::MAX_TRIALS
);

impl FromStr for Strategy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unknown = || Error::from(BuildError::invalid("strategy", text, Self::names()));
        let whole = text.split_whitespace().collect::<String>().to_lowercase();
        let (name, setting) = whole.split_once(':').map_or((&*whole, None), |(a, b)| (a, Some(b)));
        let definition = STRATEGIES.iter().find(|known| known.name == name).ok_or_else(unknown)?;
        let plain = Self::plain(definition);
        let Some(setting) = setting else {
            return match definition.parameter.as_ref().map(|parameter| parameter.if_omitted) {
                Some(IfOmitted::Refused) => Err(unknown()),
                Some(IfOmitted::Shown(value)) => Ok(Self { parameter: Some(value), ..plain }),
                Some(IfOmitted::Unset | IfOmitted::Implied(_)) | None => Ok(plain),
            };
        };
        let setting = setting.split_once('=').filter(|_| !setting.contains(':'));
        let (key, value) = setting.ok_or_else(unknown)?;
        let parameter = plain.parameter_called(key)?;
        plain.with(key, value.parse().map_err(|_| parameter.refuse(&value))?)
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Definition { name, parameter, .. } = self.definition();
        match parameter.as_ref().zip(self.parameter) {
            Some((parameter, value)) => write!(f, "{name}:{}={value}", parameter.key),
            None => f.write_str(name),
        }
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Strategy({self})")
    }
}
