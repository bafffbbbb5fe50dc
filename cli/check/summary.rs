//! The rows and fields of the report, and the line of running counts.

use crseq::Checker;
use reader::Problem;
use serde_json::Value;

use super::verdict::{Judgement, Limits, percent, polarity_name};
use crate::pattern::Pattern;
use crate::report::{Report, yes_or_no};

const REVERSAL: &str =
    "a capture that is reversed in time also reads as inverted, since the sequence is CR";
const O150: &str = "ITU-T O.150 specifies this pattern inverted";

/// The first pattern was checked, and the others fit as well. Only a search makes that news.
pub fn add_pattern(patterns: &[Pattern], is_found: bool, report: &mut Report) {
    let (pattern, others) = (patterns.first(), patterns.get(1..).unwrap_or_default());
    let polynomial = pattern.and_then(Pattern::polynomial);
    if let Some(name) = pattern.map(Pattern::name).filter(|_| is_found) {
        let unsaid = polynomial.as_ref().filter(|&text| !name.ends_with(text));
        report.row("pattern", name + &unsaid.map_or(String::new(), |text| format!(", {text}")));
    }
    report.field("rule", pattern.map(|pattern| pattern.rule.name()));
    report.field("order", pattern.map(|pattern| pattern.order));
    report.field("polynomial", polynomial);
    let others: Vec<_> = others.iter().map(Pattern::name).collect();
    if !others.is_empty() {
        report.row("also fits", others.join(", "));
    }
    report.field("also_fits", others);
}

/// A pattern that was found could be one word, if its period divides the width of the bus.
pub fn stuck_word(pattern: &Pattern, width: Option<usize>) -> Option<Problem> {
    let period = pattern.generator().ok()?.period().bits()?;
    let cause = format!("with a period of {period} bits, this could be a bus stuck at one word");
    (width.unwrap_or(64) as u64 % period == 0).then_some(Problem { cause, cures: Vec::new() })
}

pub fn add_lock(counts: &crseq::Report, pattern: Option<&Pattern>, report: &mut Report) {
    report.row("locked", yes_or_no(counts.locked));
    report.field("locked", counts.locked);
    if counts.locked {
        report.row("polarity", polarity_name(counts.inverted));
    }
    report.field("inverted", counts.inverted);
    let note = pattern.filter(|_| counts.inverted).and_then(|pattern| {
        pattern.rule.is_cr().then_some(REVERSAL).or(pattern.is_inverted_in_o150().then_some(O150))
    });
    note.iter().for_each(|note| report.row("note", note));
    report.field("polarity_note", note);
}

pub fn add_errors(
    counts: &crseq::Report,
    limits: &Limits,
    judgement: &Judgement,
    report: &mut Report,
) {
    report.count("bits seen", counts.bits_seen);
    if counts.idle_bits > 0 {
        report.row("idle lead-in", format_args!("{} bits", counts.idle_bits));
    }
    report.field("idle_bits", counts.idle_bits);
    report.count("bits checked", counts.bits_checked);
    report.row("not checked", counts.bits_seen - counts.bits_checked);
    report.field("checked_share", judgement.checked_share);
    report.count("bit errors", counts.bit_errors);
    match judgement.error_rate {
        Some(0.0) => report.row("error rate", 0),
        Some(rate) => report.row("error rate", format_args!("{rate:.2e}")),
        None => {}
    }
    report.field("error_rate", judgement.error_rate);
    bound(limits, judgement).iter().for_each(|bound| report.row("upper bound", bound));
    report.field("error_rate_bound", judgement.error_rate_bound);
    report.field("confidence", limits.confidence);
    let whole =
        |bits: f64| if bits < u64::MAX as f64 { Value::from(bits as u64) } else { bits.into() };
    report.field("bits_needed", judgement.bits_needed.map(whole));
    report.count_if(counts.bit_errors > 0, "bursts", counts.bursts);
    report.count_if(counts.bursts > 0, "longest burst", counts.longest_burst);
}

pub fn add_slips(checker: &Checker, report: &mut Report) {
    let counts = checker.report();
    report.count("slips", counts.slips);
    report.count_if(counts.slips > 0, "bits dropped", counts.bits_dropped);
    report.count_if(counts.slips > 0, "bits inserted", counts.bits_inserted);
    report.count_if(counts.unsized_slips > 0, "unsized slips", counts.unsized_slips);
    let last_slip = checker.last_slip().ok();
    if let Some(slip) = last_slip {
        let kind = if slip > 0 { "dropped" } else { "inserted" };
        let unit = if slip.unsigned_abs() == 1 { "bit" } else { "bits" };
        report.row("last slip", format_args!("{} {unit} {kind}", slip.unsigned_abs()));
    }
    report.field("last_slip", last_slip);
    report.count("lock losses", counts.lock_losses);
    let position = checker.position().ok();
    position.iter().for_each(|position| report.row("last position", position));
    report.field("position", position);
}

/// The bits that a pass does not vouch for, if there are any.
pub fn unchecked(counts: &crseq::Report) -> Option<String> {
    let bits = counts.bits_seen - counts.bits_checked - counts.idle_bits;
    let what =
        if bits == 1 { "bit before the pattern was" } else { "bits before the pattern were" };
    (bits > 0)
        .then(|| format!("{bits} {what} neither checked nor idle; --min-checked 1 allows none"))
}

fn bound(limits: &Limits, judgement: &Judgement) -> Option<String> {
    let confidence = percent(limits.confidence);
    judgement.error_rate_bound.map(|bound| format!("{bound:.2e} at {confidence} confidence"))
}

/// The verdict in one sentence.
pub fn sentence(limits: &Limits, judgement: &Judgement) -> String {
    let mut text = match bound(limits, judgement) {
        Some(bound) if judgement.reasons.is_empty() => {
            format!("the error rate is at most {bound}.")
        }
        _ => judgement.reasons.join("; ") + ".",
    };
    text[..1].make_ascii_uppercase();
    text
}

pub fn running(counts: &crseq::Report) -> String {
    let crseq::Report { bits_checked, bit_errors, slips, lock_losses, .. } = counts;
    let state = if counts.locked { "locked" } else { "no lock" };
    format!(
        "{state}, {bits_checked} bits checked, {bit_errors} errors, {slips} slips, {lock_losses} losses"
    )
}
