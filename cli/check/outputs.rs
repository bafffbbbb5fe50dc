//! The files of `--errors`, `--events` and `--report`, which appear together or not at all.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use crseq::{Checked, Event, Report};

use crate::output::{Output, is_same_file};
use crate::page::{Findings, Page};

#[derive(Args)]
pub struct Paths {
    /// Write each error to this CSV file: its index, its position and the bit sent
    #[arg(long, value_name = "FILE")]
    errors: Option<PathBuf>,
    /// Write each slip and lock loss to this CSV file: its index, its kind and its bits
    #[arg(long, value_name = "FILE")]
    events: Option<PathBuf>,
    /// Write an HTML page that shows where the errors fell
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

pub struct Outputs {
    errors: Option<BufWriter<Output>>,
    events: Option<BufWriter<Output>>,
    page: Option<(Page, Output)>,
    /// The first failed write, of which the checker cannot be told.
    failure: Option<anyhow::Error>,
}

const ERRORS: &str = "cannot write the file of --errors";
const EVENTS: &str = "cannot write the file of --events";

impl Outputs {
    /// They are opened first, so that a bad path wastes no capture.
    pub fn create(paths: &Paths, capture: Option<&Path>) -> Result<Self> {
        let captures = reader::capture_paths(capture.unwrap_or(Path::new("/dev/stdin")));
        let mut taken: Vec<(&str, PathBuf)> = Vec::new();
        let mut create = |flag, path: &Option<PathBuf>| {
            let Some(path) = path else { return Ok(None) };
            ensure!(
                path != Path::new("-"),
                "standard output takes the verdict; give {flag} a file"
            );
            let is_capture = captures.iter().any(|capture| is_same_file(capture, path));
            ensure!(!is_capture, "{flag} would replace the capture; give another file");
            for (other, used) in &taken {
                ensure!(!is_same_file(used, path), "{other} and {flag} name the same file");
            }
            taken.push((flag, path.clone()));
            Output::create(path)
                .map(Some)
                .with_context(|| format!("cannot write {}", path.display()))
        };
        let mut errors = create("--errors", &paths.errors)?.map(BufWriter::new);
        let mut events = create("--events", &paths.events)?.map(BufWriter::new);
        let page = create("--report", &paths.report)?;
        for (list, header) in
            [(&mut errors, "index,position,sent,received"), (&mut events, "index,kind,bits")]
        {
            list.iter_mut().try_for_each(|list| writeln!(list, "{header}"))?;
        }
        let page = page.map(|file| (Page::new(Report::BURST_GAP), file));
        Ok(Self { errors, events, page, failure: None })
    }

    pub fn add(&mut self, event: Event) {
        if self.failure.is_none() {
            self.failure = self.write(event).err();
        }
    }

    /// Whether every write so far has worked.
    pub fn outcome(&mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    fn write(&mut self, event: Event) -> Result<()> {
        let page = self.page.as_mut().map(|(page, _)| page);
        let (index, kind, bits) = match event {
            Event::Checked(checked) => return self.write_checked(&checked),
            Event::Slipped { index, bits } => {
                page.into_iter().for_each(|page| page.slip(index));
                // In a pattern that repeats, any jump is a drop of some length.
                let kind = if bits.is_some_and(i64::is_negative) { "inserted" } else { "dropped" };
                (index, kind, bits.map(i64::unsigned_abs))
            }
            Event::Lost { index, bits } => {
                page.into_iter().for_each(|page| page.loss(index));
                (index, "lost", Some(bits))
            }
            _ => return Ok(()),
        };
        let write_row = |list: &mut BufWriter<_>| writeln!(list, "{index},{kind},{}", cell(bits));
        self.events.iter_mut().try_for_each(write_row).context(EVENTS)
    }

    fn write_checked(&mut self, checked: &Checked) -> Result<()> {
        if self.page.is_none() && (self.errors.is_none() || checked.errors().is_empty()) {
            return Ok(());
        }
        let (indices, bytes) = (checked.indices(), checked.bytes());
        let in_bytes = |index: u64| (index - indices.start / 8 * 8) as usize;
        if let Some((page, _)) = &mut self.page {
            let bits = in_bytes(indices.start)..in_bytes(indices.end);
            page.checked(indices.start, &bytes, bits, checked.errors());
        }
        let Some(list) = &mut self.errors else { return Ok(()) };
        let write_row = |&index: &u64| {
            let received = bytes[in_bytes(index) / 8] << (index % 8) >> 7;
            writeln!(list, "{index},{},{},{received}", cell(checked.position(index)), 1 - received)
        };
        checked.errors().iter().try_for_each(write_row).context(ERRORS)
    }

    pub fn commit(mut self, findings: &Findings) -> Result<()> {
        self.outcome()?;
        let mut files = Vec::new();
        for (list, message) in [(self.errors, ERRORS), (self.events, EVENTS)] {
            let flushed = list.map(|list| list.into_inner().map_err(|error| error.into_error()));
            files.extend(flushed.transpose().context(message)?);
        }
        if let Some((page, mut file)) = self.page {
            let html = page.render(findings)?;
            file.write_all(html.as_bytes()).context("cannot write the file of --report")?;
            files.push(file);
        }
        Output::commit(files).context("cannot write the file of --errors, --events or --report")
    }
}

/// Empty for a number that is not known.
fn cell(number: Option<u64>) -> String {
    number.map_or(String::new(), |number| number.to_string())
}
