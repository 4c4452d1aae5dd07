//! From the symbols in the slots to the parity, or to the errors.
//!
//! The decoder *suspects* some slots, and solves for an error on them. An error within the radius
//! that explains every syndrome is the only one, so a wrong suspicion costs time and nothing else.
//! It tries these in turn:
//!
//! 1. The erasures alone, which settles a clean word.
//! 2. The zeros of the lowest locator, once that has held for a while. Few errors end here, early.
//! 3. The common zeros of all locators after the last step. Within the radius, that never fails.

use core::ops::Range;

use crate::{
    Code, Error, Report,
    field::BinaryField,
    filling::{Filling, Steps},
    space::{Rows, Space, entry, part, set_entry, tail, tail_mut},
    syndromes,
    v1::Tables,
    voting::Voting,
    zeros::Evaluator,
};

/// The lowest locator is tried once it has met so many columns without a discrepancy.
const CONVINCING_STREAK: usize = 6;
/// Regular damage makes such streaks by itself, so a limit keeps the worst case short.
const MOST_EARLY_TRIES: usize = 3;

/// What is thought of a slot.
const SOUND: u8 = 0;
const SUSPECT: u8 = 1;
const ERASED: u8 = 2;

pub const fn encoder_space(tables: &Tables) -> usize {
    syndromes::space(tables) + Filling::space(tables)
}

/// Calls `write` with each slot of the parity and its symbol.
pub fn encode(
    Code { field, tables }: &Code,
    message: &dyn Fn(usize) -> u8,
    work: &mut [u8],
    write: &mut dyn FnMut(usize, u8),
) {
    let space = &mut Space(work);
    let mut syndromes = syndromes::of(field, tables, (message, tables.k), space);
    let (mut filling, steps) =
        (Filling::new(field, tables, space), Steps::new(tables, tables.parity_steps));
    filling.solve(steps, &mut syndromes);
    let sent = filling.errors(steps).filter(|&(slot, _)| slot < tables.n);
    sent.for_each(|(slot, symbol)| write(slot, symbol));
}

pub struct Decoder<'a> {
    code: &'a Code<'a>,
    suspects: Suspects<'a>,
    /// The number of erased slots, without the punctured ones.
    erasures: usize,
    /// It holds the word's syndromes, and then the filling's steps. While the voting runs, that
    /// takes all of the latter's room but [`early_steps_space`].
    room: &'a mut [u8],
}

/// The suspect slots, and the error on them.
struct Suspects<'a> {
    code: &'a Code<'a>,
    marks: &'a mut [u8],
    filling: Filling<'a>,
    /// The bytes of the latest steps.
    steps_len: usize,
    /// Room for the syndromes that filling spoils, and for an [`Evaluator`].
    spoiled: Rows<'a>,
    across: &'a mut [u8],
}

/// Enough for the radius, and a fibre of zeros that are no errors.
const fn early_steps_space(tables: &Tables) -> usize {
    Steps::space(tables, tables.budget() / 2 + tables.multiplicity().get())
}

impl<'a> Decoder<'a> {
    pub const fn space(tables: &Tables) -> usize {
        let voting = early_steps_space(tables) + tables.voting_space();
        let steps = Steps::space(tables, tables.budget());
        let suspects = tables.slots() + Filling::space(tables) + syndromes::space(tables);
        suspects + syndromes::space(tables) + if voting > steps { voting } else { steps }
    }

    pub fn new(code: &'a Code<'a>, work: &'a mut [u8]) -> Self {
        let Code { field, tables } = code;
        let (mut space, a) = (Space(work), tables.multiplicity().get());
        let marks = space.bytes(tables.slots());
        tail_mut(marks, tables.n).fill(ERASED);
        let suspects = Suspects {
            code,
            marks,
            filling: Filling::new(field, tables, &mut space),
            steps_len: 0,
            spoiled: space.rows(a, tables.levels()),
            across: space.bytes(a),
        };
        Self { code, suspects, erasures: 0, room: space.0 }
    }

    pub fn is_erased(&self, slot: usize) -> bool {
        self.suspects.is_erased(slot)
    }

    pub fn erase(&mut self, slot: usize) {
        self.erasures += usize::from(!self.is_erased(slot));
        set_entry(self.suspects.marks, slot, ERASED);
    }

