//! The steps of one word's decoding, and which pictures each has.

use agcodes::{Code, Encoder, Encoding, Error, Round, Trace};
use agcodes_core::internal::{CodeInternals, CodeTracing};
use agcodes_decode::{internal::TraceInternals, tuple};

use crate::{
    grid::{Grid, Mark},
    markup::{Shape, icon, table},
    matrix::{self, Matrix, Stage},
    medium::Medium,
    votes::tally,
};

/// One word on its way through the matrix decoder.
pub struct Lesson {
    pub(crate) code: Code,
    pub(crate) grid: Grid,
    /// What was sent, if that is known.
    pub(crate) sent: Option<Transmission>,
    /// With 0 at the erasures.
    pub(crate) received: Vec<u16>,
    pub(crate) is_erased: Vec<bool>,
    pub(crate) trace: Trace,
    pub(crate) decoded: Option<Transmission>,
    pub(crate) scenes: Vec<Scene>,
}

#[derive(PartialEq, Eq)]
pub(crate) struct Transmission {
    pub message: Vec<u16>,
    pub codeword: Vec<u16>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scene {
    Received,
    Syndromes,
    /// By the index of the round. The one past the last is the trace's halt.
    Round(usize, Stage),
    Error,
    Locator,
    Message,
    Refusal,
}

impl Scene {
    /// Whether the grid shows a result, and not the received word.
    fn is_about_the_grid(self) -> bool {
        matches!(self, Self::Error | Self::Locator | Self::Message)
    }
}

/// What one step shows. The last two fields are HTML, and the others plain text.
pub struct LessonStep {
    /// The part that it belongs to, such as `Voting on s₆`.
    pub chapter: String,
    /// Its own name.
    pub title: &'static str,
    /// What happens in it.
    pub sentence: String,
    /// Whether the matrix is so large that its entries must be asked for.
    pub has_optional_entries: bool,
    /// Whether the grid shows what the step has found.
    pub is_about_the_grid: bool,
    /// The points with their symbols.
    pub grid: String,
    /// The matrix and the votes, or a table of words.
    pub figure: String,
}

/// The paper encodes by evaluation. A cut code's message stands in its word instead.
fn encoder(code: &Code) -> Encoder {
    let is_cut = code.parent_length() > code.n();
    Encoder::new(code, if is_cut { Encoding::Systematic } else { Encoding::Evaluation })
}

impl Lesson {
    /// For a message, and the error that the channel adds to its codeword.
    pub fn of_transmission(
        code: &Code,
        message: &[u16],
        error: &[u16],
        erasures: &[usize],
    ) -> Result<Self, Error> {
        code.check_traceable()?;
        let mut codeword = vec![0; code.n()];
        encoder(code).encode(message, &mut codeword)?;
        // This checks the error's length and symbols.
        code.syndromes(error)?;
        let received = codeword.iter().zip(error).map(|(&c, &e)| code.field().add(c, e)).collect();
        Self::new(
            code,
            received,
            erasures,
            Some(Transmission { message: message.into(), codeword }),
        )
    }

    /// For a word of which nothing else is known.
    pub fn of_word(code: &Code, word: &[u16], erasures: &[usize]) -> Result<Self, Error> {
        Self::new(code, word.into(), erasures, None)
    }

    fn new(
        code: &Code,
        mut received: Vec<u16>,
        erasures: &[usize],
        sent: Option<Transmission>,
    ) -> Result<Self, Error> {
        let is_erased: Vec<bool> = (0..received.len()).map(|p| erasures.contains(&p)).collect();
        if sent.is_some() {
            received.iter_mut().zip(&is_erased).filter(|entry| *entry.1).for_each(|(s, _)| *s = 0);
        }
        let codeword = sent.as_ref().map(|sent| &sent.codeword[..]);
        let trace = code.trace_against(&received, erasures, codeword)?;
        // The decoder reads an erased symbol outside the field as 0.
        received
            .iter_mut()
            .filter(|s| usize::from(**s) >= code.field().order())
            .for_each(|s| *s = 0);

        let (mut codeword, mut message) = (received.clone(), vec![0; code.k()]);
        let decoded = match code.decoder().correct(&mut codeword, erasures) {
            Ok(_) => encoder(code).message(&codeword, &mut message).map(Some)?,
            Err(_) => None,
        };
        let decoded = decoded.map(|()| Transmission { message, codeword });
        let scenes = match is_erased.iter().filter(|&&is_erased| is_erased).count() {
            too_many if too_many > code.max_erasures() => vec![Scene::Received, Scene::Refusal],
            _ => scenes(&trace, decoded.is_some()),
        };
        let (code, grid) = (code.clone(), Grid::new(code));
        Ok(Self { code, grid, sent, received, is_erased, trace, decoded, scenes })
    }

