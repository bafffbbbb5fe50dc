//! SigMF metadata, and the tar framing that makes a recording an archive.

use std::path::Path;

use anyhow::{Context, Result};
use crseq::Format;
use serde_json::json;
use tar::{Builder, EntryType, Header};

pub const SAMPLES: Format = Format::NrzF32;
const DATATYPE: &str = if cfg!(target_endian = "big") { "rf32_be" } else { "rf32_le" };
const SAMPLE_SIZE: u64 = 4;
const BLOCK_SIZE: u64 = 512;

pub fn parse_sample_rate(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|rate| (1.0..=1e12).contains(rate));
    rate.ok_or("give 1 to 1e12 samples a second, such as 48000 or 2.5e6")
}

/// Each symbol has `symbol_bits` bits and `repeats` samples.
pub fn metadata(
    kind: &str,
    origin: &str,
    (symbol_bits, repeats): (u64, u64),
    sample_rate: Option<f64>,
) -> String {
    let (count, plural) =
        if repeats == 1 { ("one".into(), "") } else { (repeats.to_string(), "s") };
    let (code, unit) = if symbol_bits == 1 { ("NRZ", "bit") } else { ("PAM4", "symbol") };
    let mut global = json!({
        "core:datatype": DATATYPE,
        "core:version": "1.2.0",
        "core:recorder": "crseq",
        "core:description": format!("{kind}, {count} {code} sample{plural} for each {unit}: {origin}"),
    });
    if let Some(rate) = sample_rate {
        global["core:sample_rate"] = rate.into();
    }
    let captures = [json!({ "core:sample_start": 0 })];
    format!("{:#}\n", json!({ "global": global, "captures": captures, "annotations": [] }))
}

/// The bytes before and after the samples. The metadata comes first, so that a pipe can be read.
pub fn archive_frame(
    path: Option<&Path>,
    metadata: &str,
    sample_count: u64,
) -> Result<(Vec<u8>, Vec<u8>)> {
    let name = path.and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
    let name = if name.trim_matches('.').is_empty() { "pattern" } else { &name };
    let size =
        sample_count.checked_mul(SAMPLE_SIZE).context("the archive would exceed 2^64 bytes")?;
    let mut archive = Builder::new(Vec::new());
    let header = member(&mut archive, name, "sigmf-meta", metadata.len() as u64)?;
    archive.append(&header, metadata.as_bytes())?;
    let header = member(&mut archive, name, "sigmf-data", size)?;
    let head = [archive.get_ref(), &header.as_bytes()[..]].concat();
    let padding = size.wrapping_neg() % BLOCK_SIZE;
    Ok((head, vec![0; (padding + 2 * BLOCK_SIZE) as usize]))
}

/// Appends a POSIX.1-2001 extended header, which holds any name and size, and returns the plain one.
fn member(
    archive: &mut Builder<Vec<u8>>,
    name: &str,
    extension: &str,
    size: u64,
) -> Result<Header> {
    let records =
        record("path", &format!("{name}/{name}.{extension}")) + &record("size", &size.to_string());
    // The tar crate would leave this header without a name or a mode, which BusyBox refuses.
    let path = format!("pattern/PaxHeaders/pattern.{extension}");
    archive
        .append(&header(EntryType::XHeader, &path, records.len() as u64)?, records.as_bytes())?;
    header(EntryType::Regular, &format!("pattern/pattern.{extension}"), size)
}

/// A record starts with its size, which counts its own digits.
fn record(key: &str, value: &str) -> String {
    let rest = format!(" {key}={value}\n");
    let with_digits_of = |size: usize| rest.len() + size.to_string().len();
    format!("{}{rest}", with_digits_of(with_digits_of(rest.len())))
}

fn header(kind: EntryType, path: &str, size: u64) -> Result<Header> {
    let mut header = Header::new_ustar();
    header.set_entry_type(kind);
    header.set_path(path)?;
    header.set_size(size);
    header.set_mode(0o644);
    header.set_uid(0);
    header.set_gid(0);
    header.set_mtime(0);
    header.set_cksum();
    Ok(header)
}
