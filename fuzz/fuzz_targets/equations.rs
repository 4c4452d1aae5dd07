//! Equations of plane curves: refused, or a curve whose codes work.
#![no_main]

mod common;

use agcodes::{Code, Curve, Design, Field};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, size, equation @ ..] = bytes else { return };
    let field =
        Field::new([2, 3, 4, 5, 7, 8, 9, 11, 16, 25, 27, 32][usize::from(choice % 12)]).unwrap();
    let Ok(curve) = Curve::plane(&field, &String::from_utf8_lossy(equation)) else { return };
    let size = usize::from(*size) % curve.points().len();
    let design = [Design::Dimension, Design::Improved, Design::ImprovedDual]
        [usize::from(choice / 12 % 3)](size);
    if let Ok(code) = Code::new(&curve, design) {
        common::check(&if *choice < 128 { code } else { code.dual().unwrap() });
    }
});
