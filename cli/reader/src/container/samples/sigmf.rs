//! SigMF recordings, which are two files of one name, and archives, which hold such a pair.

use std::path::{Path, PathBuf};
use std::{collections::HashMap, fs::File, io::Read};

use anyhow::{Context, Result, ensure};

use super::archive::{ARCHIVE, file_name, for_each_member, seek_each_member};
use super::{frames::Frames, not_whole, sigmf_metadata};
use crate::{FileFormat, Job, Options, bits::Sink, format::extension, quoted};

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

/// The file that holds the samples: `path` itself, unless it names SigMF metadata. That is tried
/// here, so that its faults come under its own name. A pipe cannot be read twice.
pub fn dataset_path(path: &Path, options: &Options) -> Result<PathBuf> {
    if !(options.format.is_none_or(|format| format == FileFormat::Sigmf) && is_recording(path)) {
        return Ok(path.into());
    }
    let metadata = sibling(path, METADATA);
    if (metadata.is_file() || !metadata.exists()) && (path.exists() || path == metadata) {
        recording_frames(path)?;
    }
    Ok(sibling(path, DATASET))
}

fn recording_frames(path: &Path) -> Result<Frames> {
    let metadata = sibling(path, METADATA);
    let name = metadata.display();
    let mut file = File::open(&metadata).with_context(|| format!("cannot open {name}"))?;
    sigmf_metadata::read(&mut file, &file_name(&sibling(path, DATASET))).context(name.to_string())
}

pub fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    if let Some(path) = job.path.filter(|path| is_recording(path)) {
        return recording_frames(path)?.read(input, job, sink);
    }
    let file = job.path.filter(|path| path.is_file());
    let mut layouts: HashMap<_, _> = file.map(survey).transpose()?.into_iter().flatten().collect();
    let mut has_dataset = false;
    for_each_member(input, &mut |name, size, member| {
        let (stem, kind) = (name.with_extension(""), extension(Some(name)));
        if kind == METADATA && file.is_none() && layouts.len() < MAX_EARLY_METADATA {
            layouts.insert(stem, member_frames(name, member));
        } else if kind == DATASET {
            ensure!(!std::mem::replace(&mut has_dataset, true), SEVERAL_RECORDINGS);
            let cure = file.map_or(" before its samples; give it as a file, not a pipe", |_| "");
            let name = quoted(file_name(&stem));
            let lack = format!("the archive holds no .sigmf-meta file for {name}{cure}");
            let mut dataset = member.take(size);
            layouts.remove(&stem).context(lack)??.read(&mut dataset, job, sink)?;
            ensure!(dataset.limit() == 0, not_whole(ARCHIVE));
        }
        Ok(())
    })?;
    ensure!(has_dataset, not_whole(ARCHIVE));
    Ok(())
}

fn member_frames(name: &Path, member: &mut dyn Read) -> Result<Frames> {
    let dataset = file_name(&name.with_extension(DATASET));
    sigmf_metadata::read(member, &dataset).context(quoted(file_name(name)))
}

/// Finds the name of a file's one dataset and then its layout, so that their order does not matter.
fn survey(path: &Path) -> Result<Option<(PathBuf, Result<Frames>)>> {
    let (mut datasets, mut found) = (Vec::new(), None);
    for wanted in [DATASET, METADATA] {
        // A fault in the archive is reported when the reading gets there.
        let _ = seek_each_member(File::open(path)?, &mut |name, _, member| {
            let (stem, is_wanted) = (name.with_extension(""), extension(Some(name)) == wanted);
            if is_wanted && wanted == DATASET && datasets.len() < 2 {
                datasets.push(stem);
            } else if is_wanted && datasets.contains(&stem) && wanted == METADATA {
                found = Some((stem, member_frames(name, member)));
            }
            Ok(())
        });
    }
    ensure!(datasets.len() <= 1, SEVERAL_RECORDINGS);
    Ok(found)
}
