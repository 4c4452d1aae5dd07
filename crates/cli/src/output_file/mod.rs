//! Files that appear whole or not at all.
//!
//! The data goes to a private file in the same folder, which takes the output's name at the end.
//! A device, a named pipe or an open descriptor is written in place.

#[cfg(unix)]
mod access;
mod destination;

use std::{
    fs::File,
    io::{self, Write},
    path::{Path, PathBuf},
};

use destination::{Destination, folder_of};
use tempfile::NamedTempFile;

use crate::{failure::Failure, signals};

pub enum OutputFile {
    PendingFile(PendingFile),
    InPlace(File),
}

pub struct PendingFile {
    file: NamedTempFile,
    target: PathBuf,
    #[cfg(unix)]
    access: access::Access,
}

impl OutputFile {
    /// Others get no access to the output that they lack to its `source`.
    pub fn create(path: &Path, source: Option<&File>) -> Result<Self, Failure> {
        let open = |destination| Self::open(destination, source);
        Destination::of(path)
            .and_then(open)
            .map_err(|error| Failure::from(error).at(path.display()))
    }

    /// Fails if the file could not be written, so that a long run need not end in finding that out.
    pub fn probe(path: &Path) -> Result<(), Failure> {
        // Whoever reads a named pipe would take its closing for the end.
        #[cfg(unix)]
        if path
            .metadata()
            .is_ok_and(|file| std::os::unix::fs::FileTypeExt::is_fifo(&file.file_type()))
        {
            return Ok(());
        }
        Self::create(path, None).map(drop)
    }

    #[cfg_attr(not(unix), allow(unused_variables))]
    fn open(destination: Destination, source: Option<&File>) -> io::Result<Self> {
        let (target, replaced) = match destination {
            Destination::InPlace(file) => return Ok(Self::InPlace(file)),
            Destination::Named { path, replaced } => (path, replaced),
        };
        #[cfg(unix)]
        let access = access::Access::plan(replaced.as_ref(), source)?;
        let mut unfinished = signals::unfinished_file();
        let file = tempfile::Builder::new().prefix(".agcodes-").tempfile_in(folder_of(&target));
        let cause =
            |error: io::Error| format!("no file can be made in its folder: {}", error.kind());
        let file = file.map_err(|error| io::Error::other(cause(error)))?;
        *unfinished = Some(file.path().to_owned());
        Ok(Self::PendingFile(PendingFile {
            file,
            target,
            #[cfg(unix)]
            access,
        }))
    }

    pub fn file(&self) -> &File {
        match self {
            Self::PendingFile(pending) => pending.file.as_file(),
            Self::InPlace(file) => file,
        }
    }

    /// Whether committing would put the data in the place of an older file.
    pub fn replaces_a_file(&self) -> bool {
        matches!(self, Self::PendingFile(pending) if pending.target.exists())
    }

    pub fn commit(self) -> Result<(), Failure> {
        let Self::PendingFile(pending) = self else { return Ok(()) };
        let name = pending.target.display().to_string();
        pending.commit().map_err(|error| Failure::from(error).at(name))
    }
}

impl PendingFile {
    fn commit(self) -> io::Result<()> {
        #[cfg(unix)]
        self.access.grant(self.file.as_file())?;
        self.file.as_file().sync_all()?;
        self.file.persist(&self.target).map_err(|error| error.error)?;
        // The new name lasts only once its folder is on the disk. Not every folder can be synced.
        let _ = File::open(folder_of(&self.target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

pub fn write_file(path: &Path, contents: &str) -> Result<(), Failure> {
    let file = OutputFile::create(path, None)?;
    file.file()
        .write_all(contents.as_bytes())
        .map_err(|error| Failure::from(error).at(path.display()))?;
    file.commit()
}
