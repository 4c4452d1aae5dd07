//! Which codes a stream may use, and the sizes that follow from its code.
//!
//! Writer and reader apply the same limits. Later releases may raise them, but never lower them.

use agcodes_core::{BuildError, Code, Curve, Design, Error};
use agcodes_curves::Name;

use super::{
    header::{MAX_NAME, SIZES},
    pieces::{CHECKED_PIECE, PIECE, checked_len},
};
use crate::codec::{Codec, Layout};

/// The most affine points on the curve.
const MAX_POINTS: usize = 1 << 16;
/// The same unless the code uses a Castle curve's whole grid of points, as setup is then quadratic.
const MAX_IRREGULAR_POINTS: usize = 1 << 12;
const MAX_GENUS: usize = 1 << 10;
/// The most parity symbols in a block, before puncturing.
const MAX_REDUNDANCY: usize = 1 << 12;
/// The longest code that may need the matrix decoder, whose tables grow as n².
const MAX_MATRIX_LENGTH: usize = 1 << 10;
/// The most symbols coded for each symbol of data.
const MAX_EXPANSION: usize = 32;
/// A full frame's body is as many whole blocks as fit in this many bytes.
const FULL_BODY: usize = 1 << 20;
/// A decoder's work space grows with the redundancy, and is megabytes past this one.
const HIGH_REDUNDANCY: usize = 1024;

#[derive(Clone)]
pub struct Scheme {
    pub code: Code,
    layout: Layout,
    /// The most frames in work at once, each with a decoder. It keeps a reader within 64 MiB.
    pub most_jobs: usize,
}

impl Scheme {
    /// For a code that someone else will rebuild from its name.
    pub fn for_writing(code: &Code) -> Result<Self, Error> {
        if !code.has_name() {
            let expected = "a code with a name, as the stream must say how to rebuild it";
            return Err(BuildError::invalid("code", code, expected).into());
        }
        let name = code.to_string();
        BuildError::limit("the length of a stream's code name", Some(name.len()), MAX_NAME)?;
        Self::admit(code.clone(), Outline::of(&name)?)
    }

    /// Refuses a huge code before building it.
    pub fn from_name(name: &str) -> Result<Self, Error> {
        let outline = Outline::of(name)?;
        Self::admit(name.parse()?, outline)
    }

    fn admit(code: Code, outline: Outline) -> Result<Self, Error> {
        let layout = Layout { depth: usize::MAX, ..Codec::layout(&code)? };
        let n = code.n() + outline.shorten + outline.puncture;
        let redundancy = layout.redundancy + outline.puncture;
        check_redundancy(redundancy)?;
        if code.k() * MAX_EXPANSION < n {
            let expected = format!("at least {} for a stream", n.div_ceil(MAX_EXPANSION));
            return Err(BuildError::invalid("dimension k", code.k(), expected).into());
        }
        if code.radius() == 0 {
            return Err(BuildError::invalid("code", &code, "one that corrects an error").into());
        }
        let may_need_matrix = code.curve().is_none_or(|curve| match code.design() {
            Design::Dimension(_) => false,
            // In between, voting at one point does as well as at several.
            Design::Divisor(divisor) => {
                let genus = curve.genus();
                divisor.places().count() > 1 && (redundancy < 3 * genus || n - redundancy <= genus)
            }
            _ => !curve.is_castle() || n + 1 < curve.points().len(),
        });
        if may_need_matrix {
            let what = "this code may need the matrix decoder (one named with k= never does), \
                and its length before shortening";
            BuildError::limit(what, Some(n), MAX_MATRIX_LENGTH)?;
        }
        let is_large = n > if may_need_matrix { 256 } else { 4096 };
        let most_jobs = match (is_large, redundancy > HIGH_REDUNDANCY) {
            (false, false) => 16,
            (true, true) => 2,
            _ => 4,
        };
        Ok(Self { code, layout, most_jobs })
    }

    pub fn codec(&self) -> Codec {
        Codec::with_layout(&self.code, self.layout)
    }

    pub fn body_len(&self, data_len: usize) -> usize {
        self.layout.encoded_len(checked_len(data_len))
    }

    /// The data in each frame but the last.
    pub fn full_frame(&self) -> usize {
        let Layout { bits, k, redundancy, .. } = self.layout;
        let blocks = FULL_BODY * 8 / ((k + redundancy) * bits);
        blocks * k * bits / 8 / CHECKED_PIECE * PIECE
    }

    /// The shortest header that corrects a clearly larger share of its bytes than the code does.
    pub fn header_size(&self) -> usize {
        let (radius, n) = (self.code.radius(), self.code.n());
        SIZES[usize::from(6 * radius > n) + usize::from(4 * radius > n)]
    }
}

fn check_redundancy(redundancy: usize) -> Result<usize, BuildError> {
    BuildError::limit("n − k for a stream", Some(redundancy), MAX_REDUNDANCY)
}

/// What a name tells without its code being built.
struct Outline {
    shorten: usize,
    puncture: usize,
}

impl Outline {
    fn of(name: &str) -> Result<Self, BuildError> {
        const REED_MULLER: &str = "reed-muller";
        let mut name = Name::parse(name)?;
        if name.family() == REED_MULLER {
            let length = name.required("q")?.checked_pow(name.required("m")? as u32);
            BuildError::limit(
                "the length of a stream's Reed-Muller code",
                length,
                MAX_MATRIX_LENGTH,
            )?;
        } else {
            let curve = Curve::from_name(&mut name, &[REED_MULLER])?;
            Codec::symbol_bits(curve.field())?;
            let points = curve.points().len() - 1;
            BuildError::limit("the length of a stream's code", Some(points), MAX_POINTS)?;
            BuildError::limit("the genus of a stream's code", Some(curve.genus()), MAX_GENUS)?;
            if name.text("points")?.is_some() || !curve.is_castle() {
                let what = "the number of points for a stream, unless all of a Castle curve's,";
                BuildError::limit(what, Some(points), MAX_IRREGULAR_POINTS)?;
            } else if let Some(k) = name.number("k")? {
                check_redundancy(if name.flag("dual")? { k } else { points.saturating_sub(k) })?;
            }
        }
        let mut count = |key| name.number(key).map(Option::unwrap_or_default);
        Ok(Self { shorten: count("shorten")?, puncture: count("puncture")? })
    }
}
