//! Which codes a stream may use, and the sizes that follow from its code.
//!
//! Writer and reader apply the same limits. Later releases may raise them, but never lower them.

use agcodes_core::{
    BuildError, Code, Design, Error,
    internal::{BuildErrorInternals, CodeInternals},
    recipe::{Duality, Recipe, ReedMuller, Source},
};

use super::{
    header::{Header, MAX_BODY, MAX_NAME, SIZES},
    pieces::{CHECKED_PIECE, PIECE, checked_len},
};
use crate::codec::{Codec, Layout};

/// The most affine points on the curve.
const MAX_POINTS: usize = 1 << 16;
/// The most affine points unless the code uses a Castle curve's whole grid of points. Building any
/// other code takes time quadratic in its length.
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
/// The largest n/k, where n is the length before shortening and puncturing. This bounds the work
/// for each symbol of data.
const MAX_EXPANSION: usize = 32;
/// A full frame has room for as many whole blocks as fit in this many bytes, unless it needs more
/// blocks to survive a run of damage.
const FULL_BODY: usize = 1 << 20;
/// A decoder's work space grows with n − k, and takes megabytes once n − k is above this.
const HIGH_REDUNDANCY: usize = 1024;

/// A reader looks for a damaged run by erasing a window of bytes, and slides that window by at most
/// this many bytes between two trials. The steps are longer only if the window must slide over more
/// than 256 KiB to find a slip.
pub const WINDOW_STEP: usize = 256;
/// The most bytes of parity in a frame that must survive a damaged run. The rest of the body is
/// left for data.
const MAX_SURVIVAL_PARITY: usize = MAX_BODY / 4 * 3;
/// The largest n/(n − k) for a code whose frames have more blocks than their data needs. A block
/// without data adds only n − k symbols to the body but costs a reader the work of n, so this
/// bounds the work per byte.
const MAX_LENGTH_PER_PARITY: usize = 256;

/// A code that is within the limits for a stream, and the layout of its frames' bodies.
#[derive(Clone)]
pub struct Scheme {
    pub code: Code,
    layout: Layout,
    /// The most frames that are coded at once. Each has a decoder of its own, so a
    /// [`Budget`](super::budget::Budget) of memory may allow fewer.
    pub most_jobs: usize,
}

impl Scheme {
    /// The scheme for writing with `code`. It refuses a code that a reader could not rebuild from
    /// its name, or would refuse.
    pub fn for_writing(code: &Code) -> Result<Self, Error> {
        if !code.has_name() {
            let expected = "a code with a name, as the stream must say how to rebuild it";
            return Err(BuildError::invalid("code", code, expected).into());
        }
        let length = code.to_string().len();
        BuildError::limit("the length of a stream's code name", Some(length), MAX_NAME)?;
        check_before_building(code.recipe())?;
        Self::admit(code.clone())
    }

    /// The scheme for the name in a stream's header. A huge code is refused before it is built.
    pub fn from_name(name: &str) -> Result<Self, Error> {
        let recipe: Recipe = name.parse()?;
        check_before_building(&recipe)?;
        Self::admit(Code::from_recipe(recipe)?)
    }

    /// Checks the limits that depend on the built code, and chooses the most frames to code at
    /// once.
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

    /// The length in bytes of the body for `data_len` bytes of data, with the pieces' checksums and
    /// the parity. The body has `least_blocks` blocks, or more if the data needs them.
    pub fn body_len(&self, data_len: usize, least_blocks: usize) -> usize {
        Layout { least_blocks, ..self.layout }.encoded_len(checked_len(data_len))
    }

    /// The number of blocks in a frame. In version 1 the length of the data gives it. A frame of
    /// version 2 may have more: as many as the rest of its body holds the parity of.
    pub fn blocks(&self, header: &Header) -> usize {
        let checked = checked_len(header.data_len);
        let parity = if header.version == 1 { 0 } else { header.body_len.saturating_sub(checked) };
        self.layout.blocks(checked).max(self.blocks_with_parity(parity))
    }

    /// The number of blocks whose parity fits in `bytes` bytes.
    fn blocks_with_parity(&self, bytes: usize) -> usize {
        bytes * 8 / (self.layout.redundancy * self.layout.bits)
    }

    /// Returns an error unless this code's frames may have more blocks than their data needs.
    pub fn check_extra_blocks(&self) -> Result<(), BuildError> {
        let least = self.code.parent_length().div_ceil(MAX_LENGTH_PER_PARITY);
        if self.layout.redundancy < least {
            let expected =
                format!("at least {least} to survive a run, which takes an overhead of about 1.5%");
            return Err(BuildError::invalid("n − k", self.layout.redundancy, expected));
        }
        Ok(())
    }

