//! The input and the output of a stream command: files, or `-` for a pipe.

use std::{
    fs::{self, File},
    io::{self, IsTerminal, Read},
    path::Path,
};

use agcodes::link::StreamError;
use indicatif::{ProgressBar, ProgressBarIter};
use same_file::Handle;

use super::input::Input;
use crate::{failure::Failure, output_file::OutputFile, progress};

pub struct Source {
    file: File,
    name: String,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Failure> {
        let name = name(path, "standard input");
        let file = if is_pipe(path) { unbuffered(Handle::stdin()) } else { open_for_reading(path) };
        let file = file.map_err(|error| Failure::from(error).at(&name))?;
        if file.metadata().is_ok_and(|metadata| metadata.is_dir()) {
            let message = "is a directory: name a file, or pipe in an archive such as tar's";
            return Err(Failure::input(message).at(name));
        }
        #[cfg(target_os = "linux")]
        widen_pipe(&file);
        Ok(Self { file, name })
    }

    /// Prepares an input that holds a protected stream, in case it is a serial port.
    pub fn expect_binary(&self) -> Result<(), Failure> {
        #[cfg(unix)]
        crate::terminal::receive_unedited(&self.file)
            .map_err(|error| Failure::from(error).at(&self.name))?;
        Ok(())
    }

    /// The input, with a bar if one is wanted and the data does not come from the terminal.
    pub fn with_progress(&self, is_wanted: bool) -> ProgressBarIter<Input<'_>> {
        if !is_wanted || !io::stderr().is_terminal() || self.file.is_terminal() {
            progress::rest();
            return ProgressBar::hidden().wrap_read(Input::new(&self.file));
        }
        let length = self.file.metadata().ok().filter(fs::Metadata::is_file).map(|m| m.len());
        let template = match length {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}",
        };
        progress::bar(length, template).wrap_read(Input::new(&self.file))
    }

    pub fn may_be_live(&self) -> bool {
        !self.file.metadata().is_ok_and(|metadata| is_stored(&metadata))
    }

    pub fn blame(&self, error: StreamError) -> Failure {
        Failure::input(error).at(&self.name)
    }
}

pub struct Ends {
    pub source: Source,
    output: OutputFile,
    output_name: String,
}

impl Ends {
    pub fn open(input: &Path, output: &Path) -> Result<Self, Failure> {
        let (source, output_name) = (Source::open(input)?, name(output, "standard output"));
        if is_same_file(&source.file, output).unwrap_or(false) {
            let message = format!("is the same file as {}: choose another output", source.name);
            return Err(Failure::input(message).at(output_name));
        }
        let output = if is_pipe(output) {
            OutputFile::InPlace(unbuffered(Handle::stdout())?)
        } else {
            OutputFile::create(output, Some(&source.file))?
        };
        #[cfg(target_os = "linux")]
        widen_pipe(output.file());
        Ok(Self { source, output, output_name })
    }

    pub fn output(&self) -> &File {
        self.output.file()
    }

    /// Prepares the output for a protected stream. A serial port is welcome, but not the terminal
    /// that shows the command's standard output.
    pub fn send_binary(&self) -> Result<(), Failure> {
        let is_standard_output = || {
            let own = self.output().try_clone().and_then(Handle::from_file);
            own.ok().zip(Handle::stdout().ok()).is_none_or(|(own, standard)| own == standard)
        };
        if self.output().is_terminal() && is_standard_output() {
            return Err(Failure::input(
                "a protected stream is binary, so it is not written to a terminal on standard \
                 output: name a file or a device with -o, or use a pipe",
            ));
        }
        #[cfg(unix)]
        crate::terminal::send_unedited(self.output())
            .map_err(|error| Failure::from(error).at(&self.output_name))?;
        Ok(())
    }

    /// The input as it comes, for an output that is to grow in place. A file that the output
    /// replaces stays untouched until the input has proven readable.
    pub fn live_input(&mut self) -> Result<LiveInput<'_>, Failure> {
        progress::rest();
        // Whoever follows a new file may look for it before the first byte arrives.
        if self.source.may_be_live() && !self.output.replaces_a_file() {
            self.commit()?;
        }
        Ok(LiveInput { ends: self, failure: None })
    }

    /// The input, with a bar unless the data goes to the terminal.
    pub fn input(&self) -> ProgressBarIter<Input<'_>> {
        self.source.with_progress(!self.output().is_terminal())
    }

    /// Names the end that an error concerns.
    pub fn blame(&self, error: StreamError) -> Failure {
        match error {
            StreamError::Write(error) => Failure::from(error).at(&self.output_name),
            error => self.source.blame(error),
        }
    }

    /// Gives the output its name. From then on it is written in place.
    pub fn commit(&mut self) -> Result<(), Failure> {
        let in_place = OutputFile::InPlace(self.output().try_clone()?);
        std::mem::replace(&mut self.output, in_place).commit()
    }
}

/// An input that gives the output its name once a read has succeeded.
pub struct LiveInput<'a> {
    ends: &'a mut Ends,
    /// Why the output could not get its name. The read then fails too.
    pub failure: Option<Failure>,
}

impl Read for LiveInput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.ends.source.file.read(buffer)?;
        if matches!(self.ends.output, OutputFile::PendingFile(_)) {
            self.failure = self.ends.commit().err();
        }
        if self.failure.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(count) }
    }
}

/// A serial port that is opened in this way never becomes the command's own terminal.
fn open_for_reading(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(
        &mut options,
        rustix::fs::OFlags::NOCTTY.bits().cast_signed(),
    );
    options.read(true).open(path)
}

fn name(path: &Path, pipe: &str) -> String {
    if is_pipe(path) { pipe.to_owned() } else { path.display().to_string() }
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
