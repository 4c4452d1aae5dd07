//! Soft-decision decoding.
