//! `decode`.

use std::io::Write;

use agcodes::{
    Certainty, Code, Decoder, Encoder, Error, ListDecoder, Refusal,
    soft::{SoftDecoder, Strategy},
};

use super::encode::Encode;
use crate::{
    failure::Failure,
    output::note,
    words::{Entries, Line, Word},
};

/// The note on answers that are only likely names so many of their lines.
const LINES_NAMED: usize = 10;

const AFTER_HELP: &str = "\
A ? in place of a symbol marks it as erased.

An answer is proven if no other codeword fits as well. Those of --bursts and --llrs may be only
likely, and a note on standard error then says so. A list is proven to be complete.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Decode {
    #[command(flatten)]
    common: Encode,
    /// What to print for each word
    #[arg(long, default_value = "message")]
    output: Output,
    /// Which decoder to use; both give the same answers
    #[arg(long, default_value = "fast", conflicts_with_all = ["list", "llrs"])]
    decoder: DecoderKind,
    /// Show every round of voting on standard error
    #[arg(long, conflicts_with = "method")]
    trace: bool,
    /// End each answer with the comment `# proven` or `# likely`
    #[arg(long)]
    certainty: bool,
    /// Take the known symbols as right, and fill the erasures if exactly one codeword fits
    #[arg(long, group = "method", help_heading = "Past the radius")]
    fill: bool,
    /// Where plain decoding fails, look for a long burst
    #[arg(long, group = "method", help_heading = "Past the radius")]
    bursts: bool,
    /// Print every codeword within --errors, the nearest first, separated by |
    #[arg(long, group = "method", requires = "errors", help_heading = "Past the radius")]
    list: bool,
    /// For --list; `info` tells the most
    #[arg(long, value_name = "T", requires = "list", help_heading = "Past the radius")]
    errors: Option<usize>,
    /// Read ln(P(0)/P(1)) for each bit, each symbol's most significant first
    #[arg(long, group = "method", requires = "strategy", help_heading = "Past the radius")]
    llrs: bool,
    /// For --llrs: hard, gmd, chase or osd:order=N
    #[arg(long, requires = "llrs", help_heading = "Past the radius")]
    strategy: Option<Strategy>,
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

enum AnyDecoder {
    Plain(Decoder),
    Fill(Decoder),
    Bursts(Decoder),
    List(Box<ListDecoder>),
    Soft(Box<SoftDecoder>),
}

/// The codewords for one word, of which there is at least one; or why there is none.
type Answer = Result<(Vec<Vec<u16>>, Certainty), Refusal>;

#[derive(Default)]
struct Tally {
    words: u64,
    failures: u64,
    first_failure: Option<(usize, Refusal)>,
    likely: u64,
    likely_lines: Vec<String>,
}

impl Decode {
    pub fn run(self) -> Result<(), Failure> {
        let code: Code = self.common.code.parse()?;
        let mut decoder = self.decoder(&code)?;
        let mut encoder = self.common.encoder(&code);
        let mut message = vec![0; code.k()];
        let mut tally = Tally::default();
        let (entries, what, length) = match decoder {
            AnyDecoder::Soft(_) => {
                (Entries::Reals, "line of LLRs", code.n() * code.field().degree())
            }
            _ => (Entries::Symbols(code.field()), "word", code.n()),
        };
        let read = self.common.for_each_word(entries, what, length, |word, out| {
            if self.trace {
                out.flush()?;
                let trace = code.trace(&word.symbols, &word.erasures)?;
                note(format_args!("Line {}\n{trace}", word.line));
            }
            let answer = decoder.decode(word)?;
            tally.count(word.line, &answer);
            self.print(&answer, &mut encoder, &mut message, out)
        });
        tally.note_likely();
        read?;
        tally.first_failure.map_or(Ok(()), |(line, refusal)| {
            Err(Failure::Undecodable(format!(
                "{} of {} words could not be decoded, the first on line {line}: {}",
                tally.failures,
                tally.words,
                decoder.explain(&code, refusal)
            )))
        })
    }

    fn decoder(&self, code: &Code) -> Result<AnyDecoder, Error> {
        let kind = match self.decoder {
            DecoderKind::Fast => agcodes::DecoderKind::Fast,
            DecoderKind::Matrix => agcodes::DecoderKind::Matrix,
        };
        Ok(if let Some(errors) = self.errors {
            AnyDecoder::List(Box::new(ListDecoder::new(code, errors)?))
        } else if let Some(strategy) = self.strategy {
            let mut decoder = SoftDecoder::try_new(code, strategy)?;
            // An empty batch shows whether the field has bits, before any line is read.
            decoder.correct_llrs_batch::<u16>(&[], &mut [])?;
            AnyDecoder::Soft(Box::new(decoder))
        } else if self.bursts {
            code.check_bursts()?;
            AnyDecoder::Bursts(Decoder::new(code, kind)?)
        } else if self.fill {
            AnyDecoder::Fill(Decoder::new(code, kind)?)
        } else {
            AnyDecoder::Plain(Decoder::new(code, kind)?)
        })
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

impl AnyDecoder {
    fn decode(&mut self, word: &mut Word) -> Result<Answer, Error> {
        let Word { symbols, erasures, reals, .. } = word;
        let outcome = match self {
            Self::Plain(decoder) => decoder.correct(symbols, erasures).map(|_| Certainty::Proven),
            Self::Fill(decoder) => decoder.fill(symbols, erasures).map(|_| Certainty::Proven),
            Self::Bursts(decoder) => decoder.correct_bursts(symbols, erasures).map(|found| found.1),
            Self::Soft(decoder) => {
                symbols.truncate(decoder.code().n());
                decoder.correct_llrs(&narrowed(reals), symbols).map(|decision| decision.certainty())
            }
            Self::List(decoder) => match decoder.decode(symbols, erasures) {
                Ok(list) if list.is_empty() => return Ok(Err(Refusal::PastRadius)),
                Ok(list) => return Ok(Ok((list, Certainty::Proven))),
                Err(error) => Err(error),
            },
        };
        match outcome {
            Ok(certainty) => Ok(Ok((vec![std::mem::take(symbols)], certainty))),
            Err(Error::Undecodable { refusal, .. }) => Ok(Err(refusal)),
            Err(error) => Err(error),
        }
    }

    fn explain(&self, code: &Code, refusal: Refusal) -> String {
        let plain =
            format!("this code corrects 2 × errors + erasures up to {}", code.max_erasures());
        match self {
            Self::Plain(_) => plain,
            Self::Fill(_) if refusal == Refusal::Contradicted => {
                "no codeword has its known symbols, so one of those is wrong".into()
            }
            Self::Fill(_) => format!(
                "its known symbols do not determine the others; this code fills any {} erasures, \
                 and never more than {}",
                code.max_erasures(),
                code.n() - code.k()
            ),
            Self::Bursts(_) if code.max_burst() == code.radius() => {
                format!("{plain}, and only some longer bursts")
            }
            Self::Bursts(_) => format!("{plain}, or one burst of {} symbols", code.max_burst()),
            Self::List(decoder) => match refusal {
                Refusal::ListRadius { most_errors: Some(most), .. } => {
                    format!("beside its erasures, a list reaches at most {most} errors")
                }
                Refusal::ListRadius { .. } => {
                    "it has too many erasures for a list; try --fill".into()
                }
                _ => format!("no codeword is within {} errors", decoder.errors()),
            },
            Self::Soft(_) => "no codeword was found that fits better than noise would".into(),
        }
    }
}

/// The LLRs in single precision. Their scale is free, so a line that is all tiny or all huge is
/// brought into its range first.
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
        match *answer {
            Ok((_, Certainty::Proven)) => {}
            Ok(_) => {
                self.likely += 1;
                if self.likely_lines.len() <= LINES_NAMED {
                    let is_named = self.likely_lines.len() < LINES_NAMED;
                    self.likely_lines.push(if is_named { line.to_string() } else { "…".into() });
                }
            }
            Err(refusal) => {
                self.failures += 1;
                self.first_failure.get_or_insert((line, refusal));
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
