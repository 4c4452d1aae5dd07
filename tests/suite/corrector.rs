//! The corrector, with every strategy on every kind of input. The tests take the strategies from the
//! library's table, so they cover a new one by themselves.

use agcodes::{Certainty, Code, Corrector, Error, Outcome, Refusal, SideInfo, Strategy};
use agcodes_core::internal::{Input, StrategyInternals};
use rand::RngExt;

use crate::common::*;

/// A damaged word, with side information of each kind that agrees with the damage more or less.
struct Received {
    sent: Vec<u16>,
    word: Vec<u16>,
    erasures: Vec<usize>,
    flags: Vec<bool>,
    reliabilities: Vec<f32>,
    runners_up: Vec<u16>,
    llrs: Vec<f32>,
}

impl Received {
    /// The soft values are small whole numbers, so that codewords often tie exactly.
    fn new(code: &Code, errors: usize, erased: usize, rng: &mut Rng) -> Self {
        let (n, bits) = (code.n(), code.field().degree());
        let sent = code.encode(&random_symbols::<u16>(code, code.k(), rng)).unwrap();
        let positions = Damage::new(code).positions(Pattern::Random, rng);
        let mut word = sent.clone();
        Damage::new(code).add_random(&mut word, &positions[..(errors + erased).min(n)], rng);
        let erasures = positions[..erased].to_vec();
        let mut strength = |is_right: bool| rng.random_range(0..=2 + 2 * u8::from(is_right)).into();
        let reliabilities = (0..n).map(|at| strength(word[at] == sent[at])).collect();
        let mut llr = |bit: usize| {
            let [got, right] =
                [&word, &sent].map(|word| word[bit / bits] >> (bits - 1 - bit % bits) & 1);
            (strength(got == right) + 0.5) * if got == 1 { -1.0 } else { 1.0 }
        };
        let llrs = (0..n * bits).map(&mut llr).collect();
        let second = |at: usize| if word[at] == sent[at] { word[at] ^ 1 } else { sent[at] };
        let (flags, runners_up) =
            ((0..n).map(|at| erasures.contains(&at)).collect(), (0..n).map(second).collect());
        Self { sent, word, erasures, flags, reliabilities, runners_up, llrs }
    }

    fn inputs(&self) -> [SideInfo<'_, u16>; 6] {
        [
            SideInfo::None,
            SideInfo::Erasures(&self.erasures),
            SideInfo::ErasureFlags(&self.flags),
            SideInfo::Reliabilities(&self.reliabilities),
            SideInfo::RunnersUp(&self.runners_up, &self.reliabilities),
            SideInfo::Llrs(&self.llrs),
        ]
    }

    /// How badly a codeword fits, as the documentation of `Certainty` defines it.
    fn misfit(&self, input: SideInfo<u16>, codeword: &[u16]) -> f32 {
        let bits = self.llrs.len() / codeword.len();
        let cost = |at: usize| match input {
            _ if codeword[at] == self.word[at] => 0.0,
            SideInfo::None => 1.0,
            SideInfo::Erasures(_) | SideInfo::ErasureFlags(_) => f32::from(!self.flags[at]),
            SideInfo::Llrs(llrs) => {
                let is_flipped = |bit: &usize| (codeword[at] ^ self.word[at]) >> bit & 1 == 1;
                (0..bits).filter(is_flipped).map(|bit| llrs[(at + 1) * bits - 1 - bit].abs()).sum()
            }
            _ => self.reliabilities[at],
        };
        (0..codeword.len()).map(cost).sum()
    }
}

fn all_codewords(code: &Code) -> Vec<u16> {
    let (q, k) = (code.field().order(), code.k() as u32);
    let digits = |index: usize| (0..k).map(move |place| (index / q.pow(place) % q) as u16);
    code.encode_batch(&(0..q.pow(k)).flat_map(digits).collect::<Vec<_>>()).unwrap()
}

