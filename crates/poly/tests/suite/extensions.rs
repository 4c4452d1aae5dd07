//! Extensions, factors, series and elimination, against the laws that they must obey.

use agcodes_gf::{Backend, Field, kernels::Kernels};
use agcodes_poly::{Bivariate, Extension, Halt, Over, Polynomials, Work};

use crate::{Draws, value_at};

/// Runs `check` over each field, an extension of it, and an extension of that.
fn in_each_field(mut check: impl FnMut(Over, &mut Draws)) {
    for (kernels, mut draws) in Draws::from_each_field() {
        let (work, mut field) = (Work::new(&kernels, u64::MAX), Extension::default());
        for degree in [3, 2, 1] {
            let over = Over { work: &work, field: &field };
            check(over, &mut draws);
            let irreducible = loop {
                let polynomial = monic(over, degree, &mut draws);
                if over.factors(&polynomial).unwrap() == [polynomial.clone()] {
                    break polynomial;
                }
            };
            let (above, root) = over.adjoin(&irreducible).unwrap();
            let over = Over { work: &work, field: &above };
            let negated: Vec<u16> = root.iter().map(|&c| kernels.negative(c)).collect();
            let linear = [negated, above.element(&[1])].concat();
            let lifted = above.lift(&irreducible, field.degree());
            assert!(over.divide(lifted, &over.multiples(&linear).unwrap()).unwrap()[1].is_empty());
            field = above;
        }
    }
}

fn monic(over: Over, degree: usize, draws: &mut Draws) -> Vec<u16> {
    [draws.elements(degree * over.field.degree()), over.field.element(&[1])].concat()
}

/// Fermat's theorem fails for some element unless the tower is a field of its size.
#[test]
fn every_element_is_its_own_last_conjugate_and_has_an_inverse() {
    in_each_field(|over, draws| {
        let d = over.field.degree();
        let element = draws.polynomial(d - 1);
        let mut conjugate = over.series(0, element.clone());
        for _ in 0..d {
            conjugate = over.raised(&conjugate, over.work.field().order() as i64).unwrap();
        }
        assert_eq!(conjugate.terms(), element);
        assert_eq!(
            over.product(&element, &over.inverse(&element).unwrap()).unwrap(),
            over.field.element(&[1])
        );
    });
}

#[test]
fn the_factors_of_a_product_are_those_of_its_parts_and_divide_it() {
    in_each_field(|over, draws| {
        let parts = [1, 1, 2, 2, 3].map(|degree| monic(over, degree, draws));
        let times = |product: Vec<u16>, part: &Vec<u16>| over.product(&product, part).unwrap();
        let mut product = parts.iter().chain(&parts[1..3]).fold(over.field.element(&[1]), times);
        let mut expected: Vec<_> =
            parts.iter().flat_map(|part| over.factors(part).unwrap()).collect();
        let mut found = over.factors(&product).unwrap();
        assert!(found.is_sorted_by_key(Vec::len));
        expected.sort();
        expected.dedup();
        found.sort();
        assert_eq!(found, expected);
        for factor in &found {
            while let [quotient, rest] =
                over.divide(product.clone(), &over.multiples(factor).unwrap()).unwrap()
                && rest.is_empty()
            {
                product = quotient;
            }
        }
        assert_eq!(product, over.field.element(&[1]));
    });
}

#[test]
fn the_product_of_all_irreducible_polynomials_has_gausss_number_of_factors() {
    let (kernels, _) = Draws::from_each_field().next().unwrap();
    let over = Over { work: &Work::new(&kernels, u64::MAX), field: &Extension::default() };
    let factors = over.factors(&[&[0, 1][..], &[0; 62], &[1]].concat()).unwrap();
    let count = |degree: usize| factors.iter().filter(|factor| factor.len() == degree + 1).count();
    assert_eq!(([1, 2, 3, 6].map(count), factors.len()), ([2, 1, 2, 9], 14));
}

#[test]
fn series_keep_only_true_terms() {
    in_each_field(|over, draws| {
        let d = over.field.degree();
        let mut random = |order, count: usize| {
            over.series(order, [over.field.element(&[1]), draws.elements((count - 1) * d)].concat())
        };
        let (long, short) = (random(-3, 40), random(2, 25));
        let back = over.divided(&over.times(&long, &short).unwrap(), &short).unwrap();
        assert_eq!((back.order(), back.terms()), (Ok(-3), &long.terms()[..25 * d]));
        let nothing = over.plus_multiple(&long, over.work.field().neg(1), &back).unwrap();
        assert_eq!((nothing.order(), nothing.start()), (Err(Halt::TooFewTerms), 22));
        assert_eq!(over.divided(&long, &nothing).unwrap_err(), Halt::TooFewTerms);
    });
}

#[test]
fn elimination_finds_a_common_factor_or_the_common_zeros() {
    for (kernels, mut draws) in Draws::from_each_field() {
        let (work, field) = (Work::new(&kernels, u64::MAX), kernels.field());
        let [left, right]: [Bivariate; 2] =
            [4, 3].map(|degree| (0..=degree).map(|_| draws.polynomial(2)).collect());
        let remainder = work.eliminate_y(&left, &right).unwrap();
        assert_eq!(remainder.len(), 1);
        for x in field.elements() {
            let [left, right] = [&left, &right].map(|rows| {
                agcodes_poly::trimmed(rows.iter().map(|row| value_at(field, row, x)).collect())
            });
            assert!(
                Polynomials(&kernels).gcd(left, right).len() == 1
                    || value_at(field, &remainder[0], x) == 0
            );
        }
        // Each times y + x.
        let [left, right] = [left, right].map(|rows| {
            let times_x = |j: usize| rows.get(j).map_or(vec![], |row| [&[0], &row[..]].concat());
            let lower = |j: usize| j.checked_sub(1).map_or(&[][..], |j| &rows[j]);
            (0..=rows.len())
                .map(|j| Polynomials(&kernels).sum(times_x(j), lower(j)))
                .collect::<Bivariate>()
        });
        let common = work.eliminate_y(&left, &right).unwrap();
        assert_eq!(common, [[&[0], &common[1][..]].concat(), common[1].clone()]);
    }
}

/// The largest prime has the least room for its sums.
#[test]
fn a_long_sum_in_a_prime_field_is_that_of_its_elements() {
    for p in [3, 257, 32771, 65521] {
        let field = Field::new(p).unwrap();
        let work = Work::new(&Kernels::new(&field, Backend::detect().unwrap()).unwrap(), u64::MAX);
        let source: Vec<u16> = field.elements().cycle().take(p.max(40)).collect();
        for factor in [1, p / 2, p / 2 + 1, p - 1].map(|factor| factor as u16) {
            let mut sum = vec![field.neg(1); source.len()];
            work.add_multiple(&mut sum, factor, &source).unwrap();
            assert!(source.iter().map(|&s| field.sub(field.mul(factor, s), 1)).eq(sum), "{p}");
        }
    }
}

#[test]
fn work_stops_at_its_limit() {
    let (kernels, mut draws) = Draws::from_each_field().last().unwrap();
    let over = Over { work: &Work::new(&kernels, 100_000), field: &Extension::default() };
    assert_eq!(over.factors(&draws.polynomial(200)), Err(Halt::TooMuchWork));
    assert_eq!(Work::new(&kernels, 1 << 29).zeros(1 << 30), Err(Halt::TooMuchWork));
}
