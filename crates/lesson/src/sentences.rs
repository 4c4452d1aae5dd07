//! What is said in each step, in the terms of Munuera and Olaya-León, *An introduction to Algebraic
//! Geometry codes*, §6.

use agcodes::Round;
use agcodes_core::internal::CodeInternals;
use agcodes_decode::{
    internal::{CandidateInternals, RoundInternals, TraceInternals},
    subscript,
};

use crate::{
    Lesson,
    lesson::Scene,
    markup::{count, equation, typeset},
    matrix::Stage,
};

/// More entries are counted, and not listed.
const MOST_LISTED: usize = 5;
const MOST_TERMS: usize = 40;

fn syndrome(round: &Round) -> String {
    format!("s{}", subscript(round.unknown()))
}

/// `(1, 1), (2, 2) and (3, 4)`.
fn list(cells: &[(usize, usize)]) -> String {
    let names: Vec<String> =
        cells.iter().map(|(row, column)| format!("({row}, {column})")).collect();
    match &names[..] {
        [only] => only.clone(),
        [first @ .., last] if names.len() <= MOST_LISTED => {
            format!("{} and {last}", first.join(", "))
        }
        _ => count(names.len(), "entry"),
    }
}

impl Lesson {
    pub(crate) fn chapter(&self, scene: Scene) -> String {
        match scene {
            Scene::Round(index, _) => format!("Voting on {}", syndrome(self.round(index))),
            other => self.tell(other).0.into(),
        }
    }

    /// The title and the sentence.
    pub(crate) fn tell(&self, scene: Scene) -> (&'static str, String) {
        match scene {
            Scene::Received => ("The received word", self.tell_damage()),
            Scene::Syndromes => ("The known syndromes", self.tell_syndromes()),
            Scene::Round(index, Stage::Staircase) => ("the matrix", self.tell_staircase(index)),
            Scene::Round(index, Stage::Discrepancies) => {
                ("the discrepancies", self.tell_discrepancies(index))
            }
            Scene::Round(index, Stage::Candidates) => {
                ("the candidates", self.tell_candidates(index))
            }
            Scene::Round(index, Stage::Vote(voter)) => ("a vote", self.tell_vote(index, voter)),
            Scene::Round(index, Stage::Majority) => ("the majority", self.tell_majority(index)),
            Scene::Error => ("The error", self.tell_error()),
            Scene::Locator => ("The locator", self.tell_locator()),
            Scene::Message => ("The message", self.tell_message()),
            Scene::Refusal => ("The decoder gives up", self.tell_refusal()),
        }
    }

    fn is_punctured(&self) -> bool {
        self.code.cut().puncture > 0
    }

    fn erasures(&self) -> usize {
        self.is_erased.iter().filter(|&&is_erased| is_erased).count()
    }

    fn errors(&self, codeword: &[u16]) -> usize {
        (0..codeword.len()).filter(|&position| self.is_wrong(position, codeword)).count()
    }

    fn most_errors(&self) -> usize {
        self.code.max_erasures().saturating_sub(self.erasures()) / 2
    }

    /// Whether a round before this one has elected a wrong value.
    fn is_astray(&self, index: usize) -> bool {
        let is_wrong = |round: &Round| round.truth().is_some() && round.truth() != round.result();
        self.trace.rounds().iter().take(index).any(is_wrong)
    }

    /// Whether the discrepancies in this round's matrix are sure to be those of the true error.
    /// If only the word is known and it is not decoded, any earlier vote may have gone wrong.
    fn is_proof(&self, index: usize) -> bool {
        !self.is_astray(index) && (index == 0 || self.sent.is_some() || self.decoded.is_some())
    }

    /// Whether the decoder ends on another codeword than the one that was sent.
    fn is_misled(&self) -> bool {
        self.sent.is_some() && self.decoded.is_some() && self.sent != self.decoded
    }

