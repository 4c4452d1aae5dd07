//! The choice between `u8` and `u16` for a code's field elements: `u8` for a field of up to 256
//! elements, and `u16` for a larger one. An `Engine` holds a code before shortening and puncturing,
//! with the tables that its decoders share, in one of those types.

use alloc::sync::Arc;

use agcodes_curves::BuildError;
pub(crate) use agcodes_decode::route::Engine;
use agcodes_gf::{Backend, Field, kernels::Kernels};

/// A value that has a form for each type of symbol or element: `Narrow` holds the form for `u8`,
/// and `Wide` the form for `u16`.
#[derive(Clone, Copy)]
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

/// Evaluates an expression on the contents of a [`Width`], and wraps the result in the same
/// variant.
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

/// The kernels for a field: on `u8` if it has at most 256 elements, and otherwise on `u16`.
pub(crate) fn kernels(
    field: &Field,
    backend: Backend,
) -> Result<Width<Kernels<u8>, Kernels<u16>>, BuildError> {
    Ok(if field.order() <= 256 {
        Width::Narrow(Kernels::new(field, backend)?)
    } else {
        Width::Wide(Kernels::new(field, backend)?)
    })
}
