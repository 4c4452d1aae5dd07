//! The grammar of names, and that of equations.

use agcodes_curves::{
    Curve,
    internal::{Name, parse_polynomial},
};
use agcodes_gf::Field;

use crate::{curve, examples};

#[test]
fn a_printed_name_gives_the_same_curve() {
    for original in examples() {
        let again = curve(&original.to_string().to_uppercase().replace(',', " , "));
        assert_eq!(again.to_string(), original.to_string());
        assert_eq!(again.points(), original.points());
    }
}

#[test]
fn each_key_is_taken_once_and_none_may_stay() {
    let mut name = Name::parse("Any: q = 2^4, dual, field=GF(9), rest=1").unwrap();
    assert_eq!(name.family(), "any");
    assert_eq!((name.required("q"), name.number("q")), (Ok(16), Ok(None)));
    assert_eq!((name.flag("dual"), name.required("field")), (Ok(true), Ok(9)));
    assert!(name.finish().unwrap_err().to_string().contains("`rest`"));
}

#[test]
fn a_refusal_names_what_is_wrong() {
    for (name, part) in [
        ("fermat:q=4", "one of hermitian, norm-trace"),
        ("hermitian", "the key `q=`"),
        ("hermitian:q=4,q=4", "repeated key `q`"),
        ("hermitian:q=4,r=2", "key `r`"),
        ("hermitian:q=6", "a prime power"),
        ("hermitian:q=256", "the limit is 1048576"),
        ("suzuki:q=16", "8, 32 or 128"),
        ("plane:field=7,eq=y^2=x^4", "is reducible"),
    ] {
        let message = name.parse::<Curve>().unwrap_err().to_string();
        assert!(message.contains(part), "{name}: {message}");
    }
}

#[test]
fn an_equation_is_multiplied_out() {
    let read = |text| parse_polynomial(&Field::new(5).unwrap(), &["x", "y"], text).unwrap();
    let terms = [(vec![0, 0], 4), (vec![0, 2], 4), (vec![1, 1], 4), (vec![2, 0], 1)];
    for text in ["(x+2y)^2=1", "x^2+4xy+4y^2-1", "x2-y*(x+y)=1", "x**2=1+xy+y^2"] {
        assert_eq!(read(text), terms.clone().into(), "{text}");
    }
}
