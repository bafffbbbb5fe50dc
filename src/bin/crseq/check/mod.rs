//! `crseq check`: runs a capture through the checker, and gives the verdict.

mod hints;
mod outputs;
mod summary;
mod verdict;

use std::path::Path;

use anyhow::{Context, Result};
use clap::Args;
use crseq::{CaptureChecker, CaptureOptions, CaptureOutcome};

use self::{
    outputs::{Outputs, Paths},
    verdict::{Judgement, Limits},
};
use crate::{
    count,
    input::{Capture, Input},
    interrupt,
    page::{Bus, Findings},
    pattern::Pattern,
    progress,
    report::Report,
};

/// From this error rate on, the capture may have been misread, or have a bad lane.
const SUSPECT_RATE: f64 = 0.001;
const NO_ROOM: &str =
    "cannot keep the bits before the lock in a temporary file; set TMPDIR to a folder with room";

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    pattern: Pattern,
    /// The sender replays a memory of this many bits, so a jump back by that much is no slip
    #[arg(long = "loop", value_name = "BITS", value_parser = count::parse_nonzero)]
    loop_length: Option<u64>,
    #[command(flatten)]
    paths: Paths,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: Limits,
}

/// Returns whether the capture passes.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let Arguments { pattern, input, limits, .. } = arguments;
    let (mut options, is_file) = (CaptureOptions::default(), arguments.reads_a_file());
    options.loop_length = arguments.loop_length;
    options.temporary_file = Some(tempfile::tempfile);
    // A pipe may never end.
    if is_file {
        options.look_back = u64::MAX;
    }
    let mut checker = CaptureChecker::new(pattern.checker()?, &options).context("--loop")?;
    interrupt::hold_back()?;
    let mut outputs = Outputs::create(&arguments.paths, input.path())?;

    let capture = input.read_pattern(pattern, &mut |packed, bit_count| {
        checker.feed(packed, bit_count, &mut |event| outputs.add(event)).context(NO_ROOM)?;
        progress::show_counts(|| summary::running(&checker.report()));
        outputs.outcome()
    })?;
    let is_interrupted = interrupt::is_signalled();
    let outcome = checker.finish(&mut |event| outputs.add(event)).context(NO_ROOM)?;
    let mut judgement = limits.judge(&outcome)?;
    judgement.reasons.extend(capture.summary.faults.iter().cloned());
    // A pipe has no other end, but the rest of a file could hold anything.
    if is_interrupted && is_file {
        judgement.reasons.push("the check was interrupted before the end of the file".into());
    }
    let report = arguments.report(&outcome, &capture, &judgement, is_interrupted);

    let (passed, lsb_first) = (judgement.reasons.is_empty(), capture.summary.lsb_first);
    outputs.commit(&Findings {
        capture: &input.path().map_or("standard input".into(), Path::to_string_lossy),
        pattern: &pattern.to_string(),
        passed,
        summary: &summary::sentence(limits, &judgement),
        rows: report.rows(),
        bits_seen: outcome.checker.report().bits_seen,
        bus: capture.summary.width.map(|width| Bus { width, lsb_first }),
    })?;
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

    fn report(
        &self,
        outcome: &CaptureOutcome,
        capture: &Capture,
        judgement: &Judgement,
        is_interrupted: bool,
    ) -> Report {
        let (checker, mut report) = (&outcome.checker, Report::default());
        let counts = checker.report();
        capture.describe(&mut report);
        if is_interrupted {
            report.row("interrupted", "yes; these are the bits so far");
        }
        report.field("interrupted", is_interrupted);
        summary::add_lock(checker, &mut report);
        if let Some(length) = self.loop_length {
            let seen =
                if outcome.has_looped { "" } else { ", but no jump back by that much was seen" };
            report.row("loop", format_args!("{length} bits{seen}"));
        }
        report.field("looped", self.loop_length.map(|_| outcome.has_looped));
        summary::add_errors(&counts, outcome.idle_bits, &self.limits, judgement, &mut report);
        summary::add_slips(checker, &mut report);

        let passed = judgement.reasons.is_empty();
        report.row("result", if passed { "pass" } else { "fail" });
        report.field("passed", passed);
        judgement.reasons.iter().for_each(|reason| report.row("reason", reason));
        report.field("reasons", judgement.reasons.clone());
        // The rules share stretches of their streams, so a wrong one can lock for a while.
        let is_steady = counts.locked
            && counts.slips + counts.lock_losses == 0
            && judgement.is_checked_enough
            && judgement.error_rate.is_some_and(|rate| rate < SUSPECT_RATE);
        let hint = (!passed && !is_steady).then(|| {
            hints::loop_length(checker).or_else(|| hints::find(&self.pattern, &self.input, capture))
        });
        hint.iter().flatten().for_each(|hint| report.row("hint", hint));
        report.field("hint", hint.flatten());
        report
    }
}
