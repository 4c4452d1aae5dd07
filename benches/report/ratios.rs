//! Pairs of workloads, measured in turns. Each figure is the median over the turns.

use std::time::Instant;

use agcodes::{Backend, Code, Codec, Decoder, Symbol};
use agcodes_trials::{Pattern, Timing, Workload, random_symbols, rng};
use rand::seq::index::sample;

use crate::{LINK, SLICE, code, figure, heading, median, peer::Peer, pool, row};

const TURNS: usize = 41;
/// Enough for the slow routes to have their share. Codes longer than the link code get fewer.
const WORDS: usize = 512;

pub type Run<'a> = Box<dyn FnMut() -> Timing + Send + 'a>;

/// Our rate in MB/s, and its ratio to the other's.
pub fn measure(mut ours: Run, mut other: Run) -> (f64, f64) {
    let turns: Vec<_> = (0..TURNS).map(|_| (ours().mb_s(), other().mb_s())).collect();
    let rates = turns.iter().map(|(ours, _)| *ours);
    let ratios = turns.iter().map(|(ours, other)| ours / other);
    (median(rates.collect()), median(ratios.collect()))
}

fn compare(name: &str, against: &str, ours: Run, other: Run) {
    row(&format!("{name} | {against}"), [measure(ours, other).1]);
}

fn compare_with_rate(name: &str, against: &str, ours: Run, other: Run) {
    let (rate, ratio) = measure(ours, other);
    row(&format!("{name} | {} | {against}", figure(rate)), [ratio]);
}

pub fn decoding_with<S: Symbol + PartialEq>(
    mut decoder: Decoder,
    pattern: Pattern,
    errors: usize,
    erasures: usize,
) -> Run<'static> {
    let words = ((WORDS << 12) / decoder.code().n()).min(WORDS);
    let work = Workload::<S>::new(decoder.code(), words, pattern, errors, erasures);
    Box::new(move || work.time_decoding(&mut decoder, SLICE))
}

pub fn decoding(code: &Code, errors: usize) -> Run<'static> {
    decoding_with::<u8>(code.decoder(), Pattern::Random, errors, 0)
}

fn batch(name: &str, words: usize) -> Run<'static> {
    let code = code(name);
    let work = Workload::<u8>::new(&code, words, Pattern::Random, code.radius(), 0);
    Box::new(move || work.time_batch(SLICE))
}

fn peer_decoding(errors: usize) -> Run<'static> {
    let mut peer = Peer::new(errors);
    Box::new(move || peer.time_decoding(SLICE))
}

pub fn against_the_peer() {
    heading(&["Work", "MB/s", "Against `fec`", "Times as fast"]);
    let link = code(LINK);
    compare_with_rate(
        "Link code, 196 random errors",
        "16 errors",
        decoding(&link, 196),
        peer_decoding(16),
    );
    compare_with_rate(
        "Link code, 123 errors (3%)",
        "8 errors",
        decoding(&link, 123),
        peer_decoding(8),
    );
    let burst = decoding_with::<u8>(link.decoder(), Pattern::Burst, 196, 0);
    compare_with_rate("Link code, a burst of 196", "16 errors", burst, peer_decoding(16));
    compare_with_rate("Link code, 16 errors", "1 error", decoding(&link, 16), peer_decoding(1));
    compare_with_rate("Link code, clean", "clean", decoding(&link, 0), peer_decoding(0));
    let (work, mut peer) = (Workload::<u8>::new(&link, WORDS, Pattern::Random, 0, 0), Peer::new(0));
    compare_with_rate(
        "Link code, systematic encoding",
        "encoding",
        Box::new(|| work.time_encoding(SLICE)),
        Box::new(|| peer.time_encoding(SLICE)),
    );
    if let Ok(link) = link.with_backend(Backend::Avx2) {
        compare_with_rate(
            "Link code, 196 errors, AVX2 without GFNI",
            "16 errors",
            decoding(&link, 196),
            peer_decoding(16),
        );
        let clean = decoding(&link, 0);
        compare_with_rate("Link code, clean, AVX2 without GFNI", "clean", clean, peer_decoding(0));
    }
    compare_with_rate(
        "`hermitian:q=4,k=32`, 13 errors, batches",
        "16 errors",
        batch("hermitian:q=4,k=32", 4096),
        peer_decoding(16),
    );
    compare_with_rate(
        "`line:q=256,k=224`, 16 errors, batches",
        "16 errors",
        batch("line:q=256,k=224", 2048),
        peer_decoding(16),
    );
    compare_with_rate(
        "`line:q=256,k=224`, 16 errors, one word a call",
        "16 errors",
        decoding(&code("line:q=256,k=224"), 16),
        peer_decoding(16),
    );
}

