//! `crseq check`: runs a capture through the checker, and gives the verdict.

mod feed;
mod hints;
mod outputs;
mod pair_swap;
mod search;
mod summary;
mod verdict;

use std::path::Path;

use anyhow::Result;
use clap::Args;
use crseq::CaptureOptions;

use self::feed::{Feed, Results};
use self::outputs::{Outputs, Paths};
use self::verdict::{Judgement, Limits};
use crate::count;
use crate::input::{Capture, Input};
use crate::interrupt;
use crate::page::{Bus, Findings};
use crate::{pattern::Choice, progress, report::Report};

/// From this error rate on, the capture may have been misread, or have a bad lane.
const SUSPECT_RATE: f64 = 0.001;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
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
    let Arguments { choice, input, limits, .. } = arguments;
    let (mut options, is_file) = (CaptureOptions::default(), arguments.reads_a_file());
    options.loop_length = arguments.loop_length;
    options.temporary_file = Some(tempfile::tempfile);
    // A pipe may never end.
    if is_file {
        options.look_back = u64::MAX;
    }
    let given = choice.unless_auto()?;
    let mut feed = Feed::new(given.clone(), options)?;
    interrupt::hold_back()?;
    let mut outputs = Outputs::create(&arguments.paths, input.path())?;

    let mut capture = input.read(&mut |piece| {
        feed.push(piece, &mut outputs)?;
        progress::show_counts(|| summary::running(&feed.report()));
        Ok(())
    })?;
    let is_interrupted = interrupt::is_signalled();
    let checked = feed.finish(&mut outputs)?;
    capture.is_swapped = checked.is_swapped;
    let mut judgement = limits.judge(&checked.outcome)?;
    if let Some(looks) = &checked.looks {
        // The bits of a doubtful reading say nothing of the line.
        let looks = format!("; the capture looks like {looks}");
        let looks = if capture.summary.doubt.is_some() { "" } else { &looks };
        judgement.reasons = vec![format!("no pattern was found{looks}")];
    }
    if let Some(pattern) = checked.patterns.first() {
        let (counts, summary) = (checked.outcome.checker.report(), &mut capture.summary);
        let has_lead_in = counts.bits_checked < counts.bits_seen && limits.min_checked.is_none();
        let fault = summary.fault_at_start.as_ref().filter(|_| has_lead_in);
        let reason = |fault| format!("the first bits are no pattern, and {fault}");
        judgement.reasons.extend(fault.map(reason));
        if given.is_none() {
            summary.notes.extend(summary::stuck_word(pattern, summary.width));
        }
        judgement.reasons.extend(hints::hidden_bits(pattern, input, &capture));
    }
    judgement.reasons.extend(capture.summary.faults.iter().cloned());
    // A pipe has no other end, but the rest of a file could hold anything.
    if is_interrupted && is_file {
        judgement.reasons.push("the check was interrupted before the end of the file".into());
    }
    let report = arguments.report(&checked, given.is_none(), &capture, &judgement, is_interrupted);

    let (passed, lsb_first) = (judgement.reasons.is_empty(), capture.summary.lsb_first);
    outputs.commit(&Findings {
        capture: &input.path().map_or("standard input".into(), Path::to_string_lossy),
        pattern: &checked.patterns.first().map_or("none".into(), |found| format!("order {found}")),
        passed,
        summary: &summary::sentence(limits, &judgement),
        rows: report.rows(),
        bits_seen: capture.summary.bit_count,
        bus: capture.summary.width.map(|width| Bus { width, lsb_first }),
    })?;
    report.print(input.json)?;
    Ok(passed)
}

impl Arguments {
    fn reads_a_file(&self) -> bool {
        match self.input.path() {
            Some(path) => path.is_file(),
            None => interrupt::Source::standard_input().is_ok_and(|source| source.size.is_some()),
        }
    }

    fn report(
        &self,
        Results { patterns, outcome, .. }: &Results,
        is_auto: bool,
        capture: &Capture,
        judgement: &Judgement,
        is_interrupted: bool,
    ) -> Report {
        let (checker, mut report) = (&outcome.checker, Report::default());
        let (mut counts, pattern) = (checker.report(), patterns.first());
        // With no pattern, the checker has had none of them.
        counts.bits_seen = capture.summary.bit_count;
        capture.describe(&mut report);
        if is_interrupted {
            report.row("interrupted", "yes; these are the bits so far");
        }
        report.field("interrupted", is_interrupted);
        summary::add_pattern(patterns, is_auto, &mut report);
        summary::add_lock(&counts, pattern, &mut report);
        if let Some(length) = self.loop_length {
            let seen =
                if outcome.has_looped { "" } else { ", but no jump back by that much was seen" };
            report.row("loop", format_args!("{length} bits{seen}"));
        }
        report.field("looped", self.loop_length.map(|_| outcome.has_looped));
        summary::add_errors(&counts, &self.limits, judgement, &mut report);
        summary::add_slips(checker, &mut report);

        let passed = judgement.reasons.is_empty();
        report.row("result", if passed { "pass" } else { "fail" });
        report.field("passed", passed);
        let unchecked = passed.then(|| summary::unchecked(&counts)).flatten();
        unchecked.iter().for_each(|note| report.row("note", note));
        report.field("unchecked_note", unchecked);
        judgement.reasons.iter().for_each(|reason| report.row("reason", reason));
        report.field("reasons", judgement.reasons.clone());
        // The rules share stretches of their streams, so a wrong one can lock for a while.
        let is_steady = counts.locked
            && counts.slips + counts.lock_losses == 0
            && judgement.is_checked_enough
            && judgement.error_rate.is_some_and(|rate| rate < SUSPECT_RATE);
        let hint = (!passed && !is_steady).then(|| {
            hints::loop_length(checker)
                .or_else(|| hints::find(pattern, is_auto, &counts, &self.input, capture))
        });
        hint.iter().flatten().for_each(|hint| report.row("hint", hint));
        report.field("hint", hint.flatten());
        report
    }
}
