//! `list`: every codeword within a number of errors, by Guruswami and Sudan's method.
//! `agcodes_decode::beyond::list` has the method. This file chooses between it and the hard
//! decoder.

use alloc::{boxed::Box, format, string::String, vec::Vec};

use agcodes_codes::cut::Fate;
use agcodes_decode::{
    beyond::list::{
        ListSearch,
        parameters::{Parameters, Shape, Unlisted},
    },
    soft::Evidence,
};

use super::{Built, Definition, IfOmitted, Input, Parameter, Search};
use crate::{
    BuildError, Code, Error, Refusal,
    corrector::{EngineElement, Word},
    engine::{Engine, either},
    internal::BuildErrorInternals,
};

/// The largest multiplicity and list size for [`Code::list_radius_with`].
const MAX_PARAMETER: usize = 4096;

pub(super) const DEFINITION: Definition = Definition {
    name: "list",
    parameter: Some(Parameter {
        key: "errors",
        placeholder: 'T',
        what: "number of errors",
        range: 0..=usize::MAX,
        if_omitted: IfOmitted::Refused,
    }),
    input: Input::Errors,
    is_slow: true,
    build: |code, errors| either!(&code.0.engine, e => List::build(code, e, errors.unwrap_or(0))),
    limit_erasures: None,
    failure: Some(|errors, _| format!("no codeword is within {} errors", errors.unwrap_or(0))),
};

struct List<E> {
    reach: Reach,
    /// The most symbols outside the erasures in which a listed codeword differs from the word.
    errors: usize,
    /// The list decoder's tables, for the multiplicity and list size that were last needed. Those
    /// depend on a word's number of erasures. It is `None` until tables are first needed.
    search: Option<ListSearch<E>>,
}

/// The facts about one code that determine how many errors list decoding can correct, and with
/// which multiplicity and list size.
struct Reach {
    code: Code,
    /// The parent's positions that shortening fixes at 0.
    shortened: Vec<usize>,
    shape: Result<Shape, Unlisted>,
}

impl<E: EngineElement> List<E> {
    fn build(code: &Code, engine: &Engine<E>, errors: usize) -> Built {
        let mut list = Self { reach: Reach::new(code), errors, search: None };
        if errors > code.radius() {
            let reach = &list.reach;
            reach.parameters(code.punctured(), errors).ok_or_else(|| reach.refuse(errors))?;
            // Only building the tables shows whether a user's own values describe a smooth curve.
            if !code.has_name() && !list.prepare(engine, code.punctured()) {
                let expected = "the values of a smooth curve's functions, for list decoding";
                return Err(BuildError::invalid("code", code, expected).into());
            }
        }
        Ok(Box::new(list))
    }

    /// Makes the tables for a word with these erasures, unless the last tables will do. The
    /// erasures are positions of the parent, and include the punctured ones. Returns false if no
    /// parameters within the limit on work correct `self.errors` errors, or if the tables cannot be
    /// built.
    fn prepare(&mut self, engine: &Engine<E>, erasures: &[usize]) -> bool {
        let Some(parameters) = self.reach.parameters(erasures, self.errors) else { return false };
        if !self.search.as_ref().is_some_and(|search| search.parameters.serve_as(parameters)) {
            self.search = ListSearch::new(&engine.code, &self.reach.shortened, parameters);
        }
        self.search.is_some()
    }
}

impl<E: EngineElement> Search for List<E> {
    fn search(&mut self, word: &mut Word, _: Option<&mut Evidence>) -> Result<(), Refusal> {
        let budget = word.code.max_erasures().checked_sub(word.erasures.len());
        let mut word = word.in_parent::<E>();
        let (received, erasures, errors) = (word.symbols, word.erasures, self.errors);
        // Whether a word is refused as `ListRadius` depends on its erasures, and never on its
        // symbols.
        let is_past_radius = word.radius().is_none_or(|radius| errors > radius);
        if is_past_radius && !self.prepare(word.engine, erasures) {
            return Err(Refusal::ListRadius { most_errors: self.reach.most_errors(erasures) });
        }
        let distance = |codeword: &[E]| {
            let is_error =
                |at: &usize| codeword[*at] != received[*at] && erasures.binary_search(at).is_err();
            (0..received.len()).filter(is_error).count()
        };
        let mut found = Vec::from_iter(word.decode_within_radius().then(|| word.codeword()));
        // Two listed codewords would differ in at most distance + errors symbols outside the
        // erasures. If that is within the budget, the code's distance rules out a second codeword.
        let is_alone = found.iter().any(|codeword| Some(distance(codeword) + errors) <= budget);
        if let Some(search) = self.search.as_mut().filter(|_| is_past_radius && !is_alone) {
            found = search.candidates(&word.engine.code, received, erasures);
        }

        // The corrector puts the nearest first, and keeps this order among equally near codewords.
        // It is lexicographic, with the punctured symbols set to 0 so that they do not count.
        let punctured = word.code.punctured();
        let mut list: Vec<Vec<E>> = Vec::new();
        for mut codeword in found.into_iter().filter(|codeword| distance(codeword) <= errors) {
            punctured.iter().for_each(|&position| codeword[position] = E::ZERO);
            list.insert(list.partition_point(|other| *other < codeword), codeword);
        }
        list.iter().for_each(|codeword| word.offer_codeword(codeword));
        word.declare_complete();
        Ok(())
    }
}

