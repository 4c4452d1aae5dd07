//! Tables of distance bounds, exact distances and code search for agcodes.
