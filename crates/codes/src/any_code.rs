//! [`AnyCode`], which holds a code of any kind and exposes it through the trait for each job.

use alloc::{boxed::Box, sync::Arc, vec::Vec};

use agcodes_curves::{
    BuildError, Curve, Monomial,
    internal::{CurveSpaces, DivisorInternals},
};
use agcodes_gf::kernels::{Element, Kernels};

use crate::{
    Chain, Design, Duality, Encode, FullDesign, LinearCode, Ordered,
    basis::BasisCode,
    curve::{Ambient, CurveCode, ExtendedCode},
    internal::DesignInternals,
    subfield::SubfieldCode,
};

/// A code of any kind. Codes on a curve and codes from a basis are decoded by voting. Extended
/// codes and subfield subcodes are decoded through another code, their [`source`](Self::source).
pub enum AnyCode<E> {
    OnCurve(Box<CurveCode<E>>),
    FromBasis(Box<BasisCode<E>>),
    Extended(Box<ExtendedCode<E>>),
    Subfield(Box<SubfieldCode<E>>),
}

/// Borrows the code inside an [`AnyCode`], coerced to the trait object that the calling function
/// returns.
macro_rules! view {
    ($code:expr) => {
        match $code {
            AnyCode::OnCurve(code) => &**code,
            AnyCode::FromBasis(code) => &**code,
            AnyCode::Extended(code) => &**code,
            AnyCode::Subfield(code) => &**code,
        }
    };
}

impl<E: Element> AnyCode<E> {
    /// Builds the design's code on a curve, or its dual if `duality` is `Dual`. `choice` optionally
    /// selects the coordinates, as in `Curve::coordinates`.
    ///
    /// If the divisor is not on the curve's named places, the code votes at the last rational place
    /// that the divisor names. If it names none, the code votes at the last point that `choice`
    /// leaves out, or failing that at the last coordinate. "Last" is in the order of the curve's
    /// points. The evaluation encoding depends on this place, so **this rule may never change**.
    pub fn of_curve(
        curve: &Curve,
        choice: Option<&[usize]>,
        design: &FullDesign,
        duality: Duality,
        kernels: &Kernels<E>,
    ) -> Result<Self, BuildError> {
        let ambient = if let Some(divisor) = design.general_divisor() {
            let named = divisor.named_points();
            let points = curve.coordinates_without(&named, choice)?;
            let mut is_unused = alloc::vec![true; curve.points().len()];
            points.iter().for_each(|&point| is_unused[point] = false);
            let last_unused = is_unused.iter().rposition(|&is_unused| is_unused);
            let Some(pole) = named.last().copied().or(last_unused) else {
                let code = ExtendedCode::new(divisor, &points, duality, kernels)?;
                return Ok(Self::Extended(Box::new(code)));
            };
            Ambient::computed(curve, Some(divisor), pole, &points, kernels)?
        } else {
            let support = design.view().support();
            Ambient::of_named(curve, &curve.coordinates(&support, choice)?, &support, kernels)?
        };
        Ok(CurveCode::in_ambient(ambient, design, duality)?.into())
    }

    pub fn linear(&self) -> &dyn LinearCode<E> {
        view!(self)
    }

    pub fn encoding(&self) -> &dyn Encode<E> {
        view!(self)
    }

    /// The code through which this one is decoded: the supercode of a subfield subcode, or an
    /// extended code without its last symbol. It is `None` for a code that is decoded by voting
    /// directly.
    pub fn source(&self) -> Option<&Arc<Self>> {
        match self {
            Self::OnCurve(_) | Self::FromBasis(_) => None,
            Self::Extended(code) => Some(&code.punctured),
            Self::Subfield(code) => Some(&code.supercode),
        }
    }

    /// The code that is reached by following [`source`](Self::source) until there is none. It is on
    /// a curve or from a basis, and is decoded by voting. A code without a source is its own voting
    /// code.
    pub fn voting_code(&self) -> &Self {
        self.source().map_or(self, |source| source.voting_code())
    }

    /// Converts a word of this code to a word of the [`voting_code`](Self::voting_code). Subfield
    /// symbols are embedded in the larger field, and an extended code's last symbol is removed. A
    /// codeword becomes a codeword.
    pub fn voting_word(&self, word: &[E], out: &mut [E]) {
        match self {
            Self::Subfield(code) => code.embed(&word[..out.len()], out),
            _ => out.copy_from_slice(&word[..out.len()]),
        }
    }

    /// Converts a codeword of the voting code back to this code, which inverts
    /// [`voting_word`](Self::voting_word). Returns `None` if a symbol lies outside a subfield
    /// subcode's field. If no check determines an extended code's last symbol, that symbol is set
    /// to 0.
    pub fn of_voting_word(&self, mut word: Vec<E>) -> Option<Vec<E>> {
        match self {
            Self::OnCurve(_) | Self::FromBasis(_) => Some(word),
            Self::Extended(code) => {
                word.push(E::ZERO);
                word[code.length() - 1] = code.kernels().negative(code.last_error(&word, &[]));
                Some(word)
            }
            Self::Subfield(code) => {
                let symbols = code.supercode.of_voting_word(word)?.into_iter();
                symbols.map(|symbol| code.restrict(symbol)).collect()
            }
        }
    }