/// The multiplicity and the list size that correct this many errors with the least work, in a word
/// with no erasures. It is `None` if `errors` is at most the radius, or above the list radius.
pub(crate) fn list_parameters(code: &Code, errors: usize) -> Option<(usize, usize)> {
    let parameters =
        (errors > code.radius()).then(|| Reach::new(code).parameters(code.punctured(), errors));
    parameters.flatten().map(|parameters| (parameters.order, parameters.list_size))
}

impl Reach {
    fn new(code: &Code) -> Self {
        let fates = if code.is_cut() { &code.positions().fates[..] } else { &[] };
        let shortened: Vec<usize> =
            (0..fates.len()).filter(|&position| fates[position] == Fate::Shortened).collect();
        let shape = either!(&code.0.engine, engine => Shape::new(&engine.code, &shortened));
        Self { code: code.clone(), shortened, shape }
    }

    /// The parameters that correct this many errors with the least work, or `None` if there are
    /// none within the limit on work. `erasures` are positions of the parent, and include the
    /// punctured ones.
    fn parameters(&self, erasures: &[usize], errors: usize) -> Option<Parameters> {
        let shape = self.shape.as_ref().ok()?;
        shape.parameters(shape.known_points(erasures), errors)
    }

    /// The error for a request of more errors than list decoding reaches.
    fn refuse(&self, errors: usize) -> BuildError {
        let why = match self.shape {
            Ok(_) => "the most that list decoding guarantees in about a second".into(),
            Err(unlisted) => format!("its radius, as list decoding needs {}", need(unlisted)),
        };
        let most = self.most_errors(self.code.punctured()).unwrap_or(0);
        let expected = format!("at most {most} for {}, which is {why}", self.code);
        BuildError::invalid("number of errors", errors, expected)
    }

    /// The most errors that either the hard decoder or the list decoder corrects in addition to
    /// `erasures`, which are positions of the parent and include the punctured ones. It is `None`
    /// if the erasures alone are too many for both.
    fn most_errors(&self, erasures: &[usize]) -> Option<usize> {
        let budget =
            self.code.max_erasures().checked_sub(erasures.len() - self.code.punctured().len());
        let shape = self.shape.as_ref().ok();
        let listed = shape.and_then(|shape| shape.largest_radius(shape.known_points(erasures)));
        budget.map(|budget| budget / 2).max(listed)
    }
}

/// Names the requirement of list decoding that a code fails, as a phrase for error messages.
fn need(unlisted: Unlisted) -> String {
    match unlisted {
        Unlisted::NoCurve => "a code on a curve".into(),
        Unlisted::NoMessage => "a message symbol".into(),
        Unlisted::Ungraded => "codewords that are the values of functions of known degrees".into(),
        Unlisted::TooFewPoints(most) => format!("more than {most} points of this curve"),
    }
}

/// List decoding.
///
/// ```
/// # use agcodes_core::Code;
/// let code: Code = "hermitian:q=4,k=10".parse()?;
/// assert_eq!((code.radius(), code.list_radius()), (24, 32));
/// assert_eq!(code.list_radius_with(3, 5)?, Some(28));
/// # Ok::<(), agcodes_core::Error>(())
/// ```
impl Code {
    /// The largest number of errors that [`Strategy::list`](crate::Strategy::list) accepts for this
    /// code. It is the most that list decoding guarantees with about a second's work on a word, or
    /// the [`radius`](Self::radius) if that is more. A later release may accept more.
    pub fn list_radius(&self) -> usize {
        let reach = Reach::new(self);
        reach.most_errors(self.punctured()).unwrap_or(0)
    }

    /// The number of errors that Guruswami and Sudan's method guarantees to correct with the
    /// multiplicity s and the list size l, however much work that is. Each may be 1 to 4,096. The
    /// result is `None` if the method has no guarantee even for a word without errors.
    ///
    /// That is the largest t with Σ_(j ≤ l) dim L((s·(n − t) − 1)·Q − j·G) > n·s·(s + 1)/2. For a
    /// divisor that is no multiple of Q, the terms with j > 0 are Riemann's lower bounds.
    pub fn list_radius_with(
        &self,
        multiplicity: usize,
        list_size: usize,
    ) -> Result<Option<usize>, Error> {
        for (what, value) in [("multiplicity", multiplicity), ("list size", list_size)] {
            if !(1..=MAX_PARAMETER).contains(&value) {
                return Err(
                    BuildError::invalid(what, value, format!("1 to {MAX_PARAMETER}")).into()
                );
            }
        }
        let reach = Reach::new(self);
        let shape = reach.shape.as_ref().map_err(|&unlisted| {
            BuildError::invalid("code", self, format!("{}, for list decoding", need(unlisted)))
        })?;
        Ok(shape.radius(shape.known_points(self.punctured()), multiplicity, list_size))
    }
}
