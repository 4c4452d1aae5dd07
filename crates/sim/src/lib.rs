//! Channels and error-rate simulation for agcodes.
