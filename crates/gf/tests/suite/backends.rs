//! Which back ends there are. Every other test loops over those available, and so would pass with
//! the scalar one alone.

use agcodes_gf::Backend;

/// What the standard library says of this processor.
fn expected() -> Vec<Backend> {
    #[cfg(target_arch = "x86_64")]
    let vector_units = {
        use std::arch::is_x86_feature_detected as has;
        let avx512 = has!("avx512f") && has!("avx512bw") && has!("avx512vl");
        let permutes = has!("avx512vbmi") && has!("avx512vbmi2") && has!("bmi1") && has!("bmi2");
        [
            (Backend::Avx2, has!("avx2")),
            (Backend::Avx2Gfni, has!("avx2") && has!("gfni")),
            (Backend::Avx512Gfni, avx512 && permutes && has!("gfni")),
        ]
    };
    #[cfg(not(target_arch = "x86_64"))]
    let vector_units =
        [(Backend::Neon, cfg!(all(target_arch = "aarch64", target_endian = "little")))];
    let present = vector_units.into_iter().filter_map(|(backend, has)| has.then_some(backend));
    [Backend::Scalar].into_iter().chain(present).collect()
}

#[test]
#[cfg_attr(not(feature = "std"), ignore = "without std, the processor is not asked")]
fn every_back_end_that_the_processor_can_run_is_available() {
    assert_eq!(Backend::available().collect::<Vec<_>>(), expected());
    if std::env::var_os("AGCODES_SIMD").is_none() {
        assert_eq!(Backend::detect().ok(), expected().pop());
    }
}

#[test]
fn an_unknown_back_end_is_named_with_the_alternatives() {
    let message = "mmx".parse::<Backend>().unwrap_err().to_string();
    assert!(message.contains("`mmx`") && message.contains("scalar"), "{message}");
}
