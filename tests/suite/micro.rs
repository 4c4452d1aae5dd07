//! The crate for microcontrollers against the main library. The sweep also runs `check_words` on
//! every code that can be exported.

use agcodes::{Backend, Code, Codec, Curve};
use agcodes_core::internal::CodeExport;
use agcodes_curves::internal::CurveFamilies;
use agcodes_micro::{Code as Micro, Error};
use rand::{RngExt, seq::SliceRandom};

use crate::common::*;

mod stored {
    include!("../../crates/micro/tests/data/v1_hermitian.rs");
}

fn bytes(symbols: &[u16]) -> Vec<u8> {
    symbols.iter().map(|&symbol| symbol as u8).collect()
}

/// The same codewords, and the same answer on words within the radius and past it.
pub fn check_words(code: &Code, micro: &Micro, rounds: usize, rng: &mut Rng) {
    let (n, k, most) = (code.n(), code.k(), code.max_erasures());
    assert_eq!((micro.n(), micro.k(), micro.max_erasures()), (n, k, most), "{code}");
    let (damage, mut decoder) = (Damage::new(code), code.decoder());
    let mut work = vec![0xA5; micro.work_len()];
    for (round, pattern) in Pattern::ALL.repeat(rounds).into_iter().enumerate() {
        let message = random_symbols(code, k, rng);
        let (sent, mut own) = (code.encode(&message).unwrap(), vec![0xA5; n]);
        micro.encode(&bytes(&message), &mut own, &mut work[..micro.encode_work_len()]).unwrap();
        assert_eq!(own, bytes(&sent), "{code}");

        let erased = [0, 0, rng.random_range(0..=most + 1)][round % 3].min(n);
        let radius = most.saturating_sub(erased) / 2;
        let errors = [radius, radius, rng.random_range(0..=radius), radius + 1][round % 4];
        let mut damaged = damage.positions(pattern, rng)[..n.min(errors + erased)].to_vec();
        damaged.shuffle(rng);
        let mut received = sent.clone();
        damage.add_related(&mut received, &damaged[erased / 4..], rng);
        let (mut received, erasures) = (bytes(&received), damaged[..erased].repeat(2));
        erasures.first().into_iter().for_each(|&position| received[position] = 0xFF);
        let context = format_args!("{code}, erasures {erasures:?}, word {received:?}");

        let (mut expected, mut word) = (received.clone(), received.clone());
        let corrections = decoder.correct(&mut expected, &erasures).ok();
        let report = micro.correct(&mut word, &erasures, &mut work);
        assert_eq!(word, expected, "{context}");
        let unflagged = |c: &&agcodes::Correction| !erasures.contains(&c.position());
        assert_eq!(
            report.ok().map(|report| (report.corrected_symbols(), report.margin())),
            corrections.map(|all| (all.len(), radius - all.iter().filter(unflagged).count())),
            "{context}"
        );
        if round % 5 == 0 {
            let (mut expected, mut message) = (vec![7; k], vec![7; k]);
            let _ = decoder.decode(&received, &erasures, &mut expected);
            assert_eq!(micro.decode(&received, &erasures, &mut message, &mut work), report);
            assert_eq!(message, expected, "{context}");
        }
    }
}

fn check_packets(code: &Code, micro: &Micro, rng: &mut Rng) {
    let (mut codec, mut work) = (Codec::new(code).unwrap(), vec![0; micro.work_len()]);
    let (mut mended, mut refused) = (0, 0);
    for round in 0..24 {
        let len = [1, micro.capacity(), rng.random_range(1..=micro.capacity())][round % 3];
        let data: Vec<u8> = (0..len).map(|_| rng.random()).collect();
        let mut packet = [&data[..], &vec![0xA5; micro.parity_len()]].concat();
        micro.encode_packet(&mut packet, &mut work).unwrap();
        assert_eq!(packet, codec.encode(&data).unwrap(), "{code}");

        let count = round * code.max_erasures() * micro.symbol_bits() / (8 * 12);
        let offsets: Vec<usize> = (0..count).map(|_| rng.random_range(0..packet.len())).collect();
        offsets.iter().for_each(|&offset| packet[offset] = rng.random());
        let (mut expected, erasures) = (packet.clone(), &offsets[..count / 2 * (round % 2)]);
        let theirs = codec.correct(&mut expected, erasures).ok();
        let ours = micro.correct_packet(&mut packet, erasures, &mut work).ok();
        assert_eq!(
            ours.map(|(data, report)| (data, report.corrected_symbols() as u64, report.margin())),
            theirs.map(|(data, report)| (data, report.corrected_symbols(), report.margin())),
            "{code}"
        );
        *(if ours.is_some() { &mut mended } else { &mut refused }) += 1;
        assert_eq!(packet, expected, "{code}");
    }
    assert!(mended > 0 && refused > 0, "{code}: {mended} and {refused}");
}

