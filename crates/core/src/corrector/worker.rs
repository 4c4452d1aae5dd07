//! One thread's decoding of words that have passed the checks. Nothing here is generic, so it is
//! compiled once.

use alloc::{borrow::ToOwned, boxed::Box, vec, vec::Vec};

use agcodes_decode::{DecoderKind, route::RouteReport, soft::Evidence, voting::lanes::LaneDecoder};
use agcodes_gf::{kernels::Element, runs::convert};
use agcodes_threads::Stop;

use super::{
    Erasures, Lead, List, Outcome, ParentSpace, Query, SideInfo, Word,
    candidates::{Candidates, Claim},
    staging::Checked,
    word::WordSpace,
};
use crate::{
    Code, Error, Refusal, Strategy,
    engine::{Width, both, either},
    internal::ErrorInternals,
    strategies::{Definition, Input, Search},
    symbols::{Symbols, SymbolsMut},
};

/// The most candidate codewords that the strategy `bursts` gives for a word: those from the burst
/// search, and the one within the radius.
const BURST_CANDIDATES: usize = agcodes_decode::beyond::bursts::MAX_CANDIDATES + 1;

pub(super) struct Worker {
    pub code: Code,
    pub kind: DecoderKind,
    pub stop: Stop,
    /// The searches of the strategies that have been set, with at most one for each strategy name.
    /// `active` is the index of the one in use.
    searches: Vec<BuiltSearch>,
    active: usize,
    /// The erasures and the candidates of the last word.
    pub erasures: Erasures,
    pub candidates: Candidates,
    /// The hard decoder's work space. Like `soft` and `lanes`, it is made when it is first needed.
    space: Option<WordSpace>,
    soft: Option<SoftSpace>,
    pub lanes: Option<LaneDecoder<u8>>,
    pub words_settled_in_lanes: usize,
}

struct BuiltSearch {
    strategy: Strategy,
    definition: &'static Definition,
    search: Box<dyn Search>,
}

/// The work space for soft input.
struct SoftSpace {
    evidence: Evidence,
    /// A copy of the hard decisions, which the search reads while it may change the evidence.
    decisions: Vec<u16>,
    codeword: Vec<u16>,
}

/// Setting up.
impl Worker {
    pub fn new(code: &Code, strategy: Strategy, kind: DecoderKind) -> Result<Self, Error> {
        Ok(Self {
            code: code.clone(),
            kind,
            stop: Stop::default(),
            searches: vec![BuiltSearch::new(code, strategy)?],
            active: 0,
            erasures: Erasures::default(),
            candidates: Candidates::default(),
            space: None,
            soft: None,
            lanes: None,
            words_settled_in_lanes: 0,
        })
    }

    /// Returns a function that makes new workers, for other threads and for clones. Each has this
    /// worker's code, current strategy, kind of decoder and stop flag, but its own work space.
    pub fn twins(&self) -> impl Fn() -> Self + Sync + use<> {
        let (code, strategy, kind) = (self.code.clone(), self.strategy(), self.kind);
        let stop = self.stop.clone();
        move || {
            let twin =
                Self::new(&code, strategy, kind).expect("the strategy suited this code before");
            Self { stop: stop.clone(), ..twin }
        }
    }

    #[inline]
    pub fn strategy(&self) -> Strategy {
        self.searches[self.active].strategy
    }

    pub fn definition(&self) -> &'static Definition {
        self.searches[self.active].definition
    }

    #[inline]
    pub fn set_strategy(&mut self, strategy: Strategy) -> Result<(), Error> {
        if self.strategy() == strategy { Ok(()) } else { self.switch_to(strategy) }
    }

    fn switch_to(&mut self, strategy: Strategy) -> Result<(), Error> {
        if let Some(index) = self.searches.iter().position(|built| built.strategy == strategy) {
            self.active = index;
            return Ok(());
        }
        let built = BuiltSearch::new(&self.code, strategy)?;
        // Keeping one search for each name bounds the memory of a caller who tries many parameters.
        self.searches.retain(|other| other.definition.name != built.definition.name);
        self.active = self.searches.len();
        self.searches.push(built);
        Ok(())
    }

    /// The hard decoder's work space, which is made now if no word has needed it yet.
    #[inline]
    pub fn workspace(&mut self) -> &mut WordSpace {
        if self.space.is_none() {
            self.make_workspace();
        }
        self.space.as_mut().expect("it was just made")
    }

    #[cold]
    fn make_workspace(&mut self) {
        let (code, redundancy) = (&self.code, self.code.n() - self.code.k());
        self.erasures = Erasures::with_room(2 * redundancy);
        self.candidates.reserve(1, redundancy);
        self.space = Some(WordSpace {
            parent: both!(&code.0.engine, engine => ParentSpace::new(engine, code, self.kind)),
            trial_erasures: Erasures::default(),
            trial_result: Candidates::default(),
        });
    }

    pub fn reserve_for_filling(&mut self) {
        either!(&mut self.workspace().parent, space => space.reserve_for_filling());
        self.candidates.reserve(BURST_CANDIDATES + 1, self.code.n() - self.code.k());
    }

    pub fn route_report(&self) -> RouteReport {
        let report = |space: &WordSpace| either!(&space.parent, space => space.router.report());
        self.space.as_ref().map(report).unwrap_or_default()
    }
}