    /// The number of steps, which is at least 2.
    pub fn steps(&self) -> usize {
        self.scenes.len()
    }

    /// The first step of each chapter, with its name.
    pub fn chapters(&self) -> Vec<(usize, String)> {
        let is_first = |&(_, &scene): &(usize, &Scene)| match scene {
            Scene::Round(_, stage) => stage == Stage::Staircase,
            _ => true,
        };
        let firsts = self.scenes.iter().enumerate().filter(is_first);
        firsts.map(|(index, &scene)| (index, self.chapter(scene))).collect()
    }

    /// The step of this index, or else the last.
    pub fn step(&self, index: usize, wants_entries: bool) -> LessonStep {
        let scene = self.scenes[index.min(self.steps() - 1)];
        let (title, sentence) = self.tell(scene);
        LessonStep {
            chapter: self.chapter(scene),
            title,
            sentence,
            has_optional_entries: matches!(scene, Scene::Round(index, _)
                if matrix::has_optional_entries(self.round(index))),
            is_about_the_grid: scene.is_about_the_grid(),
            grid: self.draw_grid(scene, Medium::Inline),
            figure: self.draw_figure(scene, wants_entries, Medium::Inline),
        }
    }

    pub(crate) fn round(&self, index: usize) -> &Round {
        let halt = self.trace.extras().halt.as_ref();
        self.trace.rounds().get(index).or(halt).expect("the scenes name only these")
    }

    pub(crate) fn minus(&self, codeword: &[u16]) -> Vec<u16> {
        self.received.iter().zip(codeword).map(|(&u, &c)| self.code.field().sub(u, c)).collect()
    }

    pub(crate) fn is_wrong(&self, position: usize, codeword: &[u16]) -> bool {
        !self.is_erased[position] && self.received[position] != codeword[position]
    }

    pub(crate) fn draw_grid(&self, scene: Scene, medium: Medium) -> String {
        let display = |symbol: u16| self.code.field().display(symbol);
        let found = self.decoded.as_ref().map_or(&self.received, |decoded| &decoded.codeword);
        let sent = self.sent.as_ref().map_or(&self.received, |sent| &sent.codeword);
        let (symbols, against, caption) = match scene {
            Scene::Error | Scene::Locator => (&self.minus(found), found, "the error found"),
            Scene::Message => (found, found, "the codeword found"),
            _ => (&self.received, sent, "the received word"),
        };
        let is_received = !scene.is_about_the_grid();
        let wrong = if is_received { "damaged" } else { "error found" };
        let look = |position: usize| match (self.is_erased[position], scene) {
            (_, Scene::Locator) if self.trace.extras().zeros.contains(&position) => {
                (Shape::Diamond, "zero of the locator")
            }
            (true, _) => (Shape::DashedRing, "erased"),
            _ if self.is_wrong(position, against) => (Shape::Square, wrong),
            _ => (Shape::Ring, ""),
        };
        let picture = self.grid.draw(medium, |position| {
            let (shape, note) = look(position);
            let is_unknown = is_received && self.is_erased[position];
            Mark {
                shape,
                note,
                symbol: if is_unknown { "?".into() } else { display(symbols[position]) },
            }
        });
        let mut entries =
            vec![(icon(Shape::Ring), format!("a point, with its symbol in {caption}"))];
        for (shape, note) in (0..symbols.len()).map(look).filter(|look| !look.1.is_empty()) {
            if entries.iter().all(|entry| entry.1 != note) {
                entries.push((icon(shape), note.into()));
            }
        }
        let entries = Vec::from_iter(entries.iter().map(|(icon, text)| (icon.clone(), &**text)));
        picture + &medium.legend(&entries)
    }