#[test]
fn words_and_packets_are_the_main_librarys_over_every_field() {
    let mut rng = rng(16);
    for name in [
        "frame",
        "short",
        "plane:field=2,eq=y^2+y=x^3+x,k=1,dual,puncture=1",
        "hermitian:q=2,k=4",
        "hermitian:q=4,k=32",
        "hermitian:q=4,k=40,shorten=13,puncture=3",
        "hermitian:q=4,k=20,points=63-40+0-9+30-20",
        "hermitian:q=4,improved-dual=12",
        "hermitian:q=8,k=400,shorten=300",
        "suzuki:q=8,k=22",
        "klein:G=12Q",
        "norm-trace:q=2,r=5,k=300,shorten=250",
        "line:q=128,k=99",
        "tower:q=4,level=3,k=60",
        "gk:q=2,k=190",
    ] {
        for backend in Backend::available() {
            let code = on_backend(&code(name), backend);
            let tables = code.export().unwrap_or_else(|error| panic!("{name}: {error}"));
            let micro = Micro::v1(tables.tables());
            assert_eq!(micro.name(), code.to_string());
            check_words(&code, &micro, 1, &mut rng);
            if micro.capacity() > 0 && backend == Backend::Scalar {
                check_packets(&code, &micro, &mut rng);
            }
        }
    }
}

#[test]
fn every_binary_family_exports_its_one_point_codes() {
    let is_binary = |name: &String| name.parse::<Curve>().unwrap().field().characteristic() == 2;
    for curve in Curve::examples().filter(is_binary) {
        for name in [format!("{curve},k=1"), format!("{curve},k=2,shorten=1")] {
            assert_eq!(code(&name).export().err(), None, "{name}");
        }
    }
}

#[test]
fn tables_that_users_have_stored_still_work() {
    let (code, mut rng) = (code("hermitian:q=4,k=32"), rng(1));
    check_words(&code, &stored::CODE, 4, &mut rng);
    check_packets(&code, &stored::CODE, &mut rng);
}

#[test]
fn a_checked_packet_is_the_data_and_its_hash() {
    let mut packet = [&b"known"[..], &[0; 8 + stored::CODE.parity_len()]].concat();
    let hash = twox_hash::XxHash3_64::oneshot_with_seed(5, b"known");
    packet[5..13].copy_from_slice(&hash.to_le_bytes());
    stored::CODE.encode_packet(&mut packet, &mut [0; stored::CODE.encode_work_len()]).unwrap();
    let mut codec = stored::CODE.name().parse::<Codec>().unwrap().checked();
    assert_eq!(codec.decode(&packet).unwrap(), b"known");
}

#[test]
fn export_says_what_it_cannot_serve() {
    for (name, part) in [
        ("hermitian:q=3,k=9", "GF(2^m) with m ≤ 8"),
        ("line:q=512,k=9", "GF(2^m) with m ≤ 8"),
        ("reed-muller:q=2,m=4,r=1", "a code on a curve"),
        ("hermitian:q=4,k=40,subfield=2", "no subfield="),
        ("hermitian:q=4,k=3,shorten=3", "k ≥ 1"),
        ("hermitian:q=4,k=32,puncture=27", "punctured by less"),
        ("suzuki:q=8,G=P+27Q,dual", "matrix decoder"),
        ("norm-trace:q=2,r=8,k=9", "limit"),
    ] {
        let refusal = code(name).export().err().unwrap().to_string();
        assert!(refusal.contains(part), "{name}: {refusal}");
    }
}

#[test]
fn bad_input_is_named_and_changes_nothing() {
    let (code, mut work) = (&stored::CODE, [0; stored::CODE.work_len()]);
    let (mut word, mut message, mut packet) = ([3; 64], [5; 32], [9; 33]);
    let mut outside = [3; 64];
    outside[9] = 16;
    let all: Vec<usize> = (0..64).collect();
    let results: [(Option<Error>, &str); 11] = [
        (code.encode(&[0; 31], &mut word, &mut work).err(), "message has 31 bytes, but"),
        (code.encode(&[0; 32], &mut word[1..], &mut work).err(), "this code needs 64"),
        (code.encode(&[16; 32], &mut word, &mut work).err(), "16 at position 0 is not in GF(16)"),
        (code.encode(&[0; 32], &mut word, &mut []).err(), "work buffer has 0 bytes"),
        (code.correct(&mut word, &[], &mut work[1..]).err(), "this code needs at least"),
        (code.correct(&mut word, &[64], &mut work).err(), "at 64 is out of range"),
        (code.correct(&mut word, &all, &mut work).err(), "at most 26, and it has 64 erasures"),
        (code.decode(&outside, &[8], &mut message, &mut work).err(), "16 at position 9"),
        (code.encode_packet(&mut packet, &mut work).err(), "this code needs 17 to 32"),
        (code.correct_packet(&mut packet[..16], &[], &mut work).err(), "packet has 16 bytes"),
        (code.correct_packet(&mut packet[1..], &[usize::MAX], &mut work).err(), "below 32"),
    ];
    for (error, part) in results {
        assert!(error.unwrap().to_string().contains(part), "{part}: {error:?}");
    }
    assert_eq!((word, message, packet), ([3; 64], [5; 32], [9; 33]));
}
