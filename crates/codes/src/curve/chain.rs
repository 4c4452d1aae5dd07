//! Chains of codes on a curve. A chain either votes at the pole place throughout, or is a
//! multi-point chain that follows Beelen's best sequence of places.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_curves::internal::CurveSpaces;
use agcodes_gf::kernels::Element;
use agcodes_semigroups::{Divisor, Place, SequenceBound, SequenceOptions};

use super::{CurveCode, Module, Span, fibration::Fibration};
use crate::{Chain, ChainStep, Duality, Role, Segment};

/// Codes longer than this vote only at the pole place, because a multi-point chain needs the matrix
/// decoder, which is slow on long codes.
const MAX_MULTI_POINT_LENGTH: usize = 4096;

impl<E: Element> Chain<E> for CurveCode<E> {
    fn segments(&self) -> &[Box<dyn Segment<E>>] {
        self.segments.get_or_init(|| {
            Box::new(match self.multi_point.as_ref().zip(self.ambient.fibration()) {
                Some((chain, fibration)) => chain.segments(fibration),
                None => vec![Box::new(self.segment_at_the_pole())],
            })
        })
    }

    fn check_column(&self, position: usize, out: &mut [E]) {
        let Span { module, staircase, .. } = &**self.checks();
        self.in_row_order(out, &mut out.to_vec(), |buffer| {
            module.column(staircase, position, buffer)
        });
    }

    fn decodable_distance(&self) -> usize {
        let along_sequence = self.multi_point.as_ref().and_then(|chain| chain.sequence.value());
        along_sequence.map_or(self.order_bound, |value| value as usize)
    }
}

impl<E: Element> CurveCode<E> {
    /// The single segment of a chain that votes at the pole place T at every step, down to the zero
    /// code.
    fn segment_at_the_pole(&self) -> CurveSegment<E> {
        let (checks, representatives) = match self.duality {
            Duality::Primary => (&self.dual_module, &self.ambient.module),
            Duality::Dual => (&self.ambient.module, &self.dual_module),
        };
        let checks = Footprint::new(checks);
        CurveSegment {
            rows: Footprint::new(&self.ring()),
            columns: checks.clone(),
            checks,
            representatives: Footprint::new(representatives),
            steps: crate::chain::steps(&self.chosen, self.duality),
        }
    }
}

/// A module's footprint as an ordered basis of all words.
#[derive(Clone)]
struct Footprint<E> {
    module: Arc<Module<E>>,
    degrees: Arc<[usize]>,
}

impl<E: Element> Footprint<E> {
    fn new(module: &Arc<Module<E>>) -> Self {
        Self { degrees: module.footprint().into(), module: module.clone() }
    }
}

struct CurveSegment<E> {
    rows: Footprint<E>,
    columns: Footprint<E>,
    checks: Footprint<E>,
    representatives: Footprint<E>,
    steps: Vec<ChainStep>,
}

impl<E: Element> Segment<E> for CurveSegment<E> {
    fn vector(&self, role: Role, index: usize, out: &mut [E]) {
        let (basis, index) = match role {
            Role::Row => (&self.rows, index),
            Role::Column => (&self.columns, index),
            Role::Check => (&self.checks, index),
            Role::CosetRepresentative => {
                (&self.representatives, self.representatives.degrees.len() - 1 - index)
            }
        };
        basis.module.function(basis.degrees[index], out);
    }

    fn steps(&self) -> &[ChainStep] {
        &self.steps
    }

    fn pairs(&self, index: usize, out: &mut Vec<(usize, usize)>) {
        let degree = self.checks.degrees[index];
        let rows = self.rows.degrees.iter().take_while(|&&row| row <= degree).enumerate();
        let mut column = self.columns.degrees.len();
        out.clear();
        for (i, row) in rows {
            while column > 0 && self.columns.degrees[column - 1] > degree - row {
                column -= 1;
            }
            if column > 0 && self.columns.degrees[column - 1] == degree - row {
                out.push((i, column - 1));
            }
        }
    }
}

/// A chain that follows one of Beelen's sequences of places, and corrects more errors than voting
/// at the pole place alone.
///
/// Beelen states his sequences for dual codes, so the divisors of a sequence are those of the
/// checks.
pub(super) struct MultiPointChain {
    sequence: SequenceBound,
    /// For an evaluation code, a divisor equivalent to W + D, where W is canonical and D is the sum
    /// of the points. The code of G then has the checks of W + D − G, which are built as the dual
    /// module of G. This is `None` for a dual code.
    dual_sum: Option<Divisor>,
}

