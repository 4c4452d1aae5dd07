//! What an output's path leads to, and whether it may be written.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf, is_separator},
};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Destination {
    /// A device, a named pipe or a descriptor.
    InPlace(File),
    /// A name that is no symbolic link, and the regular file that has it now.
    Named { path: PathBuf, replaced: Option<File> },
}

impl Destination {
    /// Links are followed one at a time, because a descriptor's leads on to the name of its file,
    /// and replacing that would undo a redirection such as `>> log`.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for links in 0..=MOST_LINKS {
            #[cfg(unix)]
            if let Some(file) = descriptor(&path)? {
                return Ok(Self::InPlace(file));
            }
            match fs::symlink_metadata(&path) {
                Ok(entry) if entry.is_symlink() => {
                    path = folder_of(&path).join(fs::read_link(&path)?)
                }
                Ok(entry) if entry.is_file() => return Self::replacing(path),
                Ok(_) => return File::options().write(true).open(path).map(Self::InPlace),
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                Err(_) if links > 0 => {
                    let target = path.display();
                    return Err(io::Error::other(format!(
                        "is a link to {target}, which does not exist: name that file itself"
                    )));
                }
                Err(error)
                    if path.to_string_lossy().ends_with(is_separator)
                        || path.file_name().is_none() =>
                {
                    return Err(error);
                }
                Err(_) => return Ok(Self::Named { path, replaced: None }),
            }
        }
        Err(io::Error::other(format!("more than {MOST_LINKS} symbolic links lead on from here")))
    }

    /// Renaming needs no right to the file that it replaces, so that right is checked here.
    fn replacing(path: PathBuf) -> io::Result<Self> {
        if fs::metadata(&path)?.permissions().readonly() {
            return Err(io::Error::other(
                "is read-only: make it writable, or choose another output",
            ));
        }
        let file = File::options().write(true).open(&path)?;
        #[cfg(unix)]
        if super::access::is_held_by_sticky_folder(&file, folder_of(&path))? {
            return Err(io::Error::other(
                "belongs to another user, so its folder does not let it be replaced",
            ));
        }
        Ok(Self::Named { path, replaced: Some(file) })
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The open file that a path such as `/dev/fd/3` stands for.
#[cfg(unix)]
fn descriptor(path: &Path) -> io::Result<Option<File>> {
    let number =
        path.file_name().and_then(|name| name.to_str()?.parse::<std::os::fd::RawFd>().ok());
    let folder = number.and_then(|_| fs::canonicalize(folder_of(path)).ok());
    let (Some(number @ 0..), Some(folder)) = (number, folder) else { return Ok(None) };
    let is_listing = folder.starts_with("/proc") && folder.ends_with("fd");
    let is_own = fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
    if folder == Path::new("/dev/fd") || is_listing && is_own {
        let copy = filedescriptor::FileDescriptor::dup(&number).and_then(|copy| copy.as_file());
        return copy
            .map(Some)
            .map_err(|_| io::Error::other(format!("descriptor {number} is not open")));
    }
    // Another process's cannot be shared, and adding to its file loses nothing.
    is_listing.then(|| File::options().append(true).open(path)).transpose()
}
