//! Finite fields, vector kernels and matrices for agcodes.
