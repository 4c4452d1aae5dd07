//! What any code that a parser accepts must be able to do.

use agcodes::Code;

pub fn check(code: &Code) {
    let again: Code = code.to_string().parse().expect("a printed name parses");
    assert_eq!((again.to_string(), again.n(), again.k()), (code.to_string(), code.n(), code.k()));
    assert!(code.max_erasures() < code.distance() && code.distance() + code.k() <= code.n() + 1);
    let message: Vec<u16> =
        (0..code.k()).map(|i| ((i * i + 1) % code.field().order()) as u16).collect();
    let mut word = code.encode(&message).unwrap();
    word[..code.radius()].iter_mut().for_each(|symbol| *symbol = code.field().add(*symbol, 1));
    assert_eq!(code.decode(&word).unwrap(), message);
}
