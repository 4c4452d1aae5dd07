//! Majority voting with nothing tuned: Kötter's form of the Berlekamp-Massey-Sakata algorithm.
//!
//! `docs/decoding.md` derives it. The fast decoder of `agcodes` must match it after every step.
//!
//! For an error e, S(f) is Σ e_P·f(P). The syndrome matrix holds S(φ·ψ), for each *row* φ of the
//! ring and each *column* ψ of the checks' module. Of its elimination we keep one *locator* f_i for
//! each class of rows, and one *auxiliary function* g_j for each class of columns. Step r takes in
//! the syndrome of degree r. There f_i meets the column ψ of degree r − deg f_i, of class j:
//!
//! ```text
//!   if the syndrome is unknown:
//!       each f_i with a free column votes, with weight m, for the value that makes S(f_i·ψ) = 0
//!
//!   for each f_i with d = S(f_i·ψ) ≠ 0:
//!       if the column is taken:   f_i ← f_i + d·x^s·g_j
//!       if the column is free:    f_i ← x^m·f_i + d·g_j,    g_j ← −(old f_i)/d
//! ```
//!
//! s counts the taken columns of class j after ψ. m counts the free ones up to and including ψ;
//! they are taken now, which proves m more errors.
//!
//! A function is its coefficients by rising degree, so multiplying by x moves them a places up.
//! Every f_i is monic.
//!
//! Source: Feng and Rao, *Decoding algebraic-geometric codes up to the designed minimum distance*.

use core::num::NonZeroUsize;

use crate::{
    field::Arithmetic,
    space::{Numbers, Rows, Space, copy, entry, part, set_entry, tail, tail_mut},
    v1::Tables,
    zeros::Evaluator,
};

/// What a step has found.
pub struct VotingStep {
    /// The syndrome of the step's degree, or 0 if no function has that degree.
    pub syndrome: u8,
    pub was_voted: bool,
}

/// A locator meets a column.
#[derive(Clone, Copy)]
struct Meeting {
    /// i and j.
    locator: usize,
    class: usize,
    /// The column's degree.
    column: usize,
}

/// The state between two steps.
pub struct Voting<'a, F> {
    field: &'a F,
    tables: &'a Tables<'a>,
    a: NonZeroUsize,
    /// r, the degree of the next step.
    step: usize,
    /// S(x^k·n_j) by degree.
    syndromes: &'a mut [u8],
    /// S(φ·ψ) depends only on the class j of ψ and the sum s of the degrees. It is entry s of row
    /// j.
    matrix: Rows<'a>,
    locators: Rows<'a>,
    degrees: Numbers<'a>,
    discrepancies: &'a mut [u8],
    auxiliaries: Rows<'a>,
    /// The number of coefficients of each g_j.
    auxiliary_lens: Numbers<'a>,
    /// The degree of the first free column in each class.
    free: Numbers<'a>,
    /// Room for one function, and for a function's polynomials at one value of x.
    spare: &'a mut [u8],
    across: &'a mut [u8],
    errors: usize,
    streak: usize,
}

impl Tables<'_> {
    /// The number of steps after which all locators are true, given 2 × errors + erasures.
    ///
    /// The functions that tell t points apart have degrees below t + 2g, and their locators below
    /// t + 2g + a. A locator is true once it has met every such column.
    pub const fn steps_for(&self, budget: usize) -> usize {
        budget + 4 * self.genus + self.multiplicity().get() - 1
    }

    /// The most steps that any word needs.
    pub const fn most_steps(&self) -> usize {
        self.steps_for(self.budget())
    }

    const fn locator_len(&self) -> usize {
        self.budget() + 2 * self.genus + self.multiplicity().get()
    }

    /// The bytes that [`Voting`] takes.
    pub const fn voting_space(&self) -> usize {
        let a = self.multiplicity().get();
        (a + 1) * self.most_steps() + (2 * a + 1) * self.locator_len() + 8 * a
    }
}

