//! The list decoder's calls.

use alloc::{format, string::String, vec, vec::Vec};
use core::fmt;

use agcodes_codes::cut::Fate;
use agcodes_curves::{BuildError, internal::BuildErrorInternals};
use agcodes_decode::{
    DecoderKind,
    beyond::list::{
        ListSearch,
        parameters::{Parameters, Shape, Unlisted},
    },
};
use agcodes_gf::{Symbol, kernels::Element};
use agcodes_threads::Stop;

use super::space::DecoderSpace;
use crate::{
    Code, Error, Refusal,
    batch::flagged,
    engine::{Width, both, either},
    shares,
};

/// The largest multiplicity and list size for [`Code::list_radius_with`].
const MAX_PARAMETER: usize = 4096;

/// Finds every codeword within some distance of a word, by Guruswami and Sudan's method. The list
/// is always complete, and so [`Proven`](crate::Certainty::Proven).
///
/// It chooses the multiplicity and the list size that reach the distance with the least work. The
/// gain over the radius is largest at low rates, and [`Code::list_radius`] tells it.
///
/// ```
/// # use agcodes_core::{Code, ListDecoder};
/// let code: Code = "hermitian:q=4,k=10".parse()?;
/// let sent = code.encode(&[7u8; 10])?;
/// let mut word = sent.clone();
/// (0..28).for_each(|index| word[index * 9 % 64] ^= 1 + index as u8 % 15);
/// assert_eq!(code.radius(), 24);
/// assert_eq!(ListDecoder::new(&code, 28)?.decode(&word, &[])?, [sent]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
pub struct ListDecoder {
    request: Request,
    /// Those for a word with no erasures; `None` within the radius.
    parameters: Option<Parameters>,
    stop: Stop,
    space: Width<ListSpace<u8>, ListSpace<u16>>,
}

#[derive(Clone)]
struct Request {
    code: Code,
    errors: usize,
    /// The parent's positions that shortening fixes at 0.
    shortened: Vec<usize>,
    shape: Result<Shape, Unlisted>,
}

struct ListSpace<E: Element> {
    plain: DecoderSpace<E>,
    /// The last that a word needed.
    search: Option<ListSearch<E>>,
}

impl ListDecoder {
    /// A decoder that lists the codewords within so many errors. More than the code's
    /// [`list_radius`](Code::list_radius) are refused, with that figure.
    pub fn new(code: &Code, errors: usize) -> Result<Self, Error> {
        let request = Request::new(code, errors);
        if errors <= code.radius() {
            return Ok(Self::with(request, None));
        }
        let parameters =
            request.parameters(request.code.punctured()).ok_or_else(|| request.refuse())?;
        Ok(Self::with(request, Some(parameters)))
    }

    fn with(request: Request, parameters: Option<Parameters>) -> Self {
        let code = &request.code;
        let space = both!(&code.0.engine, engine => ListSpace {
            plain: DecoderSpace::new(engine, code, DecoderKind::Fast),
            search: None,
        });
        Self { request, parameters, stop: Stop::default(), space }
    }

    /// The code being decoded.
    pub fn code(&self) -> &Code {
        &self.request.code
    }

    /// The most symbols in which a listed codeword differs from the word, erasures aside.
    pub fn errors(&self) -> usize {
        self.request.errors
    }

    /// The multiplicity s and the list size l for a word with no erasures. No list is longer than
    /// l. `None` within the radius, where the plain decoder finds the only codeword.
    pub fn parameters(&self) -> Option<(usize, usize)> {
        self.parameters.map(|parameters| (parameters.order, parameters.list_size))
    }

    /// Lets another thread end batches early. The words left get no list.
    #[doc(hidden)]
    pub fn stop_on(&mut self, stop: Stop) {
        self.stop = stop;
    }

    /// The codewords within [`errors`](Self::errors) of a word: the nearest first, and those
    /// equally near by their symbols. The list is empty if there is none.
    ///
    /// The symbols at `erasures` do not count. They lessen the errors on offer, and a word with too
    /// many is [`Undecodable`](Error::Undecodable), with the most that they leave in its
    /// [`Refusal`].
    pub fn decode<S: Symbol>(
        &mut self,
        word: &[S],
        erasures: &[usize],
    ) -> Result<Vec<Vec<S>>, Error> {
        either!(&mut self.space, space => space.list(&self.request, word, erasures))
    }

