//! Tests of each stage alone, on an error that the test knows. A later stage decodes what an
//! earlier one leaves, so a fault in one stage may never show in a decoded word.

mod bursts;
mod plain;
mod routes;
mod stages;
mod voting;

use alloc::vec::Vec;

use agcodes_codes::{Design, Duality, curve::CurveCode, internal::DesignInternals};
use agcodes_curves::{Curve, internal::CurveSpaces};
use agcodes_gf::{Backend, kernels::Kernels};

fn build(curve: &str, design: Design, backend: Backend) -> CurveCode<u8> {
    let curve: Curve = curve.parse().unwrap();
    let points = curve.coordinates(&design.support(), None).unwrap();
    let kernels = Kernels::new(curve.field(), backend).unwrap().in_working_form();
    CurveCode::new(&curve, &points, design, Duality::Primary, &kernels).unwrap()
}

fn codes(backend: Backend) -> Vec<CurveCode<u8>> {
    let divisor = |text: &str| Design::Divisor(text.parse().unwrap());
    let cases = [
        ("hermitian:q=2", Design::Dimension(3)),
        ("hermitian:q=3", Design::Dimension(9)),
        ("hermitian:q=4", Design::Dimension(20)),
        ("hermitian:q=4", Design::Dimension(52)),
        ("hermitian:q=4", Design::Improved(12)),
        ("hermitian:q=4", divisor("-2P+30Q")),
        ("hermitian:q=5", Design::Dimension(50)),
        ("suzuki:q=8", Design::Dimension(22)),
        ("klein", divisor("9Q")),
        ("line:q=256", Design::Dimension(200)),
        ("plane:field=13,eq=2y^3+xy=5x^4+x+7", Design::Dimension(3)),
    ];
    cases.map(|(curve, design)| build(curve, design, backend)).into()
}
