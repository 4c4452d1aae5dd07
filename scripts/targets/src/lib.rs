//! Calls that make the compiler generate the library's generic code for a target.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{string::ToString, vec::Vec};

use agcodes::{Code, Codec, Curve, Field, bounds, semigroups::Semigroup, soft};

/// Decodes at the radius, over fields of each kind.
pub fn decode() {
    for name in [
        "link",
        "hermitian:q=3,G=2P+11Q",
        "line:q=65536,k=8,points=0-19",
        "reed-muller:q=2,m=4,r=1",
    ] {
        let code: Code = name.parse().unwrap();
        let message: Vec<u16> = (0..code.k()).map(|i| (i % code.field().order()) as u16).collect();
        let mut word = code.encode(&message).unwrap();
        word[..code.radius()].iter_mut().for_each(|symbol| *symbol = code.field().add(*symbol, 1));
        assert_eq!(code.decode(&word).unwrap(), message);
        let mut decoder = soft::SoftDecoder::new(&code, soft::Strategy::GMD);
        let decision = decoder.correct(&mut word, &alloc::vec![1.0; code.n()]).unwrap();
        assert_eq!(decision.corrected(), code.radius());
    }
}

/// Mends a checked packet past the radius.
pub fn correct_a_packet() {
    let mut codec = "frame".parse::<Codec>().unwrap().checked();
    let mut packet = codec.encode(&[7; 1000]).unwrap();
    packet[300..500].iter_mut().zip(8..).for_each(|(byte, noise)| *byte = noise);
    assert_eq!(codec.decode(&packet).unwrap(), [7; 1000]);
}

/// Sizes whose products pass 2³² must be refused as they are with 64 bits.
pub fn refuse_what_is_too_large() {
    for (name, part) in [
        ("plane:field=65536,eq=y^256+y=x^3,k=5", "limit"),
        ("plane:field=2,eq=y^65535=x^65536+x^65536y^65536,k=1", "limit"),
        ("plane:field=2,eq=y^2=x^3+x^65536y^65536,k=1", "limit"),
        ("plane:field=65521,eq=y=(x+y+1)^65536,k=1", "limit"),
        ("hermitian:q=2,G=4294967297(0;1)+Q", "limit"),
        ("tower:q=2,level=33,k=5", "limit"),
        ("ggs:q=2,r=2147483651,k=5", "limit"),
        ("line:q=65536,k=2,subfield=2", "limit"),
        ("hermitian:q=256,k=5", "limit"),
        ("hermitian:q=4294967295,k=5", "q"),
        ("norm-trace:q=2,r=16,k=5", "limit"),
        ("gen-hermitian:q=2,r=4294967295,k=5", "limit"),
        ("reed-muller:q=65536,m=2,r=1", "limit"),
        ("line:q=4,k=4294967295", "k"),
        ("line:q=4,k=2,shorten=4294967295,puncture=4294967295", "shorten"),
        ("line:q=4,k=2,points=0+0-4294967295", "limit"),
    ] {
        let refusal = name.parse::<Code>().unwrap_err().to_string();
        assert!(refusal.contains(part), "{name}: {refusal}");
    }
    // These are 0 and 3 modulo 2³².
    for (name, k) in [
        ("line:q=4,G=4294967296Q", 4),
        ("hermitian:q=2,G=4294967299Q", 8),
        ("line:q=4,G=-4294967296Q", 0),
    ] {
        let code: Code = name.parse().unwrap();
        assert_eq!((code.k(), code.bounds().best()), (k, if k == 0 { 5 } else { 1 }), "{name}");
    }
    assert!(Curve::klein().basis(&"4294967299Q".parse().unwrap()).is_err());
    assert!(Semigroup::from_generators(&[(1 << 32) + 2, (1 << 32) + 3]).is_err());
    assert_eq!(
        Semigroup::from_generators(&[65537, 65538]).map(|semigroup| semigroup.conductor()),
        Ok(65536 * 65537)
    );
    assert!(Semigroup::from_gaps(&[(1 << 32) + 1]).is_err());
    assert!(
        bounds::design(&Field::new(4).unwrap(), usize::MAX, bounds::Target::Distance(3)).is_err()
    );
    if usize::BITS == 32 {
        let code: Code = "line:q=65536,k=1".parse().unwrap();
        assert!(code.encode_batch(&alloc::vec![0u16; 65537]).is_err());
    }
    assert!(
        "line:q=65536,k=32768".parse::<Code>().is_ok_and(|code| code.generator_matrix().is_err())
    );
}
