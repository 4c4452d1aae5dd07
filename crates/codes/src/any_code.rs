//! The kinds of code, and each job's view of them.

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

/// The first two kinds are decoded by voting. The others are *derived* from codes that are.
pub enum AnyCode<E> {
    OnCurve(Box<CurveCode<E>>),
    FromBasis(Box<BasisCode<E>>),
    Extended(Box<ExtendedCode<E>>),
    Subfield(Box<SubfieldCode<E>>),
}

/// The code inside, as whichever trait object the caller returns.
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
    /// The design's code on a curve, or if `duality` is `Dual` its dual. `choice` is as for
    /// `Curve::coordinates`.
    ///
    /// If the divisor is not on the curve's named places, the code votes at the last rational place
    /// that the divisor names, or else at the last that the choice leaves out, or else at the last
    /// coordinate. The evaluation encoding depends on that, so **this rule may never change**.
    /// "Last" is in the order of the curve's points.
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

    /// For a derived code, the one that has its words: over a larger field, or without the last
    /// symbol.
    pub fn source(&self) -> Option<&Arc<Self>> {
        match self {
            Self::OnCurve(_) | Self::FromBasis(_) => None,
            Self::Extended(code) => Some(&code.punctured),
            Self::Subfield(code) => Some(&code.supercode),
        }
    }

    /// The code itself, or that from which it is derived in the end.
    pub fn voting_code(&self) -> &Self {
        self.source().map_or(self, |source| source.voting_code())
    }

    /// Writes a word as one of the [`voting_code`](Self::voting_code). That of a codeword is a
    /// codeword.
    pub fn voting_word(&self, word: &[E], out: &mut [E]) {
        match self {
            Self::Subfield(code) => code.embed(&word[..out.len()], out),
            _ => out.copy_from_slice(&word[..out.len()]),
        }
    }

    /// The inverse of that for a codeword of the voting code, if it lies in the subfield. Where an
    /// extended code's last symbol is free, it is 0.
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

    /// That of the [`voting_code`](Self::voting_code).
    pub fn ordered(&self) -> &dyn Ordered<E> {
        match self {
            Self::OnCurve(code) => &**code,
            Self::FromBasis(code) => &**code,
            Self::Extended(_) | Self::Subfield(_) => self.voting_code().ordered(),
        }
    }

    /// That of the [`voting_code`](Self::voting_code).
    pub fn chain(&self) -> &dyn Chain<E> {
        match self {
            Self::OnCurve(code) => &**code,
            Self::FromBasis(code) => &**code,
            Self::Extended(_) | Self::Subfield(_) => self.voting_code().chain(),
        }
    }

    /// The distance that the decoders reach; n + 1 for the zero code.
    pub fn decodable_distance(&self) -> usize {
        match self {
            Self::OnCurve(_) | Self::FromBasis(_) => self.chain().decodable_distance(),
            Self::Extended(code) => code.decodable_distance(),
            Self::Subfield(code) if code.dimension() == 0 => code.length() + 1,
            Self::Subfield(code) => code.supercode.decodable_distance(),
        }
    }

    /// Whether every word of a code on a curve goes to the matrix decoder, as its checks are no
    /// staircase of a graded module.
    pub fn has_ungraded_checks(&self) -> bool {
        self.voting_code().on_curve().is_some_and(|code| !code.checks().graded)
    }

    /// True for every code that needs the matrix decoder, and for some codes more. It builds no
    /// table and depends on no search, so a limit on what a stream may name can rest on it.
    pub fn may_need_matrix(&self) -> bool {
        let Some(code) = self.voting_code().on_curve() else { return true };
        let curve = code.curve();
        let n = code.length();
        let k = code.dimension();
        match code.design() {
            Design::Dimension(_) | Design::AnyDivisor => false,
            // In between, voting at one point does as well as at several.
            Design::Divisor(divisor) => {
                divisor.places().count() > 1 && (n - k < 3 * curve.genus() || k <= curve.genus())
            }
            // An improved code's checks are graded if all fibres are full.
            _ => !curve.is_castle() || n + 1 < curve.points().len(),
        }
    }

    /// The code whose functions and counts users see: a subfield subcode's supercode as it was
    /// named, and otherwise the code itself.
    pub fn as_named(&self) -> &Self {
        if let Self::Subfield(code) = self { &code.named_supercode } else { self }
    }

    pub fn on_curve(&self) -> Option<&CurveCode<E>> {
        if let Self::OnCurve(code) = self { Some(code) } else { None }
    }

    /// The index among the curve's points of each position; empty if there is no curve.
    pub fn points(&self) -> &[usize] {
        match self {
            Self::OnCurve(code) => code.points(),
            Self::FromBasis(_) => &[],
            Self::Extended(code) => &code.points,
            Self::Subfield(code) => code.supercode.points(),
        }
    }

    /// The functions that span the code, or its checks if it is a dual code.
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

/// Compiles the codes on bytes in this crate. In a debug build the crates above it and their tests
/// then share this copy, where each would otherwise make its own.
#[cfg(debug_assertions)]
pub fn compile_once(code: &AnyCode<u8>) -> impl Sized {
    let constructors = (
        AnyCode::<u8>::of_curve as fn(_, _, _, _, _) -> _,
        CurveCode::<u8>::new as fn(_, _, _, _, _) -> _,
        BasisCode::<u8>::new as fn(_, _, _, _) -> _,
    );
    (code.linear(), code.encoding(), code.ordered(), code.chain(), constructors)
}
