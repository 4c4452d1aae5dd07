//! The code itself: making one, and its parameters.

use alloc::{
    boxed::Box,
    format,
    string::{String, ToString},
    sync::Arc,
};
use core::{fmt, str::FromStr};

use agcodes_codes::{
    FullDesign,
    cut::{Cut, Positions},
    subfield::degree_over,
};
use agcodes_curves::{BuildError, Curve, CurveDivisor, internal::BuildErrorInternals};
use agcodes_decode::{matrix::MatrixDecoder, soft::BinaryChecks};
use agcodes_gf::{Backend, Field};
use once_cell::race::{OnceBox, OnceNonZeroUsize};

use crate::{
    Design, Error, OrderedBasis,
    engine::{AnyEngine, either},
    opaque::Opaque,
    presets,
    recipe::{Recipe, ReedMuller, Source},
};

/// A linear error-correcting code. It is immutable, `Send + Sync`, and cheap to clone.
///
/// Make one from its name, which is also how it prints, from a preset's name such as `link`, or
/// with [`Code::new`].
/// Tables that only encoding or decoding needs are built on first use.
///
/// ```
/// # use agcodes_core::Code;
/// let code: Code = "hermitian:q=4,k=32".parse()?;
/// assert_eq!((code.n(), code.k(), code.distance(), code.radius()), (64, 32, 27, 13));
///
/// let message = [7u8; 32];
/// let mut word = code.encode(&message)?;
/// word[..13].fill(0);
/// assert_eq!(code.decode(&word)?, message);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Code(pub(crate) Opaque<Arc<CodeParts>>);

pub(crate) struct CodeParts {
    pub recipe: Recipe,
    pub engine: AnyEngine,
    field: Field,
    n: usize,
    k: usize,
    max_erasures: usize,
    positions: OnceBox<Positions>,
    pub distance: OnceNonZeroUsize,
    pub burst_reach: OnceBox<usize>,
    /// The parity checks as bits, for decoding by ordered statistics.
    pub binary_checks: OnceBox<Arc<BinaryChecks>>,
}

