//! The files in a tar archive.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::{cell::Cell, fs::File};

use anyhow::{Context, Result};

use super::not_whole;

pub const ARCHIVE: &str = "SigMF archive";
/// The records with a member's long name and attributes are held in memory.
const MAX_RECORDS_SIZE: u64 = 1 << 20;

/// Takes the name, the size and the contents of a file.
type Visit<'a> = &'a mut dyn FnMut(&Path, u64, &mut dyn Read) -> Result<()>;

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

pub fn for_each_member(input: &mut dyn Read, visit: Visit) -> Result<()> {
    let allowance = &Cell::new(0);
    let mut archive = tar::Archive::new(Metered { input, allowance });
    walk(archive.entries()?, allowance, true, visit)
}

/// Passes over what `visit` does not read, without reading it.
pub fn seek_each_member(input: File, visit: Visit) -> Result<()> {
    let allowance = &Cell::new(0);
    let mut archive = tar::Archive::new(Metered { input, allowance });
    walk(archive.entries_with_seek()?, allowance, false, visit)
}

fn walk<R: Read>(
    entries: tar::Entries<R>,
    allowance: &Cell<u64>,
    must_drain: bool,
    visit: Visit,
) -> Result<()> {
    allowance.set(MAX_RECORDS_SIZE);
    for entry in entries {
        let mut entry = entry.ok().with_context(|| not_whole(ARCHIVE))?;
        allowance.set(u64::MAX);
        let path = entry.path().ok().with_context(|| not_whole(ARCHIVE))?;
        let name: PathBuf = path.components().filter(|part| part.as_os_str() != ".").collect();
        let kind = entry.header().entry_type();
        // macOS keeps the attributes of each file in one whose name starts with "._".
        if (kind.is_file() || kind.is_gnu_sparse()) && !file_name(&name).starts_with("._") {
            visit(&name, entry.size(), &mut entry)?;
        }
        if must_drain && !kind.is_gnu_sparse() {
            io::copy(&mut entry, &mut io::sink())?;
        }
        allowance.set(MAX_RECORDS_SIZE);
    }
    Ok(())
}

/// An input that fails once more is read than is allowed.
struct Metered<'a, R> {
    input: R,
    allowance: &'a Cell<u64>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.input.read(buffer)?;
        let left = self.allowance.get().checked_sub(size as u64);
        self.allowance.set(left.ok_or(io::ErrorKind::FileTooLarge)?);
        Ok(size)
    }
}

impl<R: Seek> Seek for Metered<'_, R> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.input.seek(place)
    }
}