    /// Finds the [`errors`](Self::errors) of the word with these symbols in its slots.
    pub fn decode(&mut self, symbol: &dyn Fn(usize) -> u8) -> Result<Report, Error> {
        self.search(symbol).ok_or(self.refusal())
    }

    pub fn refusal(&self) -> Error {
        Error::Undecodable { max_erasures: self.code.max_erasures(), erasures: self.erasures }
    }

    /// Each wrong slot that was sent, with its error.
    pub fn errors(&self) -> impl Iterator<Item = (usize, u8)> {
        self.suspects.errors(tail(self.room, syndromes::space(&self.code.tables)))
    }

    fn search(&mut self, symbol: &dyn Fn(usize) -> u8) -> Option<Report> {
        let (Code { field, tables }, suspects) = (self.code, &mut self.suspects);
        let max_errors = tables.max_erasures.checked_sub(self.erasures)? / 2;
        let mut space = Space(self.room);
        let known = syndromes::of(field, tables, (symbol, tables.n), &mut space);
        let steps = space.0;
        let report = suspects.solve(&known, max_errors, steps);
        if report.is_some() || max_errors == 0 {
            return report;
        }

        let (early_steps, rest) = steps.split_at_mut_checked(early_steps_space(tables))?;
        let mut voting = Voting::new(field, tables, &mut Space(rest));
        (0..tables.slots()).filter(|&slot| suspects.is_erased(slot)).for_each(|s| voting.erase(s));
        let erased = self.erasures + tables.slots() - tables.n;
        let mut tries = 0;
        for _ in 0..tables.steps_for(2 * max_errors + erased) {
            let streak = voting.streak();
            voting.step(&known)?;
            if voting.errors() > max_errors {
                return None;
            }
            let is_convincing = streak < CONVINCING_STREAK && voting.streak() == CONVINCING_STREAK;
            if is_convincing && voting.errors() > 0 && tries < MOST_EARLY_TRIES {
                tries += 1;
                suspects.take_zeros(&voting, voting.lowest()..voting.lowest() + 1);
                if let Some(report) = suspects.solve(&known, max_errors, early_steps) {
                    return Some(report);
                }
            }
        }
        suspects.take_zeros(&voting, tables.classes());
        suspects.solve(&known, max_errors, steps)
    }
}

impl Suspects<'_> {
    fn is_erased(&self, slot: usize) -> bool {
        entry(self.marks, slot) == ERASED
    }

    /// Suspects the slots in which the locators of all these classes are 0, and no others.
    fn take_zeros(&mut self, voting: &Voting<BinaryField>, classes: Range<usize>) {
        let Code { field, tables } = self.code;
        self.marks.iter_mut().filter(|mark| **mark == SOUND).for_each(|mark| *mark = SUSPECT);
        for class in classes {
            let mut evaluator = Evaluator::new(field, tables, voting.locator(class), self.across);
            for (slot, mark) in self.marks.iter_mut().enumerate() {
                if *mark == SUSPECT && evaluator.value_in(slot) != 0 {
                    *mark = SOUND;
                }
            }
        }
    }

    /// Seeks an error on the erased and the suspect slots, and leaves its steps in `room`.
    fn solve(&mut self, known: &Rows, max_errors: usize, room: &mut [u8]) -> Option<Report> {
        let tables = &self.code.tables;
        let mut slots = (0..tables.slots()).filter(|&slot| entry(self.marks, slot) != SOUND);
        self.steps_len = Steps::space(tables, slots.clone().count());
        let steps = self.filling.plan(&mut slots, room.get_mut(..self.steps_len)?)?;
        self.spoiled.copy_from(known);
        if !self.filling.solve(steps, &mut self.spoiled) {
            return None;
        }
        let mut report = Report { corrected_symbols: 0, margin: max_errors };
        for (slot, _) in self.errors(room) {
            report.corrected_symbols += 1;
            report.margin = report.margin.checked_sub(usize::from(!self.is_erased(slot)))?;
        }
        Some(report)
    }

    fn errors(&self, room: &[u8]) -> impl Iterator<Item = (usize, u8)> {
        let steps = Steps::new(&self.code.tables, part(room, 0..self.steps_len));
        self.filling.errors(steps).filter(|&(slot, error)| error != 0 && slot < self.code.n())
    }
}