#[test]
fn proven_means_that_every_other_codeword_fits_worse() {
    let rng = &mut rng(1);
    let (mut proven, mut likely, mut ties, mut names) = (0, 0, 0, Vec::new());
    for name in [
        "hermitian:q=2,G=3Q",
        "line:q=8,k=2",
        "hermitian:q=4,k=3,shorten=1,puncture=2",
        "line:q=16,G=[x^3+x+1]-Q,dual,subfield=2",
    ] {
        let (code, n) = (code(name), code(name).n());
        let codewords = all_codewords(&code);
        for mut corrector in correctors(&code) {
            names.push(corrector.strategy().to_string());
            for _ in 0..20 * rounds() {
                let (errors, erased) =
                    (rng.random_range(0..=n * 2 / 3), rng.random_range(0..n / 3));
                let received = Received::new(&code, errors, erased, rng);
                for input in received.inputs() {
                    let mut word = received.word.clone();
                    let result = corrector.correct(&mut word, input);
                    let context = format!("{corrector:?}, {:?}, {input:?}", received.word);
                    let Ok(outcome) = result else {
                        assert!(word == received.word, "{context}");
                        let Err(Error::Undecodable { refusal, .. }) = result else {
                            panic!("{context}")
                        };
                        ties += usize::from(refusal == Refusal::Tie);
                        continue;
                    };
                    assert_eq!(outcome.corrected(), distance(&word, &received.word), "{context}");
                    assert!(codewords.chunks(n).any(|codeword| codeword == word), "{context}");
                    let misfit = received.misfit(input, &word);
                    let rivals = codewords.chunks(n).filter(|&other| other != word);
                    let is_best =
                        rivals.into_iter().all(|other| received.misfit(input, other) > misfit);
                    let is_proven = outcome.certainty() == Certainty::Proven;
                    assert!(is_best || !is_proven, "{context}");
                    *(if is_proven { &mut proven } else { &mut likely }) += 1;
                }
            }
        }
    }
    assert!(proven > 500 && likely > 100 && ties > 5, "{proven}, {likely}, {ties}");
    for strategy in ["hard", "gmd", "chase", "osd", "fill", "bursts", "list"] {
        assert!(names.iter().any(|name| name.starts_with(strategy)), "{strategy} never ran");
    }
}

#[test]
fn every_strategy_proves_a_hard_word_within_the_radius() {
    let (code, rng) = (code("hermitian:q=4,k=20"), &mut rng(2));
    for mut corrector in correctors(&code) {
        // A list at the code's full reach leaves no room for erasures, and filling none for errors.
        let damage: &[_] = match corrector.strategy().input() {
            Input::Errors => &[(0, 0), (19, 0)],
            Input::Erasures => &[(0, 0), (0, 38)],
            _ => &[(0, 0), (19, 0), (9, 20), (0, 38)],
        };
        for &(errors, erased) in damage {
            let received = Received::new(&code, errors, erased, rng);
            let mut word = received.word.clone();
            let outcome = corrector.correct(&mut word, SideInfo::Erasures(&received.erasures));
            assert_eq!(
                outcome.map(|found| found.certainty()),
                Ok(Certainty::Proven),
                "{corrector:?}"
            );
            assert!(word == received.sent, "{corrector:?}");
            let changes = corrector.corrections().iter().map(|change| change.position());
            assert!(changes.eq((0..64).filter(|&at| word[at] != received.word[at])));
        }
    }
}

