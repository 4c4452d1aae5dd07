//! Tests of the linear algebra of codes, with no decoder. Each fast method is compared with sums
//! that are computed term by term.

mod cuts;
mod deferred;
mod encoding;
mod ordered;
mod transforms;

use std::sync::Arc;

use agcodes_codes::{
    AnyCode, Design, Duality, FullDesign, LinearCode, Side,
    basis::{BasisCode, BasisTables},
    curve::CurveCode,
    internal::DesignInternals,
};
use agcodes_curves::{Curve, internal::CurveSpaces};
use agcodes_gf::{Backend, Field, kernels::Kernels, linear::Echelon};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// Builds a code on a curve's default coordinates, without the first `skipped` of them.
fn on_curve(
    curve: &str,
    (design, duality): (Design, Duality),
    skipped: usize,
    backend: Backend,
) -> CurveCode<u8> {
    let curve: Curve = curve.parse().unwrap();
    let kernels = Kernels::new(curve.field(), backend).unwrap();
    let points = curve.coordinates(&design.support(), None).unwrap()[skipped..].into();
    CurveCode::new(&curve, &points, design, duality, &kernels).unwrap()
}

fn divisor(text: &str) -> Design {
    Design::Divisor(text.parse().unwrap())
}

/// The monomials in two variables on the plane over GF(4).
fn plane_basis() -> Arc<BasisTables<u8>> {
    let kernels = Kernels::new(&Field::new(4).unwrap(), Backend::detect().unwrap()).unwrap();
    let points = (0..16).map(|index| vec![index / 4, index % 4]).collect();
    Arc::new(
        BasisTables::monomials(&kernels, ["x".into(), "y".into()].into(), &[1, 1], points).unwrap(),
    )
}

/// Small codes of many kinds, each with its dual: with and without fibres that are not full, with
/// and without an FFT, with a multi-point chain, and from a basis.
fn small_codes() -> Vec<(String, AnyCode<u8>)> {
    let (mut codes, basis, backend) = (Vec::new(), plane_basis(), Backend::detect().unwrap());
    for duality in [Duality::Primary, Duality::Dual] {
        for (curve, design, skipped) in [
            ("hermitian:q=2", Design::Dimension(3), 0),
            ("hermitian:q=3", Design::Improved(6), 0),
            ("hermitian:q=4", Design::Dimension(50), 0),
            ("hermitian:q=4", Design::ImprovedDual(9), 0),
            ("hermitian:q=4", divisor("-2P+30Q"), 0),
            ("hermitian:q=4", Design::Dimension(20), 7),
            ("suzuki:q=8", divisor("P+27Q"), 0),
            ("klein", divisor("4P+4Q+4R"), 0),
            ("klein", Design::Improved(4), 0),
            ("line:q=64", Design::Dimension(50), 0),
            ("plane:field=13,eq=2y^3+xy=5x^4+x+7", Design::Dimension(5), 0),
        ] {
            let code = on_curve(curve, (design, duality), skipped, backend);
            codes.push((format!("{curve}, {design:?}, {duality:?}"), code.into()));
        }
        for design in [Design::Dimension(6), Design::Improved(5), Design::ImprovedDual(4)] {
            let full = FullDesign::new(design, None).unwrap();
            let code = BasisCode::new(&basis, &full, duality, basis.kernels.clone()).unwrap();
            codes.push((format!("the plane, {design:?}, {duality:?}"), code.into()));
        }
    }
    codes
}

fn random(kernels: &Kernels<u8>, len: usize) -> Vec<u8> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(len as u64);
    (0..len).map(|_| rng.random_range(0..kernels.field().order()) as u8).collect()
}

fn dot(kernels: &Kernels<u8>, a: &[u8], b: &[u8]) -> u8 {
    a.iter().zip(b).fold(0, |sum, (&a, &b)| kernels.sum(sum, kernels.product(a, b)))
}

fn matrix(code: &dyn LinearCode<u8>, side: Side) -> Vec<Vec<u8>> {
    let (n, k) = (code.length(), code.dimension());
    let mut rows = vec![vec![0; n]; if side == Side::Generator { k } else { n - k }];
    rows.iter_mut().enumerate().for_each(|(index, row)| code.row(side, index, row));
    rows
}

fn columns(rows: &[Vec<u8>], n: usize) -> Vec<Vec<u8>> {
    (0..n).map(|position| rows.iter().map(|row| row[position]).collect()).collect()
}

/// The indices of the vectors that the earlier ones do not span.
fn independent(kernels: &Kernels<u8>, vectors: &[Vec<u8>]) -> Vec<usize> {
    let mut echelon = Echelon::default();
    let mut is_new =
        |vector: &Vec<u8>| echelon.insert(kernels, &mut vector.clone(), 0..vector.len());
    (0..vectors.len()).filter(|&index| is_new(&vectors[index])).collect()
}
