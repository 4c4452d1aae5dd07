use agcodes_core::{Code, Error};
use agcodes_link::{Codec, Preset};
use rand::{RngExt, seq::SliceRandom};

use crate::{random_bytes, rng};

fn codec(name: &str) -> Codec {
    name.parse().unwrap()
}

/// One code for each symbol width from 1 to 16 bits, and some on curves.
pub fn codes() -> Vec<String> {
    let lines = (3..=16).map(|m| format!("line:q={},k=4,points=0-7", 1 << m));
    let others = [
        "reed-muller:q=2,m=4,r=1",
        "hermitian:q=2,G=3Q",
        "klein:G=4P+4Q+4R",
        "hermitian:q=4,k=32",
        "hermitian:q=4,k=40,shorten=21,puncture=3",
        "line:q=256,k=37,points=0-69",
    ];
    lines.chain(others.map(String::from)).collect()
}

/// The documented layout, bit by bit: for each block, the packet's bits in each of its symbols.
fn naive_blocks(code: &Code, data_len: usize, depth: usize) -> Vec<Vec<Vec<usize>>> {
    let (m, k, redundancy) = (code.field().degree(), code.k(), code.n() - code.k());
    let bits: Vec<usize> = (0..8 * data_len).collect();
    let mut data = bits.chunks(m).map(<[_]>::to_vec);
    let mut parity = (8 * data_len..).step_by(m).map(|bit| (bit..bit + m).collect());
    let (mut left, mut blocks) = (data.len().div_ceil(k), Vec::new());
    while left > 0 {
        let size = if left / 2 < depth { left } else { depth };
        let (mut group, mut turns) = (vec![Vec::new(); size], (0..size).cycle());
        data.by_ref().take(size * k).for_each(|bits| group[turns.next().unwrap()].push(bits));
        group.iter_mut().for_each(|block| block.resize(k, Vec::new()));
        parity.by_ref().take(size * redundancy).for_each(|b| group[turns.next().unwrap()].push(b));
        blocks.extend(group);
        left -= size;
    }
    blocks
}

fn naive_packet(code: &Code, data: &[u8], depth: usize) -> Vec<u8> {
    let (m, mut packet) = (code.field().degree(), data.to_vec());
    for block in naive_blocks(code, data.len(), depth) {
        let get = |(i, bit): (usize, &usize)| {
            u16::from(data[bit / 8] >> (7 - bit % 8) & 1) << (m - 1 - i)
        };
        let message: Vec<u16> =
            block[..code.k()].iter().map(|bits| bits.iter().enumerate().map(get).sum()).collect();
        let word = code.encode(&message).unwrap();
        let parity = (0..code.n()).filter(|position| !code.message_positions().contains(position));
        for (bits, position) in block[code.k()..].iter().zip(parity) {
            for (i, bit) in bits.iter().enumerate() {
                packet.resize(packet.len().max(bit / 8 + 1), 0);
                packet[bit / 8] |=
                    (word[position] >> (m - 1 - i) & 1).to_le_bytes()[0] << (7 - bit % 8);
            }
        }
    }
    packet
}

#[test]
fn every_width_matches_the_naive_layout_and_corrects_to_the_radius() {
    let mut rng = rng(1);
    for name in codes() {
        let mut codec = codec(&name);
        let code = codec.code().clone();
        for (length, depth) in [0, 1, 2, 7, 37, 100, 601, 3001]
            .into_iter()
            .flat_map(|length| [1, 2, 19, usize::MAX].map(|depth| (length, depth)))
        {
            codec = codec.interleaved(depth);
            let data = random_bytes(length, length as u64);
            let sent = codec.encode(&data).unwrap();
            assert!(sent == naive_packet(&code, &data, depth), "{name}, {length}, {depth}");

            let (mut packet, mut symbols) = (sent.clone(), 0);
            for mut block in naive_blocks(&code, length, depth) {
                block.retain(|bits| !bits.is_empty());
                block.shuffle(&mut rng);
                for bits in &block[..code.radius()] {
                    let flipped = bits.iter().skip(rng.random_range(0..bits.len())).step_by(2);
                    flipped.for_each(|bit| packet[bit / 8] ^= 0x80 >> (bit % 8));
                    symbols += 1;
                }
            }
            let bits: u32 = packet.iter().zip(&sent).map(|(a, b)| (a ^ b).count_ones()).sum();
            let report = codec.correct(&mut packet, &[]).unwrap().1;
            assert!(packet == sent, "{name}, {length}, {depth}");
            assert_eq!(
                (report.corrected_symbols(), report.corrected_bits()),
                (symbols, bits.into())
            );
            assert_eq!(report.margin(), if length == 0 { code.radius() } else { 0 });
        }
    }
}

