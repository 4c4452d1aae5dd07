//! Which way a word goes. Every route gives the same answer, so only these tests notice if a fast
//! one is never taken.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeSet,
    sync::atomic::{AtomicUsize, Ordering},
};

use crate::common::*;
use agcodes::{Backend, Code, Corrector, DecoderKind, SideInfo, Strategy};
use agcodes_core::internal::CorrectorInternals;
use agcodes_decode::route::{Route, RouteReport};
use agcodes_trials::Workload;
use rayon::prelude::*;

const LINK: &str = "hermitian:q=16,k=3584";
const LONG: &str = "hermitian:q=32,k=30400";

fn hard(code: &Code) -> Corrector {
    Corrector::new(code, Strategy::HARD).unwrap()
}

/// Decodes some words, checks each answer, and tells how they went.
fn reports(
    code: &Code,
    words: usize,
    pattern: Pattern,
    errors: usize,
    erased: usize,
) -> Vec<RouteReport> {
    let (work, mut decoder) =
        (Workload::<u16>::new(code, words, pattern, errors, erased), hard(code));
    let words = work.received.chunks(code.n()).zip(work.sent.chunks(code.n())).zip(&work.erasures);
    let decode = |((received, sent), erasures): ((&[u16], &[u16]), &Vec<usize>)| {
        let mut word = received.to_vec();
        let is_within = 2 * errors + erased <= code.max_erasures();
        assert_eq!(
            decoder.correct(&mut word, SideInfo::Erasures(erasures)).is_ok(),
            is_within,
            "{code}"
        );
        assert!(word == if is_within { sent } else { received }, "{code}");
        decoder.route_report()
    };
    words.map(decode).collect()
}

#[test]
fn most_words_take_the_route_made_for_them() {
    use {Pattern::*, Route::*};
    let cases = [
        (LINK, Random, 0, 0, Clean),
        (LINK, Random, 16, 0, Symmetric),
        (LINK, Random, 196, 0, Symmetric),
        (LINK, Burst, 196, 0, Symmetric),
        (LINK, Random, 0, 392, Erasures),
        (LINK, Random, 150, 20, Banded),
        (LINK, Random, 98, 196, Banded),
        // Noise is refused on the rank alone, and a burst too long only by voting.
        (LINK, Random, 4096, 0, Symmetric),
        (LINK, Random, 4000, 20, Banded),
        (LINK, Burst, 197, 0, Voting),
        ("hermitian:q=16,G=-8P+3700Q", Random, 201, 0, Symmetric),
        ("hermitian:q=16,k=2560", Random, 708, 0, Banded),
        ("hermitian:q=16,k=2560", Random, 30, 0, Symmetric),
        ("suzuki:q=32,k=700", Random, 100, 0, Symmetric),
        ("hermitian:q=9,k=638", Random, 27, 0, Symmetric),
        ("plane:field=1024,eq=y^2+y=x^3,k=500", Random, 200, 0, Banded),
        // These locators have more zeros than the code can have erasures, and no formula yet.
        ("hermitian:q=16,k=4000", Random, 6, 0, Symmetric),
        ("hermitian:q=8,k=470", Random, 7, 0, Symmetric),
        ("reed-muller:q=2,m=6,r=2", Random, 7, 0, Matrix),
    ];
    for (name, pattern, errors, erased, route) in cases {
        let reports = reports(&code(name), 12, pattern, errors, erased);
        let is_expected = |report: &&RouteReport| {
            (report.route, report.votes > 0, report.voted_afresh) == (route, route == Voting, false)
        };
        assert!(reports.iter().filter(is_expected).count() >= 10, "{name}, {errors}: {reports:?}");
    }
}

