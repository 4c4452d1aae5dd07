//! What any code that a parser accepts must be able to do.

use std::hint::black_box;

use agcodes::Code;

pub fn check(code: &Code) {
    let again: Code = code.to_string().parse().expect("a printed name parses");
    assert_eq!((again.to_string(), again.n(), again.k()), (code.to_string(), code.n(), code.k()));
    check_parameters(code);
    let message: Vec<u16> =
        (0..code.k()).map(|i| ((i * i + 1) % code.field().order()) as u16).collect();
    let mut word = code.encode(&message).unwrap();
    word[..code.radius()].iter_mut().for_each(|symbol| *symbol = code.field().add(*symbol, 1));
    assert_eq!(code.decode(&word).unwrap(), message);
}

/// Asks for everything that `agcodes info` prints, and holds the figures against each other.
fn check_parameters(code: &Code) {
    let (n, k, radius) = (code.n(), code.k(), code.radius());
    assert!(code.max_erasures() < code.distance() && code.distance() <= n - k + 1);
    assert!((radius..=n - k).contains(&code.max_burst()));
    assert!((radius..=n).contains(&code.list_radius()));
    assert_eq!(code.is_isometry_dual(), code.isometry_vector().is_some());
    assert!(code.notes().iter().all(|note| !note.is_empty()));
    if let Some(curve) = code.curve() {
        // These have nothing to be held against, but they must not panic.
        black_box((curve.equation(), curve.equation_as_read(), curve.genus(), curve.is_castle()));
    }
}
