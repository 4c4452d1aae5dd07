//! Modules: their two transforms, their footprints and their products.

use agcodes_codes::{Design, Duality, LinearCode, Scratch};
use agcodes_gf::Backend;

use crate::{columns, divisor, dot, independent, on_curve, random, small_codes};

#[test]
fn both_transforms_equal_their_sums_on_every_back_end() {
    for (curve, design, skipped, has_fft) in [
        ("hermitian:q=4", Design::Dimension(20), 0, true),
        ("hermitian:q=4", Design::Dimension(3), 50, false),
        ("hermitian:q=8", divisor("-3P+400Q"), 0, true),
        ("norm-trace:q=2,r=4", Design::Dimension(60), 0, true),
        // With over 64 powers of x, the FFT divides the polynomial into blocks, and the matrix
        // method needs more than one pass over its table of powers.
        ("line:q=256", Design::Dimension(100), 9, true),
        ("line:q=243", Design::Dimension(100), 0, false),
        ("suzuki:q=8", Design::Dimension(22), 0, false),
        ("klein", Design::Dimension(9), 0, false),
    ] {
        for backend in Backend::available() {
            let code = on_curve(curve, (design, Duality::Primary), skipped, backend);
            let (kernels, checks, n) = (code.kernels(), code.checks(), code.length());
            assert_eq!(checks.module.has_fft(), has_fft, "{curve}, {backend}");
            let mut functions = vec![vec![]; checks.staircase.total()];
            checks.rows().for_each(|(degree, index)| functions[index] = checks.module.word(degree));
            let scratch = &mut Scratch::default();

            let (coefficients, mut word) = (random(kernels, functions.len()), vec![0; n]);
            checks.module.evaluate(&checks.staircase, &coefficients, &mut word, scratch);
            let at_points = columns(&functions, n);
            let sums = at_points.iter().map(|values| dot(kernels, values, &coefficients));
            assert!(word.iter().copied().eq(sums), "{curve}, {backend}: values");

            let (word, mut syndromes) = (random(kernels, n), vec![0; functions.len()]);
            checks.module.syndromes(&checks.staircase, &word, &mut syndromes, scratch);
            let sums = functions.iter().map(|values| dot(kernels, values, &word));
            assert!(syndromes.iter().copied().eq(sums), "{curve}, {backend}: syndromes");
        }
    }
}

#[test]
fn additive_points_take_the_fft_and_a_short_parity_goes_by_fibres() {
    for (curve, design, skipped, has_fft, by_fibres) in [
        ("hermitian:q=16", Design::Dimension(3584), 0, true, true),
        ("hermitian:q=16", Design::Dimension(2000), 0, true, false),
        ("hermitian:q=16", divisor("-8P+3700Q"), 0, true, false),
        ("hermitian:q=4", Design::Dimension(50), 0, true, true),
        ("norm-trace:q=2,r=4", Design::Dimension(60), 0, true, true),
        ("line:q=256", Design::Dimension(224), 0, true, true),
        ("line:q=256", Design::Dimension(100), 56, true, false),
        ("hermitian:q=9", Design::Dimension(638), 0, false, false),
        ("suzuki:q=32", Design::Dimension(700), 0, false, false),
    ] {
        let code = on_curve(curve, (design, Duality::Primary), skipped, Backend::detect().unwrap());
        let found =
            (code.checks().module.has_fft(), code.ring().has_fft(), code.encodes_by_fibres());
        assert_eq!(found, (has_fft, has_fft, by_fibres), "{curve}, {design:?}");
    }
}

#[test]
fn the_footprint_is_where_the_rank_of_the_values_grows() {
    for (name, code) in small_codes() {
        let Some(code) = code.on_curve().filter(|code| code.checks().graded) else { continue };
        for module in [&code.ring(), &code.checks().module] {
            let end = code.length() + 2 * module.genus() + module.multiplicity();
            let degrees: Vec<usize> = (0..end).filter(|&degree| module.has(degree)).collect();
            let values: Vec<_> = degrees.iter().map(|&degree| module.word(degree)).collect();
            let growing = independent(code.kernels(), &values).into_iter().map(|i| degrees[i]);
            assert_eq!(module.footprint(), growing.collect::<Vec<_>>(), "{name}");
        }
    }
}

#[test]
fn products_and_vanishing_functions_have_the_values_they_claim() {
    for (name, code) in small_codes() {
        let Some(code) = code.on_curve() else { continue };
        let (kernels, ring, n) = (code.kernels(), code.ring(), code.length());
        let values_of = |relation: &[(usize, u8)], degree: usize| {
            let mut sum = vec![0; n];
            relation
                .iter()
                .for_each(|&(offset, c)| kernels.axpy(&mut sum, c, &ring.word(degree - offset)));
            sum
        };
        for (relation, &degree) in ring.vanishing_relations().iter().zip(ring.vanishing_degrees()) {
            assert_eq!((relation[0], values_of(relation, degree)), ((0, 1), vec![0; n]), "{name}");
        }
        for generator in &ring.grid.generators {
            for (relation, &degree) in ring.products(generator).unwrap().iter().zip(&ring.apery) {
                let mut product = ring.word(degree);
                kernels.mul(&mut product, &ring.word(generator.degree));
                assert_eq!(values_of(relation, degree + generator.degree), product, "{name}");
            }
        }
    }
}