impl MultiPointChain {
    /// Searches for the best sequence of places for the code of `divisor`, or for its dual if
    /// `duality` is `Dual`. Returns `None` unless the sequence corrects more errors than
    /// `order_bound`, the bound at the pole place, allows. There is no search if the divisor names
    /// only one place, if the code is longer than `MAX_MULTI_POINT_LENGTH`, or if it is an
    /// evaluation code on only some of the points.
    pub fn find<E: Element>(
        fibration: &Fibration<E>,
        divisor: Divisor,
        duality: Duality,
        order_bound: usize,
    ) -> Option<Self> {
        let curve = &fibration.curve;
        let n = fibration.points.len();
        let has_all_points = n + divisor.places().count() == curve.points().len();
        let dual_sum = curve.dual_sum(&divisor).filter(|_| has_all_points);
        let checks = match duality {
            Duality::Primary => dual_sum? - divisor,
            Duality::Dual => divisor,
        };
        // If the checks' divisor has a degree in this range, every step has exactly as many pairs
        // as the Goppa bound, at whichever place it votes.
        let has_no_gain = (4 * curve.genus() as i64 - 1..n as i64 - 1).contains(&checks.degree());
        let is_zero_code = order_bound > n;
        if divisor.places().count() < 2 || n > MAX_MULTI_POINT_LENGTH || is_zero_code || has_no_gain
        {
            return None;
        }
        let options = match dual_sum {
            Some(sum) => SequenceOptions::new().coordinates(sum),
            None => SequenceOptions::new(),
        };
        let sequence = curve.divisor_classes()?.best_sequence(checks, options).ok()?;
        let radius = |distance: usize| distance.saturating_sub(1) / 2;
        let is_better = radius(sequence.value()? as usize) > radius(order_bound);
        let dual_sum = dual_sum.filter(|_| duality == Duality::Primary);
        is_better.then_some(Self { sequence, dual_sum })
    }

    /// Builds one segment for each run of steps that vote at the same place and have the same split
    /// F₁ + F₂ of the checks' divisor. A segment's row vectors come from the module of F₁, and its
    /// column vectors from the module of F₂. `home` supplies the curve, the points and the kernels.
    fn segments<E: Element>(&self, home: &Fibration<E>) -> Vec<Box<dyn Segment<E>>> {
        // Many segments share a place or a divisor, so what is built for one is kept.
        let mut fibrations = Place::ALL.map(|_| None);
        let mut footprints = Vec::new();
        let mut footprint = |place: Place, divisor: Divisor, duality: Duality| {
            let divisor = divisor.with(place, 0);
            let fibration = fibrations[place as usize].get_or_insert_with(|| {
                Fibration::new(&home.curve, &home.points, place, &home.grid.kernels)
            });
            let key = (place, Place::ALL.map(|place| divisor.coefficient(place)), duality);
            if let Some((_, kept)) = footprints.iter().find(|(other, _)| *other == key) {
                return Clone::clone(kept);
            }
            let built = match duality {
                Duality::Primary => Footprint::new(&fibration.module(&divisor)),
                Duality::Dual => Footprint::new(&fibration.module(&divisor).dual()),
            };
            footprints.push((key, built.clone()));
            built
        };

        let steps = self.sequence.steps();
        let mut runs =
            steps.chunk_by(|a, b| (a.place(), a.split()) == (b.place(), b.split())).peekable();
        let mut segments: Vec<Box<dyn Segment<E>>> = vec![];
        while let Some(run) = runs.next() {
            let place = run[0].place();
            let divisor = run[0].divisor();
            let split = run[0].split();
            let mut of_checks = |divisor: Divisor, duality: Duality| match self.dual_sum {
                Some(sum) => footprint(place, sum - divisor, duality.flipped()),
                None => footprint(place, divisor, duality),
            };
            let checks = of_checks(divisor, Duality::Primary);
            let representatives = of_checks(divisor, Duality::Dual);
            let columns = of_checks(divisor - split, Duality::Primary);
            let rows = footprint(place, split, Duality::Primary);

            // The step that starts from a divisor of degree d adds the check of degree d + 1. The
            // last run continues down to the zero code.
            let end = runs.peek().map_or(i64::MAX, |next| next[0].divisor().degree());
            let is_in_run = |&index: &usize| {
                (divisor.degree()..end).contains(&(checks.degrees[index] as i64 - 1))
            };
            let indices = (0..checks.degrees.len()).filter(is_in_run);
            let steps = indices.map(|index| ChainStep { index, needs_vote: true }).collect();
            segments.push(Box::new(CurveSegment { rows, columns, checks, representatives, steps }));
        }
        segments
    }
}
