//! The ways of decoding that have a name, with one file for each.
//!
//! A strategy's file holds its [`Definition`] and its [`Search`], which finds candidate codewords
//! for one word. `hard.rs` is the shortest example. Everything else is the corrector's work:
//! checking the input, batches, ranking the candidates, refusing ties and proving an answer.
//!
//! To add a strategy, declare its file here and add it to [`STRATEGIES`]. Its name then works in
//! Rust, Python, C, the command and the simulator.

mod bursts;
mod chase;
mod fill;
mod gmd;
mod hard;
mod list;
mod osd;
mod soft_search;
mod strategy;

use alloc::{boxed::Box, string::String};
use core::ops::RangeInclusive;

use agcodes_decode::soft::Evidence;
pub(crate) use list::list_parameters;
pub use strategy::{Strategy, StrategyInternals};

use crate::{Code, Error, Refusal, corrector::Word};

/// Every strategy, in the order in which messages list them.
const STRATEGIES: &[&Definition] = &[
    &hard::DEFINITION,
    &gmd::DEFINITION,
    &chase::DEFINITION,
    &osd::DEFINITION,
    &fill::DEFINITION,
    &bursts::DEFINITION,
    &list::DEFINITION,
];

/// One strategy's search, with the tables and the work space that it keeps for one code.
pub(crate) trait Search: Send + Sync {
    /// Finds candidate codewords for a word, and adds them by calling the `offer` methods
    /// of `word`. `evidence` is the word's soft input, if it has any.
    ///
    /// A search that finds no codeword returns `Ok` without adding a candidate, and the word is
    /// then refused as [`PastRadius`](Refusal::PastRadius). It returns `Err` only to give another
    /// reason.
    fn search(&mut self, word: &mut Word, evidence: Option<&mut Evidence>) -> Result<(), Refusal>;
}

/// The result of making a strategy's search for a code.
pub(crate) type Built = Result<Box<dyn Search>, Error>;

/// A function that takes a code and a word's number of erasures, and returns an error if those
/// would be too much work for the strategy.
type ErasureLimit = fn(&Code, usize) -> Result<(), Error>;

/// A function that gives the clause of an error message which says why a strategy found no
/// codeword. Its arguments are the strategy's parameter, if it has one, and the code, if known.
type Failure = fn(Option<usize>, Option<&Code>) -> String;

/// All that the library knows about one strategy.
pub(crate) struct Definition {
    /// The name that users type, in lower case.
    pub name: &'static str,
    /// The number that may follow the name, as in `osd:order=3`.
    pub parameter: Option<Parameter>,
    /// The input that the strategy is made for.
    pub input: Input,
    /// Whether one word may take a thousand times as long as another. A batch then hands its words
    /// to the threads one at a time.
    pub is_slow: bool,
    /// Makes the search for a code and the parameter's value, or refuses a code that it does not
    /// suit.
    pub build: fn(&Code, Option<usize>) -> Built,
    /// The check, made before a word is searched, that its number of erasures would not be too much
    /// work. It is `None` if the strategy has no such limit.
    pub limit_erasures: Option<ErasureLimit>,
    /// Gives the reason, for an error message, when the search has found no codeword. If this is
    /// `None`, the message only names the strategy.
    pub failure: Option<Failure>,
}

/// The input that a strategy is made for. Every strategy accepts every input, but the simulator
/// gives soft values only to a strategy for [`Soft`](Self::Soft) input, and refuses a channel on
/// which a strategy could gain nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// Hard decisions with errors, erasures or both.
    ErrorsOrErasures,
    /// Hard decisions with more errors than the radius.
    Errors,
    /// Erasures, with no errors.
    Erasures,
    /// Reliabilities or LLRs.
    Soft,
}

/// A whole number that follows a strategy's name.
pub(crate) struct Parameter {
    /// The word before the equals sign, such as `order`. `placeholder` is the letter that stands
    /// for the number in help texts, such as the N of `order=N`.
    pub key: &'static str,
    pub placeholder: char,
    /// What an error message calls the number, with no article, as in "invalid number of errors".
    pub what: &'static str,
    pub range: RangeInclusive<usize>,
    pub if_omitted: IfOmitted,
}

/// What a strategy's name means without its parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfOmitted {
    /// The parameter is required, so the name alone does not parse.
    Refused,
    /// The strategy gets no value, and chooses for itself.
    Unset,
    /// The strategy gets this value, and its printed name shows the value.
    Shown(usize),
    /// The strategy gets no value, and acts as if it had this one. Giving this value explicitly
    /// makes the same strategy, whose printed name has no parameter.
    Implied(usize),
}
