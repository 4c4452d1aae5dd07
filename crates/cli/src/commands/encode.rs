//! `encode`, and the arguments and the reading of lines that `decode` shares with it.

use std::{
    fs::File,
    io::{self, BufWriter, Read, Write},
    path::PathBuf,
};

use agcodes::{Code, Encoder};

use crate::{
    failure::Failure,
    output::note,
    progress,
    words::{Entries, Line, Word, WordReader},
};

#[derive(clap::Args)]
pub struct Encode {
    /// The code's name, such as hermitian:q=4,k=32
    pub(super) code: String,
    /// Lines of symbols, separated by spaces or commas; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// How a message becomes a codeword
    #[arg(long, default_value = "systematic")]
    encoding: Encoding,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Encoding {
    /// The message appears in the codeword
    Systematic,
    /// The message lists a function's coefficients
    Evaluation,
}

impl Encode {
    pub fn run(self) -> Result<(), Failure> {
        let code: Code = self.code.parse()?;
        let mut encoder = self.encoder(&code);
        let mut codeword = vec![0; code.n()];
        self.for_each_word(Entries::Symbols(code.field()), "message", code.k(), |message, out| {
            if !message.erasures.is_empty() {
                return Err(Failure::input(
                    "a message cannot have an erased symbol `?`; only a received word can",
                ));
            }
            encoder.encode(&message.symbols, &mut codeword)?;
            Ok(writeln!(out, "{}", Line(&codeword, false))?)
        })
    }

    pub(super) fn encoder(&self, code: &Code) -> Encoder {
        Encoder::new(
            code,
            match self.encoding {
                Encoding::Systematic => agcodes::Encoding::Systematic,
                Encoding::Evaluation => agcodes::Encoding::Evaluation,
            },
        )
    }

    fn reads_stored_file(&self) -> bool {
        let metadata = match self.file.to_str() {
            Some("-") => same_file::Handle::stdin().and_then(|handle| handle.as_file().metadata()),
            _ => self.file.metadata(),
        };
        metadata.is_ok_and(|metadata| metadata.is_file())
    }

    pub(super) fn for_each_word(
        &self,
        entries: Entries,
        what: &'static str,
        length: usize,
        mut handle: impl FnMut(&mut Word, &mut dyn Write) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (name, input): (_, Box<dyn Read>) = match self.file.to_str() {
            Some("-") => ("standard input".to_owned(), Box::new(io::stdin())),
            _ => {
                let name = self.file.display().to_string();
                let file =
                    File::open(&self.file).map_err(|error| Failure::from(error).at(&name))?;
                (name, Box::new(file))
            }
        };
        let may_wait = !self.reads_stored_file();
        let mut words = WordReader::new(input, entries, what, length);
        let mut out = BufWriter::new(progress::stdout());
        loop {
            // Whoever feeds the lines one at a time is waiting for the answer. An error
            // here comes back at the next write, or at the last flush.
            let next = words.next_word(&mut || {
                drop(out.flush());
                if may_wait {
                    progress::rest();
                }
            });
            progress::resume();
            if let Some(warning) = words.take_warning() {
                note(format_args!("warning: {name}: {warning}"));
            }
            let Some(mut word) = next.map_err(|error| Failure::Input(error).at(&name))? else {
                return out.flush().map_err(|error| Failure::from(error).at("standard output"));
            };
            handle(&mut word, &mut out)
                .map_err(|failure| failure.at(format_args!("{name}: line {}", word.line)))?;
        }
    }
}
