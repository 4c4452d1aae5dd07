//! The error with given syndromes on given points P_0, …, P_(t−1). It encodes too, since the parity
//! is the error of a word that holds only the message.
//!
//! The t × t system would not fit in memory. Kötter's interpolation makes it triangular, and can
//! be replayed from about 2·a·t bytes. It keeps the checks that vanish on the points so far: a
//! function f_j for each class, with as many multiples x^k·f_j as are still checks. Step m picks a
//! *pivot* h_m among the f_j that are not 0 at P_m, and then, as + is − here,
//!
//! ```text
//!   f_j ← f_j + c_j·h_m  with c_j = f_j(P_m)/h_m(P_m),        the pivot ← (x + x(P_m))·h_m.
//! ```
//!
//! The pivot is the one with the most multiples, so all those of the others stay checks. It loses
//! one. No function is ever stored: a step acts alike on their values at a point, and on their
//! syndromes. Since h_m vanishes on the earlier points,
//!
//! ```text
//!   S(h_m) = e_m·h_m(P_m) + Σ_(l>m) e_l·h_m(P_l),
//! ```
//!
//! which gives the e_m from the last to the first. The checks left at the end vanish on all the
//! points. So the error explains the word exactly if their syndromes are 0.

use crate::{
    field::{Arithmetic, BinaryField},
    space::{Numbers, Rows, Space, copy, entry, part, part_mut, set_entry, tail},
    v1::Tables,
};

/// The bytes of a step before its two lists.
const HEAD: usize = 6;

/// One step, as it is stored. Exported tables hold such steps, so this layout may never change.
struct KoetterStep<'a> {
    slot: usize,
    x: u8,
    pivot: usize,
    /// 1/h_m(P_m).
    inverse: u8,
    /// The c_j.
    multiples: &'a [u8],
    /// A *run* is a stretch of steps with one x. These are the values at P_m of the pivots before
    /// it in its run. They are fewer than a, as each stays 0 for the rest of the run.
    run: &'a [u8],
}

impl<'a> KoetterStep<'a> {
    fn read(bytes: &'a [u8]) -> Option<Self> {
        let (&[low, high, x, pivot, inverse, earlier], lists) = bytes.split_first_chunk()?;
        let (multiples, run) = lists.split_at_checked(lists.len() / 2)?;
        let (slot, run) = (u16::from_le_bytes([low, high]).into(), run.get(..earlier.into())?);
        Some(Self { slot, x, pivot: pivot.into(), inverse, multiples, run })
    }

    /// Takes the values of the f_j, at a point with this x, through the step. Returns the pivot's.
    fn apply(&self, field: &BinaryField, values: &mut [u8], x: u8) -> u8 {
        let pivot = entry(values, self.pivot);
        field.add_multiple(values, pivot, self.multiples);
        set_entry(values, self.pivot, field.multiply(pivot, x ^ self.x));
        pivot
    }
}

/// The steps for some points, end to end.
#[derive(Clone, Copy)]
pub struct Steps<'a> {
    bytes: &'a [u8],
    each: usize,
}

impl<'a> Steps<'a> {
    pub(crate) fn new(tables: &Tables, bytes: &'a [u8]) -> Self {
        Self { bytes, each: Self::space(tables, 1) }
    }

    /// The bytes that so many steps take.
    pub const fn space(tables: &Tables, count: usize) -> usize {
        count * (HEAD + 2 * tables.multiplicity().get())
    }

    fn len(self) -> usize {
        self.bytes.len().checked_div(self.each).unwrap_or(0)
    }

    fn get(self, index: usize) -> Option<KoetterStep<'a>> {
        KoetterStep::read(part(self.bytes, index * self.each..(index + 1) * self.each))
    }

    fn iter(self) -> impl Iterator<Item = KoetterStep<'a>> {
        (0..).map_while(move |index| self.get(index))
    }
}

/// The work space for making steps and for solving with them.
pub struct Filling<'a> {
    field: &'a BinaryField,
    tables: &'a Tables<'a>,
    /// For each f_j, how many x^k·f_j are checks.
    counts: Numbers<'a>,
    /// The values of the f_j at one point.
    at_point: &'a mut [u8],
    pivot_syndromes: &'a mut [u8],
    /// The S(h_m), which turn into the e_m.
    values: &'a mut [u8],
}

impl<'a> Filling<'a> {
    /// The bytes that it takes.
    pub const fn space(tables: &Tables) -> usize {
        3 * tables.multiplicity().get() + tables.levels() + tables.slots() - tables.k
    }

    /// Takes them from `space`.
    pub fn new(field: &'a BinaryField, tables: &'a Tables, space: &mut Space<'a>) -> Self {
        let a = tables.multiplicity().get();
        Self {
            field,
            tables,
            counts: space.numbers(a),
            at_point: space.bytes(a),
            pivot_syndromes: space.bytes(tables.levels()),
            values: space.bytes(tables.slots() - tables.k),
        }
    }

