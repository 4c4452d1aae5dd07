//! Algebraic-geometry error-correcting codes.
