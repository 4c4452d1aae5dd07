//! Bytes, interleaving and protected streams for agcodes.