/// Computed from the description of the layout by a separate program.
#[test]
fn parity_is_pinned() {
    for (name, depth, data, parity) in [
        ("hermitian:q=2,G=3Q", 1, "know", "718d71124bf4b6c0"),
        ("klein:G=4P+4Q+4R", 1, "know", "c47f65311cdab18240"),
        ("line:q=256,k=4,puncture=250", 1, "known answers", "e2a97bae4628490d"),
        ("line:q=256,k=4,puncture=250", 2, "known answers", "c947f7b134542f01"),
        ("line:q=1024,k=3,puncture=1019", 9, "known answers", "064b9f5c810708378345"),
    ] {
        let packet = codec(name).interleaved(depth).encode(data.as_bytes()).unwrap();
        let hex: String = packet[data.len()..].iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(hex, parity, "{name}");
    }
}

#[test]
fn presets_have_their_documented_sizes() {
    let sizes = [(3584, 512, 196), (3072, 1024, 452), (1088, 384, 132), (224, 32, 16)];
    assert_eq!(Preset::ALL.len(), sizes.len());
    for (&preset, (k, parity, radius)) in Preset::ALL.iter().zip(sizes) {
        let codec = codec(&preset.to_string());
        assert_eq!((codec.parity_len(k), codec.parity_len(k + 1)), (parity, 2 * parity));
        assert_eq!(codec.code().radius(), radius);
    }
}

#[test]
fn lengths_are_computable_both_ways() {
    for codec in ["klein:G=4P+4Q+4R", "short", "line:q=1024,k=3,points=0-6"].map(codec) {
        let lengths: Vec<_> = (0..800).map(|length| codec.encoded_len(length)).collect();
        for length in 0..800 {
            assert_eq!(codec.data_len(length).ok(), lengths.binary_search(&length).ok());
            assert_eq!(codec.capacity(length), lengths.partition_point(|&l| l <= length) - 1);
        }
        assert_eq!(codec.encoded_len(usize::MAX), usize::MAX);
        assert!(codec.encoded_len(codec.capacity(usize::MAX - 1)) < usize::MAX);
    }
}

#[test]
fn erasures_cost_half() {
    let mut codec = Codec::preset(Preset::Frame).unwrap();
    let sent = codec.encode(&random_bytes(700, 2)).unwrap();
    let mut offsets: Vec<_> = (0..sent.len()).collect();
    for (erased, errors, margin) in [(264, 0, 0), (100, 82, 0), (101, 50, 31)] {
        offsets.shuffle(&mut rng(3));
        let mut packet = sent.clone();
        offsets[1..erased + errors].iter().for_each(|&offset| packet[offset] ^= 0x11);
        let report = codec.correct(&mut packet, &offsets[..erased].repeat(2)).unwrap().1;
        assert!(packet == sent);
        assert_eq!(
            (report.corrected_symbols() as usize, report.margin()),
            (erased + errors - 1, margin)
        );
    }
}

#[test]
fn an_erased_byte_erases_every_symbol_in_it() {
    let mut codec = codec("klein:G=4P+4Q+4R");
    let sent = codec.encode(&random_bytes(20, 4)).unwrap();
    for offset in 0..sent.len() - 2 {
        let mut packet = sent.clone();
        packet[offset..offset + 2].iter_mut().for_each(|byte| *byte = !*byte);
        assert_eq!(codec.correct(&mut packet, &[offset, offset + 1]).unwrap().0, &sent[..20]);
    }
}

