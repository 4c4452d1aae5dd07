//! `fill`: takes every symbol that is not erased as right, and solves the parity checks for the
//! erased ones. That works past the distance, for most sets of up to n − k erasures.

use alloc::{boxed::Box, vec::Vec};
use core::marker::PhantomData;

use agcodes_decode::{
    beyond::filler::{Filler, Unfilled},
    soft::Evidence,
};

use super::{Built, Definition, Input, Search};
use crate::{
    BuildError, Code, Error, Refusal,
    corrector::{EngineElement, Lead, Word},
    engine::{Engine, either},
    internal::{BuildErrorInternals, CodeInternals},
};

pub(super) const DEFINITION: Definition = Definition {
    name: "fill",
    parameter: None,
    input: Input::Erasures,
    is_slow: false,
    build: |code, _| either!(&code.0.engine, engine => Fill::build(engine)),
    limit_erasures: Some(limit_erasures),
    failure: None,
};

struct Fill<E> {
    /// The parent's erased positions, in the type that the solver takes.
    positions: Vec<u32>,
    element: PhantomData<E>,
}

impl<E: EngineElement> Fill<E> {
    fn build(engine: &Engine<E>) -> Built {
        let positions = Vec::with_capacity(engine.code.length() - engine.code.dimension());
        Ok(Box::new(Self { positions, element: PhantomData }))
    }
}

impl<E: EngineElement> Search for Fill<E> {
    fn search(&mut self, word: &mut Word, _: Option<&mut Evidence>) -> Result<(), Refusal> {
        let (code, count) = (word.code, word.erasures.len());
        let mut word = word.in_parent::<E>();
        if count <= code.max_erasures() {
            // Within the distance the hard decoder is faster, and needs no solver.
            word.decode(0).then_some(()).ok_or(Refusal::Contradicted)?;
        } else if count > code.n() - code.k() {
            return Err(Refusal::Undetermined);
        } else {
            self.positions.clear();
            self.positions.extend(word.erasures.iter().map(|&position| position as u32));
            let (parent, symbols) = (&word.engine.code, word.symbols);
            let (filler, errors) = word.filler();
            filler.load(parent, symbols);
            filler.solve(parent, &self.positions, errors).map_err(|unfilled| match unfilled {
                Unfilled::Contradicted => Refusal::Contradicted,
                Unfilled::Undetermined => Refusal::Undetermined,
            })?;
        }
        word.offer_errors();
        // The solution is unique: no other codeword agrees with all the symbols that are not
        // erased.
        word.declare(Lead::Proven);
        Ok(())
    }
}

/// Returns an error if `count` is past both `max_erasures` and the solver's limit on work, against
/// which punctured symbols count too. A count above n − k passes, as the search refuses it as
/// undetermined.
fn limit_erasures(code: &Code, count: usize) -> Result<(), Error> {
    if (code.max_erasures() + 1..=code.n() - code.k()).contains(&count) {
        let most = either!(&code.0.engine, engine => Filler::most_positions(&engine.code));
        let most = most.saturating_sub(code.cut().puncture).max(code.max_erasures());
        BuildError::limit("the number of erasures to fill", Some(count), most)?;
    }
    Ok(())
}