/// Decoding.
impl Worker {
    /// Corrects a word in place.
    pub fn correct(&mut self, word: SymbolsMut, side_info: Checked) -> Result<Outcome, Error> {
        self.check_erasures(side_info)?;
        self.correct_or_refuse(word, side_info).map_err(|refusal| self.error(refusal))
    }

    /// Finds the best codeword and leaves it as the first candidate, without changing the word. It
    /// fails if there is no candidate, or if the best two are tied.
    pub fn choose(&mut self, word: Symbols, side_info: Checked) -> Result<(), Error> {
        self.check_and_search(word, side_info, Query::default())?;
        self.best().map(drop).map_err(|refusal| self.error(refusal))
    }

    pub fn check_and_search(
        &mut self,
        word: Symbols,
        side_info: Checked,
        query: Query,
    ) -> Result<(), Error> {
        self.check_erasures(side_info)?;
        self.search(word, side_info, query).map_err(|refusal| self.error(refusal))
    }

    /// Returns an error if the word has more erasures than the strategy's limit on work allows.
    /// Only `fill` has such a limit. Passing does not mean that the erasures can be filled.
    #[inline(always)]
    pub fn check_erasures(&mut self, side_info: Checked) -> Result<(), Error> {
        let Some(limit) = self.definition().limit_erasures else { return Ok(()) };
        self.load_erasures(side_info);
        limit(&self.code, self.erasures.as_slice().len())
    }

    #[inline(always)]
    pub fn correct_or_refuse(
        &mut self,
        mut word: SymbolsMut,
        side_info: Checked,
    ) -> Result<Outcome, Refusal> {
        self.search(both!(&word, word => &**word), side_info, Query::default())?;
        let outcome = self.best()?;
        let decisions = self.soft.as_ref().filter(|_| matches!(side_info, SideInfo::Llrs(_)));
        either!(&mut word, word => {
            if let Some(soft) = decisions {
                convert(&soft.decisions, word);
            }
            for change in self.candidates.get(0).unwrap_or(&[]) {
                word[change.position] = Element::new(change.symbol);
            }
        });
        Ok(outcome)
    }

    /// Every codeword that the strategy finds, the best first. The refusal `PastRadius` becomes an
    /// empty list, and a tie is not refused.
    pub fn list(&mut self, word: &[u16], side_info: Checked) -> Result<List<u16>, Refusal> {
        match self.search(Width::Wide(word), side_info, Query { wants_all: true, order: None }) {
            Err(Refusal::PastRadius) => return Ok(Vec::new()),
            result => result?,
        }
        let decisions = match (&self.soft, side_info) {
            (Some(soft), SideInfo::Llrs(_)) => &soft.decisions,
            _ => word,
        };
        let entry = |index: usize| {
            let mut codeword = Vec::new();
            self.candidates.write(index, decisions, &mut codeword);
            (codeword, self.candidates.outcome(index))
        };
        Ok((0..self.candidates.len()).map(entry).collect())
    }

    /// Calls `visit` with the [`Word`] that the strategy's search would get, and runs no search.
    /// Any soft input is not passed on.
    pub fn visit(&mut self, word: &[u16], side_info: Checked, visit: &mut dyn FnMut(&mut Word)) {
        self.begin_word(side_info);
        let Self { code, erasures, candidates, space, .. } = self;
        let (erasures, space) = (erasures.as_slice(), space.as_mut().expect("it was just made"));
        let (query, symbols) = (Query::default(), Width::Wide(word));
        visit(&mut Word { code, erasures, query, symbols, space, candidates });
    }