    /// The ordered basis that this code is taken from. For an extended code or a subfield subcode,
    /// it is that of the [`voting_code`](Self::voting_code), through which the code is decoded.
    pub fn ordered(&self) -> &dyn Ordered<E> {
        match self {
            Self::OnCurve(code) => &**code,
            Self::FromBasis(code) => &**code,
            Self::Extended(_) | Self::Subfield(_) => self.voting_code().ordered(),
        }
    }

    /// The chain of subcodes along which majority voting descends to the zero code. For an extended
    /// code or a subfield subcode, it is the chain of the [`voting_code`](Self::voting_code).
    pub fn chain(&self) -> &dyn Chain<E> {
        match self {
            Self::OnCurve(code) => &**code,
            Self::FromBasis(code) => &**code,
            Self::Extended(_) | Self::Subfield(_) => self.voting_code().chain(),
        }
    }

    /// The distance d such that the decoders correct up to (d − 1)/2 errors. It is n + 1 for the
    /// zero code.
    pub fn decodable_distance(&self) -> usize {
        match self {
            Self::OnCurve(_) | Self::FromBasis(_) => self.chain().decodable_distance(),
            Self::Extended(code) => code.decodable_distance(),
            Self::Subfield(code) if code.dimension() == 0 => code.length() + 1,
            Self::Subfield(code) => code.supercode.decodable_distance(),
        }
    }

    /// Whether the voting code is on a curve, but the degrees of its checks are artificial and not
    /// pole orders. That happens only for some improved codes on fibres that are not all full.
    /// Every word of such a code goes to the matrix decoder.
    pub fn has_ungraded_checks(&self) -> bool {
        self.voting_code().on_curve().is_some_and(|code| !code.checks().graded)
    }

    /// Whether the code may need the matrix decoder. This is true for every code that does need it,
    /// and for some that do not. The test builds no table and depends on no search, so the limits
    /// on the codes that a stream may name can rely on it.
    pub fn may_need_matrix(&self) -> bool {
        let Some(code) = self.voting_code().on_curve() else { return true };
        let curve = code.curve();
        let n = code.length();
        let k = code.dimension();
        match code.design() {
            Design::Dimension(_) | Design::AnyDivisor => false,
            // If n − k ≥ 3g and k > g, voting at one point corrects as many errors as a multi-point
            // chain.
            Design::Divisor(divisor) => {
                divisor.places().count() > 1 && (n - k < 3 * curve.genus() || k <= curve.genus())
            }
            // An improved code's checks are graded if all fibres are full, as they are for a code
            // on all affine points of a Castle curve.
            _ => !curve.is_castle() || n + 1 < curve.points().len(),
        }
    }

    /// The code whose functions and counts of well-behaving pairs users see. For a subfield subcode
    /// this is its `named_supercode`, even if the search has found a smaller supercode to decode
    /// in. For any other code it is the code itself.
    pub fn as_named(&self) -> &Self {
        if let Self::Subfield(code) = self { &code.named_supercode } else { self }
    }

    pub fn on_curve(&self) -> Option<&CurveCode<E>> {
        if let Self::OnCurve(code) = self { Some(code) } else { None }
    }

    /// For each position, the index of its point among the curve's points. It is empty for a code
    /// without a curve.
    pub fn points(&self) -> &[usize] {
        match self {
            Self::OnCurve(code) => code.points(),
            Self::FromBasis(_) => &[],
            Self::Extended(code) => &code.points,
            Self::Subfield(code) => code.supercode.points(),
        }
    }

    /// The functions that span the code, or its checks if it is a dual code. For a subfield subcode
    /// they are those of its `named_supercode`. The list is empty if the code's basis does not
    /// consist of functions.
    pub fn functions(&self) -> Vec<Monomial> {
        match self {
            Self::OnCurve(_) | Self::FromBasis(_) => {
                let basis = self.ordered();
                let chosen = (0..basis.length()).filter(|&index| basis.chosen()[index]);
                chosen.filter_map(|index| basis.function(index)).collect()
            }
            Self::Extended(code) => code.functions(),
            Self::Subfield(code) => code.named_supercode.functions(),
        }
    }

    pub fn kernels(&self) -> &Kernels<E> {
        self.linear().kernels()
    }

    pub fn length(&self) -> usize {
        self.linear().length()
    }

    pub fn dimension(&self) -> usize {
        self.linear().dimension()
    }
}

impl<E> From<CurveCode<E>> for AnyCode<E> {
    fn from(code: CurveCode<E>) -> Self {
        Self::OnCurve(Box::new(code))
    }
}

impl<E> From<BasisCode<E>> for AnyCode<E> {
    fn from(code: BasisCode<E>) -> Self {
        Self::FromBasis(Box::new(code))
    }
}

/// Forces the codes with byte symbols to be compiled in this crate. In a debug build the crates
/// that depend on it, and their tests, then share this copy instead of each compiling its own.
#[cfg(debug_assertions)]
pub fn compile_once(code: &AnyCode<u8>) -> impl Sized {
    let constructors = (
        AnyCode::<u8>::of_curve as fn(_, _, _, _, _) -> _,
        CurveCode::<u8>::new as fn(_, _, _, _, _) -> _,
        BasisCode::<u8>::new as fn(_, _, _, _) -> _,
    );
    (code.linear(), code.encoding(), code.ordered(), code.chain(), constructors)
}
