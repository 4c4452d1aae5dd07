//! Kötter's interpolation on a module's basis, at positions of the code.

use alloc::vec::Vec;

use agcodes_gf::kernels::Element;
use agcodes_poly::Interpolation;

use super::Module;

/// The work space of Kötter's interpolation on a module's basis: an [`Interpolation`], with a
/// buffer for the grid indices of its points.
pub struct ModuleInterpolation<E> {
    pub functions: Interpolation<E>,
    cells: Vec<u32>,
}

impl<E: Element> ModuleInterpolation<E> {
    pub fn new(module: &Module<E>, most_points: usize, payload_len: usize) -> Self {
        let kernels = &module.grid.kernels;
        let a = module.multiplicity();
        Self {
            functions: Interpolation::new(kernels, a, most_points, payload_len),
            cells: Vec::with_capacity(most_points),
        }
    }

    /// Restarts the interpolation from the module's basis, with `positions` as its points.
    pub fn start(
        &mut self,
        module: &Module<E>,
        positions: impl ExactSizeIterator<Item = usize> + Clone,
    ) -> &mut Interpolation<E> {
        let grid = &*module.grid;
        self.cells.clear();
        self.cells.extend(positions.clone().map(|position| grid.cell(position) as u32));
        let write = |class: usize, out: &mut [E]| {
            let values = module.values(class);
            out.iter_mut().zip(&self.cells).for_each(|(out, &cell)| *out = values[cell as usize]);
        };
        self.functions.start(&grid.kernels, positions.map(|position| grid.x(position)), write);
        &mut self.functions
    }
}
