//! What all decoders of one code share, and the choices that depend on the code alone.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_codes::{AnyCode, cut::Cut};
use agcodes_curves::internal::CurveComputed;
use agcodes_gf::kernels::Element;
use once_cell::race::OnceBox;

use crate::{plan::Plan, voting::lanes::LanePlan};

/// A block of lanes costs as much as this many words decoded alone.
const FEWEST_IN_LANES: usize = 16;

/// A code, with the tables that all its decoders share. They are made on first use.
pub struct Engine<E> {
    pub code: Arc<AnyCode<E>>,
    /// For a derived code, those that it is decoded in.
    pub(super) sources: Vec<Self>,
    plan: OnceBox<Option<Plan<E>>>,
    lanes: OnceBox<Option<LanePlan<E>>>,
}

/// What the choice of a batch's route depends on.
#[derive(Clone, Copy)]
pub struct BatchShape {
    pub words: usize,
    pub has_erasures: bool,
    pub cut: Cut,
}

/// The tables for decoding with one word in each vector lane.
#[derive(Clone, Copy)]
pub struct LaneRoute<'a, E> {
    pub(crate) plan: &'a Plan<E>,
    pub(crate) lanes: &'a LanePlan<E>,
    /// Whether a word that the lanes refuse is beyond the radius. If not, it needs a `Router`.
    pub is_final: bool,
}

impl<E: Element> Engine<E> {
    pub fn new(code: impl Into<AnyCode<E>>) -> Self {
        Self::shared(&Arc::new(code.into()))
    }

    fn shared(code: &Arc<AnyCode<E>>) -> Self {
        let sources = match &**code {
            AnyCode::OnCurve(_) | AnyCode::FromBasis(_) => vec![],
            AnyCode::Extended(code) => {
                vec![Self::shared(&code.punctured), Self::shared(&code.shortened)]
            }
            AnyCode::Subfield(code) => vec![Self::shared(&code.supercode)],
        };
        Self { code: code.clone(), sources, plan: OnceBox::new(), lanes: OnceBox::new() }
    }

    pub(super) fn plan(&self) -> Option<&Plan<E>> {
        self.plan.get_or_init(|| Box::new(self.code.on_curve().and_then(Plan::new))).as_ref()
    }

    /// The most that 2 × errors + erasures may be. The punctured symbols take their share first.
    pub fn max_erasures(&self, cut: Cut) -> usize {
        let uncut = self.code.decodable_distance() - 1;
        uncut.saturating_sub(cut.puncture).min(self.code.length() - cut.shorten - cut.puncture)
    }

    /// `None` if the batch is best decoded word by word.
    pub fn lane_route(&self, batch: BatchShape) -> Option<LaneRoute<'_, E>> {
        let is_plain = !batch.has_erasures && batch.cut.is_none() && self.code.dimension() > 0;
        if !is_plain || batch.words < FEWEST_IN_LANES {
            return None;
        }
        let plan = self.plan().filter(|plan| plan.radius > 0)?;
        let lanes = self.lanes.get_or_init(|| Box::new(LanePlan::new(plan))).as_ref()?;
        Some(LaneRoute { plan, lanes, is_final: !self.needs_matrix() })
    }

    /// Whether a word that voting at one point leaves open may still be within the radius.
    pub fn needs_matrix(&self) -> bool {
        self.plan().is_none()
            || self.code.chain().decodable_distance() > self.code.ordered().order_bound()
    }

    /// For a code whose functions are computed, about the most terms in the products of the ring's
    /// generators with a basis, which its decoders tabulate. Monomials have few, and give 0.
    pub fn product_terms(&self) -> usize {
        let code = self.code.voting_code().on_curve();
        let computed = code.filter(|code| code.curve().is_computed() || code.divisor().is_some());
        computed.map_or(0, |code| {
            let (module, a) = (&code.checks().module, code.ring_apery().len());
            module.grid.generators.len() * a * (2 * code.curve().genus() + a)
        })
    }
}
