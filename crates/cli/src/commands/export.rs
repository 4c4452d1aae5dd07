//! `export`: a code's tables as Rust source for the crate `agcodes-micro`.

use std::fmt::Display;

use agcodes::Code;
use agcodes_core::internal::CodeExport;
use agcodes_micro::v1::Tables;

use crate::{failure::Failure, output::print};

const LINE_WIDTH: usize = 100;

#[derive(clap::Args)]
pub struct Export {
    /// A code on a curve over GF(2^m) with m ≤ 8, such as hermitian:q=4,k=32, or a preset
    code: String,
}

impl Export {
    pub fn run(self) -> Result<(), Failure> {
        print(source(self.code.parse::<Code>()?.export()?.tables()))
    }
}

/// It has no inner attributes, so that it serves as a module and in `include!`.
fn source(tables: Tables) -> String {
    let Tables { name, modulus, n, k, max_erasures, genus, ring, checks, relations, .. } = tables;
    let code = agcodes_micro::Code::v1(tables);
    let (radius, work, encode_work) = (code.radius(), code.work_len(), code.encode_work_len());
    let field = 1 << code.symbol_bits();
    // On the curves most used, the checks are the ring's own functions.
    let is_shared = checks.values == ring.values;
    let check_values = if is_shared { "RING_VALUES" } else { "CHECK_VALUES" };
    let arrays = [
        array("POSITIONS", tables.positions),
        array("X", tables.x),
        array("RING_DEGREES", ring.degrees),
        array("RING_VALUES", ring.values),
        array("CHECK_DEGREES", checks.degrees),
        if is_shared { String::new() } else { array(check_values, checks.values) },
        array("CHECK_COUNTS", tables.check_counts),
        array("VANISHING_DEGREES", tables.vanishing_degrees),
        array("STARTS", relations.starts),
        array("DROPS", relations.drops),
        array("COEFFICIENTS", relations.coefficients),
        array("PARITY_STEPS", tables.parity_steps),
    ]
    .concat();
    format!(
        "\
// Written by `agcodes export` for the crate agcodes-micro. Do not edit it.
// The work buffer takes {work} bytes, or {encode_work} for encoding alone.

/// `{name}`: n = {n}, k = {k} over GF({field}). It corrects {radius} errors.
#[rustfmt::skip]
pub static CODE: agcodes_micro::Code = agcodes_micro::Code::v1(agcodes_micro::v1::Tables {{
    name: {name:?},
    modulus: {modulus:#b},
    n: {n},
    k: {k},
    max_erasures: {max_erasures},
    genus: {genus},
    positions: &POSITIONS,
    x: &X,
    ring: agcodes_micro::v1::Basis {{ degrees: &RING_DEGREES, values: &RING_VALUES }},
    checks: agcodes_micro::v1::Basis {{ degrees: &CHECK_DEGREES, values: &{check_values} }},
    check_counts: &CHECK_COUNTS,
    vanishing_degrees: &VANISHING_DEGREES,
    relations: agcodes_micro::v1::Relations {{
        starts: &STARTS,
        drops: &DROPS,
        coefficients: &COEFFICIENTS,
    }},
    parity_steps: &PARITY_STEPS,
}});
{arrays}"
    )
}

fn array<T: Display>(name: &str, items: &[T]) -> String {
    let (kind, len) = (std::any::type_name::<T>(), items.len());
    let mut text = format!("\n#[rustfmt::skip]\nstatic {name}: [{kind}; {len}] = [");
    let mut column = LINE_WIDTH;
    for item in items.iter().map(|item| format!(" {item},")) {
        if column + item.len() > LINE_WIDTH {
            text += "\n   ";
            column = 3;
        }
        text += &item;
        column += item.len();
    }
    text + "\n];\n"
}
