//! Recovers the functions that the rows stand for from the elimination's history.

use agcodes_gf::kernels::Element;

use super::{Banded, history::offsets_of};
use crate::{erasures::ErasureBasis, plan::Plan, voting::Voting};

impl<E: Element> Banded<E> {
    /// The coefficients, by degree, of the locator that `next_locator` found last.
    ///
    /// This runs the history backwards. Throughout, the locator is Σ c(x)·row over the rows not yet
    /// undone, and each row buffer of `cofactors` holds its row's *cofactor* c. Undoing a group
    /// passes its cofactors on to the rows that it was made from. A cofactor has only one
    /// coefficient for every a degrees, which makes this cheaper than running forwards.
    pub fn last_locator(&mut self, plan: &Plan<E>, basis: &ErasureBasis<E>) -> &[E] {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let cofactors = &mut self.cofactors;
        let top = self.history.last_row().degree;
        let len_at = |degree: usize| kernels.padded((top - degree) / a + 2);
        let longest = len_at(basis.degrees()[basis.lowest()]);
        let buffers_are_reused = a + self.columns.rank() > cofactors.count();
        for buffer in 0..cofactors.count().min(a + self.columns.rank()) {
            cofactors.row_mut(buffer)[..longest].fill(E::ZERO);
        }
        for index in (0..self.history.len()).rev() {
            let group = self.history.group(index);
            let len = len_at(group.rows[0].degree);
            if group.rows[0].pivot.is_some() {
                cofactors.load_transposed(kernels, &group, len);
                // An older row may have had the same buffer, and its cofactor starts as 0.
                for row in group.rows.iter().filter(|_| buffers_are_reused) {
                    cofactors.row_mut(row.buffer)[..len].fill(E::ZERO);
                }
            } else if index + 1 == self.history.len() {
                // This is the locator's own row, whose cofactor is 1.
                let work = &mut cofactors.split().1[..len];
                work.fill(E::ZERO);
                work[0] = E::ONE;
            } else {
                // This is the locator of a class that finished earlier. No row is made from it.
                continue;
            }
            cofactors.spread_multiples(kernels, &group, len);
            cofactors.add_to_sources(kernels, &group, len);
        }
        // Only the basis functions have cofactors left.
        self.locator.fill(E::ZERO);
        for (class, &degree) in basis.degrees().iter().enumerate() {
            let cofactor = &cofactors.row(class)[..(top + a).saturating_sub(degree) / a];
            basis.add_multiple(kernels, class, cofactor, &mut self.locator);
        }
        &self.locator[..=top]
    }

    /// Gives the voting decoder its locators and its auxiliary functions. `next_locator` must have
    /// found the locator of every class.
    ///
    /// This runs the history forwards on the functions' coefficients. They overwrite the rows'
    /// entries, which are no longer needed.
    pub fn hand_over(&mut self, plan: &Plan<E>, basis: &ErasureBasis<E>, voting: &mut Voting<E>) {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let functions = &mut self.entries;
        let longest = kernels.padded(self.history.last_row().degree + 1);
        for buffer in 0..functions.count().min(a + self.columns.rank()) {
            let row = functions.row_mut(buffer);
            row[..longest].fill(E::ZERO);
            // Multiplying by x reads a row from a elements before its start, so the end of every
            // buffer must be 0 too.
            let end = row.len() - a;
            row[end..].fill(E::ZERO);
        }
        for class in 0..a {
            let function = basis.function(class);
            functions.row_mut(class)[..function.len()].copy_from_slice(function);
        }
        voting.reset(plan);
        for group in (0..self.history.len()).map(|index| self.history.group(index)) {
            let len = kernels.padded(group.rows[group.rows.len() - 1].degree + 1);
            let sources =
                offsets_of(group.rows, |row| row.source * functions.stride() - row.shift(a));
            functions.combine_again(kernels, &group, sources, 0..len);
            if group.rows[0].pivot.is_none() {
                voting.set_locator(plan, &functions.split().1[..=group.rows[0].degree]);
                continue;
            }
            functions.store(kernels, &group, 0..len);
            for (row, column) in group.rows.iter().filter_map(|row| Some((row, row.pivot?))) {
                // The last pivot row of each class of columns is that class's auxiliary function.
                if self.columns.is_free(column + a) {
                    voting.set_auxiliary(plan, &functions.row(row.buffer)[..=row.degree], column);
                }
            }
        }
    }
}