/// Making codes.
impl Code {
    /// A code on a curve.
    ///
    /// ```
    /// # use agcodes_core::{Code, Curve, Design};
    /// let code = Code::new(&Curve::suzuki(8)?, Design::Improved(5))?;
    /// assert_eq!((code.to_string(), code.k()), ("suzuki:q=8,improved=5".into(), 53));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn new(curve: &Curve, design: Design) -> Result<Self, Error> {
        Self::on_all_points(curve, FullDesign::new(design, Some(curve))?)
    }

    /// The evaluation code of any divisor, on the rational places that it does not name.
    ///
    /// ```
    /// # use agcodes_core::{Code, Curve};
    /// let curve: Curve = "plane:field=13,eq=y^2=x^3+x".parse()?;
    /// let code = Code::from_divisor(&curve.divisor("2(0;0)+3[x-3;y-2]-(3;11)")?)?;
    /// assert_eq!((code.n(), code.k(), code.radius()), (17, 4, 6));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn from_divisor(divisor: &CurveDivisor) -> Result<Self, Error> {
        Self::on_all_points(divisor.curve(), FullDesign::Divisor(divisor.clone()))
    }

    /// A code from an ordered basis; see [`OrderedBasis`] for an example.
    pub fn from_basis(basis: &OrderedBasis, design: Design) -> Result<Self, Error> {
        let design = FullDesign::new(design, None)?;
        Self::from_recipe(Recipe::new(Source::Basis { basis: basis.clone(), design }))
    }

    /// The Reed-Muller code of the polynomials over GF(q) in `m` variables of degree at most `r`.
    pub fn reed_muller(q: usize, m: usize, r: usize) -> Result<Self, Error> {
        Self::from_recipe(Recipe::new(Source::ReedMuller(ReedMuller::new(q, m, r))))
    }

    /// The code of this design on some of the evaluation points, in any order: position i of the
    /// new code is at the point of this code's position `positions[i]`. It fails if the code has no
    /// curve, or is already a subfield subcode, shortened or punctured.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code = "line:q=16,k=3".parse::<Code>()?.on_points(&[1, 2, 3, 4, 9, 8, 7])?;
    /// assert_eq!((code.to_string(), code.distance()), ("line:q=16,k=3,points=1-4+9-7".into(), 5));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn on_points(&self, positions: &[usize]) -> Result<Self, Error> {
        let Source::Curve { curve, design, points: earlier } = &self.over_whole_field()?.source
        else {
            return Err(BuildError::invalid(
                "code",
                self,
                "a code on a curve, to choose among its points",
            )
            .into());
        };
        let compose = |&position: &usize| {
            self.check_position(position).map(|p| earlier.as_ref().map_or(p, |e| e[p]))
        };
        let points = Some(positions.iter().map(compose).collect::<Result<_, _>>()?);
        let source = Source::Curve { curve: curve.clone(), design: design.clone(), points };
        Self::build(Recipe { source, ..self.0.recipe.clone() }, self.backend())
    }

    /// The dual code. It fails if this code is a subfield subcode, shortened or punctured.
    pub fn dual(&self) -> Result<Self, Error> {
        let duality = self.0.recipe.duality.flipped();
        Self::build(Recipe { duality, ..self.over_whole_field()?.clone() }, self.backend())
    }

    /// The subfield subcode: the codewords with all symbols in the field of `size` elements,
    /// written in that field's own symbols. Its k is the true dimension, and not a lower bound. Its
    /// radius is at least this code's, as it is decoded in the smallest code with the same subcode
    /// that a search finds. It fails if this code is shortened or punctured.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// // The binary Goppa code of x² + x + 1.
    /// let code = "line:q=8,G=[x^2+x+1]-Q,dual".parse::<Code>()?.subfield(2)?;
    /// assert_eq!((code.n(), code.k(), code.distance(), code.radius()), (8, 2, 5, 2));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn subfield(&self, size: usize) -> Result<Self, Error> {
        degree_over(self.field(), size)?;
        Self::build(Recipe { subfield: Some(size), ..self.uncut()?.clone() }, self.backend())
    }

    /// Fixes the last `count` message symbols at 0 and drops them. The radius stays.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let frame = "hermitian:q=16,k=3840".parse::<Code>()?.shorten(2596)?;
    /// assert_eq!((frame.n(), frame.k()), (1500, 1244));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn shorten(&self, count: usize) -> Result<Self, Error> {
        let shorten = self.cut().shorten.saturating_add(count);
        self.with_cut(Cut { shorten, ..self.cut() })
    }

    /// Drops the last `count` parity symbols. Each lowers the distance by at most one.
    pub fn puncture(&self, count: usize) -> Result<Self, Error> {
        let puncture = self.cut().puncture.saturating_add(count);
        self.with_cut(Cut { puncture, ..self.cut() })
    }

    /// Builds this code again on the given instruction set, in place of [`Backend::detect`]'s.
    pub fn with_backend(&self, backend: Backend) -> Result<Self, Error> {
        Self::build(self.0.recipe.clone(), backend)
    }

    fn on_all_points(curve: &Curve, design: FullDesign) -> Result<Self, Error> {
        Self::from_recipe(Recipe::new(Source::Curve { curve: curve.clone(), design, points: None }))
    }

    /// The code that has the same parent, with the totals of shortened and punctured symbols in
    /// `cut`. The two codes share the parent's tables.
    fn with_cut(&self, cut: Cut) -> Result<Self, Error> {
        Self::from_parent(Recipe { cut, ..self.0.recipe.clone() }, self.0.engine.clone())
    }

    /// The recipe, or an error if the code is already shortened or punctured.
    fn uncut(&self) -> Result<&Recipe, BuildError> {
        let expected = "a code that is not yet shortened or punctured, as those steps come last";
        if self.is_cut() {
            Err(BuildError::invalid("code", self, expected))
        } else {
            Ok(&self.0.recipe)
        }
    }

    /// The recipe, or an error if the code is already a subfield subcode, shortened or punctured.
    fn over_whole_field(&self) -> Result<&Recipe, BuildError> {
        let expected = "a code that is not yet a subfield subcode, as that step comes later";
        match self.uncut()? {
            Recipe { subfield: Some(_), .. } => Err(BuildError::invalid("code", self, expected)),
            recipe => Ok(recipe),
        }
    }

    fn build(recipe: Recipe, backend: Backend) -> Result<Self, Error> {
        let engine = recipe.engine(backend)?;
        either!(&engine, engine => if engine.code.has_ungraded_checks() {
            let what = "the length of an improved code on fibres that are not all full";
            BuildError::limit(what, Some(engine.code.length()), MatrixDecoder::<u8>::MAX_LENGTH)?;
        });
        Self::from_parent(recipe, engine)
    }

    /// Makes the code by shortening and puncturing its parent as the recipe says. `engine` holds
    /// the parent and its tables. This fails if there are too few symbols to remove, or none would
    /// be left.
    fn from_parent(recipe: Recipe, engine: AnyEngine) -> Result<Self, Error> {
        let (n, k) = either!(&engine, engine => (engine.code.length(), engine.code.dimension()));
        let Cut { shorten, puncture } = recipe.cut;
        for (what, count, available, symbols) in
            [("shorten", shorten, k, "message"), ("puncture", puncture, n - k, "parity")]
        {
            if count > available {
                let expected = format!("at most {available}, the number of {symbols} symbols");
                return Err(BuildError::invalid(what, count, expected).into());
            }
        }
        if shorten + puncture == n {
            return Err(BuildError::invalid("code", &recipe, "at least one symbol left").into());
        }
        Ok(Self(Opaque::new(Arc::new(CodeParts {
            n: n - shorten - puncture,
            k: k - shorten,
            max_erasures: either!(&engine, engine => engine.max_erasures(recipe.cut)),
            field: either!(&engine, engine => engine.code.kernels().public_field().clone()),
            positions: OnceBox::new(),
            distance: OnceNonZeroUsize::new(),
            burst_reach: OnceBox::new(),
            binary_checks: OnceBox::new(),
            recipe,
            engine,
        }))))
    }
}

