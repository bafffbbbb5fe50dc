//! SigMF recordings, which are two files of one name, and archives, which hold such a pair.

use std::{
    collections::HashMap,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};

use super::{
    archive::{NOT_AN_ARCHIVE, file_name, for_each_member, seek_each_member},
    frames::Frames,
    sigmf_metadata,
};
use crate::{
    file_format::extension,
    read::{FileFormat, Job, Options, bits::Sink, quoted},
};

const METADATA: &str = "sigmf-meta";
const DATASET: &str = "sigmf-data";
const SEVERAL_RECORDINGS: &str = "the archive holds several recordings; extract one with tar";
/// The most metadata files before the samples, in an archive that comes through a pipe.
const MAX_EARLY_METADATA: usize = 64;

fn is_recording(path: &Path) -> bool {
    matches!(extension(Some(path)).as_str(), METADATA | DATASET)
}

fn spellings(path: &Path, wanted: &str) -> [PathBuf; 2] {
    [path.with_extension(wanted), path.with_extension(wanted.to_uppercase())]
}

/// Every name under which a capture may be read. A recording is two files.
pub fn capture_paths(path: &Path) -> Vec<PathBuf> {
    let parts = [DATASET, METADATA].into_iter().filter(|_| is_recording(path));
    parts.flat_map(|part| spellings(path, part)).chain([path.into()]).collect()
}

/// The other file of a recording, whose extension may be in capitals.
fn sibling(path: &Path, wanted: &str) -> PathBuf {
    if extension(Some(path)) == wanted {
        return path.into();
    }
    let mut names = spellings(path, wanted);
    if path.extension().is_some_and(|given| given.to_ascii_uppercase() == given) {
        names.reverse();
    }
    names.iter().find(|name| name.exists()).unwrap_or(&names[0]).clone()
}

/// The file that holds the samples: `path` itself, unless it names SigMF metadata.
pub fn dataset_path(path: &Path, options: &Options) -> Result<PathBuf> {
    if !(options.format.is_none_or(|format| format == FileFormat::Sigmf) && is_recording(path)) {
        return Ok(path.into());
    }
    let dataset = sibling(path, DATASET);
    if !dataset.exists() && path.is_file() {
        // The metadata may say why there is none.
        recording_frames(path).with_context(|| path.display().to_string())?;
    }
    Ok(dataset)
}

fn recording_frames(path: &Path) -> Result<Frames> {
    let metadata = sibling(path, METADATA);
    let mut file =
        File::open(&metadata).with_context(|| format!("cannot open {}", metadata.display()))?;
    sigmf_metadata::read(&mut file, &file_name(&sibling(path, DATASET)))
}

pub fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    if let Some(path) = job.path.filter(|path| is_recording(path)) {
        return recording_frames(path)?.read(input, job, sink);
    }
    // A file can be surveyed first, so that its order does not matter.
    let file = job.path.filter(|path| path.is_file());
    let mut surveyed = file.map(survey).transpose()?;
    let (mut early, mut has_dataset) = (HashMap::new(), false);
    for_each_member(input, &mut |name, size, member| {
        match extension(Some(name)).as_str() {
            METADATA if file.is_none() && !has_dataset && early.len() < MAX_EARLY_METADATA => {
                early.insert(name.with_extension(""), member_frames(name, member));
            }
            DATASET => {
                ensure!(!std::mem::replace(&mut has_dataset, true), SEVERAL_RECORDINGS);
                let frames = surveyed.take().map(Ok).or_else(|| early.remove(&name.with_extension(""))).context(
                    "the archive has its samples before their metadata; give it as a file, not through a pipe",
                )??;
                let mut dataset = member.take(size);
                frames.read(&mut dataset, job, sink)?;
                ensure!(dataset.limit() == 0, NOT_AN_ARCHIVE);
            }
            _ => {}
        }
        Ok(())
    })?;
    ensure!(has_dataset, NOT_AN_ARCHIVE);
    Ok(())
}

fn member_frames(name: &Path, member: &mut dyn Read) -> Result<Frames> {
    sigmf_metadata::read(member, &file_name(&name.with_extension(DATASET)))
}

/// The layout of the archive's one dataset.
fn survey(path: &Path) -> Result<Frames> {
    let (mut dataset, mut dataset_count, mut frames) = (None, 0, None);
    // A fault in the archive is reported when the reading gets there.
    let _ = seek_each_member(File::open(path)?, &mut |name, _, _| {
        if extension(Some(name)) == DATASET {
            (dataset, dataset_count) = (Some(name.with_extension("")), dataset_count + 1);
        }
        Ok(())
    });
    ensure!(dataset_count <= 1, SEVERAL_RECORDINGS);
    let dataset = dataset.context(NOT_AN_ARCHIVE)?;
    let _ = seek_each_member(File::open(path)?, &mut |name, _, member| {
        if extension(Some(name)) == METADATA && name.with_extension("") == dataset {
            frames = Some(member_frames(name, member));
        }
        Ok(())
    });
    match frames {
        Some(frames) => frames,
        None => bail!("the archive holds no .sigmf-meta file for {}", quoted(file_name(&dataset))),
    }
}
