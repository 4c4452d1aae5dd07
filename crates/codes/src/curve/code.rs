//! A code on a curve: a staircase of L(G + ∞T), or the words orthogonal to one.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use agcodes_curves::{BuildError, Curve, CurveDivisor, internal::BuildErrorInternals};
use agcodes_gf::kernels::{Element, Kernels};
use once_cell::race::OnceBox;

use super::{
    Module, Span, ambient::Ambient, chain::MultiPointChain, ordered::PairCounts, parity::Parity,
};
use crate::{
    Design, Duality, Encode, FullDesign, LinearCode, Scratch, Segment, Side,
    internal::DesignInternals,
};

pub struct CurveCode<E> {
    pub(super) ambient: Arc<Ambient<E>>,
    design: FullDesign,
    pub(super) dual_module: Arc<Module<E>>,
    pub(super) footprint: Vec<usize>,
    pub(super) chosen: Vec<bool>,
    pub(super) duality: Duality,
    /// The functions whose values are the rows of the generator matrix. `checks` has those of the
    /// parity-check matrix.
    generator: Span<E>,
    checks: Arc<Span<E>>,
    pub(super) order_bound: usize,
    pub(super) multi_point: Option<MultiPointChain>,
    parity: OnceBox<Parity<E>>,
    pub(super) segments: OnceBox<Vec<Box<dyn Segment<E>>>>,
}

impl<E: Element> CurveCode<E> {
    /// Builds the code of a public design, or its dual if `duality` is `Dual`. `points` are the
    /// coordinates, as `Curve::coordinates` returns them.
    pub fn new(
        curve: &Curve,
        points: &Arc<[usize]>,
        design: Design,
        duality: Duality,
        kernels: &Kernels<E>,
    ) -> Result<Self, BuildError> {
        let ambient = Ambient::of_named(curve, points, &design.support(), kernels)?;
        Self::in_ambient(ambient, &FullDesign::new(design, Some(curve))?, duality)
    }

    /// Builds the design's code, or its dual if `duality` is `Dual`. `ambient` must be the module
    /// of the design's divisor.
    pub(crate) fn in_ambient(
        ambient: Ambient<E>,
        design: &FullDesign,
        duality: Duality,
    ) -> Result<Self, BuildError> {
        let top = design.divisor().map(CurveDivisor::degree);
        Self::choose(&Arc::new(ambient), design, top, duality)
    }

    /// Builds a code from the footprint's functions of degree up to and including `top`, or from
    /// those that the design chooses if `top` is `None`. The result is the dual of that design's
    /// code if `duality` is `Dual`. It is an error if the curve's data are inconsistent, or if the
    /// design's dimension or distance is out of range.
    pub(super) fn choose(
        ambient: &Arc<Ambient<E>>,
        design: &FullDesign,
        top: Option<i64>,
        duality: Duality,
    ) -> Result<Self, BuildError> {
        let Ambient { curve, points, module, ring_apery, .. } = &**ambient;
        let multiplies = |generator| module.products(generator).is_some();
        // A deferred table can fail to exist only on a custom curve with inconsistent data. So only
        // custom curves have the table built and their products checked here.
        let is_consistent = || {
            module.vanishing().dual.try_table().is_some()
                && module.grid.generators.iter().all(multiplies)
        };
        if module.try_vanishing().is_none() || curve.is_custom() && !is_consistent() {
            let expected = "pole orders that generate the semigroup at Q, and the values of functions with those orders";
            return Err(BuildError::invalid("curve", curve, expected));
        }
        let footprint = module.footprint();
        let counts = PairCounts { ring_apery, module };
        let chosen = match top {
            Some(top) => footprint.iter().map(|&degree| degree as i64 <= top).collect(),
            None => design.choose(points.len(), |kind, index| counts.of(kind, footprint[index]))?,
        };
        let duality = design.role_of_chosen(duality);

        // Every design chooses the lowest degrees of each class, so its choice is a staircase.
        let mut lengths = vec![0; module.multiplicity()];
        for (degree, _) in footprint.iter().zip(&chosen).filter(|&(_, &is_chosen)| is_chosen) {
            lengths[degree % module.multiplicity()] += 1;
        }
        let dual_module = module.dual();
        let span = Span::new(module, lengths);
        let order_bound = counts.order_bound(&span, duality).unwrap_or(points.len() + 1);
        let orthogonal = span.orthogonal(&dual_module);
        let (generator, checks) = match duality {
            Duality::Primary => (span, orthogonal),
            Duality::Dual => (orthogonal, span),
        };
        let multi_point =
            |divisor| MultiPointChain::find(ambient.fibration()?, divisor, duality, order_bound);
        Ok(Self {
            multi_point: design.view().divisor().and_then(multi_point),
            ambient: ambient.clone(),
            dual_module,
            design: design.clone(),
            footprint,
            chosen,
            duality,
            generator,
            checks: Arc::new(checks),
            order_bound,
            parity: OnceBox::new(),
            segments: OnceBox::new(),
        })
    }