impl<'a, F: Arithmetic> Voting<'a, F> {
    /// Starts from f_i = y_i and g_j = 0. It takes [`Tables::voting_space`] bytes.
    pub fn new(field: &'a F, tables: &'a Tables<'a>, space: &mut Space<'a>) -> Self {
        let a = tables.multiplicity();
        let (classes, steps, len) = (a.get(), tables.most_steps(), tables.locator_len());
        let mut voting = Self {
            field,
            tables,
            a,
            step: 0,
            syndromes: space.bytes(steps),
            matrix: space.rows(classes, steps),
            locators: space.rows(classes, len),
            degrees: space.numbers(classes),
            discrepancies: space.bytes(classes),
            auxiliaries: space.rows(classes, len),
            auxiliary_lens: space.numbers(classes),
            free: space.numbers(classes),
            spare: space.bytes(len),
            across: space.bytes(classes),
            errors: 0,
            streak: 0,
        };
        voting.degrees.copy_from(tables.ring.degrees);
        voting.free.copy_from(tables.checks.degrees);
        for class in tables.classes() {
            set_entry(voting.locators.row_mut(class), tables.ring.degree(class), 1);
        }
        voting
    }

    /// The coefficients of f_i, up to its degree.
    pub fn locator(&self, class: usize) -> &[u8] {
        part(self.locators.row(class), 0..self.degrees.get(class) + 1)
    }

    /// The class of the locator of least degree.
    pub fn lowest(&self) -> usize {
        self.tables.classes().min_by_key(|&class| self.degrees.get(class)).unwrap_or(0)
    }

    /// The errors proven so far, besides the erasures.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// How many columns in a row the lowest locator has met without a discrepancy.
    pub fn streak(&self) -> usize {
        self.streak
    }

    /// Before the first step, makes all locators vanish in an erased slot. The lowest that does not
    /// cancels the values of the others, and then takes the factor x − x(P).
    pub fn erase(&mut self, slot: usize) {
        let (field, tables) = (self.field, self.tables);
        for class in tables.classes() {
            let locator = part(self.locators.row(class), 0..self.degrees.get(class) + 1);
            let value = Evaluator::new(field, tables, locator, self.across).value_in(slot);
            set_entry(self.discrepancies, class, value);
        }
        let nonzero = tables.classes().filter(|&class| entry(self.discrepancies, class) != 0);
        let Some(pivot) = nonzero.min_by_key(|&class| self.degrees.get(class)) else { return };
        let len = self.raise(pivot, 1);
        let old = part(self.spare, 0..len);
        for class in tables.classes() {
            let multiple = match class == pivot {
                true => field.cancelling(entry(tables.x, slot), 1),
                false => field
                    .cancelling(entry(self.discrepancies, class), entry(self.discrepancies, pivot)),
            };
            field.add_multiple(self.locators.row_mut(class), multiple, old);
        }
    }

    /// Takes the next step. Row j of `known` has the word's S(x^k·n_j) for the checks. `None` if
    /// the syndrome is unknown and no locator votes.
    pub fn step(&mut self, known: &Rows) -> Option<VotingStep> {
        let field = self.field;
        let given = self.given_syndrome(known);
        self.suppose(given.unwrap_or(0));
        for class in self.tables.classes() {
            let discrepancy = self.meeting(class).map_or(0, |meeting| {
                field.dot(self.locator(class), tail(self.matrix.row(meeting.class), meeting.column))
            });
            set_entry(self.discrepancies, class, discrepancy);
        }
        let syndrome = match given {
            Some(syndrome) => syndrome,
            None => self.vote()?,
        };

        let lowest = self.lowest();
        for class in self.tables.classes() {
            let Some(meeting) = self.meeting(class) else { continue };
            let mut discrepancy = entry(self.discrepancies, class);
            if given.is_none() {
                discrepancy = field.add(discrepancy, field.multiply(self.lead(meeting), syndrome));
            }
            if discrepancy != 0 {
                self.cancel(meeting, discrepancy);
            }
            if class == lowest {
                self.streak = if discrepancy == 0 { self.streak + 1 } else { 0 };
            }
        }
        self.step += 1;
        Some(VotingStep { syndrome, was_voted: given.is_none() })
    }

    /// The step's syndrome, unless it takes a vote.
    fn given_syndrome(&self, known: &Rows) -> Option<u8> {
        let (tables, a, class) = (self.tables, self.a, self.step % self.a);
        let Some(above) = self.step.checked_sub(tables.checks.degree(class)) else {
            return Some(0);
        };
        if above / a < entry(tables.check_counts, class).into() {
            Some(entry(known.row(class), above / a))
        } else if self.step >= entry(tables.vanishing_degrees, class).into() {
            // A function that is 0 at all points has the syndrome 0. Its leading term is ours.
            Some(self.field.cancelling(self.syndrome_of(a.get() * a.get() + class), 1))
        } else {
            None
        }
    }

