//! `simulate`.

mod plot;
mod records;
mod table;
mod values;

use std::{
    ops::{ControlFlow, Range},
    path::PathBuf,
};

use agcodes::{
    Strategy,
    sim::{Channel, Experiment, Measurement},
};
use agcodes_core::internal::{Input, StrategyInternals};
use agcodes_threads::Pool;
use plot::Rate;
use values::{Levels, MAX_POINTS, Payload};

use crate::{
    failure::Failure,
    output::{note, print, print_json},
    output_file::{OutputFile, write_file},
    progress, signals,
};

const DEFAULT_FRAMES: u64 = 10_000;
const DEFAULT_FRAMES_FOR_ERRORS: u64 = 1_000_000;

const CHANNELS_HELP: &str = "\
Channels, and what --at means on each:
  qsc               the probability that a symbol is wrong
  bsc               the probability that a bit is wrong
  erasure           the probability that a symbol is erased
  gilbert-elliott   the mean share of wrong symbols; by default
                    :burst=10,bad=0.5,good=0,interleave=1
  awgn              Eb/N0 in dB, with BPSK; awgn:qam=4, 16, 64, 256 or 1024 for Gray QAM
  rayleigh          the same with fading, also as rayleigh:qam=64";

const EXAMPLES_HELP: &str = "\
Examples:
  agcodes simulate hermitian:q=16,k=3584 line:q=256,k=224 --payload 3584 --at 0.04,0.045
  agcodes simulate hermitian:q=4,k=32 --channel awgn --strategy hard,chase --at 3:6:0.5 --svg a.svg
  agcodes simulate hermitian:q=4,k=32 --channel rayleigh:qam=16 --strategy hard,osd --at 6:18:2 \\
      --uncoded --plot ber --svg b.svg

Ctrl-C ends the run and prints what was measured.";

/// The end of the help. Its table of strategies comes from the library's list of them.
fn after_help() -> String {
    let row = |(input, channels): (Input, &str)| {
        let strategies = Strategy::examples(28).into_iter().filter(|one| one.input() == input);
        let names: Vec<String> = strategies.map(|strategy| strategy.to_string()).collect();
        format!("  {:<24}  {channels}\n", names.join(", "))
    };
    let rows = [
        (Input::ErrorsOrErasures, "all"),
        (Input::Soft, "awgn and rayleigh; chase:trials=256 sets the effort"),
        (Input::Erasures, "erasure"),
        (Input::Errors, "all but erasure"),
    ];
    let table = rows.map(row).concat();
    format!("{CHANNELS_HELP}\n\nStrategies, and their channels:\n{table}\n{EXAMPLES_HELP}")
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Measure error rates on a simulated channel
    #[command(after_help = after_help())]
    Simulate(Simulate),
}

#[derive(clap::Args)]
pub struct Simulate {
    #[command(flatten)]
    setup: Setup,
    /// Add up the JSON results of runs over different frames, and simulate nothing
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with = "Setup")]
    merge: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Also plot the error rates
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Which rate to plot
    #[arg(long, value_enum, default_value_t = Rate::Fer, requires = "svg")]
    plot: Rate,
    /// Add the exact rates with no code to the table and the plot; JSON and CSV always have them
    #[arg(long)]
    uncoded: bool,
}

#[derive(clap::Args)]
struct Setup {
    /// The codes' names, such as hermitian:q=16,k=3584
    #[arg(value_name = "CODE", required_unless_present = "merge")]
    codes: Vec<String>,
    /// qsc, bsc, erasure, gilbert-elliott, awgn or rayleigh
    #[arg(long, default_value = "qsc")]
    channel: String,
    /// Noise levels, separated by commas: numbers, or FROM:TO:STEP
    #[arg(
        long,
        value_name = "LEVELS",
        required_unless_present = "merge",
        allow_hyphen_values = true
    )]
    at: Vec<Levels>,
    #[arg(
        long,
        value_name = "STRATEGIES",
        value_delimiter = ',',
        default_value = "hard",
        help = format!("The ways of decoding to compare, separated by commas: {}", Strategy::names())
    )]
    strategy: Vec<Strategy>,
    /// Give every code frames of this many bytes, or `largest` for the largest message
    /// [default: a frame is one codeword]
    #[arg(long, value_name = "BYTES")]
    payload: Option<Payload>,
    /// Frames at each point [default: 10000, or 1000000 with --max-errors]
    #[arg(long, value_name = "N", value_parser = values::positive)]
    frames: Option<u64>,
    /// End a point early at this many frame errors
    #[arg(long, value_name = "E", value_parser = values::positive)]
    max_errors: Option<u64>,
    /// The number of the first frame, to split a run for --merge
    #[arg(long, value_name = "F", default_value = "0", value_parser = values::count)]
    first_frame: u64,
    /// The same seed gives the same result, on any machine and any number of threads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Threads [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Json,
}