#[test]
fn interleaving_takes_its_burst_anywhere() {
    for (length, depth) in [(4 * 224 + 1, 4), (3 * 224 + 30, 4), (9 * 224 - 5, 4)] {
        let mut codec = codec("short").interleaved(depth);
        let sent = codec.encode(&random_bytes(length, 5)).unwrap();
        for start in (0..=sent.len() - 16 * depth).step_by(3) {
            let mut packet = sent.clone();
            packet[start..start + 16 * depth].iter_mut().for_each(|byte| *byte ^= 1);
            assert!(codec.decode(&packet).unwrap() == sent[..length]);
        }
    }
}

#[test]
fn a_failure_leaves_the_packet_as_it_was() {
    let mut codec = codec("short");
    let sent = codec.encode(&random_bytes(600, 6)).unwrap();
    let mut received = sent.clone();
    for offset in [3, 300, 601].into_iter().chain(500..540) {
        received[offset] ^= 0x5A;
    }
    let mut packet = received.clone();
    assert!(matches!(codec.correct(&mut packet, &[4]), Err(Error::Undecodable { .. })));
    assert!(packet == received);
    assert!(codec.decode(&sent).unwrap() == sent[..600]);
}

#[test]
fn no_correction_lands_in_padding() {
    // Each is within the radius of a codeword that differs only where nothing was sent.
    for (name, data) in [("short", [5, 9]), ("line:q=1024,k=2,points=0-7", [5, 0x40])] {
        let mut codec = codec(name);
        let mut packet = codec.encode(&data).unwrap();
        packet.remove(1);
        packet.truncate(codec.encoded_len(1));
        assert!(matches!(codec.decode(&packet), Err(Error::Undecodable { .. })), "{name}");
    }
}

#[test]
fn bad_input_is_named() {
    let refusal = |name: &str| name.parse::<Codec>().unwrap_err().to_string();
    assert!(refusal("hermitian:q=3,k=10").contains("GF(9)"));
    assert!(refusal("hermitian:q=2,k=3,shorten=3").contains("at least 1"));
    let mut codec = codec("short");
    assert!(codec.decode(&[0; 20]).unwrap_err().to_string().contains("0 or 33 bytes"));
    assert!(
        codec.encode_parity(&[0; 9], &mut [0; 31]).unwrap_err().to_string().contains("32 bytes")
    );
    assert!(codec.correct(&mut [0; 40], &[40]).unwrap_err().to_string().contains("0 to 39"));
}

#[test]
fn a_code_without_parity_passes_data_through() {
    for name in ["line:q=256,k=256", "line:q=8,k=8"] {
        let (mut codec, data) = (codec(name).interleaved(3), random_bytes(1000, 7));
        assert!(codec.encode(&data).unwrap() == data && codec.decode(&data).unwrap() == data);
    }
}

#[test]
fn a_reused_codec_does_not_allocate() {
    for mut codec in ["frame", "hermitian:q=4,k=32"].map(codec) {
        let mut packet = codec.encode(&random_bytes(2000, 8)).unwrap();
        codec.correct(&mut packet, &[0]).unwrap();
        let allocations = allocation_counter::measure(|| {
            let (data, parity) = packet.split_at_mut(2000);
            codec.encode_parity(data, parity).unwrap();
            data.iter_mut().step_by(16).for_each(|byte| *byte ^= 1);
            assert_eq!(codec.correct(&mut packet, &[5, 9]).unwrap().1.corrected_bits(), 125);
        });
        assert_eq!(allocations.count_total, 0);
    }
}

#[test]
fn an_odd_number_of_parity_bytes_fills_as_many_erasures() {
    let mut codec = codec("line:q=256,k=253,shorten=243");
    let mut packet = codec.encode(b"ten + 3 RS").unwrap();
    assert_eq!(codec.correct(&mut packet, &[0]).unwrap().1.margin(), 1);
    packet[..3].fill(0);
    assert_eq!(codec.decode_with_erasures(&packet, &[0, 1, 2]).unwrap(), b"ten + 3 RS");
}
