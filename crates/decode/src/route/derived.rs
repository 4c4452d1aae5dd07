//! Decodes the *derived* codes, which are subfield subcodes and extended codes, in the codes that
//! they are built from. Those are called their *sources*.
//!
//! A word of a subfield subcode is decoded in the supercode, over the whole field. If the error
//! lies in the subfield, it is the answer. Otherwise no word of the subcode is within the radius.
//!
//! An extended code is one whose coordinates leave no rational place to vote at. Its words take up
//! to two attempts. If the last symbol is right, subtracting a codeword that ends in that symbol
//! leaves a word of the shortened code, with the same errors. If it is wrong or erased, the other
//! symbols are a word of the punctured code, with one error or erasure fewer.

use alloc::vec::Vec;

use agcodes_codes::{AnyCode, cut::Cut};
use agcodes_gf::kernels::{Buffer, Element};

use super::{DecoderKind, Engine, RouteReport, Router};
use crate::{Errors, Task};

/// The work space for decoding a subfield subcode or an extended code.
pub(super) struct Derived<E> {
    /// A router for each code in which the words are decoded, in the order of `Engine::sources`.
    routers: Vec<Router<E>>,
    /// Work space for the received word, rewritten as a word of the supercode or of the shortened
    /// code.
    word: Buffer<E>,
}

impl<E: Element> Derived<E> {
    pub fn new(engine: &Engine<E>, kind: DecoderKind) -> Self {
        let routers = engine.sources.iter().map(|source| Router::new(source, Cut::default(), kind));
        Self { routers: routers.collect(), word: Buffer::new(engine.sources[0].code.length()) }
    }

    /// Decodes as [`Router::decode`] does. `report` becomes the report of the last code in which
    /// the word was tried, so for an extended code it covers only one of two attempts.
    pub fn decode(
        &mut self,
        engine: &Engine<E>,
        task: Task<E>,
        errors: &mut Errors<E>,
        report: &mut RouteReport,
    ) -> bool {
        let Self { routers, word } = self;
        let mut decode = |source: usize, task: Task<E>, errors: &mut Errors<E>| {
            let is_found = routers[source].decode(&engine.sources[source], task, errors);
            *report = routers[source].report();
            is_found
        };
        match &*engine.code {
            AnyCode::Subfield(code) => {
                code.embed(task.word, word);
                let restrict =
                    |(_, error): &mut (usize, E)| code.restrict(*error).map(|own| *error = own);
                decode(0, Task { word, ..task }, errors)
                    && errors.iter_mut().try_for_each(restrict).is_some()
            }
            AnyCode::Extended(code) => {
                let last = word.len();
                let mut punctured = Task { word: &task.word[..last], ..task };
                if let Some(erasures) = task.erasures.strip_suffix(&[last]) {
                    punctured.erasures = erasures;
                } else if code.shorten_word(task.word, word)
                    && decode(SHORTENED, Task { word, ..task }, errors)
                {
                    return true;
                } else if task.max_errors == 0 {
                    return false;
                } else {
                    punctured.max_errors -= 1;
                }
                if !decode(PUNCTURED, punctured, errors) {
                    return false;
                }
                let error = code.last_error(task.word, errors);
                errors.extend((error != E::ZERO).then_some((last, error)));
                true
            }
            AnyCode::OnCurve(_) | AnyCode::FromBasis(_) => unreachable!("those have no sources"),
        }
    }
}

/// The index of an extended code's punctured code among the engine's sources.
const PUNCTURED: usize = 0;
/// The index of an extended code's shortened code among the engine's sources.
const SHORTENED: usize = 1;
