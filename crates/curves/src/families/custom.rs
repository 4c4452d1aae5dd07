//! Curves that the user describes by generating functions.

use alloc::{collections::BTreeSet, format, string::String, vec, vec::Vec};

use agcodes_gf::Field;
use agcodes_semigroups::{Place, Semigroup};

use crate::{
    BuildError, Curve, Point, error::BuildErrorInternals, generators::*, model::*,
    point::PointInternals,
};

const MAX_GENERATORS: usize = 64;
const MAX_GENUS: usize = 1 << 16;

impl Curve {
    /// A curve defined outside the library, for one-point and improved codes.
    ///
    /// `generators` names functions with no pole but Q and gives their pole orders,
    /// which must generate the Weierstrass semigroup there. Each of the `points`
    /// lists the values of those functions, and the points keep their order.
    /// Building a code checks that orders and values fit together, so a mistake here
    /// gives an error and never a false bound.
    ///
    /// ```
    /// # use {agcodes_curves::Curve, agcodes_gf::Field};
    /// // y² = x³ + 1 over GF(5)
    /// let points = [[0, 1], [0, 4], [2, 2], [2, 3], [4, 0]];
    /// let curve = Curve::custom(&Field::new(5)?, &[("x", 2), ("y", 3)], &points)?;
    /// assert_eq!(curve.genus(), 1);
    /// # Ok::<(), agcodes_curves::BuildError>(())
    /// ```
    pub fn custom(
        field: &Field,
        generators: &[(&str, usize)],
        points: &[impl AsRef<[u16]>],
    ) -> Result<Self, BuildError> {
        BuildError::limit("the number of generators", Some(generators.len()), MAX_GENERATORS)?;
        let orders: Vec<u64> = generators.iter().map(|&(_, order)| order as u64).collect();
        let in_range = orders.iter().all(|order| (1..=4 * MAX_GENUS as u64).contains(order));
        let semigroup =
            Semigroup::from_generators(&orders).ok().filter(|_| in_range).ok_or_else(|| {
                let expected = format!("numbers from 1 to {} with no common factor", 4 * MAX_GENUS);
                BuildError::invalid("pole orders", format!("{orders:?}"), expected)
            })?;
        BuildError::limit("the genus", semigroup.genus().try_into().ok(), MAX_GENUS)?;
        let multiplicity = BuildError::limit(
            "the least pole order",
            semigroup.multiplicity().try_into().ok(),
            256,
        )?;
        check_size(Some(points.len()), multiplicity)?;

        let mut seen = BTreeSet::new();
        for point in points.iter().map(AsRef::as_ref) {
            if point.len() != generators.len() || !seen.insert(point) {
                let expected = format!("distinct points of {} values each", generators.len());
                return Err(BuildError::invalid("point", format!("{point:?}"), expected));
            }
            point.iter().try_for_each(|&value| field.element(value.into()).map(drop))?;
        }
        let mut infinity = vec![0; generators.len() + 1];
        infinity[(0..orders.len()).max_by_key(|&i| orders[i]).unwrap_or(0)] = 1;
        let affine = points.iter().map(|point| Point::affine(point.as_ref()));
        let points: Vec<_> = affine.chain([Point::at_infinity(Place::Q, &infinity)]).collect();
        let generator = |(i, &(name, order)): (usize, &(&str, usize))| {
            Generator::coordinate(name, pole_at_q(order), &points, i)
        };
        let generators: Vec<_> = generators.iter().enumerate().map(generator).collect();
        let name = format!("{CUSTOM}:field={},genus={}", field.order(), semigroup.genus());
        Ok(Self::new(Model::one_point(name, String::new(), field.clone(), points, generators)))
    }

    /// Whether the curve came from [`custom`](Self::custom), so that no name can rebuild it.
    pub fn is_custom(&self) -> bool {
        self.0.model.name.starts_with(CUSTOM)
    }
}

const CUSTOM: &str = "custom";