pub fn threads() {
    heading(&["Work on 2 threads", "Against", "Times as fast"]);
    let long = code("hermitian:q=32,k=28672");
    let cases: [(&str, &dyn Fn() -> Run<'static>); 3] = [
        ("Link code, 196 errors, batches", &|| batch(LINK, 512)),
        ("Two unrelated jobs of the link code, for comparison", &side_by_side),
        ("One word of `hermitian:q=32,k=28672`", &|| {
            decoding_with::<u16>(long.decoder(), Pattern::Random, long.radius(), 0)
        }),
    ];
    for (name, run) in cases {
        let [two, one] = [2, 1].map(|threads| {
            let (pool, mut run) = (pool(threads), run());
            Box::new(move || pool.install(&mut run)) as Run
        });
        compare(name, "1 thread", two, one);
    }
}

/// One job for each thread of the pool, with nothing shared.
fn side_by_side() -> Run<'static> {
    let mut jobs = [0; 2].map(|_| decoding(&code(LINK), 196));
    Box::new(move || {
        let ([first, second], start) = (&mut jobs, Instant::now());
        let (first, second) = rayon::join(first, second);
        let elapsed = start.elapsed();
        Timing::of(3584.0 * (first.calls() + second.calls()) as f64, Default::default(), |_| {
            elapsed
        })
    })
}

pub fn variants() {
    heading(&["At the radius", "Against", "Times as fast"]);
    let link = code(LINK);
    for (errors, erasures) in [(0, 392), (98, 196)] {
        let run = decoding_with::<u8>(link.decoder(), Pattern::Random, errors, erasures);
        compare(
            &format!("Link code, {errors} errors and {erasures} erasures"),
            "196 errors",
            run,
            decoding(&link, 196),
        );
    }
    for name in [
        "hermitian:q=16,G=-8P+3700Q",
        "hermitian:q=16,G=-8P+4000Q",
        "hermitian:q=16,improved=100",
        "hermitian:q=16,improved-dual=60",
    ] {
        let variant = code(name);
        let one_point = code(&format!("hermitian:q=16,k={}", 4096 - (variant.n() - variant.k())));
        let [ours, other] = [&variant, &one_point].map(|code| decoding(code, code.radius()));
        compare(&format!("`{name}`"), &format!("`k={}`", one_point.k()), ours, other);
    }
}

/// Packets of one full block: decoding them with so many errors, or else encoding them.
fn packets_of(mut codec: Codec, errors: Option<usize>) -> Run<'static> {
    let (mut rng, len) = (rng(1), codec.code().n());
    let data_len = codec.capacity(len);
    let mut send = |_| {
        let data = random_symbols::<u8>(codec.code(), data_len, &mut rng);
        let sent = codec.encode(&data).unwrap();
        let mut received = sent.clone();
        sample(&mut rng, len, errors.unwrap_or(0))
            .into_iter()
            .for_each(|at| received[at] ^= 1 + (at % 255) as u8);
        received[data_len..].iter_mut().filter(|_| errors.is_none()).for_each(|byte| *byte = 0);
        (sent, received)
    };
    let (packets, mut packet) = (Vec::from_iter((0..WORDS).map(&mut send)), vec![0; len]);
    Box::new(move || {
        Timing::of(data_len as f64, SLICE, |call| {
            let (sent, received) = &packets[call % WORDS];
            packet.copy_from_slice(received);
            let (start, (data, parity)) = (Instant::now(), packet.split_at_mut(data_len));
            match errors {
                Some(_) => codec.correct(&mut packet, &[]).map(drop).unwrap(),
                None => codec.encode_parity(data, parity).unwrap(),
            }
            let elapsed = start.elapsed();
            assert!(packet == *sent);
            elapsed
        })
    })
}

pub fn packets() {
    heading(&["Preset", "Encoding", "Clean", "At the radius"]);
    for name in ["link", "frame", "short"] {
        let codec: Codec = name.parse().unwrap();
        let share = |errors| {
            measure(packets_of(codec.clone().checked(), errors), packets_of(codec.clone(), errors))
                .1
        };
        row(&format!("`{name}`"), [None, Some(0), Some(codec.code().radius())].map(share));
    }
}