    /// Writes the steps for these slots. `None` if they do not fit in `room`, or if the syndromes
    /// cannot tell errors on them apart.
    pub fn plan<'r>(
        &mut self,
        slots: &mut dyn Iterator<Item = usize>,
        room: &'r mut [u8],
    ) -> Option<Steps<'r>> {
        let (field, tables) = (self.field, self.tables);
        let each = Steps::space(tables, 1);
        self.counts.copy_from(tables.check_counts);
        let mut count: usize = 0;
        for slot in slots {
            let (done, rest) = room.split_at_mut_checked(count * each)?;
            let (head, lists) = rest.get_mut(..each)?.split_first_chunk_mut::<HEAD>()?;
            let (multiples, run) = lists.split_at_mut_checked(lists.len() / 2)?;
            let (done, x) = (Steps::new(tables, done), entry(tables.x, slot));
            let previous = done.get(count.saturating_sub(1)).filter(|previous| previous.x == x);
            let earlier = previous.map_or(0, |previous| previous.run.len() + 1);

            copy(self.at_point, tables.checks.values_in(slot));
            for (index, step) in done.iter().enumerate() {
                let value = step.apply(field, self.at_point, x);
                if let Some(place) = (index + earlier).checked_sub(count) {
                    set_entry(run, place, value);
                }
            }
            let nonzero = tables.classes().filter(|&class| entry(self.at_point, class) != 0);
            let pivot = nonzero.max_by_key(|&class| self.counts.get(class))?;
            self.counts.set(pivot, self.counts.get(pivot).checked_sub(1)?);

            let inverse = field.cancelling(1, entry(self.at_point, pivot));
            multiples.fill(0);
            field.add_multiple(multiples, inverse, self.at_point);
            let [low, high] = (slot as u16).to_le_bytes();
            *head = [low, high, x, pivot as u8, inverse, earlier as u8];
            count += 1;
        }
        Some(Steps::new(tables, room.get(..count * each)?))
    }

    /// Finds the error on the steps' points, and returns whether it explains all the syndromes. It
    /// spoils them.
    pub(crate) fn solve(&mut self, steps: Steps, syndromes: &mut Rows) -> bool {
        let explains_all = self.reduce(steps, syndromes);
        if explains_all {
            self.substitute(steps);
        }
        explains_all
    }

    /// Each slot with its value, after [`solve`](Self::solve).
    pub(crate) fn errors(&self, steps: Steps) -> impl Iterator<Item = (usize, u8)> {
        steps.iter().map(|step| step.slot).zip(self.values.iter().copied())
    }

    /// Takes the syndromes through the steps, and keeps each S(h_m). Returns whether only zeros
    /// are left.
    fn reduce(&mut self, steps: Steps, syndromes: &mut Rows) -> bool {
        let (field, tables) = (self.field, self.tables);
        self.counts.copy_from(tables.check_counts);
        for (step, value) in steps.iter().zip(&mut *self.values) {
            let old = &mut *self.pivot_syndromes;
            copy(old, syndromes.row(step.pivot));
            *value = entry(old, 0);
            self.counts.set(step.pivot, self.counts.get(step.pivot).saturating_sub(1));
            for (class, &multiple) in step.multiples.iter().enumerate() {
                let row = part_mut(syndromes.row_mut(class), 0..self.counts.get(class));
                if class == step.pivot {
                    copy(row, tail(old, 1));
                    field.add_multiple(row, step.x, old);
                } else {
                    field.add_multiple(row, multiple, old);
                }
            }
        }
        let left = |class: usize| part(syndromes.row(class), 0..self.counts.get(class));
        tables.classes().flat_map(left).all(|&syndrome| syndrome == 0)
    }

    /// Turns the S(h_m) into the e_m.
    ///
    /// The steps are linear, and know of a point only its x. So the points of a run go through the
    /// steps before it together, as the one sum Σ e_l·n_j(P_l).
    fn substitute(&mut self, steps: Steps) {
        let field = self.field;
        self.at_point.fill(0);
        for index in (0..steps.len()).rev() {
            let Some(step) = steps.get(index) else { return };
            let error = field.multiply(entry(self.values, index), step.inverse);
            set_entry(self.values, index, error);
            let run_start = index.saturating_sub(step.run.len());
            field.add_multiple(part_mut(self.values, run_start..index), error, step.run);
            field.add_multiple(self.at_point, error, self.tables.checks.values_in(step.slot));
            if step.run.is_empty() {
                for (value, earlier) in part_mut(self.values, 0..index).iter_mut().zip(steps.iter())
                {
                    *value ^= earlier.apply(field, self.at_point, step.x);
                }
                self.at_point.fill(0);
            }
        }
    }
}