    fn tell_damage(&self) -> String {
        let (most, erasures) = (self.code.max_erasures(), self.erasures());
        let rule = format!("The code corrects a word whenever 2 × errors + erasures ≤ {most}");
        let erased = count(erasures, "erasure");
        let Some(sent) = &self.sent else {
            let erased = if erasures == 0 { "no erasures".into() } else { erased };
            return format!("The word u has arrived, with {erased} and perhaps errors. {rule}.");
        };
        let setting = match self.code.curve() {
            Some(curve) => format!(
                "A codeword has a symbol at each of {} points of the curve {}.",
                self.code.n(),
                equation(curve)
            ),
            None => format!("A codeword has a symbol at each of {} points.", self.code.n()),
        };
        let errors = self.errors(&sent.codeword);
        let weight = 2 * errors + erasures;
        let damage = match (errors, erasures) {
            (0, 0) => {
                return format!("{setting} The word has arrived with no damage.");
            }
            (_, 0) => count(errors, "error"),
            (0, _) => erased,
            _ => format!("{} and {erased}", count(errors, "error")),
        };
        let verdict = match weight <= most {
            true => "the decoder will succeed",
            false => "the damage is past the radius",
        };
        format!(
            "{setting} The word has arrived with {damage}. {rule}. Here the sum is {weight}, so \
             {verdict}.{}",
            if errors > 0 { " We can see the errors, but the decoder cannot." } else { "" }
        )
    }

    fn tell_syndromes(&self) -> String {
        let known = self.trace.known_syndromes().len();
        let mut text = format!(
            "Each parity check gives 0 on a codeword, so on u it gives a syndrome of the error \
             alone. The checks yield {}.",
            count(known, "syndrome"),
        );
        text += &match self.code.parent_length() - known {
            0 => " These syndromes determine the error.".into(),
            1 => " The decoder needs 1 more to find the error, and puts it to a vote.".into(),
            more => {
                format!(
                    " The decoder needs {more} more to find the error, and puts each to a vote."
                )
            }
        };
        if !self.trace.rounds().iter().zip(known + 1..).all(|(round, next)| round.unknown() == next)
        {
            text += " In this code the known ones are not simply s₁, s₂, … in a row.";
        }
        if self.erasures() > 0 && self.sent.is_some() {
            text += " An erased symbol counts as 0.";
        }
        if self.code.parent_length() > self.code.n() {
            text += " This code is decoded in the one that it was cut from, with zeros for its \
                     shortened symbols and erasures for its punctured ones.";
        }
        text
    }

    fn tell_staircase(&self, index: usize) -> String {
        let round = self.round(index);
        let opening = match index {
            0 => {
                "Each row and each column stands for a function, and an entry is the error's \
                 syndrome for their product. The rank of this matrix is the number of wrong \
                 symbols, but only the shaded staircase is known."
            }
            _ if round.has_new_matrix() => {
                "From here on the votes are taken with other functions, so the matrix is a new one."
            }
            _ => "With the syndrome just elected, the known staircase has grown.",
        };
        let stars = count(round.pairs().len(), "entry");
        format!("{opening} The unknown {} enters the {stars} marked ∗.", syndrome(round))
    }

    fn tell_discrepancies(&self, index: usize) -> String {
        let round = self.round(index);
        let (found, mut text) = (round.discrepancies(), String::new());
        if !round.erased_rows().is_empty() {
            text += "Each erasure uses up a row, to make the later ones vanish at its point. ";
        }
        text += "Reduce each row by those above it, as far as it is known. A row adds to the rank \
                 at its first entry that cannot be cleared. ";
        let each = if found.len() == 1 { "Such a" } else { "Each such" };
        let rises = format!("The rank rises at {}.", list(found));
        text += &match found.len() {
            0 => "No row has such an entry, so no error is proven yet.".into(),
            _ if self.is_proof(index) => format!("{rises} {each} discrepancy proves an error."),
            _ if self.is_astray(index) => format!(
                "{rises} The decoder counts each discrepancy as an error, but this matrix holds a \
                 wrongly elected syndrome."
            ),
            _ => format!(
                "{rises} {each} discrepancy proves an error if the earlier votes were right."
            ),
        };
        let is_zero =
            |&(row, column): &(usize, usize)| round.known_entries()[row - 1][column - 1] == 0;
        if found.iter().any(is_zero) {
            text += " The entries are shown unreduced, so a discrepancy may stand on a 0.";
        }
        if index == self.trace.rounds().len() {
            text += &format!(
                " The decoder stops here, because it has counted {} and can correct {}.",
                count(found.len(), "error"),
                self.most_errors()
            );
        }
        text
    }

