//! Reused decoders on noise: they agree, give only codewords within the radius, and
//! carry nothing over to the next word.
#![no_main]

use std::cell::RefCell;

use agcodes::{Code, Corrector, Decoder, DecoderKind, Error, ListDecoder, SideInfo};

const CODES: [&str; 14] = [
    "hermitian:q=2,G=3Q",
    "hermitian:q=3,G=4Q",
    "hermitian:q=4,k=32",
    "hermitian:q=4,G=-3P+62Q",
    "hermitian:q=4,k=40,shorten=7,puncture=3",
    "suzuki:q=8,improved=9",
    "suzuki:q=8,G=P+27Q,dual",
    "norm-trace:q=2,r=3,improved-dual=7",
    "klein:G=12Q",
    "klein:G=8P+0Q+0R,dual",
    "line:q=13,k=5",
    "line:q=512,k=10,points=40-3",
    "plane:field=11,eq=y^2=x^5+4,G=7Q",
    "reed-muller:q=3,m=3,r=2",
];

thread_local! {
    static DECODERS: RefCell<[[Decoder; 2]; CODES.len()]> = RefCell::new(CODES.map(|name| {
        let code: Code = name.parse().unwrap();
        [DecoderKind::Fast, DecoderKind::Matrix].map(|kind| Decoder::new(&code, kind).unwrap())
    }));
}

/// Each method gives only codewords, and the one sent wherever it promises to.
fn check_past_the_radius(
    decoder: &mut Decoder,
    sent: &[u16],
    received: &[u16],
    erasures: &[usize],
) {
    let code = decoder.code().clone();
    let is_codeword = |word: &[u16]| code.syndromes(word).unwrap().iter().all(|&s| s == 0);
    let is_wrong = |&at: &usize| sent[at] != received[at] && !erasures.contains(&at);
    let errors = (0..code.n()).filter(is_wrong).count();
    let mut word = received.to_vec();
    match decoder.fill(&mut word, erasures) {
        Ok(_) => assert!(is_codeword(&word) && (errors > 0 || word == sent)),
        Err(_) => assert!(word == received),
    }
    let mut word = received.to_vec();
    let is_mended = decoder.correct_bursts(&mut word, erasures).is_ok();
    assert!(if is_mended { is_codeword(&word) } else { word == received });
    if let Ok(mut lister) = ListDecoder::new(&code, errors)
        && lister.parameters().is_none_or(|(multiplicity, _)| multiplicity < 4)
        && (erasures.is_empty() || code.n() < 32)
        && let Ok(list) = lister.decode(received, erasures)
    {
        assert!(list.iter().all(|word| is_codeword(word)) && list.iter().any(|word| word == sent));
    }
}

/// Whatever the soft values are, a strategy gives a codeword, or an error and the word as it was.
fn check_soft_input(code: &Code, received: &[u16], bytes: &[u8]) {
    let [choice, values @ ..] = bytes else { return };
    let names = ["hard", "fill", "bursts", "list:errors=1", "gmd", "chase:trials=8", "osd:order=1"];
    let strategy = names[usize::from(*choice) % names.len()].parse().unwrap();
    let Ok(mut corrector) = Corrector::new(code, strategy) else { return };
    let real = |&byte: &u8| match byte {
        0 => f32::INFINITY,
        1 => f32::MIN_POSITIVE,
        _ => f32::from(byte as i8 / 8),
    };
    let llrs: Vec<f32> =
        values.iter().map(real).cycle().take(code.n() * code.field().degree()).collect();
    let reliabilities: Vec<f32> = llrs.iter().take(code.n()).map(|llr| llr.abs()).collect();
    let runners_up: Vec<u16> = received.iter().rev().copied().collect();
    for side_info in [
        SideInfo::None,
        SideInfo::Llrs(&llrs),
        SideInfo::Reliabilities(&reliabilities),
        SideInfo::RunnersUp(&runners_up, &reliabilities),
    ] {
        let mut word = received.to_vec();
        match corrector.correct(&mut word, side_info) {
            Ok(_) => assert!(code.syndromes(&word).unwrap().iter().all(|&syndrome| syndrome == 0)),
            Err(error) => assert!(word == received && !matches!(error, Error::Build(_))),
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, damage @ ..] = bytes else { return };
    DECODERS.with_borrow_mut(|decoders| {
        let decoders = &mut decoders[usize::from(*choice) % CODES.len()];
        let code = decoders[0].code().clone();
        let (n, order) = (code.n(), code.field().order());
        let sent = code
            .encode(
                &(0..code.k())
                    .map(|i| (i * usize::from(*choice) % order) as u16)
                    .collect::<Vec<_>>(),
            )
            .unwrap();
        let (mut received, mut erasures) = (sent.clone(), Vec::new());
        for &[position, value] in damage.as_chunks().0 {
            received[usize::from(position) % n] = (usize::from(value) % order) as u16;
            erasures.extend((position >= 192).then_some(usize::from(position) % n));
        }
        let cost = |word: &[u16]| {
            (0..n)
                .map(|p| {
                    if erasures.contains(&p) { 1 } else { 2 * usize::from(word[p] != received[p]) }
                })
                .sum::<usize>()
        };
        let decode = |decoder: &mut Decoder| {
            let mut word = received.clone();
            (decoder.correct(&mut word, &erasures).is_ok(), word)
        };
        let (decoded, word) = decode(&mut code.decoder());
        decoders
            .iter_mut()
            .for_each(|decoder| assert_eq!(decode(decoder), (decoded, word.clone())));
        if decoded {
            assert!(
                code.syndromes(&word).unwrap().iter().all(|&syndrome| syndrome == 0)
                    && cost(&word) <= code.max_erasures()
            );
        } else {
            assert!(word == received && cost(&sent) > code.max_erasures());
        }
        check_past_the_radius(&mut decoders[0], &sent, &received, &erasures);
        check_soft_input(&code, &received, damage);
        if erasures.is_empty() {
            let mut batch = received.repeat(16);
            assert!(
                code.correct_batch(&mut batch).unwrap()[15].is_some() == decoded
                    && batch[15 * n..] == word
            );
        }
    });
});
