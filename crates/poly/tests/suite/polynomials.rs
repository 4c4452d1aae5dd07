use agcodes_poly::Polynomials;

use crate::{Draws, value_at};

/// On both sides of the length at which the vector kernels take over.
const DEGREES: [usize; 6] = [0, 1, 4, 14, 15, 40];

#[test]
fn sums_and_products_have_the_sums_and_products_of_the_values() {
    for (kernels, mut draws) in Draws::from_each_field() {
        let (ring, field) = (Polynomials(&kernels), kernels.field());
        for (m, n) in DEGREES.into_iter().flat_map(|m| DEGREES.map(|n| (m, n))) {
            let (f, g) = (draws.polynomial(m), draws.polynomial(n));
            let (sum, product) = (ring.sum(f.clone(), &g), ring.product(&f, &g));
            assert_eq!(product.len(), m + n + 1);
            assert_ne!(sum.last(), Some(&0));
            for x in field.elements() {
                let (f, g) = (value_at(field, &f, x), value_at(field, &g, x));
                assert_eq!(value_at(field, &sum, x), field.add(f, g));
                assert_eq!(value_at(field, &product, x), field.mul(f, g));
            }
        }
    }
}

#[test]
fn division_undoes_a_product_with_a_remainder() {
    for (kernels, mut draws) in Draws::from_each_field() {
        let ring = Polynomials(&kernels);
        for (m, n) in DEGREES.into_iter().flat_map(|m| DEGREES.map(|n| (m, n))) {
            let (quotient, divisor) = (draws.polynomial(m), draws.polynomial(n + 1));
            let rest = draws.polynomial(n);
            let dividend = ring.sum(ring.product(&quotient, &divisor), &rest);
            assert_eq!(ring.divide(dividend, &divisor), (quotient, rest.clone()));
            assert_eq!(ring.divide(rest.clone(), &divisor), (vec![], rest));
        }
    }
}

#[test]
fn powers_are_repeated_products() {
    for (kernels, mut draws) in Draws::from_each_field() {
        let ring = Polynomials(&kernels);
        let (base, modulus) = (draws.polynomial(3), draws.polynomial(6));
        let mut power = vec![1];
        for exponent in 1..20 {
            power = ring.product(&power, &base);
            let rest = ring.divide(power.clone(), &modulus).1;
            assert_eq!(ring.power_modulo(&base, exponent, &modulus), rest);
        }
    }
}

#[test]
fn roots_are_those_that_a_search_finds() {
    for (kernels, mut draws) in Draws::from_each_field() {
        let (ring, field) = (Polynomials(&kernels), kernels.field());
        let search = |f: &[u16]| -> Vec<u16> {
            field.elements().filter(|&x| value_at(field, f, x) == 0).collect()
        };
        for degree in DEGREES {
            // Drawn with repeats, so that some roots are multiple.
            let mut planted = draws.elements(degree + 1);
            let split = ring.with_roots(&planted);
            assert_eq!((split.len(), split.last()), (degree + 2, Some(&1)));
            planted.sort_unstable();
            planted.dedup();
            assert_eq!(search(&split), planted);

            let mixed = ring.product(&split, &draws.polynomial(5));
            for f in [split, mixed, draws.polynomial(degree + 1)] {
                assert_eq!(ring.roots(f.clone()), search(&f), "GF({})", field.order());
            }
        }
        assert_eq!(ring.with_all_roots(), ring.with_roots(&Vec::from_iter(field.elements())));
    }
}

#[test]
fn the_derivative_at_a_point_is_the_quotient_by_its_linear_factor_there() {
    for (kernels, mut draws) in Draws::from_each_field() {
        let (ring, field) = (Polynomials(&kernels), kernels.field());
        for f in DEGREES.map(|degree| draws.polynomial(degree)) {
            let derivative = ring.derivative(&f);
            for x in field.elements() {
                let quotient = ring.divide(f.clone(), &[field.neg(x), 1]).0;
                assert_eq!(value_at(field, &derivative, x), value_at(field, &quotient, x));
            }
        }
    }
}
