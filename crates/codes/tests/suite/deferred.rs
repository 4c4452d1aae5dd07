//! A long code's parameters are available before the values of its dual module are computed.

use agcodes_codes::{
    Design, Duality, LinearCode, Side, curve::CurveCode, internal::DesignInternals,
};
use agcodes_curves::{Curve, internal::CurveSpaces};
use agcodes_gf::{Backend, kernels::Kernels};

fn first_points(curve: &str, count: usize, k: usize) -> CurveCode<u16> {
    let curve: Curve = curve.parse().unwrap();
    let kernels = Kernels::new(curve.field(), Backend::detect().unwrap()).unwrap();
    let design = Design::Dimension(k);
    let points = curve.coordinates(&design.support(), None).unwrap()[..count].into();
    CurveCode::new(&curve, &points, design, Duality::Primary, &kernels).unwrap()
}

#[test]
fn the_checks_of_a_long_code_are_made_on_first_use() {
    // The second code has fibres that are not full.
    for (curve, n) in [("line:q=10007", 3500), ("plane:field=10007,eq=y^2=x^3+x+1", 6901)] {
        let code = first_points(curve, n, 4);
        assert_eq!(code.dimension(), 4);
        assert!(code.is_isometry_dual() || !curve.starts_with("line"));
        assert!(code.checks().module.awaits_table(), "{curve}");

        let (mut row, mut check) = (vec![0; n], vec![0; n]);
        for (i, j) in [(0, 0), (3, 1), (2, n / 2), (3, n - 5)] {
            code.row(Side::Generator, i, &mut row);
            code.row(Side::Check, j, &mut check);
            assert!(check.iter().any(|&symbol| symbol != 0), "{curve}");
            assert_eq!(code.kernels().dot(&row, &check), 0, "{curve}, rows {i} and {j}");
        }
        assert!(!code.checks().module.awaits_table(), "{curve}");
    }
    assert!(!first_points("hermitian:q=16", 4096, 3584).checks().module.awaits_table());
}
