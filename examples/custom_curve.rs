//! A curve that the library does not know: Giulietti and Korchmáros's maximal curve over
//! GF(64), which lies in space and has y² + y = x³ and z³ = x⁴ + x.
//!
//! A curve is given by functions that generate its Weierstrass semigroup at Q, and by
//! their values at the points. Bounds, encoders and the fast decoder follow from that.

use agcodes::{Code, Curve, Design, Field};

fn main() -> Result<(), agcodes::Error> {
    let field = Field::new(64)?;
    let mut points = Vec::new();
    for x in field.elements() {
        for y in field.elements().filter(|&y| field.add(field.pow(y, 2), y) == field.pow(x, 3)) {
            let on_curve = |&z: &u16| field.pow(z, 3) == field.add(field.pow(x, 4), x);
            points.extend(field.elements().filter(on_curve).map(|z| [x, y, z]));
        }
    }
    let curve = Curve::custom(&field, &[("x", 6), ("y", 9), ("z", 8)], &points)?;
    let code = Code::new(&curve, Design::Dimension(180))?;
    println!(
        "genus {}: [{}, {}, ≥{}], radius {}",
        curve.genus(),
        code.n(),
        code.k(),
        code.distance(),
        code.radius()
    );

    let message: Vec<u8> = (0..code.k()).map(|i| (i % 64) as u8).collect();
    let mut word = code.encode(&message)?;
    word[..code.radius()].iter_mut().for_each(|symbol| *symbol ^= 1);
    assert_eq!(code.decode(&word)?, message);
    println!("corrected a burst of {} errors", code.radius());
    Ok(())
}
