//! Curves alone, with no code on them: against their equations, the literature and Riemann-Roch.

mod families;
mod names;
mod spaces;

use agcodes_curves::{Curve, internal::CurveFamilies};

fn curve(name: &str) -> Curve {
    name.parse().unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Small members of every family.
fn examples() -> Vec<Curve> {
    let curves: Vec<Curve> = Curve::examples().map(|name| curve(&name)).collect();
    assert!(curves.len() >= 15);
    curves
}
