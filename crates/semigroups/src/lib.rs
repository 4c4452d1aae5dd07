//! Numerical and Weierstrass semigroups, and the distance bounds that follow from them.
