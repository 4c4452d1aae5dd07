//! `decode`.

use std::io::Write;

use agcodes::{Certainty, Code, Corrector, Encoder, Error, Refusal, SideInfo, Strategy};
use agcodes_core::internal::{ErrorInternals, StrategyInternals};

use super::encode::Encode;
use crate::{
    failure::Failure,
    output::note,
    words::{Entries, Line, Word},
};

/// The note on answers that are only likely names at most this many of their lines.
const LINES_NAMED: usize = 10;

const AFTER_HELP: &str = "\
A ? in place of a symbol marks it as erased.

An answer is proven if every other codeword fits worse. Otherwise it is only likely, and a note on
standard error says so. Of a list, that tells whether its first codeword is proven.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Decode {
    #[command(flatten)]
    common: Encode,
    /// What to print for each word
    #[arg(long, default_value = "message")]
    output: Output,
    /// Which decoder to use; both give the same answers
    #[arg(long, default_value = "fast")]
    decoder: DecoderKind,
    /// Show every round of voting on standard error
    #[arg(long, conflicts_with_all = ["method", "llrs", "list"])]
    trace: bool,
    /// End each answer with the comment `# proven` or `# likely`
    #[arg(long)]
    certainty: bool,
    #[arg(
        long,
        group = "method",
        help = format!("How to decode: {}; hard unless given", Strategy::names()),
        help_heading = "Past the radius"
    )]
    strategy: Option<Strategy>,
    /// Read ln(P(0)/P(1)) for each bit, each symbol's most significant first
    #[arg(long, requires = "method", help_heading = "Past the radius")]
    llrs: bool,
    /// Print every codeword that the strategy finds, the best first, separated by |
    #[arg(long, requires = "method", help_heading = "Past the radius")]
    list: bool,
    /// With --list, short for --strategy list:errors=T; `info` tells the most
    #[arg(
        long,
        value_name = "T",
        group = "method",
        requires = "list",
        help_heading = "Past the radius"
    )]
    errors: Option<usize>,
    /// Short for --strategy fill
    #[arg(long, group = "method", help_heading = "Past the radius")]
    fill: bool,
    /// Short for --strategy bursts
    #[arg(long, group = "method", help_heading = "Past the radius")]
    bursts: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Output {
    Message,
    Codeword,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DecoderKind {
    Fast,
    Matrix,
}

/// One or more codewords for a word with the certainty of the first, or the reason why there is none.
type Answer = Result<(Vec<Vec<u16>>, Certainty), String>;

#[derive(Default)]
struct Tally {
    words: u64,
    failures: u64,
    first_failure: Option<(usize, String)>,
    likely: u64,
    likely_lines: Vec<String>,
}

impl Decode {
    pub fn run(self) -> Result<(), Failure> {
        let code: Code = self.common.code.parse()?;
        let mut corrector = self.corrector(&code)?;
        let mut encoder = self.common.encoder(&code);
        let mut message = vec![0; code.k()];
        let mut tally = Tally::default();
        let (entries, what, length) = match self.llrs {
            true => (Entries::Reals, "line of LLRs", code.n() * code.field().degree()),
            false => (Entries::Symbols(code.field()), "word", code.n()),
        };
        let read = self.common.for_each_word(entries, what, length, |word, out| {
            if self.trace {
                out.flush()?;
                let trace = code.trace(&word.symbols, &word.erasures)?;
                note(format_args!("Line {}\n{trace}", word.line));
            }
            let answer = self.decode(&mut corrector, word)?;
            tally.count(word.line, &answer);
            self.print(&answer, &mut encoder, &mut message, out)
        });
        tally.note_likely();
        read?;
        tally.first_failure.map_or(Ok(()), |(line, reason)| {
            Err(Failure::Undecodable(format!(
                "{} of {} words could not be decoded, the first on line {line}: {reason}",
                tally.failures, tally.words
            )))
        })
    }

    fn corrector(&self, code: &Code) -> Result<Corrector, Error> {
        let kind = match self.decoder {
            DecoderKind::Fast => agcodes::DecoderKind::Fast,
            DecoderKind::Matrix => agcodes::DecoderKind::Matrix,
        };
        let strategy = (self.strategy.or(self.errors.map(Strategy::list)))
            .or(self.fill.then_some(Strategy::FILL))
            .or(self.bursts.then_some(Strategy::BURSTS));
        let mut corrector = Corrector::with_kind(code, strategy.unwrap_or_default(), kind)?;
        if self.llrs {
            // An empty batch shows whether the field has bits, before any line is read.
            corrector.correct_batch::<u16>(&mut [], SideInfo::Llrs(&[]))?;
        }
        Ok(corrector)
    }

    fn decode(&self, corrector: &mut Corrector, word: &mut Word) -> Result<Answer, Error> {
        let Word { symbols, erasures, reals, .. } = word;
        let llrs = narrowed(reals);
        let side_info =
            if self.llrs { SideInfo::Llrs(&llrs) } else { SideInfo::Erasures(erasures) };
        symbols.truncate(corrector.code().n());
        let found = if self.list {
            corrector.list(symbols, side_info)
        } else {
            corrector
                .correct(symbols, side_info)
                .map(|outcome| vec![(std::mem::take(symbols), outcome)])
        };
        let error = match found {
            Ok(list) if list.is_empty() => {
                let (code, strategy) = (corrector.code(), corrector.strategy());
                Error::refused(code, strategy, erasures.len(), Refusal::PastRadius)
            }
            Ok(list) => {
                let certainty = list[0].1.certainty();
                return Ok(Ok((
                    list.into_iter().map(|(codeword, _)| codeword).collect(),
                    certainty,
                )));
            }
            Err(error) => error,
        };
        error.reason(Some(corrector.code())).map(Err).ok_or(error)
    }

    fn print(
        &self,
        answer: &Answer,
        encoder: &mut Encoder,
        message: &mut [u16],
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        let Ok((codewords, certainty)) = answer else { return Ok(writeln!(out, "FAIL")?) };
        for (index, codeword) in codewords.iter().enumerate() {
            let symbols = match self.output {
                Output::Codeword => &codeword[..],
                Output::Message => encoder.message(codeword, message).map(|()| &*message)?,
            };
            write!(out, "{}{}", if index == 0 { "" } else { " | " }, Line(symbols, false))?;
        }
        let comment = match certainty {
            _ if !self.certainty => "",
            Certainty::Proven => " # proven",
            _ => " # likely",
        };
        Ok(writeln!(out, "{comment}")?)
    }
}

/// The LLRs in single precision. Their scale is free, so a line that is all tiny or all huge is
/// scaled into the range of `f32` first.
fn narrowed(llrs: &[f64]) -> Vec<f32> {
    let sizes = || llrs.iter().map(|llr| llr.abs()).filter(|&size| size > 0.0 && size.is_finite());
    let scale = match (sizes().reduce(f64::min), sizes().reduce(f64::max)) {
        (_, Some(most)) if most < 1e-20 => most,
        (Some(least), _) if least > 1e20 => least,
        _ => 1.0,
    };
    llrs.iter().map(|llr| (llr / scale) as f32).collect()
}

impl Tally {
    fn count(&mut self, line: usize, answer: &Answer) {
        self.words += 1;
        match answer {
            Ok((_, Certainty::Proven)) => {}
            Ok(_) => {
                self.likely += 1;
                if self.likely_lines.len() <= LINES_NAMED {
                    let is_named = self.likely_lines.len() < LINES_NAMED;
                    self.likely_lines.push(if is_named { line.to_string() } else { "…".into() });
                }
            }
            Err(reason) => {
                self.failures += 1;
                self.first_failure.get_or_insert_with(|| (line, reason.clone()));
            }
        }
    }

    fn note_likely(&self) {
        if self.likely > 0 {
            note(format_args!(
                "note: for {} of {} words the answer is likely, but not proven: line{} {}",
                self.likely,
                self.words,
                if self.likely == 1 { "" } else { "s" },
                self.likely_lines.join(", ")
            ));
        }
    }
}
