//! Whole pages, as Jupyter displays them.

use agcodes::Code;
use agcodes_decode::internal::TraceInternals;

use crate::{
    Lesson,
    grid::{Grid, Mark},
    lesson::Scene,
    markup::{Shape, count, equation, escape, table},
    matrix::Stage,
    medium::Medium,
};

/// Of more rounds, only the first ones and the last are shown.
const MOST_ROUNDS: usize = 6;
const MOST_POINTS_DRAWN: usize = 128;
/// With more votes in a round, their table speaks for them.
const MOST_VOTES_TOLD: usize = 4;

/// The code's parameters, as HTML.
pub fn code_table(code: &Code) -> String {
    let corrects = [count(code.radius(), "error"), count(code.max_erasures(), "erasure")];
    let mut rows = vec![
        ("Code", code.to_string()),
        ("Field", code.field().to_string()),
        ("Length n", code.n().to_string()),
        ("Dimension k", code.k().to_string()),
        ("Distance", format!("at least {}", code.distance())),
        ("Corrects", corrects.join(", or ")),
    ];
    if let Some(curve) = code.curve() {
        rows.push(("Curve", equation(curve)));
        rows.push(("Genus", curve.genus().to_string()));
    }
    table(&rows)
}

/// The code's parameters, and for a short code its points with their positions.
pub fn code_page(code: &Code) -> String {
    let position =
        |position: usize| Mark { shape: Shape::Ring, symbol: position.to_string(), note: "" };
    let grid = match code.n() <= MOST_POINTS_DRAWN {
        true => {
            Grid::new(code).draw(Medium::Image, position)
                + "<p>The points, each with its index in a word, from 0</p>"
        }
        false => String::new(),
    };
    side_by_side(&code_table(code), &grid)
}

fn side_by_side(left: &str, right: &str) -> String {
    let half = |html: &str| format!("<div style=\"min-width:0\">{html}</div>");
    format!(
        "<div style=\"display:flex;flex-wrap:wrap;gap:1em 2em\">{}{}</div>",
        half(left),
        half(right)
    )
}

impl Lesson {
    /// All chapters as HTML, each with its last picture.
    pub fn page(&self) -> String {
        let rounds = self.trace.rounds().len() + usize::from(self.trace.extras().halt.is_some());
        let is_one_round = |first: &Scene, second: &Scene| match (first, second) {
            (Scene::Round(a, _), Scene::Round(b, _)) => a == b,
            _ => false,
        };
        let mut page = String::new();
        for chapter in self.scenes.chunk_by(is_one_round) {
            match chapter[0] {
                Scene::Round(index, _) if (MOST_ROUNDS - 1..rounds - 1).contains(&index) => {
                    if index == MOST_ROUNDS - 1 {
                        let left_out = count(rounds - MOST_ROUNDS, "round");
                        page += &format!("<p><em>Not shown: {left_out} of the same kind.</em></p>");
                    }
                }
                _ => page += &self.section(chapter),
            }
        }
        format!("<div>{page}</div>")
    }

    fn section(&self, scenes: &[Scene]) -> String {
        let is_vote = |scene: &&Scene| matches!(scene, Scene::Round(_, Stage::Vote(_)));
        let tells_votes = scenes.iter().filter(is_vote).count() <= MOST_VOTES_TOLD;
        let told = scenes.iter().filter(|scene| tells_votes || !is_vote(scene));
        let text = match &Vec::from_iter(told.map(|&scene| escape(self.tell(scene).1)))[..] {
            [only] => format!("<p>{only}</p>"),
            several => format!("<ol><li>{}</li></ol>", several.join("</li><li>")),
        };
        let last = scenes[scenes.len() - 1];
        let figure = self.draw_figure(last, false, Medium::Image);
        let pictures = match last {
            Scene::Received | Scene::Locator => {
                side_by_side(&self.draw_grid(last, Medium::Image), &figure)
            }
            _ => figure,
        };
        format!("<h4>{}</h4>{text}{pictures}", self.chapter(last))
    }
}
