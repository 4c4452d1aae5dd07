//! Packets from soft input, and by strategies other than hard decoding.

use agcodes_core::{Error, Refusal, SideInfo, Strategy};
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
        assert_eq!(
            (found, report.corrected_bits(), report.margin()),
            (data.clone(), wrong, 0),
            "{name}"
        );

        // The same damage, told byte by byte.
        let weakest = |bits: &[f32]| bits.iter().fold(f32::MAX, |least, llr| least.min(llr.abs()));
        let reliabilities: Vec<f32> = llrs.chunks(8).map(weakest).collect();
        if bits == 8 {
            let mut received = signs.clone();
            let found = codec.correct_with(
                &mut received,
                SideInfo::Reliabilities(&reliabilities),
                Strategy::GMD,
            );
            assert_eq!(found.expect(name).0, data, "{name}");
        }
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

/// Symbols of 4 bits straddle no byte, and those of 9 do.
#[test]
fn chase_takes_the_runners_up_of_a_packets_bytes() {
    for (name, data_len) in
        [("short", 100), ("hermitian:q=4,k=32", 16), ("line:q=512,k=60,points=0-99", 50)]
    {
        let mut codec = name.parse::<Codec>().unwrap();
        let packet = codec.encode(&random_bytes(data_len, 3)).unwrap();
        let (mut received, mut reliabilities) = (packet.clone(), vec![1.0; packet.len()]);
        let mut runners_up: Vec<u8> = packet.iter().map(|byte| !byte).collect();
        for index in 0..=codec.code().radius() {
            received[2 * index] ^= 0x80;
            runners_up[2 * index] = packet[2 * index];
            // Only one error is marked as weak, which is enough to come within the radius.
            reliabilities[2 * index] = if index == 0 { 0.1 } else { 1.0 };
        }
        // The neighbouring byte shares a symbol of 9 bits with the weak one.
        runners_up[1] = packet[1];
        assert!(codec.decode(&received).is_err(), "{name}");
        let side_info = SideInfo::RunnersUp(&runners_up, &reliabilities);
        codec.correct_with(&mut received, side_info, Strategy::CHASE).expect(name);
        assert_eq!(received, packet, "{name}");
    }
}

fn refusal<T: std::fmt::Debug>(result: Result<T, Error>) -> Refusal {
    let Err(Error::Undecodable { refusal, .. }) = result else { panic!("{result:?}") };
    refusal
}

#[test]
fn packets_with_no_checksum_go_past_the_radius_when_asked() {
    let mut codec = "frame".parse::<Codec>().unwrap();
    let packet = codec.encode(&random_bytes(2 * 1088, 4)).unwrap();
    let mut mend = |received: &[u8], side_info, strategy| {
        let mut received = received.to_vec();
        let result = codec.correct_with(&mut received, side_info, strategy).map(|found| found.1);
        result.map(|report| assert!(received == packet && report.margin() == 0))
    };
    // The first block has a long burst or many erasures, and the second has one error.
    let mut received = packet.clone();
    received[100..300].copy_from_slice(&random_bytes(200, 5));
    received[2000] ^= 1;
    assert_eq!(refusal(mend(&received, SideInfo::None, Strategy::HARD)), Refusal::PastRadius);
    assert_eq!(mend(&received, SideInfo::None, Strategy::BURSTS), Ok(()));

    let erasures: Vec<usize> = (0..330).map(|index| index * 37 % 1088).collect();
    let mut received = packet.clone();
    erasures.iter().for_each(|&offset| received[offset] = 0);
    received[2000] ^= 1;
    assert!(mend(&received, SideInfo::Erasures(&erasures), Strategy::HARD).is_err());
    assert_eq!(mend(&received, SideInfo::Erasures(&erasures), Strategy::FILL), Ok(()));
    received[(0..).find(|offset| !erasures.contains(offset)).unwrap()] ^= 1;
    let contradicted = mend(&received, SideInfo::Erasures(&erasures), Strategy::FILL);
    assert_eq!(refusal(contradicted), Refusal::Contradicted);
}

/// The received packet is spliced from two packets, so that it lies midway between them, or nearer
/// to the one whose checksum is spoiled.
#[test]
fn a_checksum_picks_from_a_list() {
    let mut plain = "line:q=256,k=12,points=0-79".parse::<Codec>().unwrap();
    let mut checked = plain.clone().checked();
    let sent = checked.encode(b"data").unwrap();
    // A constant is a codeword, so this is a packet that differs in every byte.
    let other: Vec<u8> = sent.iter().map(|byte| !byte).collect();
    let list = Strategy::list(42);

    let mut midway = [&sent[..40], &other[40..]].concat();
    assert_eq!(refusal(plain.correct_with(&mut midway, SideInfo::None, list)), Refusal::Tie);
    for kept in [40, 38] {
        let mut received = [&sent[..kept], &other[kept..]].concat();
        assert_eq!(checked.correct_with(&mut received, SideInfo::None, list).unwrap().0, b"data");
    }
    let mut wrong = other.clone();
    assert_eq!(refusal(checked.correct_with(&mut wrong, SideInfo::None, list)), Refusal::Checksum);
    assert_eq!(wrong, other);
}

#[test]
fn each_misuse_of_a_packet_has_its_own_error() {
    let mut codec = "short".parse::<Codec>().unwrap();
    let mut packet = codec.encode(b"data").unwrap();
    let error = codec.correct(&mut packet, &[36]).unwrap_err();
    assert!(matches!(error, Error::Position { position: 36, n: 36, .. }), "{error}");
    let error = codec.correct(&mut [], &[0]).unwrap_err();
    assert_eq!(error.to_string(), "position 0 is out of range: there are none");
    let error = codec.correct(&mut packet[..20], &[]).unwrap_err();
    assert!(matches!(error, Error::PacketLength { found: 20, nearest: [0, 33], .. }), "{error}");
    let error = codec.encode_parity(b"data", &mut [0; 31]).unwrap_err();
    assert!(matches!(error, Error::ParityLength { found: 31, expected: 32, .. }), "{error}");

    // A refusal leaves the buffer for the result of LLRs as it was.
    let (noise, before) = (llrs_of(&random_bytes(36, 7)), packet.clone());
    assert!(codec.correct_with(&mut packet, SideInfo::Llrs(&noise), Strategy::HARD).is_err());
    assert_eq!(packet, before);
}
