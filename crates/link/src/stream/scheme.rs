//! Which codes a stream may use, and the sizes that follow from its code.
//!
//! Writer and reader apply the same limits. Later releases may raise them, but never lower them.

use agcodes_core::{
    BuildError, Code, Design, Error,
    internal::{BuildErrorInternals, CodeInternals},
    name::{Base, CodeName, Duality},
};

use super::{
    header::{Header, MAX_BODY, MAX_NAME, SIZES},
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
/// The longest subfield subcode, whose tables grow as n² too.
const MAX_SUBFIELD_LENGTH: usize = 1 << 11;
/// The most terms in the decoder's table of products, which grows with the semigroup's generators.
const MAX_PRODUCT_TERMS: usize = 1 << 20;
/// The most symbols coded for each symbol of data.
const MAX_EXPANSION: usize = 32;
/// A full frame's body is as many whole blocks as fit in this many bytes.
const FULL_BODY: usize = 1 << 20;
/// A decoder's work space grows with the redundancy, and is megabytes past this one.
const HIGH_REDUNDANCY: usize = 1024;

/// The most by which a reader's window of erasures moves between two trials.
pub const WINDOW_STEP: usize = 256;
/// The most parity in a frame that is to survive a run. The rest of the body is left for data.
const MAX_SURVIVAL_PARITY: usize = MAX_BODY / 4 * 3;
/// A block without data costs a reader n symbols of work for n − k of body. This bounds the ratio.
const MAX_LENGTH_PER_PARITY: usize = 256;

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
        let Some(name) = code.name_parts().filter(|_| code.has_name()) else {
            let expected = "a code with a name, as the stream must say how to rebuild it";
            return Err(BuildError::invalid("code", code, expected).into());
        };
        let length = name.to_string().len();
        BuildError::limit("the length of a stream's code name", Some(length), MAX_NAME)?;
        check_before_building(&name)?;
        Self::admit(code.clone())
    }

    /// Refuses a huge code before building it.
    pub fn from_name(name: &str) -> Result<Self, Error> {
        let name = CodeName::parse(name)?;
        check_before_building(&name)?;
        Self::admit(Code::from_name_parts(name)?)
    }

    fn admit(code: Code) -> Result<Self, Error> {
        let layout = Layout { depth: usize::MAX, ..Codec::layout(&code)? };
        let n = code.parent_length();
        let redundancy = layout.redundancy + code.cut().puncture;
        check_redundancy(redundancy)?;
        if code.k() * MAX_EXPANSION < n {
            let expected = format!("at least {} for a stream", n.div_ceil(MAX_EXPANSION));
            return Err(BuildError::invalid("dimension k", code.k(), expected).into());
        }
        if code.radius() == 0 {
            return Err(BuildError::invalid("code", &code, "one that corrects an error").into());
        }
        let what = "the generators × the least pole order × (2g + that order) for a stream";
        BuildError::limit(what, Some(code.product_terms()), MAX_PRODUCT_TERMS)?;
        let may_need_matrix = code.may_need_matrix();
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

    /// For a frame of so many blocks, or of as many as its data needs.
    pub fn body_len(&self, data_len: usize, least_blocks: usize) -> usize {
        Layout { least_blocks, ..self.layout }.encoded_len(checked_len(data_len))
    }

    /// The number of blocks in a frame. In version 2 they are as many as have room for their
    /// parity.
    pub fn blocks(&self, header: &Header) -> usize {
        let checked = checked_len(header.data_len);
        let parity = if header.version == 1 { 0 } else { header.body_len.saturating_sub(checked) };
        self.layout.blocks(checked).max(self.blocks_with_parity(parity))
    }

    fn blocks_with_parity(&self, bytes: usize) -> usize {
        bytes * 8 / (self.layout.redundancy * self.layout.bits)
    }

    /// Whether a frame may have more blocks than its data needs.
    pub fn check_extra_blocks(&self) -> Result<(), BuildError> {
        let least = self.code.parent_length().div_ceil(MAX_LENGTH_PER_PARITY);
        if self.layout.redundancy < least {
            let expected =
                format!("at least {least} to survive a run, which takes an overhead of about 1.5%");
            return Err(BuildError::invalid("n − k", self.layout.redundancy, expected));
        }
        Ok(())
    }

    /// The symbols by which a run of bytes may exceed its share: one at each end, and one where the
    /// data meets the parity.
    fn split_symbols(&self) -> usize {
        if self.layout.bits == 8 { 0 } else { 3 }
    }

    /// The most bytes in a row that a frame of so many blocks can fill.
    pub fn longest_erased_run(&self, blocks: usize) -> usize {
        let symbols = (blocks * self.code.max_erasures()).saturating_sub(self.split_symbols());
        symbols * self.layout.bits / 8
    }

    /// The fewest blocks for which some window of the reader's holds any run of this length.
    pub fn blocks_to_survive(&self, run: usize) -> Result<usize, BuildError> {
        self.check_extra_blocks()?;
        let most = self.longest_erased_run(self.blocks_with_parity(MAX_SURVIVAL_PARITY));
        let what = "the run to survive with this code, in bytes,";
        BuildError::limit(what, Some(run), most.saturating_sub(WINDOW_STEP))?;
        let symbols = ((run + WINDOW_STEP) * 8).div_ceil(self.layout.bits) + self.split_symbols();
        Ok(symbols.div_ceil(self.code.max_erasures()))
    }

    /// The data in a full frame of at least so many blocks.
    pub fn full_frame(&self, least_blocks: usize) -> usize {
        let Layout { bits, k, redundancy, .. } = self.layout;
        let blocks = least_blocks.max(FULL_BODY * 8 / ((k + redundancy) * bits));
        let room = MAX_BODY - (blocks * redundancy * bits).div_ceil(8);
        room.min(blocks * k * bits / 8) / CHECKED_PIECE * PIECE
    }

    /// By what share a full frame is larger than its data.
    pub fn overhead(&self) -> f64 {
        let data_len = self.full_frame(0);
        let body_len = self.body_len(data_len, 0);
        let header = Header { body_len, ..Header::first("", self.header_size()) };
        (header.frame_len() - data_len) as f64 / data_len as f64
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

/// The limits that a name alone can break.
fn check_before_building(name: &CodeName) -> Result<(), BuildError> {
    match name.base {
        Base::ReedMuller { q, m, .. } => {
            let what = "the length of a stream's Reed-Muller code";
            BuildError::limit(what, q.checked_pow(m as u32), MAX_MATRIX_LENGTH)?;
        }
        Base::Curve { ref curve, design, points: ref choice } => {
            Codec::symbol_bits(curve.field())?;
            let points = curve.points().len().saturating_sub(1);
            BuildError::limit("the length of a stream's code", Some(points), MAX_POINTS)?;
            BuildError::limit("the genus of a stream's code", Some(curve.genus()), MAX_GENUS)?;
            if name.subfield.is_some() {
                let what = "the number of points for a stream's subfield subcode";
                BuildError::limit(what, Some(points), MAX_SUBFIELD_LENGTH)?;
            }
            if choice.is_some() || name.divisor.is_some() || !curve.is_castle() {
                let what = "the number of points for a stream, unless all of a Castle curve's,";
                BuildError::limit(what, Some(points), MAX_IRREGULAR_POINTS)?;
            } else if let Design::Dimension(k) = design {
                check_redundancy(match name.taken {
                    Duality::Primary => points.saturating_sub(k),
                    Duality::Dual => k,
                })?;
            }
        }
    }
    Ok(())
}
