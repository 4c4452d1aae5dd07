//! Packets from LLRs.

use agcodes_core::{Error, soft::Strategy};
use agcodes_link::Codec;
use rand::RngExt;

use crate::{random_bytes, rng};

fn llrs_of(packet: &[u8]) -> Vec<f32> {
    let bits = packet.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    bits.map(|bit| if bit == 0 { 3.0 } else { -3.0 }).collect()
}

#[test]
fn weak_bits_past_the_radius_are_mended_in_every_layout() {
    let mut rng = rng(1);
    for (name, length, depth) in [
        ("frame", 1080, 1),
        ("frame", 20, 1),
        ("short", 700, 1),
        ("short", 700, 3),
        ("hermitian:q=4,k=32", 37, 2),
        ("line:q=512,k=60,points=0-99", 150, 1),
    ] {
        let mut codec = name.parse::<Codec>().unwrap().checked().interleaved(depth);
        let (data, code) = (random_bytes(length, 2), codec.code().clone());
        let packet = codec.encode(&data).unwrap();
        let (mut llrs, mut signs, mut wrong) = (llrs_of(&packet), packet.clone(), 0);
        // Evenly spaced, so that the longest block has 1.4 times its radius.
        let (bits, parity) = (code.field().degree(), code.n() - code.k());
        let longest = ((length + 8) * 8 / bits).min(code.k()) + parity;
        let spacing = (longest * bits) as f64 / (1.4 * code.radius() as f64);
        for place in
            (0..).map(|i| (i as f64 * spacing) as usize).take_while(|&p| p < 8 * packet.len())
        {
            llrs[place] *= -rng.random_range(0.01..0.2);
            signs[place / 8] ^= 0x80 >> (place % 8);
            wrong += 1;
        }
        assert!(codec.decode(&signs).is_err(), "{name}");
        let (found, report) = codec.decode_llrs(&llrs, Strategy::GMD).expect(name);
        assert_eq!((found, report.corrected_bits(), report.margin()), (data, wrong, 0), "{name}");
    }
}

#[test]
fn clean_signs_keep_their_margin_and_a_wrong_codeword_fails_the_checksum() {
    let mut codec = "short".parse::<Codec>().unwrap().checked();
    let llrs = llrs_of(&codec.encode(b"data").unwrap());
    let (data, report) = codec.decode_llrs(&llrs, Strategy::CHASE).unwrap();
    assert_eq!((&data[..], report.margin()), (&b"data"[..], 16));
    let zeros = codec.decode_llrs(&vec![1.0; llrs.len()], Strategy::GMD);
    assert!(matches!(zeros, Err(Error::Undecodable { .. })));
}

#[test]
fn bad_llrs_are_named() {
    let mut codec = "link".parse::<Codec>().unwrap();
    let good = llrs_of(&codec.encode(b"x").unwrap());
    let with_nan = [&good[..9], &[f32::NAN], &good[10..]].concat();
    for (llrs, strategy, part) in [
        (&good[1..], "gmd", "8 for each byte"),
        (&good[8..], "gmd", "packet length"),
        (&with_nan, "gmd", "at index 9"),
        (&good, "osd:order=2", "8192"),
    ] {
        let message = codec.decode_llrs(llrs, strategy.parse().unwrap()).unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
}
