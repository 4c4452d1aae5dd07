//! Transposing a table of bytes of any shape, on a code's own back end.

use agcodes_core::Code;
use agcodes_gf::kernels::{Kernels, Right, TRANSPOSED_COLUMNS};

pub(super) struct Transposer(Kernels<u8>);

impl Transposer {
    pub fn new(code: &Code) -> Self {
        Self(Kernels::new(code.field(), code.backend()).expect("the code was built on it"))
    }

    /// Writes the transpose of the source table to the target. Each table is given as its bytes and
    /// the distance between its rows, and the numbers of rows and columns are those of the source.
    pub fn transpose(
        &self,
        (source, source_pitch): (&[u8], usize),
        (target, target_pitch): (&mut [u8], usize),
        rows: usize,
        columns: usize,
    ) {
        if (columns == 1 && source_pitch == 1) || (rows == 1 && target_pitch == 1) {
            return target[..rows * columns].copy_from_slice(&source[..rows * columns]);
        }
        // The kernel reads a little past a row's end, which the last rows have no room for.
        let reach = columns.next_multiple_of(TRANSPOSED_COLUMNS);
        let roomy =
            source.len().checked_sub(reach).map_or(0, |last| last / source_pitch + 1).min(rows);
        let offsets: [u32; 64] = core::array::from_fn(|row| (row * source_pitch) as u32);
        let is_worth_it = columns >= 4 && roomy >= 4 && source_pitch < u32::MAX as usize / 64;
        let done = if is_worth_it { roomy } else { 0 };
        for row in (0..done).step_by(64) {
            let rows = Right::new(&source[row * source_pitch..], &offsets[..64.min(done - row)]);
            self.0.transpose(&mut target[row..], target_pitch, rows, columns);
        }
        for column in 0..columns {
            let bytes = target[column * target_pitch..][..rows].iter_mut().enumerate().skip(done);
            bytes.for_each(|(row, byte)| *byte = source[row * source_pitch + column]);
        }
    }
}
