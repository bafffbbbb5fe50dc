//! Lays the page out. `html!` escapes every value, so only the charts and the style pass as markup.

use anyhow::Result;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::bursts::{Bursts, Classes};
use super::charts::{self, Bars, HALF_WIDTH, WHOLE_WIDTH};
use super::contexts::{self, AFTER, BEFORE, Contexts};
use super::lanes::{Lanes, MAX_KEPT};
use super::timeline::Timeline;
use super::{Bus, Findings, Page, Tally};
use crate::report::printable;

/// The page runs no script and fetches nothing, whatever it may hold.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// The rows that the verdict and the summary stand for.
const IN_HEADER: [&str; 2] = ["result", "reason"];
const LEAST_CLASSES: usize = 6;

pub fn page(page: &Page, findings: &Findings) -> Result<Markup> {
    let (capture, verdict) =
        (printable(findings.capture), if findings.passed { "pass" } else { "fail" });
    let has_errors = page.contexts.by_bit().iter().any(|tally| tally.errors > 0);
    Ok(html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (verdict) ": " (capture) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header class=(verdict) {
                    strong #verdict { (verdict) }
                    div {
                        h1 { (capture) }
                        p #summary { (printable(findings.summary)) }
                    }
                }
                dl {
                    div { dt { "pattern" } dd { (printable(findings.pattern)) } }
                    @for (label, text) in findings.rows.iter().filter(|row| !IN_HEADER.contains(&row.0)) {
                        div .long[text.len() > 44] { dt { (label) } dd { (text) } }
                    }
                }
                main {
                    (timeline(&page.timeline, findings.bits_seen)?)
                    @if has_errors {
                        (bursts(&page.bursts)?)
                        (sent_bits(&page.contexts))
                        (lanes(&page.lanes, findings.bus)?)
                        (contexts(&page.contexts)?)
                    }
                }
                footer { "crseq " (env!("CARGO_PKG_VERSION")) }
            }
        }
    })
}

fn timeline(timeline: &Timeline, bits_seen: u64) -> Result<Markup> {
    let bins = timeline.bins(bits_seen);
    let rows = bins.iter().map(|(indices, bin)| {
        [indices.start, bin.tally.checked, bin.tally.errors, bin.slips, bin.losses]
            .map(|count| count.to_string())
    });
    Ok(html! {
        section #timeline .whole {
            h2 { "Errors, slips and losses over time" }
            p { "Each bar is " (bins[0].0.end) " bits. Grey marks bits that were not checked." }
            (chart(charts::timeline(&bins)?))
            (counts(["first index", "bits checked", "errors", "slips", "losses"], rows))
        }
    })
}

fn bursts(bursts: &Bursts) -> Result<Markup> {
    let (gap, lengths) = (bursts.least_gap, bursts.lengths());
    Ok(html! {
        section #lengths {
            h2 { "Burst lengths" }
            p { (gap) " right bits end a burst. Lone errors, not shown: " (lengths[0]) "." }
            (histogram(&lengths, 1, "bursts")?)
        }
        section #gaps {
            h2 { "Gaps" }
            p { "The right bits between bursts or lone errors, where all were checked." }
            (histogram(&bursts.gaps, gap.ilog2() as usize, "gaps")?)
        }
    })
}

fn histogram(classes: &Classes, first: usize, name: &str) -> Result<Markup> {
    let end = classes.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
    let shown = &classes[first..end.max(first + LEAST_CLASSES).min(classes.len())];
    let least = |place: usize| 1u64 << (first + place);
    let label = |place: usize| match least(place) {
        size @ ..=512 => format!("{size}+"),
        size => format!("2^{}+", size.ilog2()),
    };
    let bars = Bars { counts: shown, label: &label, label_count: 8, across: "bits", up: name };
    let rows = shown.iter().enumerate().map(|(place, &count)| {
        [least(place), least(place) - 1 + least(place), count].map(|count| count.to_string())
    });
    Ok(html! {
        (chart(charts::bars(HALF_WIDTH, bars)?))
        (counts(["from", "to", name], rows))
    })
}

fn sent_bits(contexts: &Contexts) -> Markup {
    let rows = (0..).zip(contexts.by_bit()).map(|(bit, tally)| tally_row(format!("{bit}"), tally));
    html! {
        section #sent .whole {
            h2 { "Errors by sent bit" }
            p {
                "Unequal rates point to an offset threshold. Here and below, a sent bit is what the "
                "capture should have held, in the capture's own polarity."
            }
            (table(["sent", "bits checked", "errors", "error rate"], rows))
        }
    }
}

fn lanes(lanes: &Lanes, bus: Option<Bus>) -> Result<Markup> {
    let guess = bus.is_none().then(|| lanes.telling_width()).flatten();
    let Bus { width, lsb_first } =
        bus.unwrap_or(Bus { width: guess.unwrap_or(8), lsb_first: true });
    let mut errors = lanes.errors(width);
    if !lsb_first {
        errors.reverse();
    }
    let label = |lane: usize| lane.to_string();
    let bars =
        Bars { counts: &errors, label: &label, label_count: 32, across: "lane", up: "errors" };
    let rows = errors.iter().enumerate().map(|(lane, count)| [lane.to_string(), count.to_string()]);
    Ok(html! {
        section #lanes .whole {
            h2 { "Errors by lane" }
            p {
                @match (bus, guess) {
                    (Some(_), _) => { "Words of " (width) " bits. Lane 0 is the least significant." }
                    (None, Some(_)) => {
                        "The capture gives no bus width, but its errors favour some places in every "
                        (width) " bits. Lane 0 has its first bit."
                    }
                    (None, None) => {
                        "The capture gives no bus width, and no common one stands out, so these are "
                        (width) " lanes. Lane 0 has its first bit."
                    }
                }
                @if lanes.is_estimate() { " Estimated from " (MAX_KEPT) " errors taken at random." }
            }
            (chart(charts::bars(WHOLE_WIDTH, bars)?))
            (counts(["lane", "errors"], rows))
        }
    })
}

fn contexts(contexts: &Contexts) -> Result<Markup> {
    let tallies = contexts.by_context();
    let rows = tallies.iter().enumerate().map(|(context, &tally)| {
        let (before, bit, after) = contexts::parts(context);
        tally_row(format!("{before:0BEFORE$b} {bit} {after:0AFTER$b}"), tally)
    });
    Ok(html! {
        section #contexts .whole {
            h2 { "Error rate by the bits before and after" }
            p {
                "With enough errors, noise gives even shades. Intersymbol interference on a slow "
                "link darkens the cells whose neighbours differ from the sent bit."
            }
            (chart(charts::contexts(&tallies)?))
            (counts(["before, sent, after", "bits checked", "errors", "error rate"], rows))
        }
    })
}

fn tally_row(name: String, tally: Tally) -> [String; 4] {
    [name, tally.checked.to_string(), tally.errors.to_string(), tally.rate_text()]
}

fn chart(svg: String) -> Markup {
    html! { figure { (PreEscaped(svg)) } }
}

/// The numbers behind a chart.
fn counts<const N: usize>(names: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Markup {
    html! { details { summary { "Counts" } (table(names, rows)) } }
}

fn table<const N: usize>(names: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Markup {
    html! {
        table {
            thead { tr { @for name in names { th { (name) } } } }
            tbody { @for row in rows { tr { @for cell in row { td { (cell) } } } } }
        }
    }
}