    /// The list of each word of a batch, on the threads of the current rayon pool. The words lie
    /// end to end, and `erased` is empty or has a flag for each symbol. A word with too many
    /// erasures gets `None`.
    pub fn decode_batch<S: Symbol>(
        &mut self,
        words: &[S],
        erased: &[bool],
    ) -> Result<Vec<Option<Vec<Vec<S>>>>, Error> {
        let n = self.code().n();
        let mut lists = vec![Ok(None); self.code().check_batch(words, erased)?];
        let (request, parameters, stop) =
            (self.request.clone(), self.parameters, self.stop.clone());
        let another = || Self::with(request.clone(), parameters);
        let items = words.chunks(n).zip(&mut lists).enumerate();
        shares::run(items, Some(self), another, |decoder, (index, (word, list))| {
            if !stop.is_set() {
                let flags = erased.get(index * n..(index + 1) * n).unwrap_or(&[]);
                *list = match decoder.decode(word, &flagged(flags).collect::<Vec<_>>()) {
                    Err(Error::Undecodable { .. }) => Ok(None),
                    outcome => outcome.map(Some),
                };
            }
        });
        lists.into_iter().collect()
    }
}

impl<E: Element> ListSpace<E> {
    fn list<S: Symbol>(
        &mut self,
        request: &Request,
        word: &[S],
        erasures: &[usize],
    ) -> Result<Vec<Vec<S>>, Error> {
        let (code, errors) = (&request.code, request.errors);
        let (count, loaded) = self.plain.load(code, word, erasures)?;
        let budget = code.max_erasures().checked_sub(count);
        let is_past_radius = budget.is_none_or(|budget| errors > budget / 2);
        // A word is refused for its number of erasures, and never for its symbols.
        if is_past_radius {
            self.prepare(request, count)?;
        }
        let Self { plain, search } = self;
        let received = loaded.or(&plain.word).to_vec();
        let erased = plain.erasures.clone();
        let distance = |codeword: &[E]| {
            let differs = |&at: &usize| codeword[at] != received[at];
            (0..received.len())
                .filter(differs)
                .filter(|at| erased.binary_search(at).is_err())
                .count()
        };
        let mut found = Vec::new();
        if plain.route_within_radius(code, loaded, count) {
            found.push(plain.codeword(loaded).to_vec());
        }
        // By the distance, a codeword so near leaves no room for a second.
        let is_alone = |codeword: &Vec<E>| Some(distance(codeword) + errors) <= budget;
        if let Some(search) = search
            && is_past_radius
            && !found.iter().any(is_alone)
        {
            found = search.candidates(&plain.engine.code, &received, &erased);
        }
        found.retain(|codeword| distance(codeword) <= errors);
        found.sort_by_cached_key(|codeword| {
            (distance(codeword), request.own_symbols::<E, u16>(codeword))
        });
        Ok(found.iter().map(|codeword| request.own_symbols(codeword)).collect())
    }

    /// Makes the search for the word just loaded, which has `count` erasures, unless the last
    /// serves.
    fn prepare(&mut self, request: &Request, count: usize) -> Result<(), Error> {
        let erasures = &self.plain.erasures;
        let parameters = request.parameters(erasures).ok_or_else(|| {
            let refusal = Refusal::ListRadius { most_errors: request.most_errors(erasures) };
            Error::refused(&request.code, count, refusal)
        })?;
        if self.search.as_ref().is_some_and(|search| search.parameters.serve_as(parameters)) {
            return Ok(());
        }
        self.search = ListSearch::new(&self.plain.engine.code, &request.shortened, parameters);
        let expected = "the values of a smooth curve's functions, for list decoding";
        self.search.as_ref().ok_or_else(|| BuildError::invalid("code", &request.code, expected))?;
        Ok(())
    }
}

