//! SigMF metadata. Only the few fields that say how to read the samples are kept.

use std::io::{BufReader, Read};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::frames::{Frames, MAX_CHANNELS};
use super::number::{Kind, Number};
use crate::{Options, quoted, text::decode};

const MAX_SIZE: u64 = 16 << 20;
const EXTRA_BYTES: &str = "the dataset has header or trailing bytes; save a conforming one";

#[derive(Deserialize)]
struct Metadata {
    #[serde(default)]
    global: Global,
    captures: Option<Vec<Harmless>>,
}

#[derive(Default, Deserialize)]
struct Global {
    #[serde(rename = "core:datatype")]
    datatype: Option<String>,
    #[serde(rename = "core:num_channels")]
    channels: Option<f64>,
    #[serde(rename = "core:sample_rate")]
    sample_rate: Option<Box<RawValue>>,
    #[serde(rename = "core:trailing_bytes")]
    trailing_bytes: Option<f64>,
    #[serde(rename = "core:dataset")]
    dataset: Option<String>,
    #[serde(rename = "core:metadata_only")]
    is_metadata_only: Option<bool>,
    #[serde(rename = "core:extensions")]
    extensions: Option<Box<RawValue>>,
}

/// A capture or an extension.
#[derive(Deserialize)]
struct Item {
    #[serde(rename = "core:header_bytes")]
    header_bytes: Option<f64>,
    #[serde(rename = "core:sample_start")]
    start: Option<Box<RawValue>>,
    #[serde(rename = "core:global_index")]
    index: Option<Box<RawValue>>,
    name: Option<Box<RawValue>>,
    optional: Option<bool>,
}

/// An item that leaves the samples as they are, with how far the receiver's count is ahead there.
#[derive(Deserialize)]
#[serde(try_from = "Item")]
struct Harmless(i32);

impl TryFrom<Item> for Harmless {
    type Error = anyhow::Error;

    fn try_from(item: Item) -> Result<Self> {
        ensure!(item.header_bytes.is_none_or(|size| size == 0.0), EXTRA_BYTES);
        ensure!(
            item.optional != Some(false),
            "the recording needs the SigMF extension {}, which crseq does not know; if that leaves \
             the samples as they are, mark it optional in core:extensions",
            quoted(item.name.unwrap_or_default().get().trim_matches('"'))
        );
        let count = |number: Option<Box<RawValue>>| number?.get().parse::<u64>().ok();
        let lead =
            count(item.index).zip(count(item.start)).map(|(all, kept)| all.wrapping_sub(kept));
        Ok(Self(lead.unwrap_or(0) as i32))
    }
}

/// The layout of the samples in the file that is called `dataset`.
pub fn read(input: &mut dyn Read, dataset: &str) -> Result<Frames> {
    let mut bytes = Vec::new();
    input.take(MAX_SIZE + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_SIZE, "it exceeds 16 MiB; remove its annotations");
    let Metadata { global, captures } = serde_json::from_slice(&bytes).or_else(|_| {
        let source = &mut &bytes[..];
        serde_json::from_reader(BufReader::new(decode(&bytes, source, &Options::default())))
            .context("the SigMF metadata is not JSON that can be used")
    })?;
    ensure!(global.is_metadata_only != Some(true), "core:metadata_only says there are no samples");
    if let Some(other) = global.dataset.filter(|name| name != dataset && !name.is_empty()) {
        bail!(
            "core:dataset says that the samples are in {}, which is no conforming dataset; read \
             that file as raw samples, or make it the .sigmf-data file and remove core:dataset",
            quoted(other)
        );
    }
    // Before version 1, extensions were an object that had only their versions.
    if let Some(list) = global.extensions.filter(|list| list.get().starts_with('[')) {
        serde_json::from_str::<Vec<Harmless>>(list.get()).context("core:extensions")?;
    }
    ensure!(global.trailing_bytes.is_none_or(|size| size == 0.0), EXTRA_BYTES);
    let channels = global.channels.unwrap_or(1.0);
    let is_count = (1.0..=MAX_CHANNELS as f64).contains(&channels) && channels.fract() == 0.0;
    ensure!(is_count, "core:num_channels must be 1 to {MAX_CHANNELS}");
    let datatype = global.datatype.context("core:datatype is missing")?;
    let number = number_of(&datatype)
        .with_context(|| format!("{} is not a SigMF datatype", quoted(&datatype)))?;
    // Some recorders write the rate as a string.
    let rate = global.sample_rate.and_then(|rate| rate.get().trim_matches('"').parse().ok());
    let sample_rate = rate.filter(|rate: &f64| rate.is_normal() && *rate > 0.0);
    let mut frames = Frames::new(number, channels as usize, datatype.starts_with('c'));
    let notes = &mut frames.notes;
    if number.size > 1 && !datatype.contains('_') {
        notes.push(problem!([], "{datatype} has no byte order, so it is read as little-endian"));
    }
    let captures = captures.unwrap_or_default();
    if let count @ 1.. = captures.windows(2).filter(|pair| pair[0].0 != pair[1].0).count() {
        notes.push(problem!([], "gaps in core:global_index, where samples were lost: {count}"));
    }
    Ok(Frames { sample_rate, ..frames })
}

fn number_of(datatype: &str) -> Option<Number> {
    let (number, byte_order) = datatype.split_once('_').unwrap_or((datatype, "le"));
    let (kind, bits) = match number.strip_prefix(['r', 'c'])?.split_at_checked(1)? {
        ("f", bits @ ("32" | "64")) => (Kind::Float, bits),
        ("i", bits @ ("8" | "16" | "32")) => (Kind::Signed, bits),
        ("u", bits @ ("8" | "16" | "32")) => (Kind::Unsigned, bits),
        _ => return None,
    };
    let number = Number::new(kind, bits.parse::<usize>().ok()? / 8, byte_order == "be");
    number.filter(|_| matches!(byte_order, "le" | "be"))
}
