//! The input and the output of a stream command: files, or `-` for a pipe.

use std::{
    fs::{self, File},
    io::{self, IsTerminal},
    path::Path,
};

use agcodes::link::StreamError;
use indicatif::{ProgressBar, ProgressBarIter};
use same_file::Handle;

use super::input::Input;
use crate::{failure::Failure, output::progress_bar, output_file::OutputFile};

pub struct Ends {
    input: File,
    output: OutputFile,
    input_name: String,
    output_name: String,
}

impl Ends {
    pub fn open(input: &Path, output: &Path) -> Result<Self, Failure> {
        let name = |path: &Path, pipe: &str| {
            if is_pipe(path) { pipe.to_owned() } else { path.display().to_string() }
        };
        let input_name = name(input, "standard input");
        let output_name = name(output, "standard output");
        let input = if is_pipe(input) { unbuffered(Handle::stdin()) } else { File::open(input) };
        let input = input.map_err(|error| Failure::from(error).at(&input_name))?;
        if is_same_file(&input, output).unwrap_or(false) {
            let message = format!("is the same file as {input_name}: choose another output");
            return Err(Failure::input(message).at(output_name));
        }
        let output = if is_pipe(output) {
            OutputFile::InPlace(unbuffered(Handle::stdout())?)
        } else {
            OutputFile::create(output, Some(&input))?
        };
        #[cfg(target_os = "linux")]
        [&input, output.file()].into_iter().for_each(widen_pipe);
        Ok(Self { input, output, input_name, output_name })
    }

    pub fn output(&self) -> &File {
        self.output.file()
    }

    /// The input, with a bar unless the data itself goes to or from the terminal.
    pub fn input(&self) -> ProgressBarIter<Input<'_>> {
        if !io::stderr().is_terminal() || self.input.is_terminal() || self.output().is_terminal() {
            return ProgressBar::hidden().wrap_read(Input::new(&self.input));
        }
        let length = self.input.metadata().ok().filter(fs::Metadata::is_file).map(|m| m.len());
        let template = match length {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}",
        };
        progress_bar(length, template).wrap_read(Input::new(&self.input))
    }

    /// Names the end that an error concerns.
    pub fn blame(&self, error: StreamError) -> Failure {
        match error {
            StreamError::Write(error) => Failure::from(error).at(&self.output_name),
            error => Failure::input(error).at(&self.input_name),
        }
    }

    pub fn commit(self) -> Result<(), Failure> {
        self.output.commit()
    }
}

/// Lets a pipe hold a whole frame, so that its two ends take turns less often.
#[cfg(target_os = "linux")]
fn widen_pipe(file: &File) {
    const FRAME: usize = 1 << 20;
    if rustix::pipe::fcntl_getpipe_size(file).is_ok_and(|size| size < FRAME) {
        // A user's quota may forbid it, which costs only time.
        let _ = rustix::pipe::fcntl_setpipe_size(file, FRAME);
    }
}

fn is_pipe(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Standard output would otherwise search binary data for line ends.
fn unbuffered(standard: io::Result<Handle>) -> io::Result<File> {
    standard?.as_file().try_clone()
}

/// Compares the files themselves, so that links and redirections are seen through.
fn is_same_file(input: &File, output: &Path) -> io::Result<bool> {
    // Opening a named pipe to look at it would block, and a terminal may well be both ends.
    if !is_stored(&input.metadata()?) || !(is_pipe(output) || is_stored(&fs::metadata(output)?)) {
        return Ok(false);
    }
    let output = if is_pipe(output) { Handle::stdout()? } else { Handle::from_path(output)? };
    Ok(Handle::from_file(input.try_clone()?)? == output)
}

fn is_stored(metadata: &fs::Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
        return true;
    }
    metadata.is_file()
}