#[test]
fn a_radius_past_the_known_syndromes_takes_votes() {
    for (name, voted_afresh) in [("hermitian:q=16,k=4020", false), ("hermitian:q=4,k=56", true)] {
        let code = code(name);
        let of_pattern = |pattern| reports(&code, 20, pattern, code.radius(), 0);
        let has_voted = |report: RouteReport| {
            (report.route, report.votes > 0, report.voted_afresh)
                == (Route::Voting, true, voted_afresh)
        };
        assert!(Pattern::ALL.into_iter().flat_map(of_pattern).any(has_voted), "{name}");
    }
}

#[test]
fn the_line_skips_the_banded_elimination() {
    for report in reports(&code("line:q=4096,k=3000"), 3, Pattern::Random, 548, 0) {
        assert_eq!((report.route, report.votes, report.voted_afresh), (Route::Voting, 0, true));
    }
}

/// In GF(16) one square in sixteen is singular, which must cost a block and not the word.
#[test]
fn singular_squares_stay_in_the_elimination() {
    let reports = reports(&code("hermitian:q=4,k=10"), 400, Pattern::Random, 24, 0);
    assert!(reports.iter().filter(|report| report.route == Route::Symmetric).count() >= 385);
}

/// Equal errors on the 32 fibres over a subspace have syndromes of 0 up to degree 750, and then one
/// long band.
#[test]
fn a_band_too_wide_for_its_space_goes_to_voting() {
    let code = code("hermitian:q=16,k=2000");
    let (mut word, mut decoder) = (vec![0u8; code.n()], hard(&code));
    word[512..1024].fill(7);
    assert_eq!(
        decoder.correct(&mut word, SideInfo::None).map(|outcome| outcome.corrected()),
        Ok(512)
    );
    assert_eq!(
        (decoder.route_report().route, decoder.route_report().voted_afresh),
        (Route::Voting, true)
    );
}

#[test]
fn the_matrix_decoder_takes_over_where_asked_or_needed() {
    let code = code("suzuki:q=8,G=P+27Q,dual");
    let routes =
        Pattern::ALL.into_iter().flat_map(|pattern| reports(&code, 400, pattern, code.radius(), 0));
    let routes: BTreeSet<_> = routes.map(|report| report.route).collect();
    assert!(routes.contains(&Route::Matrix) && routes.len() > 1, "{routes:?}");

    let mut decoder = Corrector::with_kind(&code, Strategy::HARD, DecoderKind::Matrix).unwrap();
    decoder.correct(&mut vec![0u8; code.n()], SideInfo::None).unwrap();
    assert_eq!(decoder.route_report().route, Route::Matrix);
}

#[test]
fn batches_of_short_words_go_in_lanes() {
    for backend in Backend::available() {
        for (name, words, in_lanes) in [
            ("hermitian:q=4,k=32", 100, backend != Backend::Scalar),
            ("hermitian:q=4,k=32", 8, false),
            ("hermitian:q=4,k=32,shorten=1", 100, false),
            ("hermitian:q=8,k=480", 20, false),
        ] {
            let code = on_backend(&code(name), backend);
            let mut work = Workload::<u8>::new(&code, words, Pattern::Random, code.radius(), 0);
            let mut corrector = hard(&code);
            corrector.correct_batch(&mut work.received, SideInfo::None).unwrap();
            let count = corrector.words_settled_in_lanes();
            assert!(work.received == work.sent);
            assert_eq!(count, if in_lanes { words } else { 0 }, "{name}, {backend}");
        }
    }
}

/// This code's radius needs votes at a second point, which the lanes do not take.
#[test]
fn words_that_the_lanes_leave_open_are_decoded_one_by_one() {
    let code = code("suzuki:q=8,G=P+27Q,dual");
    let (mut corrector, mut words, mut settled) = (hard(&code), 0, 0);
    for pattern in Pattern::ALL {
        let mut work = Workload::<u8>::new(&code, 400, pattern, code.radius(), 0);
        corrector.correct_batch(&mut work.received, SideInfo::None).unwrap();
        assert!(work.received == work.sent);
        words += 400;
        settled += corrector.words_settled_in_lanes();
    }
    assert!(settled < words && (settled > 0 || code.backend() == Backend::Scalar), "{settled}");
}

