//! Whether what the steps say is true of the word that they are about.

use agcodes::Code;
use agcodes_lesson::Lesson;

use crate::steps;

/// Every error on the first five points of the paper's code, which takes all the ways past the
/// radius: a wrong majority, none at all, too many discrepancies and a wrong codeword.
#[test]
fn only_the_true_error_is_called_the_error_and_no_more_errors_are_proven_than_there_are() {
    let code: Code = "hermitian:q=2,G=3Q".parse().unwrap();
    let mut wrong_codewords = 0;
    for digits in 0..1 << 10 {
        let error: [u16; 8] = std::array::from_fn(|position| digits >> (2 * position) & 3);
        let weight = error.iter().filter(|&&value| value != 0).count();
        let steps = steps(&Lesson::of_transmission(&code, &[1, 1, 1], &error, &[]).unwrap());
        let says = |part: &str| steps.iter().any(|step| step.sentence.contains(part));
        // The distance is 5, so the decoder finds just the errors of weight up to 2.
        assert_eq!(says("That word is the error"), weight <= 2, "{error:?}");
        let is_misled = weight > 2 && !says("no codeword lies within the radius");
        assert_eq!(says(&format!("the true error changes {weight}.")), is_misled, "{error:?}");
        wrong_codewords += usize::from(is_misled);

        let wrong_vote = steps.iter().position(|step| step.sentence.contains("the true value is"));
        for step in &steps[wrong_vote.unwrap_or(steps.len())..] {
            assert!(!step.sentence.contains("proves"), "{error:?}: {}", step.sentence);
        }
    }
    assert!(wrong_codewords > 0);
}

#[test]
fn a_word_of_unknown_origin_gets_no_promise_that_depends_on_what_was_sent() {
    let code: Code = "hermitian:q=2,G=3Q".parse().unwrap();
    let page = |word: [u16; 8]| Lesson::of_word(&code, &word, &[]).unwrap().page();
    assert!(page([0, 0, 2, 1, 1, 0, 0, 1]).contains("takes that word for the error"));
    assert!(page([0, 0, 2, 1, 0, 0, 0, 1]).contains("if the earlier votes were right"));
}
