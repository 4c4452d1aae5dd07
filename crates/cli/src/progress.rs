//! Signs of life on standard error, drawn only if that is a terminal.
//!
//! Work of a known size has a [`bar`]. For all other work, one thread watches the clock, and shows a
//! spinner once the command has been silent for a second. So no command has to foresee which of its
//! steps are slow. It only says when it waits for input, which is no work of ours.

use std::{
    io::{self, IsTerminal, Write},
    sync::{Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle, WeakProgressBar};

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

struct Watch {
    /// When the command last showed anything. `None` while it rests.
    silent_since: Option<Instant>,
    spinner: Option<ProgressBar>,
    /// The latest bar. While it lives, it stands in for the spinner.
    bar: Option<WeakProgressBar>,
}

static WATCH: Mutex<Watch> = Mutex::new(Watch { silent_since: None, spinner: None, bar: None });

fn watch() -> MutexGuard<'static, Watch> {
    WATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    fn tick(&mut self) {
        let Some(since) = self.silent_since.filter(|since| since.elapsed() >= PATIENCE) else {
            return;
        };
        if let Some(bar) = self.bar.as_ref().and_then(WeakProgressBar::upgrade) {
            return bar.tick();
        }
        let new = || styled(None, "{spinner} working, {elapsed}").with_elapsed(since.elapsed());
        self.spinner.get_or_insert_with(new).tick();
    }

    /// Erases the spinner, and starts the second again.
    fn break_silence(&mut self) {
        self.spinner = None;
        self.silent_since = self.silent_since.map(|_| Instant::now());
    }
}

/// Starts watching, with the command at work.
pub fn start() {
    resume();
    if io::stderr().is_terminal() {
        // If no thread can be started, the command runs without a spinner.
        let _ = thread::Builder::new().spawn(|| {
            loop {
                thread::sleep(TICK);
                watch().tick();
            }
        });
    }
}

/// Says that the command waits for its input, or has ended.
pub fn rest() {
    let mut watch = watch();
    (watch.silent_since, watch.spinner) = (None, None);
}

/// Says that the command is at work.
pub fn resume() {
    watch().silent_since.get_or_insert_with(Instant::now);
}

/// A bar for work of this size. `template` is indicatif's.
pub fn bar(total: Option<u64>, template: &str) -> ProgressBar {
    let (bar, mut watch) = (styled(total, template), watch());
    watch.break_silence();
    watch.bar = Some(bar.downgrade());
    bar
}

fn styled(total: Option<u64>, template: &str) -> ProgressBar {
    let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
    restyle(&bar, template);
    bar.with_finish(ProgressFinish::AndClear)
}

pub fn restyle(bar: &ProgressBar, template: &str) {
    let style = ProgressStyle::with_template(template);
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
}

/// An output that keeps the spinner off the screen while it is written.
pub struct Visible<W> {
    output: W,
    /// False for a regular file. What goes to a pipe may reach the screen through a pager.
    may_be_seen: bool,
}

pub fn stdout() -> Visible<io::StdoutLock<'static>> {
    let metadata = same_file::Handle::stdout().and_then(|handle| handle.as_file().metadata());
    let may_be_seen = !metadata.is_ok_and(|metadata| metadata.is_file());
    Visible { output: io::stdout().lock(), may_be_seen }
}

pub fn stderr() -> Visible<io::Stderr> {
    Visible { output: io::stderr(), may_be_seen: true }
}

impl<W: Write> Write for Visible<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.may_be_seen {
            return self.output.write(bytes);
        }
        let mut watch = watch();
        watch.break_silence();
        let written = self.output.write(bytes);
        // The write may have waited for a pager, which was no work.
        watch.break_silence();
        written
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
