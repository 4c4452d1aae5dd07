//! A reusable encoder or decoder allocates nothing per word, not even for its first.

use crate::common::*;
use agcodes_trials::Workload;

#[test]
fn no_word_allocates() {
    for name in [
        "hermitian:q=16,k=3584",
        "hermitian:q=4,k=32,shorten=2,puncture=2",
        "suzuki:q=8,improved=9",
        "line:q=512,k=400",
    ] {
        let code = code(name);
        let (mut encoder, mut decoder, radius) = (code.encoder(), code.decoder(), code.radius());
        let (mut word, mut message) = (vec![0u16; code.n()], vec![0; code.k()]);
        for pattern in Pattern::ALL {
            for (errors, erased) in
                [(0, 0), (radius, 0), (radius + 1, 0), (radius / 2, radius), (0, 2 * radius)]
            {
                let work = Workload::<u16>::new(&code, 8, pattern, errors, erased);
                let counts = allocation_counter::measure(|| {
                    for (received, erasures) in work.received.chunks(code.n()).zip(&work.erasures) {
                        assert!(
                            decoder.decode(received, erasures, &mut message).is_ok()
                                || errors > radius
                        );
                        encoder.encode(&message, &mut word).unwrap();
                    }
                });
                assert_eq!(
                    counts.count_total, 0,
                    "{name}, {pattern:?}, {errors} errors, {erased} erasures"
                );
            }
        }
    }
}

/// The figures that the manual gives for bare metal.
#[test]
fn a_code_with_its_encoder_and_decoder_is_small() {
    for (name, most) in [("hermitian:q=16,k=3584", 2_000_000), ("hermitian:q=4,k=32", 100_000)] {
        let counts = allocation_counter::measure(|| {
            let code = code(name);
            drop((code.encoder(), code.decoder()));
        });
        println!("{name}: {} bytes", counts.bytes_max);
        assert!(counts.bytes_max < most, "{name}: {} bytes", counts.bytes_max);
    }
}