#[test]
#[cfg_attr(not(feature = "rayon"), ignore = "a word is shared only among threads")]
fn only_a_long_word_with_threads_to_spare_forks() {
    let (long, link) = (code(LONG), code(LINK));
    let radius = long.radius();
    let cases = [
        (Pattern::Random, radius, 0),
        (Pattern::Random, radius + 1, 0),
        (Pattern::Random, radius / 2, 100),
        (Pattern::Lines, radius, 0),
        (Pattern::BurstAndRandom, radius, 0),
        (Pattern::Burst, radius + 1, 0),
    ];
    for (pattern, errors, erased) in cases {
        let [alone, shared] = [1, 3]
            .map(|threads| pool(threads).install(|| reports(&long, 1, pattern, errors, erased)[0]));
        assert!(shared.forks > 0, "{pattern:?}, {errors}");
        assert_eq!(alone, RouteReport { forks: 0, voting_forks: 0, ..shared });
        let votes_long = (pattern, errors) == (Pattern::Burst, radius + 1);
        assert!(!votes_long || shared.voting_forks > 0 && alone.computed_ahead > 0, "{shared:?}");
    }
    assert_eq!(pool(3).install(|| reports(&link, 1, Pattern::Random, 150, 20))[0].forks, 0);
}

/// Runs `work` in many rayon tasks, and tells how many were ever on one thread's stack at once.
fn deepest_nesting(tasks: usize, work: impl Fn(usize) + Sync) -> usize {
    thread_local! {
        static DEPTH: Cell<usize> = const { Cell::new(0) };
    }
    let deepest = AtomicUsize::new(0);
    pool(8).scope(|scope| {
        for task in 0..tasks {
            let (work, deepest) = (&work, &deepest);
            scope.spawn(move |_| {
                DEPTH.set(DEPTH.get() + 1);
                deepest.fetch_max(DEPTH.get(), Ordering::Relaxed);
                work(task);
                DEPTH.set(DEPTH.get() - 1);
            });
        }
    });
    deepest.into_inner()
}

fn decode_reed_muller_in_tasks(tasks: usize) {
    let code = code("reed-muller:q=2,m=8,r=6");
    let decode = |task: usize| {
        let mut word = [0u8; 256];
        word[task % 256] = 1;
        assert_eq!(code.decode(&word).unwrap(), [0; 247]);
    };
    assert_eq!(deepest_nesting(tasks, decode), 1);
}

#[test]
fn a_task_that_decodes_takes_up_no_other() {
    decode_reed_muller_in_tasks(200);
}

#[test]
#[ignore = "a long run"]
fn fifty_thousand_tasks_decode() {
    decode_reed_muller_in_tasks(50_000);
}

#[test]
fn a_task_with_a_batch_takes_up_one_other_at_most() {
    let code = code("line:q=256,k=224");
    let decode = |_| assert_eq!(code.correct_batch(&mut [0u8; 256 * 192]).unwrap(), [Some(0); 192]);
    assert!(deepest_nesting(400, decode) <= 2);
}

#[test]
#[cfg_attr(not(feature = "rayon"), ignore = "a word is shared only among threads")]
fn a_thread_local_decoder_is_never_entered_twice() {
    thread_local! {
        static DECODER: RefCell<Option<Corrector>> = const { RefCell::new(None) };
    }
    let code = code(LONG);
    let work = Workload::<u16>::new(&code, 1, Pattern::Random, code.radius(), 0);
    let decode = |_| {
        DECODER.with_borrow_mut(|decoder| {
            let (decoder, mut word) =
                (decoder.get_or_insert_with(|| hard(&code)), work.received.clone());
            decoder.correct(&mut word, SideInfo::None).unwrap();
            assert!(word == work.sent);
            decoder.route_report().forks
        })
    };
    assert!(
        pool(4).install(|| (0..24).into_par_iter().with_max_len(1).map(decode).sum::<usize>()) > 0
    );
}
