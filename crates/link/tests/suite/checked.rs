//! Checked packets.

use agcodes_core::Error;
use agcodes_link::{Codec, Preset, internal::CodecInternals};
use twox_hash::XxHash3_64;

use crate::{codec::codes, random_bytes};

fn checked(name: &str) -> Codec {
    name.parse::<Codec>().unwrap().checked()
}

/// The checksums are from the reference implementation of XXH3, in C.
#[test]
fn the_checksum_is_pinned() {
    let long: Vec<u8> = (0..3000).map(|i| (i % 251) as u8).collect();
    for (data, checksum) in [
        (&b""[..], "c294d3380580062d"),
        (b"known answers", "12af25bacb23826c"),
        (&long, "f3925b9ce13cb49f"),
    ] {
        let packet = checked("link").encode(data).unwrap();
        let hex: String =
            packet[data.len()..][..8].iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!((&packet[..data.len()], &*hex), (data, checksum));
    }
}

#[test]
fn a_checked_packet_is_the_plain_packet_of_the_data_and_its_checksum() {
    for name in codes() {
        let (mut plain, mut codec) = (name.parse::<Codec>().unwrap(), checked(&name));
        for (length, depth) in [0, 1, 7, 29, 33, 37, 601, 3001]
            .into_iter()
            .flat_map(|length| [1, 3, usize::MAX].map(|depth| (length, depth)))
        {
            (plain, codec) = (plain.interleaved(depth), codec.interleaved(depth));
            let data = random_bytes(length, 1);
            let checksum = XxHash3_64::oneshot_with_seed(length as u64, &data).to_le_bytes();
            let sent = codec.encode(&data).unwrap();
            assert!(
                sent == plain.encode(&[&data[..], &checksum].concat()).unwrap(),
                "{name}, {length}, {depth}"
            );
            assert_eq!(codec.data_len(sent.len()), Ok(length));

            // The checksum is protected like any other byte.
            for offset in [length.saturating_sub(1), length, length + 7, sent.len() - 3] {
                let mut packet = sent.clone();
                packet[offset] ^= 0x10;
                assert_eq!(
                    codec.correct(&mut packet, &[]).unwrap().0,
                    data,
                    "{name}, {length}, {depth}"
                );
            }
        }
    }
}

/// Each of these passes for a codeword at some length, and the unchecked packets show that it does.
#[test]
fn regular_damage_gives_the_right_data_or_an_error() {
    let kinds: [fn(usize, u8) -> u8; 5] = [
        |_, _| 0,
        |_, _| 0xFF,
        |_, byte| !byte,
        |at, _| b"\xAA\x55"[at % 2],
        |at, byte| byte ^ b"sync"[at % 4],
    ];
    for name in Preset::ALL.iter().map(Preset::to_string).chain(["hermitian:q=2,G=3Q".into()]) {
        let (mut codec, mut plain) = (checked(&name), name.parse::<Codec>().unwrap());
        let (length, mut passed_unchecked) = (codec.code().k().max(40) - 8, 0);
        for data in [random_bytes(length, 2), vec![0; length], vec![0xFF; length]] {
            let sent = codec.encode(&data).unwrap();
            let ends =
                [320, 512, 1024, 2048].into_iter().chain((1..=8).map(|part| sent.len() * part / 8));
            let ranges = ends.flat_map(|len| {
                [0, 512].map(|start| start.min(sent.len())..sent.len().min(start + len))
            });
            for (range, damage) in ranges.flat_map(|range| kinds.map(|kind| (range.clone(), kind)))
            {
                let mut packet = sent.clone();
                range.clone().for_each(|at| packet[at] = damage(at, packet[at]));
                passed_unchecked +=
                    usize::from(plain.decode(&packet).is_ok_and(|found| found[..length] != data));
                let received = packet.clone();
                match codec.correct(&mut packet, &[]) {
                    Ok((found, _)) => assert!(found == data, "{name}, {range:?}"),
                    Err(error) => {
                        assert!(matches!(error, Error::Undecodable { .. }) && packet == received)
                    }
                }
            }
        }
        assert!(passed_unchecked > 0, "{name}");
    }
}

#[test]
fn a_packet_of_another_length_or_kind_is_refused() {
    let (mut codec, mut plain) = (checked("short"), "short".parse::<Codec>().unwrap());
    let is_undecodable = |result| matches!(result, Err(Error::Undecodable { .. }));
    assert!(is_undecodable(codec.decode(&plain.encode(&[5; 100]).unwrap())));
    assert!(codec.decode(&[]).unwrap_err().to_string().contains("such as 40"));
    // Zeros that join a short block leave it a codeword.
    let packet = codec.encode(b"data").unwrap();
    let longer = [&packet[..12], &[0; 3], &packet[12..]].concat();
    assert!(plain.decode(&longer).is_ok() && is_undecodable(codec.decode(&longer)));
}

#[test]
fn a_checked_frame_fits_a_datagram_and_allocates_nothing() {
    let (mut codec, mut packet) = (checked("frame").clone(), [7; 1472]);
    assert_eq!((codec.capacity(1472), codec.encoded_len(1080)), (1080, 1472));
    let allocations = allocation_counter::measure(|| {
        let (data, parity) = packet.split_at_mut(1080);
        codec.encode_parity(data, parity).unwrap();
        packet[1000..1132].iter_mut().for_each(|byte| *byte ^= 0xFF);
        assert_eq!(codec.correct(&mut packet, &[1000, 1001]).unwrap().0, [7; 1080]);
        packet.fill(0);
        assert!(codec.correct(&mut packet, &[]).is_err());
    });
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn a_stopped_codec_fails_and_changes_nothing() {
    let mut codec = checked("link");
    let mut packet = codec.encode(b"data").unwrap();
    packet[0] = 0;
    let stop = agcodes_threads::Stop::settable();
    stop.set();
    codec.stop_on(stop);
    for error in [codec.encode(b"data").unwrap_err(), codec.correct(&mut packet, &[]).unwrap_err()]
    {
        assert!(error.to_string().contains("interrupted"), "{error}");
    }
    assert_eq!(packet[0], 0);
}

#[test]
fn a_refusal_names_a_wrong_length_as_a_cause() {
    let mut codec = checked("frame");
    let packet = codec.encode(&random_bytes(500, 1)).unwrap();
    let short = &packet[..packet.len() - 1];
    let bits = short.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    let llrs: Vec<f32> = bits.map(|bit| 1.0 - 2.0 * f32::from(bit)).collect();
    let soft = codec.decode_llrs(&llrs, agcodes_core::Strategy::GMD).unwrap_err();
    for error in [codec.decode(short).unwrap_err(), soft] {
        assert!(matches!(error, Error::Undecodable { packet_len: Some(891), .. }), "{error:?}");
        assert!(error.to_string().contains("its length of 891 bytes is not the length"), "{error}");
    }
}
