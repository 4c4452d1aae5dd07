//! The methods past the radius, each in turns with plain decoding or with Chase.

use std::time::Instant;

use agcodes::{
    Code, Codec, Decoder, ListDecoder,
    soft::{SoftDecoder, Strategy},
};
use agcodes_trials::{Pattern, Timing, Workload, random_symbols, rng};
use rand::RngExt;

use crate::{
    LINK, SLICE, code, figure, heading,
    ratios::{Run, decoding, decoding_with, measure},
    row,
};

/// Times `mend` on each damaged word in turn. It returns false for a word that it refuses, and any
/// other must come out as it was sent.
fn mending(
    code: &Code,
    (pattern, errors, erasures): (Pattern, usize, usize),
    mut mend: impl FnMut(&mut [u8], &[usize]) -> bool + Send + 'static,
) -> Run<'static> {
    let (n, work) = (code.n(), Workload::<u8>::new(code, 512, pattern, errors, erasures));
    let (mut word, mut next) = (vec![0; n], 0);
    Box::new(move || {
        Timing::of(work.message_bytes(), SLICE, |_| {
            next = (next + 1) % work.count();
            word.copy_from_slice(&work.received[next * n..][..n]);
            let start = Instant::now();
            let is_mended = mend(&mut word, &work.erasures[next]);
            let elapsed = start.elapsed();
            // Only as many erasures as checks may be dependent.
            let may_fail = erasures == n - work.message_bytes() as usize;
            assert!(if is_mended { word == work.sent[next * n..][..n] } else { may_fail });
            elapsed
        })
    })
}

fn listing(code: &Code, errors: usize) -> Run<'static> {
    let mut decoder = ListDecoder::new(code, errors).unwrap();
    mending(code, (Pattern::Random, errors, 0), move |word, _| {
        let list = decoder.decode(word, &[]).unwrap();
        list.first().map(|nearest| word.copy_from_slice(nearest)).is_some()
    })
}

/// Soft decoding of a code of rate 1/2 over GF(16), on BPSK in Gaussian noise. The words are so
/// many that the rare slow ones have their share.
fn soft(code: &Code, strategy: Strategy, decibels: f32) -> Run<'static> {
    const WORDS: usize = 8192;
    let (n, mut rng) = (code.n(), rng(0));
    let sent = code.encode_batch(&random_symbols::<u8>(code, WORDS * code.k(), &mut rng)).unwrap();
    let bits = sent.iter().flat_map(|symbol| (0..4).rev().map(move |bit| symbol >> bit & 1));
    let mut noise = || {
        let radius = (-2.0 * (1.0 - rng.random::<f32>()).ln()).sqrt();
        radius * (std::f32::consts::TAU * rng.random::<f32>()).cos() / 10f32.powf(decibels / 20.0)
    };
    let llrs: Vec<f32> = bits.map(|bit| 1.0 - 2.0 * f32::from(bit) + noise()).collect();
    let (mut decoder, mut word) = (SoftDecoder::new(code, strategy), vec![0u8; n]);
    Box::new(move || {
        Timing::of((WORDS * n / 4) as f64, SLICE, |_| {
            let start = Instant::now();
            let is_right = |&(llrs, sent): &(&[f32], &[u8])| {
                decoder.correct_llrs(llrs, &mut word).is_ok() && word == sent
            };
            let right = llrs.chunks(4 * n).zip(sent.chunks(n)).filter(is_right).count();
            assert!(3 * right > WORDS);
            start.elapsed()
        })
    })
}

/// Times the refusal of checked packets of one block, each after `damage`.
fn refusing(code: &Code, damage: impl Fn(&mut [u8])) -> Run<'static> {
    let (mut codec, mut rng) = (Codec::new(code).unwrap().checked(), rng(0));
    let length = codec.capacity(code.n());
    let mut packet = |_| {
        let mut packet = codec.encode(&random_symbols::<u8>(code, length, &mut rng)).unwrap();
        damage(&mut packet);
        packet
    };
    let (mut packets, mut next): (Vec<_>, _) = ((0..512).map(&mut packet).collect(), 0);
    let bytes = code.k() as f64;
    Box::new(move || {
        Timing::of(bytes, SLICE, |_| {
            next = (next + 1) % packets.len();
            let start = Instant::now();
            assert!(codec.correct(&mut packets[next], &[]).is_err());
            start.elapsed()
        })
    })
}

pub fn past_the_radius() {
    heading(&["Work", "µs a word", "Against", "Times as long"]);
    let compare = |name: &str, code: &Code, against: &str, ours: Run, other: Run| {
        let (rate, ratio) = measure(ours, other);
        let bytes = code.k() as f64 * (code.field().order() as f64).log2() / 8.0;
        row(&format!("{name} | {} | {against}", figure(bytes / rate)), [1.0 / ratio]);
    };
    let (link, small, low) = (code(LINK), code("hermitian:q=4,k=32"), code("hermitian:q=4,k=10"));
    let with_decoder = |case, mend: fn(&mut Decoder, &mut [u8], &[usize]) -> bool| {
        let mut decoder = link.decoder();
        mending(&link, case, move |word, erasures| mend(&mut decoder, word, erasures))
    };
    let filling = with_decoder((Pattern::Random, 0, 512), |decoder, word, erasures| {
        decoder.fill(word, erasures).is_ok()
    });
    let plain = decoding_with::<u8>(link.decoder(), Pattern::Random, 0, 392);
    compare("Link code, `fill` with 512 erasures", &link, "392 erasures", filling, plain);
    let burst = with_decoder((Pattern::Burst, 369, 0), |decoder, word, _| {
        decoder.correct_bursts(word, &[]).is_ok()
    });
    compare(
        "Link code, `bursts` with a burst of 369",
        &link,
        "196 random errors",
        burst,
        decoding(&link, 196),
    );
    let inverted =
        refusing(&link, |packet| packet[..400].iter_mut().for_each(|byte| *byte = !*byte));
    let noise = refusing(&link, <[u8]>::reverse);
    compare("Checked link packet, refusing 400 inverted bytes", &link, "noise", inverted, noise);
    for errors in [26, 28, 30] {
        let name = format!("`{low}`, `list:errors={errors}`");
        compare(&name, &low, "24 errors", listing(&low, errors), decoding(&low, 24));
    }
    let ordered = soft(&small, Strategy::osd(3).unwrap(), 3.5);
    let name = format!("`{small}` at 3.5 dB, `osd:order=3`");
    compare(&name, &small, "`chase`", ordered, soft(&small, Strategy::CHASE, 3.5));
}
