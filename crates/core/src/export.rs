//! Exports a code's tables for the crate `agcodes-micro`, and refuses the codes that it cannot
//! decode.

use alloc::string::ToString;

use agcodes_curves::internal::BuildErrorInternals;
use agcodes_decode::export::OwnedTables;

use crate::{BuildError, Code, Error, engine::Width, internal::CodeInternals};

/// The most entries in the table of the basis functions' values, which has one for each of the a
/// classes at each point. A larger table would fit no microcontroller.
const MAX_VALUES: usize = 1 << 20;

/// How the command exports a code for a microcontroller.
#[easy_ext::ext(CodeExport)]
pub impl Code {
    /// The code's tables for `agcodes-micro`, which `agcodes export` writes. It fails if that crate
    /// cannot decode the code.
    fn export(&self) -> Result<OwnedTables, Error> {
        let engine = match &self.0.engine {
            Width::Narrow(engine) if self.field().characteristic() == 2 => engine,
            _ => {
                let expected = "GF(2^m) with m ≤ 8, for a microcontroller";
                return Err(BuildError::invalid("field", self.field(), expected).into());
            }
        };
        let refuse = |expected: &str| Err(BuildError::invalid("code", self, expected).into());
        let Some(code) = engine.code.on_curve() else {
            return refuse(
                "a code on a curve that leaves one rational place out and has no subfield=, \
                 such as any named with k=",
            );
        };
        let (a, points) = (code.ring_apery().len(), self.parent_length());
        BuildError::limit("the least pole order", Some(a), OwnedTables::MAX_MULTIPLICITY)?;
        let what = "the length before any cut + 4 × the genus + the least pole order";
        let highest = points + 4 * code.curve().genus() + a;
        BuildError::limit(what, Some(highest), OwnedTables::MAX_DEGREE)?;
        let what = "the length before any cut × the least pole order";
        BuildError::limit(what, Some(points * a), MAX_VALUES)?;
        if self.k() == 0 {
            return refuse("one with k ≥ 1, to carry data");
        }
        if engine.needs_matrix() {
            return refuse("one that needs no matrix decoder, such as any named with k=");
        }
        if self.cut().puncture >= engine.code.decodable_distance() {
            return refuse("one that is punctured by less than its order bound");
        }
        Ok(OwnedTables::new(self.to_string(), code, self.positions(), self.max_erasures()))
    }
}
