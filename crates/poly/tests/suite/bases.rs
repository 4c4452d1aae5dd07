//! The module has the basis n_0, …, n_(a−1) of degrees 0 to a − 1, so every degree has a monomial.

use agcodes_gf::Field;
use agcodes_poly::{Interpolation, ReducedBasis};
use ndarray::Array2;

use crate::{Draws, value_at};

const A: usize = 3;
const MONOMIALS: [usize; A] = [0, 1, 2];

/// A point is its x, and the values there of the n_j.
#[derive(Clone)]
struct Point {
    x: u16,
    values: Vec<u16>,
}

impl Point {
    fn value(&self, field: &Field, function: &[u16]) -> u16 {
        (0..A).fold(0, |sum, class| {
            let polynomial = Vec::from_iter(function.iter().copied().skip(class).step_by(A));
            field.add(sum, field.mul(self.values[class], value_at(field, &polynomial, self.x)))
        })
    }

    fn monomial(&self, field: &Field, degree: usize) -> u16 {
        field.mul(self.values[degree % A], field.pow(self.x, (degree / A) as u64))
    }
}

/// The rank of the values at the points of the monomials below a degree.
fn rank(field: &Field, points: &[Point], below: usize) -> usize {
    let entry = |(degree, point): (usize, usize)| points[point].monomial(field, degree);
    field.rank(Array2::from_shape_fn((below, points.len()), entry).view()).unwrap()
}

/// Each function must vanish on the points, with the least degree in its class that can.
fn assert_lowest_that_vanish(field: &Field, points: &[Point], functions: &[Vec<u16>]) {
    for (class, function) in functions.iter().enumerate() {
        assert!(points.iter().all(|point| point.value(field, function) == 0));
        let is_dependent = |&d: &usize| rank(field, points, d + 1) == rank(field, points, d);
        let lowest = (class..).step_by(A).find(is_dependent).unwrap();
        assert_eq!(function.iter().rposition(|&c| c != 0), Some(lowest));
    }
}

fn times_x(function: &[u16]) -> Vec<u16> {
    [&[0; A], function].concat()
}

#[test]
fn interpolation_gives_the_lowest_functions_that_vanish() {
    for (kernels, mut draws) in Draws::from_each_field() {
        let point = |x| Point { x, values: draws.elements(A) };
        let points =
            Vec::from_iter(kernels.field().elements().cycle().step_by(5).take(20).map(point));
        let room = A * (points.len() + 1);
        let mut basis = Interpolation::new(&kernels, A, points.len(), room);
        basis.start(&kernels, points.iter().map(|point| point.x), |class, out| {
            out.iter_mut().zip(&points).for_each(|(out, point)| *out = point.values[class]);
        });
        let mut degrees = MONOMIALS;
        (0..A).for_each(|class| basis.payload_mut(class)[class] = 1);
        for done in 0..points.len() {
            if let Some(pivot) = basis.find_pivot(done, &degrees) {
                degrees[pivot] += A;
                basis.vanish_at(&kernels, (done, pivot), room, |payload| payload.rotate_right(A));
            }
            let functions = Vec::from_iter((0..A).map(|class| basis.payload(class).to_vec()));
            assert_lowest_that_vanish(kernels.field(), &points[..=done], &functions);
        }
    }
}

#[test]
fn whole_fibres_give_the_lowest_functions_that_vanish() {
    let mut refusals = 0;
    for (kernels, mut draws) in Draws::from_each_field() {
        let field = kernels.field();
        let (mut basis, mut done) = (ReducedBasis::of_monomials(&MONOMIALS), Vec::new());
        for (x, size) in field.elements().zip([2, 3, 1, 4, 2, 1, 3]) {
            let fibre = Vec::from_iter((0..size).map(|_| Point { x, values: draws.elements(A) }));
            let before = basis.functions().to_vec();
            let value = |class: usize, point: usize| fibre[point].value(field, &before[class]);
            let pivots = basis.vanish_on_fibre(&kernels, x, size, value);
            assert_eq!(pivots.is_some(), rank(field, &fibre, A) == size);
            let Some(pivots) = pivots else {
                refusals += 1;
                continue;
            };
            for (left, right) in pivots.iter().flat_map(|l| pivots.iter().map(move |r| (l, r))) {
                let values = Vec::from_iter((0..size).map(|point| value(right.class, point)));
                assert_eq!(kernels.dot(&left.dual, &values), u16::from(left.class == right.class));
            }
            done.extend(fibre);
            assert_lowest_that_vanish(field, &done, basis.functions());
        }
    }
    assert!(refusals > 0);
}

#[test]
fn disguised_generators_reduce_to_the_degrees_of_their_module() {
    for (kernels, mut draws) in Draws::from_each_field() {
        let degrees = [9, 4, 14];
        let mut generators = degrees.map(|degree| draws.polynomial(degree));
        // Adding x times a multiple of one generator to another keeps the module.
        for step in 0..12 {
            let (source, target) = (times_x(&generators[step % A]), (step + 1) % A);
            let target = &mut generators[target];
            target.resize(target.len().max(source.len()), 0);
            kernels.axpy(&mut target[..source.len()], draws.polynomial(0)[0], &source);
        }
        let mut basis = ReducedBasis::empty(A);
        let needless = times_x(&generators[0]);
        for generator in [needless].into_iter().chain(generators) {
            basis.insert(&kernels, generator);
        }
        assert_eq!(Vec::from_iter(basis.functions().iter().map(|f| f.len() - 1)), degrees);
    }
}