impl Command {
    pub fn run(self) -> Result<(), Failure> {
        let Self::Simulate(command) = self;
        command.svg.as_deref().map_or(Ok(()), OutputFile::probe)?;
        let results = if command.merge.is_empty() {
            let experiments = command.setup.experiments()?;
            experiments.iter().try_for_each(|experiment| command.plot.check(experiment))?;
            command.setup.run(&experiments)?
        } else {
            records::merge(&command.merge)?
        };
        if have_unequal_payloads(&results) {
            note(
                "note: these frames differ in payload, so their error rates do not compare; --payload largest makes them equal",
            );
        }
        let printed = match if command.json { Format::Json } else { command.format } {
            Format::Text => print(table::text(&results, command.uncoded)),
            Format::Csv => print(records::csv(&results)),
            Format::Json => print_json(&results.iter().map(agcodes_records::measurement).collect()),
        };
        if let Some(path) = &command.svg {
            write_file(path, &plot::chart(&results, command.plot, command.uncoded)?.svg()?)?;
        }
        printed
    }
}

impl Setup {
    fn run(&self, experiments: &[Experiment]) -> Result<Vec<Measurement>, Failure> {
        let frames = self.frames()?;
        self.at.iter().flat_map(|levels| &levels.doubts).for_each(note);
        let pool = Pool::new(self.threads.map_or(0, usize::from));
        signals::defer_ctrl_c();
        let mut results = Vec::new();
        for (index, experiment) in experiments.iter().enumerate() {
            let template = "{prefix} {wide_bar} {human_pos} frames, {msg} lost";
            let bar = progress::bar(Some(frames.end - frames.start), template)
                .with_prefix(format!("{}/{} {experiment}", index + 1, experiments.len()));
            let progress = |so_far: &Measurement| {
                bar.set_message(so_far.counts().frame_errors.to_string());
                bar.set_position(so_far.frames());
                if signals::is_interrupted() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            results.push(
                pool.install(|| experiment.run_until(frames.clone(), self.max_errors, progress))?,
            );
            drop(bar);
            if signals::is_interrupted() {
                note(format_args!(
                    "interrupted in point {} of {}: the results cover the frames sent so far",
                    index + 1,
                    experiments.len()
                ));
                break;
            }
        }
        Ok(results)
    }

    fn frames(&self) -> Result<Range<u64>, Failure> {
        let default =
            if self.max_errors.is_some() { DEFAULT_FRAMES_FOR_ERRORS } else { DEFAULT_FRAMES };
        let end =
            self.first_frame.checked_add(self.frames.unwrap_or(default)).ok_or_else(|| {
                Failure::input(format_args!(
                    "--first-frame plus --frames must be at most {}",
                    u64::MAX
                ))
            })?;
        Ok(self.first_frame..end)
    }

    /// Every point, checked before any is run. One that is named twice is run once.
    fn experiments(&self) -> Result<Vec<Experiment>, Failure> {
        let channel: Channel = self.channel.parse()?;
        let levels = self.at.iter().flat_map(|levels| levels.values.iter().copied());
        let points = levels
            .clone()
            .count()
            .saturating_mul(self.codes.len())
            .saturating_mul(self.strategy.len());
        if points > MAX_POINTS {
            return Err(Failure::input(format_args!(
                "codes × strategies × levels make {points} points: the limit is {MAX_POINTS}"
            )));
        }
        let levels = distinct(levels);
        let start = |name: &String| Experiment::new(&name.parse()?, channel, levels[0]);
        let starts = distinct(self.codes.iter().map(start).collect::<Result<Vec<_>, _>>()?);
        let payload_bits = self.payload.and_then(|payload| match payload {
            Payload::Bytes(bytes) => Some(8 * bytes),
            Payload::Largest => starts.iter().map(Experiment::payload_bits).max(),
        });
        let mut experiments = Vec::new();
        for mut start in starts {
            if let Some(bits) = payload_bits {
                start = start.with_payload_bits(bits)?;
            }
            for strategy in distinct(self.strategy.iter().copied()) {
                let series = start.clone().with_seed(self.seed).with_strategy(strategy)?;
                for &at in &levels {
                    experiments.push(series.clone().with_at(at)?);
                }
            }
        }
        Ok(experiments)
    }
}

fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut kept, item| {
        if !kept.contains(&item) {
            kept.push(item);
        }
        kept
    })
}

/// The results for each code and strategy.
fn series(results: &[Measurement]) -> impl Iterator<Item = &[Measurement]> {
    let key = |result: &Measurement| {
        (result.experiment().code().to_string(), result.experiment().strategy())
    };
    results.chunk_by(move |a, b| key(a) == key(b))
}

/// Whether payloads differ by more than rounding up to whole symbols explains.
fn have_unequal_payloads(results: &[Measurement]) -> bool {
    let experiments = || results.iter().map(Measurement::experiment);
    let smallest = experiments().map(Experiment::payload_bits).min().unwrap_or(0);
    experiments().any(|experiment| {
        (experiment.payload_bits() - smallest) as f64
            >= (experiment.code().field().order() as f64).log2()
    })
}

/// Whether a series needs its strategy named: on a modem there are always several to tell apart.
fn names_its_strategy(experiment: &Experiment) -> bool {
    experiment.channel().is_modem() || experiment.strategy() != Strategy::HARD
}

/// A frame's size in words, such as `3584 bytes in 17 words`.
fn frame_size(experiment: &Experiment) -> String {
    let (bits, words) = (experiment.payload_bits(), experiment.words());
    let (size, unit) = if bits % 8 == 0 { (bits / 8, "byte") } else { (bits, "bit") };
    let plural = |is_one: bool| if is_one { "" } else { "s" };
    format!("{size} {unit}{} in {words} word{}", plural(size == 1), plural(words == 1))
}