    /// How many more symbols a run of bytes may touch than its bits would fill. Unless symbols are
    /// bytes, the run may cover part of one at each end, and of one where the parity begins.
    fn split_symbols(&self) -> usize {
        if self.layout.bits == 8 { 0 } else { 3 }
    }

    /// The longest run of erased bytes that a frame of `blocks` blocks is sure to recover, if it
    /// has no other damage. Each block then has at most `max_erasures` erasures.
    pub fn longest_erased_run(&self, blocks: usize) -> usize {
        let symbols = (blocks * self.code.max_erasures()).saturating_sub(self.split_symbols());
        symbols * self.layout.bits / 8
    }

    /// The fewest blocks with which a frame survives `run` damaged bytes in a row, or an error if
    /// this code cannot do that. The window of bytes that a reader erases must be [`WINDOW_STEP`]
    /// longer than the run, so that the window covers all of the run at some step.
    pub fn blocks_to_survive(&self, run: usize) -> Result<usize, BuildError> {
        self.check_extra_blocks()?;
        let most = self.longest_erased_run(self.blocks_with_parity(MAX_SURVIVAL_PARITY));
        let what = "the run to survive with this code, in bytes,";
        BuildError::limit(what, Some(run), most.saturating_sub(WINDOW_STEP))?;
        let symbols = ((run + WINDOW_STEP) * 8).div_ceil(self.layout.bits) + self.split_symbols();
        Ok(symbols.div_ceil(self.code.max_erasures()))
    }

    /// The number of bytes of data in a full frame that has at least `least_blocks` blocks.
    pub fn full_frame(&self, least_blocks: usize) -> usize {
        let Layout { bits, k, redundancy, .. } = self.layout;
        let blocks = least_blocks.max(FULL_BODY * 8 / ((k + redundancy) * bits));
        let room = MAX_BODY - (blocks * redundancy * bits).div_ceil(8);
        room.min(blocks * k * bits / 8) / CHECKED_PIECE * PIECE
    }

    /// The bytes of parity, checksums and headers in a full frame, as a fraction of its data. Extra
    /// blocks for surviving a run of damage are not counted.
    pub fn overhead(&self) -> f64 {
        let data_len = self.full_frame(0);
        let body_len = self.body_len(data_len, 0);
        let header = Header { body_len, ..Header::first("", self.header_size()) };
        (header.frame_len() - data_len) as f64 / data_len as f64
    }

    /// The length of each copy of a frame's header. It is the shortest of the three sizes that
    /// corrects a clearly larger share of its bytes than the code does of its symbols, or the
    /// longest if none does.
    pub fn header_size(&self) -> usize {
        let (radius, n) = (self.code.radius(), self.code.n());
        SIZES[usize::from(6 * radius > n) + usize::from(4 * radius > n)]
    }
}

fn check_redundancy(redundancy: usize) -> Result<usize, BuildError> {
    BuildError::limit("n − k for a stream", Some(redundancy), MAX_REDUNDANCY)
}

/// Checks those limits on a stream's code that can be checked from its recipe, without building it.
fn check_before_building(recipe: &Recipe) -> Result<(), BuildError> {
    match recipe.source {
        Source::ReedMuller(ReedMuller { q, m, .. }) => {
            let what = "the length of a stream's Reed-Muller code";
            BuildError::limit(what, q.checked_pow(m as u32), MAX_MATRIX_LENGTH)?;
        }
        // Such a code has no name, so neither a writer nor a reader gets here with one.
        Source::Basis { .. } => {}
        Source::Curve { ref curve, ref design, points: ref choice } => {
            Codec::symbol_bits(curve.field())?;
            let points = curve.points().len().saturating_sub(1);
            BuildError::limit("the length of a stream's code", Some(points), MAX_POINTS)?;
            BuildError::limit("the genus of a stream's code", Some(curve.genus()), MAX_GENUS)?;
            if recipe.subfield.is_some() {
                let what = "the number of points for a stream's subfield subcode";
                BuildError::limit(what, Some(points), MAX_SUBFIELD_LENGTH)?;
            }
            if choice.is_some() || design.general_divisor().is_some() || !curve.is_castle() {
                let what = "the number of points for a stream, unless all of a Castle curve's,";
                BuildError::limit(what, Some(points), MAX_IRREGULAR_POINTS)?;
            } else if let Design::Dimension(k) = design.view() {
                check_redundancy(match recipe.duality {
                    Duality::Primary => points.saturating_sub(k),
                    Duality::Dual => k,
                })?;
            }
        }
    }
    Ok(())
}