    fn tell_candidates(&self, index: usize) -> String {
        let round = self.round(index);
        let cells = Vec::from_iter(round.candidates().iter().map(|candidate| candidate.pair()));
        let or_erased = if round.erased_rows().is_empty() { "" } else { ", or in a used-up row," };
        let rule = format!("A ∗ in the row or column of a discrepancy{or_erased} has no vote.");
        match cells.len() {
            0 => format!("{rule} No candidate is left."),
            1 => format!("{rule} This rule leaves {} as the only candidate.", list(&cells)),
            _ => format!("{rule} This rule leaves {} as candidates.", list(&cells)),
        }
    }

    fn tell_vote(&self, index: usize, voter: usize) -> String {
        let (round, field) = (self.round(index), self.code.field());
        let (candidate, unknown) = (round.candidates()[voter], syndrome(round));
        let (slope, predicted, vote) = (candidate.slope(), candidate.predicted(), candidate.vote());
        let factor = if slope == 1 { String::new() } else { format!("{}·", field.display(slope)) };
        let rest = match field.sub(predicted, field.mul(slope, vote)) {
            0 => String::new(),
            rest => format!(" + {}", field.display(rest)),
        };
        let is_wrong = round.truth().is_some_and(|truth| truth != vote);
        format!(
            "Candidate {} bets that the rank does not rise there, which needs the entry {}. Given \
             the earlier syndromes, that entry is {factor}{unknown}{rest}. So the candidate votes \
             for {unknown} = {}.{}",
            list(&[candidate.pair()]),
            field.display(predicted),
            field.display(vote),
            match is_wrong && !self.is_astray(index) {
                true =>
                    " This vote is wrong: the rank does rise there, for an error not yet proven.",
                false => "",
            }
        )
    }

    fn tell_majority(&self, index: usize) -> String {
        let (round, field) = (self.round(index), self.code.field());
        let total = round.candidates().len();
        let Some(result) = round.result() else {
            return match total {
                0 => format!("With no candidate, {} cannot be found.", syndrome(round)),
                _ => format!("No value has more than half of the {total} votes."),
            };
        };
        let votes = round.candidates().iter().filter(|voter| voter.vote() == result).count();
        let winner = format!("{} = {}", syndrome(round), field.display(result));
        let remark = match round.truth().filter(|&truth| truth != result) {
            Some(truth) if self.is_astray(index) => format!(
                " But this vote builds on a wrongly elected syndrome, and the true value is {}.",
                field.display(truth)
            ),
            Some(truth) => format!(
                " But the true value is {}. Past the radius the wrong votes can win, and the \
                 decoder cannot tell.",
                field.display(truth)
            ),
            None if votes < total && self.is_proof(index + 1) => {
                " Each outvoted candidate becomes a discrepancy, which proves one more error."
                    .into()
            }
            None if votes < total => " Each outvoted candidate becomes a discrepancy.".into(),
            None => String::new(),
        };
        format!("{winner} wins, with {votes} of {}.{remark}", count(total, "vote"))
    }

    fn tell_error(&self) -> String {
        let errors = self.decoded.as_ref().map_or(0, |decoded| self.errors(&decoded.codeword));
        let besides = if self.erasures() > 0 { " besides the erased ones" } else { "" };
        let changes = format!("changes {}{besides}", count(errors, "symbol"));
        let verdict = match &self.sent {
            Some(sent) if self.is_misled() => format!(
                "The decoder takes that word for the error, but a vote has gone wrong. The error \
                 found {changes}, and the true error changes {}.",
                self.errors(&sent.codeword)
            ),
            Some(_) => format!("That word is the error, and it {changes}."),
            None => format!("The decoder takes that word for the error, which {changes}."),
        };
        format!(
            "Every syndrome now has a value, and just one word has these syndromes. {verdict}{}",
            if self.is_punctured() {
                " The values at the punctured points are not shown."
            } else {
                ""
            }
        )
    }

