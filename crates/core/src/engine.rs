//! A parent code on its element type, with the tables that its decoders share.

use alloc::{boxed::Box, sync::Arc};

use agcodes_codes::LinearCode;
use agcodes_decode::fast::{LanePlan, Plan};
use agcodes_gf::kernels::Element;
use once_cell::race::OnceBox;

/// The same thing for fields of up to 256 elements, and for larger ones.
#[derive(Clone)]
pub(crate) enum Width<Narrow, Wide> {
    Narrow(Narrow),
    Wide(Wide),
}

/// Evaluates an expression on the contents of a [`Width`], whichever they are.
macro_rules! either {
    ($value:expr, $inner:pat => $body:expr) => {
        match $value {
            $crate::engine::Width::Narrow($inner) => $body,
            $crate::engine::Width::Wide($inner) => $body,
        }
    };
}

/// As `either`, and wraps the result in the same variant.
macro_rules! both {
    ($value:expr, $inner:pat => $body:expr) => {
        match $value {
            $crate::engine::Width::Narrow($inner) => $crate::engine::Width::Narrow($body),
            $crate::engine::Width::Wide($inner) => $crate::engine::Width::Wide($body),
        }
    };
}

pub(crate) use {both, either};

pub(crate) type AnyEngine = Width<Arc<Engine<u8>>, Arc<Engine<u16>>>;

pub(crate) struct Engine<E> {
    pub code: Box<dyn LinearCode<E>>,
    plan: OnceBox<Option<Plan<E>>>,
    lanes: OnceBox<Option<LanePlan<E>>>,
}

impl<E: Element> Engine<E> {
    pub fn new(code: impl LinearCode<E> + 'static) -> Arc<Self> {
        Arc::new(Self { code: Box::new(code), plan: OnceBox::new(), lanes: OnceBox::new() })
    }

    /// The fast decoder's tables, if it applies.
    pub fn plan(&self) -> Option<&Plan<E>> {
        self.plan.get_or_init(|| Box::new(self.code.on_curve().and_then(Plan::new))).as_ref()
    }

    pub fn lanes(&self) -> Option<&LanePlan<E>> {
        let radius = (self.code.decodable_distance() - 1) / 2;
        self.lanes
            .get_or_init(|| Box::new(self.plan().and_then(|plan| LanePlan::new(plan, radius))))
            .as_ref()
    }

    /// Whether the radius rests on steps that only the matrix decoder can take.
    pub fn needs_matrix(&self) -> bool {
        self.plan().is_none() || self.code.decodable_distance() > self.code.order_bound()
    }
}