#[test]
fn a_batch_and_a_list_agree_with_one_word_at_a_time() {
    let (code, rng) = (code("hermitian:q=4,k=8,shorten=2"), &mut rng(3));
    let n = code.n();
    let batch: Vec<_> =
        (0..12).map(|index| Received::new(&code, 4 * (index % 10), index / 4, rng)).collect();
    fn joined<T: Clone>(batch: &[Received], part: fn(&Received) -> &Vec<T>) -> Vec<T> {
        batch.iter().flat_map(|received| part(received).clone()).collect()
    }
    let flags = joined(&batch, |received| &received.flags);
    let whole = Received {
        sent: Vec::new(),
        word: joined(&batch, |received| &received.word),
        erasures: (0..flags.len()).rev().filter(|&at| flags[at]).collect(),
        flags,
        reliabilities: joined(&batch, |received| &received.reliabilities),
        runners_up: joined(&batch, |received| &received.runners_up),
        llrs: joined(&batch, |received| &received.llrs),
    };
    for strategy in Strategy::examples(code.radius() + 3) {
        let mut corrector = Corrector::new(&code, strategy).unwrap();
        let mut clone = corrector.clone();
        for (kind, input) in whole.inputs().into_iter().enumerate() {
            let mut words = whole.word.clone();
            let outcomes = pool(3).install(|| clone.correct_batch(&mut words, input)).unwrap();
            let lists = pool(3).install(|| clone.list_batch(&whole.word, input)).unwrap();
            for (index, received) in batch.iter().enumerate() {
                let (mut word, input) = (received.word.clone(), received.inputs()[kind]);
                let outcome = corrector.correct(&mut word, input).map_err(refusal);
                assert_eq!((outcome, &word[..]), (outcomes[index], &words[index * n..][..n]));
                let list = corrector.list(&received.word, input).map_err(refusal);
                assert_eq!(list, lists[index], "{strategy}");
                if let Ok(outcome) = outcome {
                    let (first, listed) = &list.unwrap()[0];
                    assert_eq!((first, listed.corrected()), (&word, outcome.corrected()));
                }
            }
        }
    }
}

fn refusal(error: Error) -> Refusal {
    let Error::Undecodable { refusal, .. } = error else { panic!("{error}") };
    refusal
}

#[test]
fn a_tie_is_refused_and_listed_and_soft_input_breaks_it() {
    let mut corrector = Corrector::new(&code("line:q=8,k=1"), Strategy::list(4)).unwrap();
    let received = [2u8, 2, 2, 2, 5, 5, 5, 5];
    let mut word = received;
    assert_eq!(corrector.correct(&mut word, SideInfo::None).map_err(refusal), Err(Refusal::Tie));
    assert!(corrector.corrections().is_empty());
    let list = corrector.list(&received, SideInfo::None).unwrap();
    let summary = list.iter().map(|(codeword, outcome)| (codeword[0], outcome.certainty()));
    assert!(summary.eq([(2, Certainty::Likely), (5, Certainty::Likely)]));

    let reliabilities = [0.5, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];
    corrector.correct(&mut word, SideInfo::Reliabilities(&reliabilities)).unwrap();
    assert_eq!(word, [5; 8]);
}

#[test]
fn filling_takes_soft_values_of_zero_as_erasures() {
    let code = code("hermitian:q=4,k=32");
    let sent = code.encode(&[7u8; 32]).unwrap();
    let mut llrs: Vec<f32> = (0..256)
        .map(|bit| if sent[bit / 4] >> (3 - bit % 4) & 1 == 1 { -1.0 } else { 1.0 })
        .collect();
    (0..30).for_each(|index| llrs[index * 7 % 64 * 4 + 1] = 0.0);
    let mut word = [0u8; 64];
    Corrector::new(&code, Strategy::FILL)
        .unwrap()
        .correct(&mut word, SideInfo::Llrs(&llrs))
        .unwrap();
    assert_eq!(word[..], sent);
}