/// Parameters.
impl Code {
    /// The length of a codeword, in symbols.
    pub fn n(&self) -> usize {
        self.0.n
    }

    /// The length of a message, in symbols.
    pub fn k(&self) -> usize {
        self.0.k
    }

    /// The number of errors that are always corrected.
    ///
    /// It is (d − 1)/2, rounded down, where d is the order bound along the best sequence of points,
    /// less one for each punctured symbol. That d can be below [`distance`](Self::distance).
    pub fn radius(&self) -> usize {
        self.0.max_erasures / 2
    }

    /// The number of erasures that are always filled: twice the [`radius`](Self::radius), or one
    /// more. A word is corrected whenever 2 × errors + erasures is at most this.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "line:q=16,k=13,shorten=3".parse()?;
    /// assert_eq!((code.n(), code.k(), code.radius(), code.max_erasures()), (13, 10, 1, 3));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn max_erasures(&self) -> usize {
        self.0.max_erasures
    }

    /// The field of the symbols.
    #[inline]
    pub fn field(&self) -> &Field {
        &self.0.field
    }

    /// The curve, or `None` for a Reed-Muller code or another code from an ordered basis. A
    /// subfield subcode's curve is over the larger field.
    pub fn curve(&self) -> Option<&Curve> {
        match &self.0.recipe.source {
            Source::Curve { curve, .. } => Some(curve),
            Source::Basis { .. } | Source::ReedMuller(_) => None,
        }
    }

    /// The design that the code was made from, before `dual`, `subfield`, `shorten` and `puncture`.
    /// A Reed-Muller code gives its dimension as the design.
    pub fn design(&self) -> Design {
        match &self.0.recipe.source {
            Source::Curve { design, .. } | Source::Basis { design, .. } => design.view(),
            Source::ReedMuller(code) => {
                Design::Dimension(code.dimension().expect("the basis was built with the code"))
            }
        }
    }

    /// The divisor G, if the code was specified by one. A code that was specified by a dimension or
    /// a distance gives `None`, even if it is a one-point code.
    pub fn divisor(&self) -> Option<CurveDivisor> {
        let Source::Curve { design, .. } = &self.0.recipe.source else { return None };
        design.divisor().cloned()
    }

    /// Sentences on how the code's name was read, where its writer may have meant something else.
    /// Most names have none. They are for people, and their wording may change.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "line:q=16,G=[x^4]-Q,dual,subfield=2".parse()?;
    /// assert!(code.notes()[0].contains("poles(1/(x^4))"));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn notes(&self) -> &[String] {
        &self.0.recipe.notes
    }

    /// Whether parsing the printed name gives this code again. It does unless the curve
    /// or the basis is the user's own.
    pub fn has_name(&self) -> bool {
        match &self.0.recipe.source {
            Source::Curve { curve, .. } => !curve.is_custom(),
            Source::Basis { .. } => false,
            Source::ReedMuller(_) => true,
        }
    }

    /// The instruction set in use.
    pub fn backend(&self) -> Backend {
        either!(&self.0.engine, engine => engine.code.kernels().backend())
    }

    /// Where systematic encoding puts the message, ascending: the lexicographically
    /// first information set. The other positions hold parity.
    pub fn message_positions(&self) -> &[usize] {
        &self.positions().message
    }

    #[inline]
    pub(crate) fn is_cut(&self) -> bool {
        !self.cut().is_none()
    }

    /// The punctured positions of the parent code, which count as erased in every word. A code that
    /// is neither shortened nor punctured builds no table of positions to answer this.
    pub(crate) fn punctured(&self) -> &[usize] {
        if self.is_cut() { &self.positions().punctured } else { &[] }
    }

    pub(crate) fn check_position(&self, position: usize) -> Result<usize, Error> {
        if position < self.n() {
            Ok(position)
        } else {
            Err(Error::Position { position, n: self.n() })
        }
    }

    /// The map between the code's positions and those of its parent, with the positions of the
    /// message. It is built on first use, even for a code that is neither shortened nor punctured.
    pub(crate) fn positions(&self) -> &Positions {
        self.0.positions.get_or_init(|| {
            let parity =
                either!(&self.0.engine, engine => engine.code.encoding().parity_positions());
            Box::new(Positions::new(self.parent_length(), parity, self.cut()))
        })
    }
}

