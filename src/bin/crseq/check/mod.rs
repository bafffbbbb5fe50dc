//! `crseq check`: runs a capture through the checker, and gives the verdict.

mod hints;
mod ledger;
mod run;
mod scout;
mod summary;
mod tape;
mod verdict;

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use clap::Args;
use crseq::for_command::BURST_GAP;

use self::{
    ledger::Ledger,
    run::{BITS_IN_MEMORY, Run},
    scout::Scout,
    verdict::{Limits, Verdict},
};
use crate::{
    count,
    input::{Capture, Input},
    interrupt,
    output::{Output, is_same_file},
    page::{Bus, Findings, Page},
    pattern::Pattern,
    progress, read,
    report::Report,
};

/// Above this error rate, the capture may have been misread.
const SUSPECT_RATE: f64 = 0.01;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    pattern: Pattern,
    /// The sender replays a memory of this many bits, so a jump back by that much is no slip
    #[arg(long = "loop", value_name = "BITS", value_parser = count::parse_nonzero)]
    loop_length: Option<u64>,
    /// Write each error to this CSV file: its index, its position and the bit sent
    #[arg(long, value_name = "FILE")]
    errors: Option<PathBuf>,
    /// Write an HTML page that shows where the errors fell
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: Limits,
}

/// Returns whether the capture passes.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let Arguments { pattern, input, .. } = arguments;
    let (checker, generator) = (pattern.checker()?, pattern.generator()?);
    let scout = arguments.loop_length.map_or(Ok(None), |length| Scout::new(pattern, length))?;
    interrupt::hold_back()?;
    let [list, mut page_file] = arguments.create_outputs()?;
    let page = page_file.is_some().then(|| Page::new(BURST_GAP));
    let is_file = arguments.reads_a_file();
    let ledger = Ledger::new(checker.clone(), generator, list, page);
    let mut run = Run::new(checker, ledger, scout, if is_file { u64::MAX } else { BITS_IN_MEMORY });

    let capture = input.read_pattern(pattern, &mut |packed, bit_count| {
        run.feed(packed, bit_count)?;
        progress::show_counts(|| summary::running(&run.counts()));
        Ok(())
    })?;
    let is_interrupted = interrupt::is_signalled();
    run.finish()?;
    let mut verdict = arguments.limits.judge(&run.counts(), run.ledger.idle_bits);
    verdict.reasons.extend(capture.summary.faults.iter().cloned());
    // A pipe has no other end, but the rest of a file could hold anything.
    if is_interrupted && is_file {
        verdict.reasons.push("the check was interrupted before the end of the file".into());
    }
    let (report, passed) =
        (arguments.report(&run, &capture, &verdict, is_interrupted), verdict.reasons.is_empty());

    if let (Some(page), Some(file)) = (&run.ledger.page, &mut page_file) {
        let name = input.path().map_or("standard input".into(), Path::to_string_lossy);
        let lsb_first = capture.summary.lsb_first;
        let html = page.render(&Findings {
            capture: &name,
            pattern: &pattern.to_string(),
            passed,
            summary: &summary::sentence(&arguments.limits, &verdict),
            rows: report.rows(),
            bits_seen: run.counts().bits_seen,
            bus: capture.summary.width.map(|width| Bus { width, lsb_first }),
        })?;
        file.write_all(html.as_bytes()).context("cannot write the file of --report")?;
    }
    let list = run.ledger.list.map(|list| list.into_inner().map_err(|error| error.into_error()));
    let list = list.transpose().context("cannot write the file of --errors")?;
    Output::commit(list.into_iter().chain(page_file))
        .context("cannot write the file of --errors or --report")?;
    report.print(input.json)?;
    Ok(passed)
}

impl Arguments {
    fn reads_a_file(&self) -> bool {
        match self.input.path() {
            Some(path) => path.is_file(),
            None => interrupt::Source::standard_input()
                .is_ok_and(|source| source.file().metadata().is_ok_and(|found| found.is_file())),
        }
    }

    /// The list of errors and the page. They are opened first, so that a bad path wastes no capture.
    fn create_outputs(&self) -> Result<[Option<Output>; 2]> {
        if let (Some(list), Some(page)) = (&self.errors, &self.report) {
            ensure!(!is_same_file(list, page), "--errors and --report name the same file");
        }
        let captures = read::capture_paths(self.input.path().unwrap_or(Path::new("/dev/stdin")));
        let create = |flag: &str, path: &PathBuf| {
            ensure!(
                path != Path::new("-"),
                "standard output takes the verdict; give {flag} a file"
            );
            let is_capture = captures.iter().any(|capture| is_same_file(capture, path));
            ensure!(!is_capture, "{flag} would replace the capture; give another file");
            Output::create(path).with_context(|| format!("cannot write {}", path.display()))
        };
        let list = self.errors.as_ref().map(|path| create("--errors", path)).transpose()?;
        Ok([list, self.report.as_ref().map(|path| create("--report", path)).transpose()?])
    }

    fn report(
        &self,
        run: &Run,
        capture: &Capture,
        verdict: &Verdict,
        is_interrupted: bool,
    ) -> Report {
        let (counts, mut report) = (run.counts(), Report::default());
        capture.describe(&mut report);
        if is_interrupted {
            report.row("interrupted", "yes; these are the bits so far");
        }
        report.field("interrupted", is_interrupted);
        summary::add_lock(&run.checker, &mut report);
        let has_looped = self.loop_length.map(|_| run.ledger.memory.is_some());
        if let (Some(length), Some(has_looped)) = (self.loop_length, has_looped) {
            let seen = if has_looped { "" } else { ", but no jump back by that much was seen" };
            report.row("loop", format_args!("{length} bits{seen}"));
        }
        report.field("looped", has_looped);
        summary::add_errors(&counts, run.ledger.idle_bits, &self.limits, verdict, &mut report);
        summary::add_slips(&run.checker, &mut report);

        let passed = verdict.reasons.is_empty();
        report.row("result", if passed { "pass" } else { "fail" });
        report.field("passed", passed);
        verdict.reasons.iter().for_each(|reason| report.row("reason", reason));
        report.field("reasons", verdict.reasons.clone());
        // The rules share stretches of their streams, so a wrong one can lock for a while.
        let is_steady = counts.locked
            && counts.slips + counts.lock_losses == 0
            && verdict.is_checked_enough
            && verdict.error_rate.is_some_and(|rate| rate < SUSPECT_RATE);
        let hint = (!passed && !is_steady).then(|| {
            hints::loop_length(&run.checker)
                .or_else(|| hints::find(&self.pattern, &self.input, capture))
        });
        hint.iter().flatten().for_each(|hint| report.row("hint", hint));
        report.field("hint", hint.flatten());
        report
    }
}