/// Words of other types, and words with markers at their erasures, are decoded in a copy.
#[test]
fn a_copied_word_changes_only_on_success() {
    let mut corrector = Corrector::new(&code("hermitian:q=2,G=3Q"), Strategy::HARD).unwrap();
    let (good, bad) = ([-1, 0, 2, 3, 1, -1, 0, 2], [-1, -1, -1, -1, -1, 0, 0, 1]);
    let mut words: Vec<i32> = [good, bad].concat();
    let flags: Vec<bool> = words.iter().map(|&symbol| symbol < 0).collect();
    let outcomes = corrector.correct_batch(&mut words, SideInfo::ErasureFlags(&flags)).unwrap();
    let counts: Vec<_> =
        outcomes.iter().map(|found| found.as_ref().map(Outcome::corrected)).collect();
    assert_eq!(counts, [Ok(2), Err(&Refusal::PastRadius)]);
    assert_eq!(words, [[1, 0, 2, 3, 1, 0, 0, 1], bad].concat());
}

#[test]
fn each_misuse_has_its_own_error() {
    let mut corrector = Corrector::new(&code("hermitian:q=2,G=3Q"), Strategy::GMD).unwrap();
    let mut refuse = |input: SideInfo<u8>| {
        let mut word = [1, 0, 0, 0, 0, 0, 0, 0];
        let error = corrector.correct(&mut word, input).unwrap_err();
        assert_eq!(word[0], 1);
        error
    };
    let mut values = [1.0; 16];
    (values[2], values[12]) = (-1.0, f32::NAN);
    use SideInfo::*;
    assert!(matches!(refuse(Erasures(&[8])), Error::Position { position: 8, n: 8, .. }));
    assert!(matches!(refuse(ErasureFlags(&[true])), Error::Length { found: 1, .. }));
    assert!(matches!(refuse(Reliabilities(&values)), Error::Length { found: 16, .. }));
    assert!(matches!(refuse(Reliabilities(&values[..8])), Error::Reliability { position: 2, .. }));
    assert!(matches!(refuse(RunnersUp(&[4; 8], &[1.0; 8])), Error::Symbol { value: 4, .. }));
    assert!(matches!(refuse(Llrs(&values[..8])), Error::LlrCount { expected: 16, .. }));
    assert!(matches!(refuse(Llrs(&values)), Error::Llr { position: 12, .. }));
    let mut odd = Corrector::new(&code("line:q=7,k=3"), Strategy::GMD).unwrap();
    assert!(matches!(odd.correct(&mut [0u8; 7], Llrs(&[1.0; 7])), Err(Error::LlrField { .. })));

    // A strategy that does not suit the code leaves the old one in place.
    assert!(odd.set_strategy(Strategy::osd(1).unwrap()).is_err());
    assert_eq!(odd.strategy(), Strategy::GMD);
    assert!(odd.correct(&mut [0u8; 7], None).is_ok());
}

#[test]
fn only_hard_decoding_blames_the_radius() {
    let (code, rng) = (code("hermitian:q=4,k=32"), &mut rng(4));
    let noise = random_symbols::<u16>(&code, 64, rng);
    for strategy in Strategy::examples(13) {
        let result =
            Corrector::new(&code, strategy).unwrap().correct(&mut noise.clone(), SideInfo::None);
        let message = result.unwrap_err().to_string();
        let has_own_words = strategy != Strategy::HARD;
        assert_ne!(message.contains("2 × errors + erasures"), has_own_words, "{message}");
    }
}

#[test]
fn an_unknown_key_is_named_with_the_strategy_s_own() {
    for (name, expected) in [("osd:x=1", "order, for osd"), ("hard:x=1", "none, for hard")] {
        let message = name.parse::<Strategy>().unwrap_err().to_string();
        assert_eq!(message, format!("invalid strategy's key `x`: expected {expected}"));
    }
}

#[test]
fn every_name_reads_back_and_the_constants_are_patterns() {
    for strategy in Strategy::examples(5) {
        assert_eq!(strategy.to_string().parse(), Ok(strategy));
        assert!(Strategy::names().contains(strategy.to_string().split(':').next().unwrap()));
    }
    assert!(matches!("Chase: trials=32".parse(), Ok(Strategy::CHASE)));
}
