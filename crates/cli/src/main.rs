//! The `agcodes` command.
#![forbid(unsafe_code)]

mod chart;
mod commands;
mod failure;
mod output;
mod output_file;
mod progress;
mod signals;
#[cfg(unix)]
mod terminal;
mod words;

use std::process::ExitCode;

use clap::Parser;

use agcodes_curves::internal::CurveFamilies;

/// Algebraic-geometry error-correcting codes.
#[derive(Parser)]
#[command(name = "agcodes", version, after_help = after_help())]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const EXAMPLES: &str = "
  hermitian:q=16,k=3584       4,096 bytes with 3,584 of message; corrects 196 errors
  hermitian:q=4,G=-3P+40Q     a two-point code
  suzuki:q=8,improved=5       an improved code
  klein:G=5P+0Q+0R,dual       a dual code
  line:q=256,k=224            Reed-Solomon
";

fn after_help() -> String {
    let has_example = |family: &str| EXAMPLES.contains(&format!(" {family}:"));
    let others: Vec<_> = agcodes::Curve::families().filter(|family| !has_example(family)).collect();
    format!(
        "A CODE is named FAMILY:key=value,... For example:{EXAMPLES}\
        The other families are {} and reed-muller.\n\n\
        Exit status: 0 success, 1 some data could not be decoded or a stream is not whole, \
        2 bad usage or input.",
        others.join(", ")
    )
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    signals::watch();
    progress::start();
    let outcome = command.run();
    progress::rest();
    #[cfg(unix)]
    terminal::restore();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