    /// Discards the candidates of the word that has just been refused, and returns its
    /// `Undecodable` error.
    pub fn error(&mut self, refusal: Refusal) -> Error {
        self.candidates.clear();
        Error::refused(&self.code, self.strategy(), self.erasures.as_slice().len(), refusal)
    }

    #[inline(always)]
    fn best(&self) -> Result<Outcome, Refusal> {
        match self.candidates.lead {
            Lead::Tied => Err(Refusal::Tie),
            Lead::Unknown | Lead::Proven => Ok(self.candidates.outcome(0)),
        }
    }

    #[inline(always)]
    fn begin_word(&mut self, side_info: Checked) {
        self.workspace();
        self.load_erasures(side_info);
        self.candidates.clear();
    }

    #[inline(always)]
    fn load_erasures(&mut self, side_info: Checked) {
        let counts_guesses = self.definition().input == Input::Erasures;
        self.erasures.load(side_info, self.code.field().degree(), counts_guesses);
    }

    /// Runs the strategy's search, and ranks its candidates. On success there is
    /// at least one candidate, and `candidates.lead` says whether the first is proven or tied. A
    /// tie is not refused here.
    #[inline(always)]
    fn search(&mut self, word: Symbols, side_info: Checked, query: Query) -> Result<(), Refusal> {
        self.begin_word(side_info);
        let Self { code, searches, active, erasures, candidates, space, soft, .. } = self;
        let BuiltSearch { definition, search, .. } = &mut searches[*active];
        let (erasures, space) = (erasures.as_slice(), space.as_mut().expect("it was just made"));

        let mut soft = SoftSpace::load(soft, code, word, side_info);
        let (symbols, evidence) = match &mut soft {
            Some(soft) => (Width::Wide(&soft.decisions[..]), Some(&mut soft.evidence)),
            None => (word, None),
        };
        search.search(&mut Word { code, erasures, query, symbols, space, candidates }, evidence)?;
        if candidates.len() == 0 {
            return Err(Refusal::PastRadius);
        }
        // A search for hard decisions proves only that its codeword changes the fewest symbols.
        // Soft input measures the fit differently, so with soft input such a proof does not count.
        let is_soft_proof = definition.input == Input::Soft && candidates.lead == Lead::Proven;
        match soft {
            Some(soft) if !is_soft_proof => candidates.rank_by(&soft.evidence, &mut soft.codeword),
            None if candidates.claim != Claim::Ranked => {
                candidates.rank_by_distance(erasures, code.max_erasures());
            }
            _ => {}
        }
        Ok(())
    }
}

impl BuiltSearch {
    fn new(code: &Code, strategy: Strategy) -> Result<Self, Error> {
        Ok(Self { strategy, definition: strategy.definition(), search: strategy.build(code)? })
    }
}

impl SoftSpace {
    #[cold]
    fn new(code: &Code) -> Self {
        let evidence = Evidence::new(code.field(), code.n(), code.k(), code.radius());
        Self { evidence, decisions: vec![0; code.n()], codeword: Vec::new() }
    }

    /// Loads a word's soft input into the work space in `slot`, which it makes if there is none. It
    /// gives `None` for hard input.
    #[inline(always)]
    fn load<'a>(
        slot: &'a mut Option<Self>,
        code: &Code,
        word: Symbols,
        side_info: Checked,
    ) -> Option<&'a mut Self> {
        let (runners_up, values) = match side_info {
            SideInfo::None | SideInfo::Erasures(_) | SideInfo::ErasureFlags(_) => return None,
            SideInfo::Reliabilities(values) | SideInfo::Llrs(values) => (None, values),
            SideInfo::RunnersUp(runners_up, values) => (Some(runners_up), values),
        };
        let soft = slot.get_or_insert_with(|| Self::new(code));
        if let SideInfo::Llrs(_) = side_info {
            soft.evidence.load_llrs(values);
            soft.evidence.hard_decisions().clone_into(&mut soft.decisions);
        } else {
            either!(word, word => convert(word, &mut soft.decisions));
            soft.evidence.load_symbols(&soft.decisions, runners_up, values);
        }
        Some(soft)
    }
}
