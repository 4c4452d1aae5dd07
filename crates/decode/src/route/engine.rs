//! The tables that all decoders of one code share, and the routing choices that depend only on the
//! code.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_codes::{AnyCode, cut::Cut};
use agcodes_curves::internal::CurveComputed;
use agcodes_gf::kernels::Element;
use once_cell::race::OnceBox;

use crate::{plan::Plan, voting::lanes::LanePlan};

/// The fewest words in a batch that is decoded with one word in each vector lane. One pass over all
/// the lanes costs as much as decoding this many words one at a time.
const FEWEST_IN_LANES: usize = 16;

/// A code, with the tables that all its decoders share. The tables are made on first use.
pub struct Engine<E> {
    pub code: Arc<AnyCode<E>>,
    /// The engines of the codes in which this one is decoded: a subfield subcode's supercode, or an
    /// extended code's punctured and shortened codes. Other codes have none.
    pub(super) sources: Vec<Self>,
    plan: OnceBox<Option<Plan<E>>>,
    lanes: OnceBox<Option<LanePlan<E>>>,
}

/// The properties of a batch on which the choice of its route depends.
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
    /// Whether every word that the lane decoder refuses is sure to be beyond the radius. If not,
    /// such a word must be tried again by a `Router`, as the matrix decoder may correct it.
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

    /// The most that 2 × errors + erasures may be, once the code is shortened and punctured by
    /// `cut`. Each punctured symbol counts as an erasure, and so lowers the limit by one. The limit
    /// is never above the number of symbols that remain.
    pub fn max_erasures(&self, cut: Cut) -> usize {
        let of_parent = self.code.decodable_distance() - 1;
        of_parent.saturating_sub(cut.puncture).min(self.code.length() - cut.shorten - cut.puncture)
    }

    /// The tables for decoding a batch with one word in each vector lane. Returns `None` if the
    /// batch must be decoded word by word, or is faster that way.
    pub fn lane_route(&self, batch: BatchShape) -> Option<LaneRoute<'_, E>> {
        let is_plain = !batch.has_erasures && batch.cut.is_none() && self.code.dimension() > 0;
        if !is_plain || batch.words < FEWEST_IN_LANES {
            return None;
        }
        let plan = self.plan().filter(|plan| plan.radius > 0)?;
        let lanes = self.lanes.get_or_init(|| Box::new(LanePlan::new(plan))).as_ref()?;
        Some(LaneRoute { plan, lanes, is_final: !self.needs_matrix() })
    }

    /// Whether the matrix decoder is needed to reach the radius. That is so if the code has no
    /// tables for the fast decoder, or if its radius rests on votes at more than one point.
    pub fn needs_matrix(&self) -> bool {
        self.plan().is_none()
            || self.code.chain().decodable_distance() > self.code.ordered().order_bound()
    }

    /// An estimate of the number of terms in the decoders' table of products, in which each of the
    /// ring's generators multiplies each basis function. It is 0 for a code whose functions are
    /// monomials, as their products have few terms.
    pub fn product_terms(&self) -> usize {
        let code = self.code.voting_code().on_curve();
        let computed = code.filter(|code| code.curve().is_computed() || code.divisor().is_some());
        computed.map_or(0, |code| {
            let (module, a) = (&code.checks().module, code.ring_apery().len());
            module.grid.generators.len() * a * (2 * code.curve().genus() + a)
        })
    }
}
