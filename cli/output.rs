//! Where a pattern or a report goes. A file appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::interrupt;

pub struct Output {
    file: File,
    staging: Option<Staging>,
}

struct Staging {
    target: PathBuf,
    /// Removes the file when dropped. `None` while the file has no name.
    temporary: Option<TempPath>,
}

impl Output {
    /// Bypasses `Stdout`, which searches all that it writes for line ends.
    pub fn standard() -> io::Result<Self> {
        Ok(Self { file: interrupt::duplicate(io::stdout())?, staging: None })
    }

    pub fn create(path: &Path) -> io::Result<Self> {
        let old = match interrupt::open(path, File::options().append(true)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            opened => Some(opened?),
        };
        let mut permissions = None;
        if let Some(file) = old {
            match file.metadata() {
                Ok(old) if old.is_file() && !names_descriptor(path) => {
                    permissions = Some(old.permissions());
                }
                // A device, a pipe or an open descriptor cannot be replaced.
                _ => return Ok(Self { file, staging: None }),
            }
        }
        interrupt::hold_back()?;
        let target = follow_links(path);
        let output = match unnamed::create(folder(&target)) {
            Ok(file) => Self { file, staging: Some(Staging { target, temporary: None }) },
            Err(_) => Self::create_named(target)?,
        };
        permissions.map_or(Ok(()), |permissions| output.file.set_permissions(permissions))?;
        Ok(output)
    }

    fn create_named(target: PathBuf) -> io::Result<Self> {
        let (file, temporary) = make_temporary(&target, |path| File::create_new(path))?;
        Ok(Self { file, staging: Some(Staging { target, temporary: Some(temporary) }) })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Puts the files in place, even after an interrupt. An output that is dropped leaves nothing.
    pub fn commit(outputs: impl IntoIterator<Item = Self>) -> io::Result<()> {
        Self::commit_if(outputs, || Ok(()))
    }

    /// Every step that is slow, or that a full disk could fail, comes before `is_wanted`, and no
    /// old file is replaced until after it.
    pub fn commit_if(
        outputs: impl IntoIterator<Item = Self>,
        is_wanted: impl FnOnce() -> io::Result<()>,
    ) -> io::Result<()> {
        let mut ready = Vec::new();
        for Self { file, staging } in outputs {
            let Some(Staging { target, temporary }) = staging else { continue };
            file.sync_all()?;
            let temporary = match temporary {
                Some(temporary) => temporary,
                None => make_temporary(&target, |path| unnamed::link(&file, path))?.1,
            };
            ready.push((temporary, target));
        }
        is_wanted()?;
        let mut targets = Vec::new();
        for (temporary, target) in ready {
            temporary.persist(&target)?;
            targets.push(target);
        }
        targets.iter().try_for_each(|target| sync_folder(folder(target)))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.staging {
            Some(_) => self.file.write(bytes),
            None => interrupt::write(&mut self.file, bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether writing one path would replace the file that the other names, or will name.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let place = |path: &Path| {
        let is_replaceable = match path.metadata() {
            Ok(found) => found.is_file(),
            Err(error) => error.kind() == io::ErrorKind::NotFound,
        };
        let target = is_replaceable.then(|| follow_links(path))?;
        let future = || Some(folder(&target).canonicalize().ok()?.join(target.file_name()?));
        target.canonicalize().ok().or_else(future)
    };
    place(one).is_some_and(|one| Some(one) == place(other))
}

/// A new name outlasts a power cut only once its folder is synced. Windows opens no folder, nor does
/// Unix one that we may only write to, and some file systems sync none.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        synced => synced,
    }
}

fn make_temporary<T>(
    target: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    Ok(Builder::new().prefix(".crseq-").suffix(".part").make_in(folder(target), make)?.into_parts())
}

fn names_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Unlike `canonicalize`, this follows a link to a file that does not exist yet. Opening the path
/// has already ruled out a loop.
fn follow_links(path: &Path) -> PathBuf {
    fs::read_link(path).map_or(path.into(), |link| follow_links(&folder(path).join(link)))
}

/// A file with no name vanishes even if the process is killed outright.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = open(folder, flags, Mode::from_raw_mode(0o666))?.into();
        // Without /proc the file could never get a name.
        std::fs::metadata(descriptor_path(&file))?;
        Ok(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::{fs::File, io, path::Path};

    pub fn create(_folder: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests;
