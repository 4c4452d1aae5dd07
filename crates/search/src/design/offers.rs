//! The names of the most promising codes of a family, chosen without building them.

use alloc::{
    string::{String, ToString},
    sync::Arc,
    vec,
    vec::Vec,
};

use agcodes_bounds::Rule;
use agcodes_core::{
    Code, Curve, Design, Divisor, Place,
    recipe::{Duality, FullDesign, Recipe, ReedMuller, Source},
};
use agcodes_gf::sorting;

use super::{Figures, Floor, Target};
use crate::{Row, Table};

/// The largest genus × number of points for which two-point codes are tried.
const MAX_TWO_POINT_SIZE: usize = 1 << 19;
/// The length of the longest Reed-Muller code.
const MAX_REED_MULLER_LENGTH: usize = 4096;

pub(super) struct Wish {
    pub max_length: usize,
    pub target: Target,
}

fn named(curve: &Curve, design: Design, points: Option<&Arc<[usize]>>) -> Recipe {
    let design = FullDesign::new(design, Some(curve)).expect("the design is one of this curve");
    Recipe::new(Source::Curve { curve: curve.clone(), design, points: points.cloned() })
}

impl Wish {
    /// The name of the best among codes of length `n`, given as (label, k, distance), once it is
    /// shortened to fit.
    fn choose<T>(
        &self,
        n: usize,
        offers: impl Iterator<Item = (T, usize, usize)>,
        name: impl FnOnce(T) -> Recipe,
    ) -> Option<String> {
        let surplus = n.saturating_sub(self.max_length);
        let shortened = offers.map(|(label, k, distance)| {
            (label, Figures { n: n - surplus, k: k.saturating_sub(surplus), distance })
        });
        let fitting = shortened.filter(|offer| self.target.is_met(offer.1));
        let mut name = name(fitting.min_by(|a, b| self.target.compare(a.1, b.1))?.0);
        name.cut.shorten = surplus;
        Some(name.to_string())
    }

    pub fn on_curve(&self, curve: &Curve) -> Vec<String> {
        if curve.genus() == 0 {
            let n = curve.points().len() - 1;
            let offers = (1..=n).map(|k| (k, k, n + 1 - k));
            return Vec::from_iter(
                self.choose(n, offers, |k| named(curve, Design::Dimension(k), None)),
            );
        }
        let Ok(whole) = Code::new(curve, Design::Dimension(0)) else { return vec![] };
        let mut names = self.by_counts(curve, &whole, None);
        if whole.n() > self.max_length {
            let points: Arc<[usize]> = (0..self.max_length).collect();
            if let Ok(code) = whole.on_points(&points) {
                names.extend(self.by_counts(curve, &code, Some(&points)));
            }
        }
        // Only a table knows where the Castle results and the gonality pass the order bound.
        if curve.genus().saturating_mul(whole.n()) <= MAX_TWO_POINT_SIZE {
            let one_point = (!self.target.is_by_radius())
                .then(|| Table::one_point(curve, false).ok())
                .flatten();
            names.extend(one_point.and_then(|table| {
                let offers = table.rows().iter().map(|row| (row.k(), row.k(), row.best()));
                self.choose(table.n(), offers, |k| named(curve, Design::Dimension(k), None))
            }));
            names.extend(self.two_point(curve));
        }
        sorting::sort_by(&mut names, Ord::cmp);
        names.dedup();
        names
    }

    /// The best one-point, improved and improved dual code on the points of `code`.
    fn by_counts(&self, curve: &Curve, code: &Code, points: Option<&Arc<[usize]>>) -> Vec<String> {
        let (n, lambda) = (code.n(), code.lambda_counts());
        let plain = lambda.iter().zip(1..).scan(n, |least, (&count, k)| {
            *least = count.min(*least);
            Some((k, k, *least))
        });
        let mut names =
            Vec::from_iter(self.choose(n, plain, |k| named(curve, Design::Dimension(k), points)));
        let improved: [fn(usize) -> Design; 2] = [Design::Improved, Design::ImprovedDual];
        for (design, mut counts) in improved.into_iter().zip([lambda, code.nu_counts()]) {
            sorting::sort(&mut counts);
            let offers =
                counts.iter().enumerate().map(|(dropped, &delta)| (delta, n - dropped, delta));
            names.extend(self.choose(n, offers, |delta| named(curve, design(delta), points)));
        }
        names
    }

    fn two_point(&self, curve: &Curve) -> Option<String> {
        if curve.places().count() < 2 {
            return None;
        }
        let n = curve.points().len() - 2;
        let genus = curve.genus() as i64;
        let period = curve.divisor_classes()?.period() as i64;
        // A dual code of degree m has from m + 1 − g to m + 1 checks.
        let degrees = match self.target.floor() {
            Floor::Distance(distance) => distance as i64 - 2..=distance as i64 + 2 * genus - 2,
            Floor::Rate(rate) => {
                let checks = (n.min(self.max_length) as f64 * (1.0 - rate)) as i64;
                checks - 1..=checks + genus
            }
        };
        let classes =
            |degree| (0..period).map(move |a| Divisor::at(Place::P, a).with(Place::Q, degree - a));
        let table = Table::of_divisors(curve, degrees.flat_map(classes), true).ok()?;
        // The decoder follows Beelen's best sequence, and no better bound.
        let distance = |row: &Row| match self.target.is_by_radius() {
            true => row.get(Rule::Coordinates)?.try_into().ok(),
            false => Some(row.best()),
        };
        let offers = table.rows().iter().filter_map(|row| match row.design() {
            Design::Divisor(divisor) => Some((divisor, row.k(), distance(row)?)),
            _ => None,
        });
        self.choose(n, offers, |divisor| Recipe {
            duality: Duality::Dual,
            ..named(curve, Design::Divisor(divisor), None)
        })
    }

    /// The best order r for the two numbers of variables on either side of the length limit.
    pub fn reed_muller(&self, q: usize) -> Vec<String> {
        let below = self.max_length.min(MAX_REED_MULLER_LENGTH).ilog(q);
        let fits = |&m: &u32| m >= 2 && q.pow(m) <= MAX_REED_MULLER_LENGTH;
        let best_order = |m: u32| {
            let n = q.pow(m);
            let mut of_degree = vec![0; m as usize * (q - 1) + 1];
            (0..n).for_each(|i| of_degree[(0..m).map(|j| i / q.pow(j) % q).sum::<usize>()] += 1);
            let offers = of_degree.iter().enumerate().scan(0, |k, (r, count)| {
                *k += count;
                Some((r, *k, n / q.pow((r / (q - 1)) as u32) * (q - r % (q - 1)) / q))
            });
            self.choose(n, offers, |r| {
                Recipe::new(Source::ReedMuller(ReedMuller::new(q, m as usize, r)))
            })
        };
        [below, below + 1].into_iter().filter(fits).filter_map(best_order).collect()
    }
}