    /// S of a relation, times the power of x that gives it the step's degree.
    fn syndrome_of(&self, relation: usize) -> u8 {
        self.tables.relations.terms(relation).fold(0, |sum, (drop, coefficient)| {
            let syndrome = entry(self.syndromes, self.step.saturating_sub(drop));
            self.field.add(sum, self.field.multiply(coefficient, syndrome))
        })
    }

    /// Writes the step's syndrome, and the entries of the matrix that follow from it.
    fn suppose(&mut self, syndrome: u8) {
        let (tables, r) = (self.tables, self.step);
        set_entry(self.syndromes, r, syndrome);
        for j in tables.classes() {
            let row = r.checked_sub(tables.checks.degree(j)).filter(|&row| tables.ring.has(row));
            if let Some(row) = row {
                let value = self.syndrome_of(row % self.a * self.a.get() + j);
                set_entry(self.matrix.row_mut(j), r, value);
            }
        }
    }

    fn meeting(&self, locator: usize) -> Option<Meeting> {
        let column = self.step.checked_sub(self.degrees.get(locator))?;
        let meeting = Meeting { locator, class: column % self.a, column };
        self.tables.checks.has(column).then_some(meeting)
    }

    /// How much of the step's syndrome enters the discrepancy: the leading coefficient of y_i·n_j.
    fn lead(&self, Meeting { locator, class, .. }: Meeting) -> u8 {
        match self.tables.relations.terms(locator * self.a.get() + class).next() {
            Some((0, coefficient)) => coefficient,
            _ => 0,
        }
    }

    /// m, or 0 if the column is taken.
    fn weight(&self, Meeting { class, column, .. }: Meeting) -> usize {
        column.checked_sub(self.free.get(class)).map_or(0, |past| past / self.a + 1)
    }

    /// Finds the syndrome, given the discrepancies for a syndrome of 0.
    ///
    /// Unlike votes cancel in pairs, so a majority is left standing. Without one, the word is past
    /// the radius, and whatever is left fails the final test.
    fn vote(&mut self) -> Option<u8> {
        let (mut leader, mut surplus) = (None, 0);
        for meeting in self.tables.classes().filter_map(|class| self.meeting(class)) {
            let discrepancy = entry(self.discrepancies, meeting.locator);
            let vote = Some(self.field.cancelling(discrepancy, self.lead(meeting)));
            let weight = self.weight(meeting);
            if vote == leader {
                surplus += weight;
            } else if weight <= surplus {
                surplus -= weight;
            } else {
                (leader, surplus) = (vote, weight - surplus);
            }
        }
        self.suppose(leader?);
        leader
    }

    /// Updates a locator that has a discrepancy.
    fn cancel(&mut self, meeting: Meeting, discrepancy: u8) {
        let Meeting { locator: i, class: j, column } = meeting;
        let (field, a, m) = (self.field, self.a.get(), self.weight(meeting));
        if m == 0 {
            let shift = self.free.get(j).saturating_sub(column + a);
            let g = part(self.auxiliaries.row(j), 0..self.auxiliary_lens.get(j));
            return field.add_multiple(tail_mut(self.locators.row_mut(i), shift), discrepancy, g);
        }
        let len = self.raise(i, m);
        let g = self.auxiliaries.row_mut(j);
        let old_g = part(g, 0..self.auxiliary_lens.get(j));
        field.add_multiple(self.locators.row_mut(i), discrepancy, old_g);
        g.fill(0);
        field.add_multiple(g, field.cancelling(1, discrepancy), part(self.spare, 0..len));
        self.auxiliary_lens.set(j, len);
        self.free.set(j, column + a);
        self.errors += m;
    }

    /// Multiplies a locator by x^m. The old one is left in `spare`, and its length is returned.
    fn raise(&mut self, class: usize, m: usize) -> usize {
        let (len, shift) = (self.degrees.get(class) + 1, m * self.a.get());
        let locator = self.locators.row_mut(class);
        copy(self.spare, part(locator, 0..len));
        locator.fill(0);
        copy(tail_mut(locator, shift), part(self.spare, 0..len));
        self.degrees.set(class, len - 1 + shift);
        len
    }
}
