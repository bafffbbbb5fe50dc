//! The library's verdict in the command's words, and the limits that only the command has.

use clap::{Args, ValueEnum};
use crseq::{CaptureOutcome, Error, Failure, Verdict, error_rate_bound};

#[derive(Args)]
#[command(next_help_heading = "Verdict")]
pub struct Limits {
    /// Allow errors, if the upper bound on the error rate is at most this, such as 1e-9
    #[arg(long, value_name = "RATE", value_parser = parse_rate, allow_negative_numbers = true)]
    pub max_error_rate: Option<f64>,
    /// The confidence of that bound
    #[arg(long, value_name = "LEVEL", default_value = "0.95", value_parser = parse_confidence)]
    pub confidence: f64,
    /// The least share of the bits, apart from an idle lead-in, that must be checked [default: all
    /// but 256 bits]
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    pub min_checked: Option<f64>,
    /// Fail a link of the other polarity [default: either passes]
    #[arg(long, ignore_case = true)]
    pub polarity: Option<Polarity>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Polarity {
    Normal,
    Inverted,
}

pub fn polarity_name(inverted: bool) -> &'static str {
    if inverted { "inverted" } else { "normal" }
}

fn parse_fraction(text: &str) -> Option<f64> {
    match text.trim().strip_suffix('%') {
        Some(percent) => percent.parse().ok().map(|percent: f64| percent / 100.0),
        None => text.trim().parse().ok(),
    }
}

fn parse_rate(text: &str) -> Result<f64, &'static str> {
    let rate = parse_fraction(text).filter(|&rate| rate > 0.0 && rate <= 1.0);
    rate.ok_or(
        "give a rate above 0 and up to 1, such as 1e-9; to allow no errors, leave the flag out",
    )
}

fn parse_confidence(text: &str) -> Result<f64, &'static str> {
    let level = parse_fraction(text).filter(|&level| level > 0.0 && level < 1.0);
    level.ok_or("give a level above 0 and below 1, such as 0.99 or 99%")
}

fn parse_share(text: &str) -> Result<f64, &'static str> {
    let share = parse_fraction(text).filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("give a share from 0 to 1, such as 0.9 or 90%")
}

pub struct Judgement {
    /// Why the capture fails. It passes if there is no reason.
    pub reasons: Vec<String>,
    pub error_rate: Option<f64>,
    pub error_rate_bound: Option<f64>,
    /// The bits that would bring the bound within the limit, if only their number is at fault.
    pub bits_needed: Option<f64>,
    pub checked_share: f64,
    pub is_checked_enough: bool,
}

impl Limits {
    pub fn judge(&self, outcome: &CaptureOutcome) -> Result<Judgement, Error> {
        let (limit, counts) = (self.max_error_rate.unwrap_or(0.0), outcome.checker.report());
        let verdict = outcome.checker.verdict(limit, self.confidence)?;
        let fails = |failure| verdict.failures().any(|found| found == failure);
        let (errors, checked) = (counts.bit_errors, counts.bits_checked);
        let (active, rate) = (counts.bits_seen - counts.idle_bits, errors as f64 / checked as f64);
        let checked_share = checked as f64 / active.max(1) as f64;
        // Over this many bits, a bound is never cut off at 1.
        let most_errors = error_rate_bound(errors, u64::MAX, self.confidence)? * u64::MAX as f64;
        let needed = (most_errors / limit).ceil();

        let only =
            format!("only {checked} of the {active} bits outside an idle lead-in were checked");
        let reason = |failure| match failure {
            Failure::LockLost => {
                let ending = if counts.locked { "" } else { ", and the capture ends without one" };
                format!("{failure} {}{ending}", times(counts.lock_losses))
            }
            Failure::Slipped => format!("{failure} {}", times(counts.slips)),
            Failure::Unchecked => format!(
                "{only}; to allow more than {} bits of preamble or noise at the start, give --min-checked",
                Verdict::MAX_UNCHECKED
            ),
            Failure::Errors if limit > 0.0 => {
                format!("the error rate of {rate:.2e} is above the limit of {limit:e}")
            }
            Failure::Errors if errors == 1 => "1 bit is wrong".into(),
            Failure::Errors => format!("{errors} bits are wrong"),
            Failure::TooShort => format!(
                "the capture is too short to show an error rate of at most {limit:e} at {} \
                 confidence; {} checked bits with no further error would do",
                percent(self.confidence),
                if needed < 1e18 { format!("{needed}") } else { format!("{needed:.3e}") }
            ),
            _ => failure.to_string(),
        };
        let applies = |&failure: &_| failure != Failure::Unchecked || self.min_checked.is_none();
        let mut reasons: Vec<_> = verdict.failures().filter(applies).map(reason).collect();

        let unmet_share = self.min_checked.filter(|&share| checked_share < share);
        if !fails(Failure::NotFound) {
            let unmet = |share| format!("{only}, and --min-checked asks for {}", percent(share));
            reasons.extend(unmet_share.map(unmet));
            if self.polarity.is_some_and(|wanted| (wanted == Polarity::Inverted) != counts.inverted)
            {
                let [found, wanted] = [counts.inverted, !counts.inverted].map(polarity_name);
                reasons.push(format!("the polarity is {found}, and --polarity asks for {wanted}"));
            }
        }
        Ok(Judgement {
            reasons,
            error_rate: (checked > 0).then_some(rate),
            error_rate_bound: error_rate_bound(errors, checked, self.confidence).ok(),
            bits_needed: fails(Failure::TooShort).then_some(needed),
            checked_share,
            is_checked_enough: unmet_share.is_none()
                && !(fails(Failure::Unchecked) && applies(&Failure::Unchecked)),
        })
    }
}

fn times(count: u64) -> String {
    if count == 1 { "once".into() } else { format!("{count} times") }
}

/// Without the noise in the last digits that multiplying leaves.
pub fn percent(fraction: f64) -> String {
    format!("{}%", (fraction * 1e14).round() / 1e12)
}