impl Request {
    fn new(code: &Code, errors: usize) -> Self {
        let fates = if code.is_cut() { &code.positions().fates[..] } else { &[] };
        let shortened: Vec<usize> =
            (0..fates.len()).filter(|&position| fates[position] == Fate::Shortened).collect();
        let shape = either!(&code.0.engine, engine => Shape::new(&engine.code, &shortened));
        Self { code: code.clone(), errors, shortened, shape }
    }

    fn parameters(&self, erasures: &[usize]) -> Option<Parameters> {
        let shape = self.shape.as_ref().ok()?;
        shape.parameters(shape.known_points(erasures), self.errors)
    }

    /// The error for too many errors.
    fn refuse(&self) -> BuildError {
        let why = match self.shape {
            Ok(_) => "the most that list decoding guarantees in about a second".into(),
            Err(unlisted) => format!("its radius, as list decoding needs {}", need(unlisted)),
        };
        let most = self.most_errors(self.code.punctured()).unwrap_or(0);
        let expected = format!("at most {most} for {}, which is {why}", self.code);
        BuildError::invalid("number of errors", self.errors, expected)
    }

    /// The largest radius on offer with these erasures, by either decoder.
    fn most_errors(&self, erasures: &[usize]) -> Option<usize> {
        let budget =
            self.code.max_erasures().checked_sub(erasures.len() - self.code.punctured().len());
        let shape = self.shape.as_ref().ok();
        let listed = shape.and_then(|shape| shape.largest_radius(shape.known_points(erasures)));
        budget.map(|budget| budget / 2).max(listed)
    }

    /// A word of the parent, as one of the code.
    fn own_symbols<E: Element, S: Symbol>(&self, word: &[E]) -> Vec<S> {
        let symbol = |position| S::from_element(word[self.code.parent_position(position)].get());
        (0..self.code.n()).map(symbol).collect()
    }
}

fn need(unlisted: Unlisted) -> String {
    match unlisted {
        Unlisted::NoCurve => "a code on a curve".into(),
        Unlisted::NoMessage => "a message symbol".into(),
        Unlisted::Ungraded => "codewords that are the values of functions of known degrees".into(),
        Unlisted::TooFewPoints(most) => format!("more than {most} points of this curve"),
    }
}

impl fmt::Debug for ListDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ListDecoder({}, {} errors)", self.code(), self.errors())
    }
}

/// List decoding.
///
/// ```
/// # use agcodes_core::Code;
/// let code: Code = "hermitian:q=4,k=10".parse()?;
/// assert_eq!((code.radius(), code.list_radius()), (24, 32));
/// assert_eq!(code.list_radius_with(3, 5)?, Some(28));
/// # Ok::<(), agcodes_core::Error>(())
/// ```
impl Code {
    /// The most errors that a [`ListDecoder`] takes: those that it guarantees in about a second a
    /// word, or else the [`radius`](Self::radius). A later release may offer more.
    pub fn list_radius(&self) -> usize {
        let request = Request::new(self, 0);
        request.most_errors(request.code.punctured()).unwrap_or(0)
    }

    /// The errors that Guruswami and Sudan's method guarantees with a multiplicity and a list size
    /// of 1 to 4,096, whatever the work. `None` if it guarantees not even a codeword itself.
    ///
    /// That is the largest t with Σ_(j ≤ l) dim L((s·(n − t) − 1)·Q − j·G) > n·s·(s + 1)/2. For a
    /// divisor that is no multiple of Q, the terms with j > 0 are Riemann's lower bounds.
    pub fn list_radius_with(
        &self,
        multiplicity: usize,
        list_size: usize,
    ) -> Result<Option<usize>, Error> {
        for (what, value) in [("multiplicity", multiplicity), ("list size", list_size)] {
            if !(1..=MAX_PARAMETER).contains(&value) {
                return Err(
                    BuildError::invalid(what, value, format!("1 to {MAX_PARAMETER}")).into()
                );
            }
        }
        let request = Request::new(self, 0);
        let shape = request.shape.as_ref().map_err(|&unlisted| {
            BuildError::invalid("code", self, format!("{}, for list decoding", need(unlisted)))
        })?;
        Ok(shape.radius(shape.known_points(request.code.punctured()), multiplicity, list_size))
    }
}
