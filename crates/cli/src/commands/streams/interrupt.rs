//! Removing an unfinished output file on Ctrl-C, when no destructor runs.

use std::{
    fs,
    path::{Path, PathBuf},
    process,
    sync::{Arc, Mutex, PoisonError},
};

use crate::{failure::Failure, output::OutputFile};

/// What a shell reports for a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// Creates the output file. A process can do so once, as it has one handler.
pub fn create_removable(path: &Path) -> Result<OutputFile, Failure> {
    // A device leaves nothing behind, and opening a named pipe may wait for ever.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return OutputFile::create(path);
    }
    let unfinished = Arc::new(Mutex::new(None::<PathBuf>));
    let shared = unfinished.clone();
    // Held until the path is known, so that a signal cannot slip in between.
    let mut slot = unfinished.lock().unwrap_or_else(PoisonError::into_inner);
    ctrlc::set_handler(move || {
        if let Some(path) = &*shared.lock().unwrap_or_else(PoisonError::into_inner) {
            let _ = fs::remove_file(path);
        }
        process::exit(INTERRUPTED);
    })?;
    let output = OutputFile::create(path)?;
    if let OutputFile::Pending(file, _) = &output {
        *slot = Some(file.path().to_owned());
    }
    Ok(output)
}