/// What the other crates need to know about how a code was made.
#[easy_ext::ext(CodeInternals)]
pub impl Code {
    /// Builds the code of a recipe, on the instruction set that [`Backend::detect`] chooses.
    fn from_recipe(recipe: Recipe) -> Result<Code, Error> {
        Self::build(recipe, Backend::detect()?)
    }

    /// The description that the code was built from.
    fn recipe(&self) -> &Recipe {
        &self.0.recipe
    }

    /// An estimate of the number of terms in the decoders' table of products of the ring's
    /// generators with the basis functions. It is 0 if those functions are monomials, whose
    /// products are short.
    fn product_terms(&self) -> usize {
        either!(&self.0.engine, engine => engine.product_terms())
    }

    /// Whether some words may need the matrix decoder. This is true for every code that needs it,
    /// and for some that do not, as the test builds no table.
    fn may_need_matrix(&self) -> bool {
        either!(&self.0.engine, engine => engine.code.may_need_matrix())
    }

    /// The numbers of symbols that are shortened and punctured.
    #[inline]
    fn cut(&self) -> Cut {
        self.0.recipe.cut
    }

    /// The length before shortening and puncturing.
    fn parent_length(&self) -> usize {
        self.n() + self.cut().shorten + self.cut().puncture
    }
}

impl FromStr for Code {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_recipe(presets::resolve(name)?.parse()?)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.recipe.to_string())
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code({self})")
    }
}