    pub(crate) fn draw_figure(&self, scene: Scene, wants_entries: bool, medium: Medium) -> String {
        let field = self.code.field();
        let Scene::Round(index, stage) = scene else { return table(&self.words(scene)) };
        let round = self.round(index);
        let votes = match stage {
            Stage::Vote(voter) => tally(field, round, voter + 1, false),
            Stage::Majority => tally(field, round, round.candidates().len(), true),
            _ => String::new(),
        };
        Matrix::new((field, self.trace.extras()), round, stage, wants_entries).draw(medium) + &votes
    }

    fn words(&self, scene: Scene) -> Vec<(&'static str, String)> {
        let field = self.code.field();
        let word = |symbols: &[u16]| tuple(field, symbols);
        let symbol = |(&symbol, &is_erased): (&u16, &bool)| match is_erased {
            true => "?".into(),
            false => field.display(symbol),
        };
        let symbols: Vec<String> = self.received.iter().zip(&self.is_erased).map(symbol).collect();
        let received = ("Received u", format!("({})", symbols.join(", ")));
        match (scene, &self.sent, &self.decoded) {
            (Scene::Received | Scene::Refusal, Some(sent), _) => vec![
                ("Message sent", word(&sent.message)),
                ("Codeword c", word(&sent.codeword)),
                ("Error e = u − c", word(&self.minus(&sent.codeword))),
                received,
            ],
            (Scene::Syndromes, ..) => {
                vec![received, ("Known syndromes", word(self.trace.known_syndromes()))]
            }
            (Scene::Error, sent, Some(decoded)) => {
                let voted = Vec::from_iter(self.trace.rounds().iter().filter_map(Round::result));
                let mut rows = vec![
                    ("Known syndromes", word(self.trace.known_syndromes())),
                    ("Voted syndromes", word(&voted)),
                    ("Error found", word(&self.minus(&decoded.codeword))),
                ];
                let missed = sent.iter().filter(|&sent| sent != decoded);
                rows.extend(missed.map(|sent| ("True error", word(&self.minus(&sent.codeword)))));
                rows
            }
            (Scene::Locator, ..) => {
                let zeros = self.trace.extras().zeros.iter().map(|&zero| self.grid.name(zero));
                let zeros = zeros.collect::<Vec<_>>().join(", ");
                let zeros = if zeros.is_empty() { "none on the grid".into() } else { zeros };
                vec![("Locator", self.locator()), ("Its zeros", zeros)]
            }
            (Scene::Message, sent, Some(decoded)) => {
                let mut rows = vec![
                    ("Codeword found", word(&decoded.codeword)),
                    ("Message found", word(&decoded.message)),
                ];
                rows.extend(sent.iter().map(|sent| ("Message sent", word(&sent.message))));
                rows
            }
            _ => vec![received],
        }
    }
}

fn scenes(trace: &Trace, is_decoded: bool) -> Vec<Scene> {
    let mut scenes = vec![Scene::Received, Scene::Syndromes];
    let opening = [Stage::Staircase, Stage::Discrepancies];
    for (index, round) in trace.rounds().iter().enumerate() {
        let votes = (0..round.candidates().len()).map(Stage::Vote);
        let stages = opening.into_iter().chain([Stage::Candidates]).chain(votes);
        scenes.extend(stages.chain([Stage::Majority]).map(|stage| Scene::Round(index, stage)));
    }
    if trace.extras().halt.is_some() {
        scenes.extend(opening.map(|stage| Scene::Round(trace.rounds().len(), stage)));
    }
    match is_decoded {
        true => scenes.extend([Scene::Error, Scene::Locator, Scene::Message]),
        false => scenes.push(Scene::Refusal),
    }
    scenes
}