    pub fn curve(&self) -> &Curve {
        &self.ambient.curve
    }

    /// For each position, the index of its point among the curve's points.
    pub fn points(&self) -> &[usize] {
        &self.ambient.points
    }

    pub fn design(&self) -> Design {
        self.design.view()
    }

    /// The design's divisor, if it has one and that divisor is not on the curve's named places.
    pub fn divisor(&self) -> Option<&CurveDivisor> {
        self.design.general_divisor()
    }

    /// The degree of the part of the divisor G that is not at the pole place T: deg G minus the
    /// coefficient of T.
    pub fn elsewhere(&self) -> i64 {
        self.ambient.elsewhere
    }

    pub fn generator(&self) -> &Span<E> {
        &self.generator
    }

    pub fn checks(&self) -> &Arc<Span<E>> {
        &self.checks
    }

    /// Builds the ring L(∞T) of the functions with no pole but T, as a module on this code's grid.
    pub fn ring(&self) -> Arc<Module<E>> {
        self.ambient.ring()
    }

    /// The Apéry set of the Weierstrass semigroup at T: the least degree in each class of the ring.
    pub fn ring_apery(&self) -> &[usize] {
        &self.ambient.ring_apery
    }

    /// The dimension set, ascending: the n values of deg(G + iT) at which the code of G + iT grows
    /// as i rises.
    pub fn footprint(&self) -> &[usize] {
        &self.footprint
    }

    /// Whether systematic encoding solves for the parity with small matrices on the few fibres that
    /// hold it, and not by convolution. It is false for a code without parity. The tests use this
    /// to check that the fast path runs.
    pub fn encodes_by_fibres(&self) -> bool {
        self.parity().is_by_fibres(&self.checks)
    }

    fn parity(&self) -> &Parity<E> {
        self.parity.get_or_init(|| Box::new(Parity::new(&self.checks)))
    }

    /// Lets `work` fill `buffer` with one value for each check, in the order of the staircase. Then
    /// copies the values to `out` in the order of the rows of the parity-check matrix.
    pub(super) fn in_row_order(
        &self,
        out: &mut [E],
        buffer: &mut [E],
        work: impl FnOnce(&mut [E]),
    ) {
        work(buffer);
        out.iter_mut().zip(self.checks.rows()).for_each(|(out, (_, index))| *out = buffer[index]);
    }
}

impl<E: Element> LinearCode<E> for CurveCode<E> {
    fn kernels(&self) -> &Kernels<E> {
        &self.ambient.module.grid.kernels
    }

    fn length(&self) -> usize {
        self.chosen.len()
    }

    fn dimension(&self) -> usize {
        self.generator.staircase.total()
    }

    fn row(&self, side: Side, index: usize, out: &mut [E]) {
        match side {
            Side::Generator => self.generator.row(index, out),
            Side::Check => self.checks.row(index, out),
        }
    }

    fn syndromes(&self, word: &[E], out: &mut [E], scratch: &mut Scratch<E>) {
        let Span { module, staircase, .. } = &*self.checks;
        let mut area = core::mem::take(&mut scratch.syndromes);
        self.in_row_order(out, area.get(out.len()), |buffer| {
            module.syndromes(staircase, word, buffer, scratch)
        });
        scratch.syndromes = area;
    }
}

impl<E: Element> Encode<E> for CurveCode<E> {
    fn evaluate(&self, message: &[E], word: &mut [E], scratch: &mut Scratch<E>) {
        let mut area = core::mem::take(&mut scratch.syndromes);
        let coefficients = area.get(message.len());
        self.generator
            .rows()
            .zip(message)
            .for_each(|((_, index), &symbol)| coefficients[index] = symbol);
        self.kernels().import(coefficients);
        self.generator.module.evaluate(&self.generator.staircase, coefficients, word, scratch);
        self.kernels().export(word);
        scratch.syndromes = area;
    }

    fn interpolate(&self, word: &[E], message: &mut [E]) {
        self.generator.interpolate(word, message);
    }

    fn parity_positions(&self) -> &[usize] {
        &self.parity().positions
    }

    fn complete(&self, word: &mut [E], scratch: &mut Scratch<E>) {
        self.parity().complete(&self.checks, word, scratch);
    }
}