    fn tell_locator(&self) -> String {
        let extras = self.trace.extras();
        let found = self.decoded.as_ref().map_or(&self.received, |decoded| &decoded.codeword);
        let is_sound = |&&zero: &&usize| !self.is_erased[zero] && !self.is_wrong(zero, found);
        let others = match extras.zeros.iter().filter(is_sound).count() {
            0 => String::new(),
            others => {
                format!(" It also has {} where no error was found.", count(others, "zero"))
            }
        };
        let also = match (self.is_punctured(), self.erasures()) {
            (true, _) => ", every erasure and every punctured point",
            (false, 0) => "",
            (false, _) => " and every erasure",
        };
        let ending = match self.is_misled() {
            true => "But the error found is not the true one, so these zeros may miss true errors.",
            false => "The fast decoder finds the errors among its zeros, and so spares most votes.",
        };
        format!(
            "Row {} of the matrix is the first whose function, combined with those above it, can \
             be 0 at every error found{also}. That combination is a locator.{others} {ending}",
            extras.locator.len(),
        )
    }

    /// Its terms from the highest down.
    pub(crate) fn locator(&self) -> String {
        let (extras, field) = (self.trace.extras(), self.code.field());
        let names = extras.row_names.get(..extras.locator.len());
        let term = |(index, &coefficient): (usize, &u16)| {
            let name = names.map_or(format!("row {}", index + 1), |all| typeset(&all[index]));
            match (coefficient, name.contains(['+', '−'])) {
                _ if name == "1" => field.display(coefficient),
                (1, false) => name,
                (1, true) => format!("({name})"),
                (_, false) => format!("{}·{name}", field.display(coefficient)),
                (_, true) => format!("{}·({name})", field.display(coefficient)),
            }
        };
        let nonzero = extras.locator.iter().enumerate().rev().filter(|term| *term.1 != 0);
        let mut terms: Vec<String> = nonzero.take(MOST_TERMS + 1).map(term).collect();
        terms.iter_mut().skip(MOST_TERMS).for_each(|term| *term = "…".into());
        terms.join(" + ")
    }

    fn tell_message(&self) -> String {
        let opening = match self.code.parent_length() > self.code.n() {
            true => "Taking the error found off u leaves a codeword, which contains the message.",
            false => {
                "Taking the error found off u leaves a codeword. Its coefficients in the code's \
                 basis are the message."
            }
        };
        let verdict = match &self.sent {
            None => "",
            sent if *sent == self.decoded => " This message is the one that was sent.",
            Some(_) => {
                " But this message is not the one that was sent: the damage has brought the word \
                 within the radius of another codeword, and no decoder could tell."
            }
        };
        format!("{opening}{verdict}")
    }

    fn tell_refusal(&self) -> String {
        let (erasures, most) = (self.erasures(), self.code.max_erasures());
        if erasures > most {
            return format!(
                "The word has {}, and the code takes only {most}. With more erasures the votes \
                 could not be trusted, so the decoder holds no vote.",
                count(erasures, "erasure")
            );
        }
        let reason = if let Some(halt) = &self.trace.extras().halt {
            format!(
                "Within the radius every vote is right, and the matrix has at most {}. This \
                 matrix has {}.",
                count(self.most_errors(), "discrepancy"),
                halt.discrepancies().len()
            )
        } else if self.trace.rounds().last().is_some_and(|round| round.result().is_none()) {
            "Within the radius every vote has a majority, and this one had none.".into()
        } else {
            let or_cut = match self.code.cut().shorten {
                0 => "",
                _ => " or changes a shortened symbol, which is known to be 0",
            };
            format!(
                "Every syndrome has a value, but the error with these syndromes is past the \
                 radius{or_cut}."
            )
        };
        format!("{reason} So no codeword lies within the radius of this word.")
    }
}
