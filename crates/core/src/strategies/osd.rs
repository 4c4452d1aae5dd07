//! `osd`: ordered-statistics decoding, which searches the codewords that nearly agree with the most
//! reliable bits.
//!
//! Source: Fossorier and Lin, *Soft-decision decoding of linear block codes based on ordered
//! statistics*.

use alloc::{boxed::Box, sync::Arc};

use agcodes_decode::soft::{BinaryChecks, Schedule, TrialKind};

use super::{Built, Definition, IfOmitted, Input, Parameter, soft_search};
use crate::{BuildError, Code, Error, Strategy, internal::BuildErrorInternals};

const DEFAULT_ORDER: usize = 2;

pub(super) const DEFINITION: Definition = Definition {
    name: "osd",
    parameter: Some(Parameter {
        key: "order",
        placeholder: 'N',
        what: "order",
        range: 0..=BinaryChecks::MAX_ORDER,
        if_omitted: IfOmitted::Shown(DEFAULT_ORDER),
    }),
    input: Input::Soft,
    is_slow: true,
    build,
    limit_erasures: None,
    failure: Some(soft_search::failure),
};

fn build(code: &Code, order: Option<usize>) -> Built {
    let kind = TrialKind::Ordered { order: order.unwrap_or(DEFAULT_ORDER) };
    soft_search::build(code, Schedule { kind, trials: None }, Some(binary_checks(code)?))
}

/// The parity checks of the code's binary image. The code caches them, so that all its correctors
/// share one copy. This fails unless the field is GF(2^m) and a word has at most `MAX_OSD_BITS`.
fn binary_checks(code: &Code) -> Result<Arc<BinaryChecks>, Error> {
    let field = code.field();
    if field.characteristic() != 2 {
        return Err(BuildError::invalid("field", field, "GF(2^m), for ordered statistics").into());
    }
    let what = "the bits in a word for ordered statistics";
    BuildError::limit(what, Some(code.n() * field.degree()), Strategy::MAX_OSD_BITS)?;
    let build = || -> Result<_, Error> {
        let matrix = code.parity_check_matrix()?;
        let entry = |row: usize, column: usize| matrix[(row, column)];
        Ok(Box::new(Arc::new(BinaryChecks::new(field, code.backend(), matrix.dim(), entry)?)))
    };
    code.0.binary_checks.get_or_try_init(build).cloned()
}
