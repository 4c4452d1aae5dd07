//! A parent code on its element type: bytes, or 16-bit words for the larger fields.

use alloc::sync::Arc;

use agcodes_curves::BuildError;
pub(crate) use agcodes_decode::route::Engine;
use agcodes_gf::{Backend, Field, kernels::Kernels};

/// One of two like values: that for symbols or elements of type `u8`, or that for `u16`.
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

/// Evaluates an expression on the contents of a [`Width`], and wraps the result in the same variant.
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

/// The kernels for a field, on bytes if its elements fit them.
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
