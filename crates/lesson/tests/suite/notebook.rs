//! The pages for Jupyter, which must survive its sanitiser.

use agcodes::Code;
use agcodes_lesson::{Lesson, code_page};
use base64::prelude::{BASE64_STANDARD, Engine};

/// The SVG of each image in the page.
pub fn images(page: &str) -> Vec<String> {
    let decode = |rest: &str| {
        let bytes = BASE64_STANDARD.decode(rest.split_once('"').unwrap().0).unwrap();
        String::from_utf8(bytes).unwrap()
    };
    page.split("<img src=\"data:image/svg+xml;base64,").skip(1).map(decode).collect()
}

#[test]
fn a_page_has_its_pictures_as_images_and_no_inline_svg() {
    let code: Code = "hermitian:q=2,G=3Q".parse().unwrap();
    let trace = Lesson::of_word(&code, &[0, 0, 2, 1, 1, 0, 0, 1], &[]).unwrap().page();
    // The paper's example has three rounds, and the grid shows the word and the locator.
    assert_eq!(trace.matches("alt=\"The syndrome matrix\"").count(), 3);
    assert_eq!(trace.matches("alt=\"The code's points\"").count(), 2);
    for page in [trace, code_page(&code)] {
        assert!(!page.contains("<svg"));
        assert_eq!(images(&page).len(), page.matches("<img").count());
        // Without its own ground, a black drawing would vanish in a dark theme.
        assert!(images(&page).iter().all(|svg| svg.contains("fill=\"white\"")));
    }
}
