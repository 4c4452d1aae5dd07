//! The steps' sentences and pictures. `web/tests` sees them in a browser.

mod notebook;
mod wording;

use agcodes::Code;
use agcodes_lesson::{Lesson, LessonStep, code_page};
use notebook::images;

fn steps(lesson: &Lesson) -> Vec<LessonStep> {
    (0..lesson.steps()).map(|index| lesson.step(index, false)).collect()
}

/// All that is said about an error in the code of the paper's example.
fn story(error: [u16; 8], erasures: &[usize]) -> String {
    let code: Code = "hermitian:q=2,G=3Q".parse().unwrap();
    let lesson = Lesson::of_transmission(&code, &[1, 1, 1], &error, erasures).unwrap();
    steps(&lesson).iter().map(|step| format!("{}\n{}\n", step.sentence, step.figure)).collect()
}

#[track_caller]
fn assert_in_order(mut text: &str, parts: &[&str]) {
    for part in parts {
        text = text.split_once(part).unwrap_or_else(|| panic!("no `{part}` in: {text}")).1;
    }
}

/// Munuera and Olaya-León, §6.5. The locator is that of `docs/decoding.md`.
#[test]
fn the_papers_example_is_told_with_its_values() {
    assert_in_order(
        &story([1, 0, 0, 2, 0, 0, 0, 0], &[]),
        &[
            "(1, 0, α, α², 1, 0, 0, 1)",
            "(α², α, 1, α, 1)",
            "rises at (1, 1) and (2, 2)",
            "(3, 3) as the only candidate",
            "needs the entry α²",
            "that entry is s₆ + 1.",
            "s₆ = α wins",
            "s₇ = 1 wins",
            "s₈ = 1 wins",
            "(1, 0, 0, α, 0, 0, 0, 0)",
            "y + α²·x",
            "(0, 0), (1, α²), (α², α)",
            "This message is the one that was sent",
        ],
    );
}

#[test]
fn each_way_to_go_wrong_is_told_as_such() {
    for (error, erasures, parts) in [
        (
            [1, 2, 0, 0, 0, 0, 0, 0],
            &[][..],
            &["This vote is wrong", "2 of 3 votes", "outvoted"][..],
        ),
        // s₆ is the sum of the errors at which x is not 0.
        ([1, 0, 0, 2, 1, 0, 0, 0], &[], &["s₆ = 1 wins", "true value is α²", "matrix has 3"]),
        ([0, 1, 1, 0, 3, 0, 0, 0], &[], &["past the radius", "not the one that was sent"]),
        ([0; 8], &[0, 1, 2, 3, 4], &["5 erasures, and the code takes only 4"]),
        ([0, 0, 0, 2, 0, 0, 0, 0], &[0, 5], &["uses up a row", "is the one that was sent"]),
    ] {
        assert_in_order(&story(error, erasures), parts);
    }
}

#[test]
fn every_kind_of_code_has_all_its_steps_and_points_drawn() {
    for name in [
        "klein:G=4P+4Q+4R",
        "klein:improved=9",
        "hermitian:q=3,improved-dual=7",
        "hermitian:q=3,k=12,shorten=3,puncture=2",
        "hermitian:q=3,G=2P+7Q,dual",
        "hermitian:q=2,k=8",
        "hermitian:q=2,G=-1Q",
        "line:q=37,k=5",
        "line:q=1024,k=2,points=0-6",
        "reed-muller:q=2,m=3,r=1",
        "tower:q=2,level=3,k=2",
        "plane:field=13,eq=y^2=x^3+x^2,k=3",
        "plane:field=13,eq=y^2=x^3+x,G=2(0;0)+3[x-3;y-2]-(3;11)",
    ] {
        let code: Code = name.parse().unwrap();
        let (n, radius) = (code.n(), code.radius());
        for (errors, erased) in [(0, 0), (radius, 0), (radius + 1, 0), (1, 1), (n, 0), (0, n)] {
            let error = Vec::from_iter((0..n).map(|position| u16::from(position < errors)));
            let erasures = Vec::from_iter(n - erased..n);
            let lesson = Lesson::of_transmission(&code, &vec![1; code.k()], &error, &erasures);
            let lesson = lesson.unwrap();
            let steps = steps(&lesson);
            let is_right =
                steps[steps.len() - 1].sentence.ends_with("message is the one that was sent.");
            assert!(is_right || 2 * errors + erased > code.max_erasures(), "{name}");
            for step in &steps {
                assert_eq!(step.grid.matches("data-position").count(), n, "{name}");
                assert!(!step.figure.contains("NaN") && !step.figure.contains("inf\""), "{name}");
            }
            assert!(lesson.page().contains(&steps[steps.len() - 1].chapter), "{name}");
        }
        let page = &images(&code_page(&code))[0];
        let mut centres =
            Vec::from_iter(page.split("<circle ").skip(1).map(|c| c.split(" r=").next()));
        centres.sort();
        centres.dedup();
        assert_eq!(centres.len(), n, "{name}: two points coincide");
    }
}

#[test]
fn an_equation_is_printed_as_the_curve_that_it_is() {
    for (typed, printed) in [
        ("y^2=x^3+2*3*x+1", "y² = x³ + 2·3x + 1"),
        ("y^2=x^3+x*3+1", "y² = x³ + x·3 + 1"),
        ("y^2=x^3*2+x+1", "y² = x³·2 + x + 1"),
        ("y**2=x**3+3*x+1", "y² = x³ + 3x + 1"),
        ("y2=x3+3x+1", "y² = x³ + 3x + 1"),
    ] {
        let code: Code = format!("plane:field=7,eq={typed},k=2").parse().unwrap();
        assert!(code_page(&code).contains(printed), "{typed}");
    }
}
