//! A subfield subcode has one radius, whichever supercode its name has.

use std::collections::HashMap;

use crate::common::*;
use agcodes::{Code, ListDecoder};

#[test]
fn every_name_of_one_hermitian_subcode_corrects_ten_errors() {
    // The code of 42Q has the Goppa bound 64 − 42.
    let smallest = code("hermitian:q=4,G=42Q,subfield=2");
    for design in ["G=47Q", "k=42", "G=27Q,dual", "k=22,dual", "improved=17", "improved-dual=17"] {
        let named = code(&format!("hermitian:q=4,{design},subfield=2"));
        assert_eq!(named.generator_matrix(), smallest.generator_matrix(), "{named}");
        assert_eq!((named.distance(), named.radius()), (22, 10), "{named}");
        check_code(&named, 1);
    }
    // Its functions are still those of the divisor in its name.
    assert_eq!(code("hermitian:q=4,G=47Q,subfield=2").basis(), code("hermitian:q=4,G=47Q").basis());
}

/// Groups the names by their words, and returns how many gain from that.
fn check_one_radius(names: impl Iterator<Item = String>) -> usize {
    let (mut first_of, mut gains) = (HashMap::<_, Code>::new(), 0);
    for name in names {
        let subcode = code(&format!("{name},subfield=2"));
        let first = first_of.entry(subcode.generator_matrix().unwrap()).or_insert(subcode.clone());
        assert_eq!(subcode.radius(), first.radius(), "{subcode} and {first}");
        gains += usize::from(subcode.k() > 0 && subcode.radius() > code(&name).radius());
        check_code(&subcode, 1);
    }
    gains
}

#[test]
fn equal_subcodes_have_equal_radii() {
    let pairs = |first: std::ops::Range<i32>, second: std::ops::Range<i32>| {
        first.flat_map(move |a| second.clone().map(move |b| (a, b)))
    };
    for dual in ["", ",dual"] {
        let one_point = (0..40).map(|m| format!("norm-trace:q=2,r=3,G={m}Q{dual}"));
        assert!(check_one_radius(one_point) > 5, "{dual}");
        let two_point = pairs(0..7, 0..7).map(|(a, b)| format!("line:q=16,G={a}P+{b}Q{dual}"));
        assert!(check_one_radius(two_point) > 5, "{dual}");
        // The term [x^2+x] has two places, whose coefficients must move apart.
        let general = pairs(0..6, 0..4)
            .map(|(a, b)| format!("line:q=32,G={a}[x^2+x]+{b}(1)+[x^2+x+1]{dual}"));
        assert!(check_one_radius(general) > 5, "{dual}");
    }
}

/// The subcode is an extended BCH code, whose functions have only the exponents with all their
/// conjugates in the supercode. It is so long that elimination confirms the smallest supercode.
#[test]
fn a_long_subcode_gets_the_radius_of_its_smallest_supercode() {
    let top_exponent = |most: usize| {
        let conjugates = |e: usize| (0..12).map(move |i| (e << i) % 4095);
        (0..=most).rev().find(|&e| conjugates(e).all(|conjugate| conjugate <= most)).unwrap()
    };
    let most = (3900..3960).max_by_key(|&most| most - top_exponent(most)).unwrap();
    assert!(top_exponent(most) + 2 < most);
    let subcode = code(&format!("line:q=4096,G={most}Q,subfield=2"));
    assert_eq!(subcode.max_erasures() + 1, 4096 - top_exponent(most), "{subcode}");
}

/// The smallest supercode of this subcode has no list decoder, but the named one has.
#[test]
fn a_subcode_keeps_the_lists_of_its_named_supercode() {
    let subcode = code("klein:improved=5,dual,subfield=2");
    assert_eq!((subcode.radius(), subcode.list_radius()), (7, 8));
    let sent = subcode.encode(&vec![1u8; subcode.k()]).unwrap();
    let mut word = sent.clone();
    word[5..13].iter_mut().for_each(|bit| *bit ^= 1);
    let list = ListDecoder::new(&subcode, 8).unwrap().decode(&word, &[]).unwrap();
    assert!(list.contains(&sent));
}
