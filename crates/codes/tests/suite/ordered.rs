//! Well-behaving pairs, and the chains that rest on them.

use agcodes_codes::{
    Design, Duality, Ordered, Role, Side,
    basis::{BasisTables, rational_points},
};
use agcodes_curves::internal::parse_polynomial;
use agcodes_gf::{Backend, Field};

use crate::{dot, matrix, on_curve, plane_basis, small_codes};

/// The expected values are those of Munuera and Olaya-León, §3 and §6, for the Hermitian curve over
/// GF(4).
#[test]
fn the_counts_are_those_of_the_paper() {
    let design = (Design::Dimension(3), Duality::Primary);
    let code = on_curve("hermitian:q=2", design, 0, Backend::Scalar);
    assert_eq!(code.footprint(), [0, 2, 3, 4, 5, 6, 7, 9]);
    assert_eq!(code.counts(Duality::Primary), [8, 6, 5, 4, 3, 2, 2, 1]);
    assert_eq!(code.counts(Duality::Dual), [1, 2, 2, 3, 4, 5, 6, 8]);
    assert_eq!((code.order_bound(), code.pair_factors(2)), (5, vec![0, 2, 3, 4, 6]));
}

#[test]
fn the_order_bound_is_the_least_count_and_each_count_has_its_pairs() {
    for (name, code) in small_codes() {
        let code = code.ordered();
        let (counts, is_primary) =
            (code.counts(code.duality()), code.duality() == Duality::Primary);
        let counted = (0..counts.len()).filter(|&index| code.chosen()[index] == is_primary);
        assert_eq!(counted.map(|index| counts[index]).min(), Some(code.order_bound()), "{name}");
        for (index, &count) in counts.iter().enumerate() {
            assert_eq!(code.pair_factors(index).len(), count, "{name}, vector {index}");
        }
    }
}

#[test]
fn the_pairs_of_monomials_are_well_behaving_by_the_definition() {
    let by_divisors = plane_basis();
    let entry = |index: usize, position: usize| by_divisors.vector(index)[position];
    let by_definition = BasisTables::new(&by_divisors.kernels, 16, entry).unwrap();
    for (claimed, found) in by_divisors.pairs_by_product.iter().zip(&by_definition.pairs_by_product)
    {
        assert!(!claimed.is_empty() && claimed.iter().all(|pair| found.contains(pair)));
    }
}

/// Checks the properties of a chain on which majority voting relies.
#[test]
fn each_step_of_a_chain_removes_one_dimension_and_has_enough_pairs() {
    let mut most_segments = 0;
    for (name, code) in small_codes() {
        let (kernels, chain, n) = (code.kernels(), code.chain(), code.length());
        let mut earlier_checks = matrix(chain, Side::Check);
        let (mut votes, mut pairs) = (0, Vec::new());
        for segment in chain.segments() {
            let vector = |role: Role, index: usize| {
                let mut vector = vec![0; n];
                segment.vector(role, index, &mut vector);
                vector
            };
            for step in segment.steps().iter().filter(|step| step.needs_vote) {
                let representative = vector(Role::CosetRepresentative, step.index);
                assert_ne!(
                    dot(kernels, &representative, &vector(Role::Check, step.index)),
                    0,
                    "{name}"
                );
                segment.pairs(step.index, &mut pairs);
                assert!(pairs.len() >= chain.decodable_distance(), "{name}, step {}", step.index);
                // The syndrome matrix of the coset representative is triangular: it is nonzero at
                // each pair, and 0 in the earlier columns of that pair's row.
                for (number, &(row, _)) in pairs.iter().enumerate() {
                    let mut weighted = vector(Role::Row, row);
                    kernels.mul(&mut weighted, &representative);
                    for (other, &(_, column)) in pairs.iter().enumerate().skip(number).take(3) {
                        let entry = dot(kernels, &weighted, &vector(Role::Column, column));
                        assert_eq!(entry != 0, other == number, "{name}, step {}", step.index);
                    }
                }
                earlier_checks.push(vector(Role::Check, step.index));
                votes += 1;
            }
        }
        assert_eq!(votes, code.dimension(), "{name}");
        assert_eq!(crate::independent(kernels, &earlier_checks).len(), n, "{name}");
        most_segments = most_segments.max(chain.segments().len());
    }
    assert!(most_segments > 1, "no code has a multi-point chain");
}

#[test]
fn a_variety_has_the_common_zeros_in_order() {
    let field = Field::new(5).unwrap();
    let equations =
        ["x^2+y^2=1", "z=xy+x"].map(|text| parse_polynomial(&field, &["x", "y", "z"], text));
    let equations = equations.map(Result::unwrap);
    let points: Vec<_> = rational_points(&field, 3, &equations).collect();
    assert_eq!(points, [[0, 1, 0], [0, 4, 0], [1, 0, 1], [4, 0, 4]]);
}
