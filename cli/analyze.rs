//! `crseq analyze`: takes a file as one period, and measures it.

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use crseq::analysis;

use crate::input::{Input, Piece};
use crate::report::{Report, yes_or_no};
use crate::{memory, progress::Progress};

/// From this many bits the analysis takes long enough to show a spinner.
const LONG_WORK: usize = 1 << 28;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
}

pub fn run(Arguments { input }: &Arguments) -> Result<()> {
    let ensure_within_limit = |bit_count: u64| {
        let limit = analysis::MAX_BIT_COUNT.ilog2();
        ensure!(bit_count <= 1 << limit, "analyze takes at most 2^{limit} bits; give fewer --bits");
        Ok(())
    };
    ensure_within_limit(input.known_bit_count().unwrap_or(0))?;
    let mut bits = Vec::new();
    let capture = input.read(&mut |Piece { packed, bit_count, .. }| {
        ensure_within_limit(8 * bits.len() as u64 + bit_count as u64)?;
        memory::fallibly(|| bits.try_reserve(packed.len()))
            .context("the period does not fit in memory")?;
        bits.extend_from_slice(packed);
        Ok(())
    })?;
    // Unlike a check, which would fail, an analysis gives no other sign of a wrong reading.
    if let Some(doubt) = &capture.summary.doubt {
        bail!(doubt.clone());
    }
    let bit_count = usize::try_from(capture.summary.bit_count)?;

    let mut report = Report::default();
    capture.describe(&mut report);
    let spinner = (bit_count >= LONG_WORK).then(|| Progress::spinner("analyzing"));
    report.count("bits", capture.summary.bit_count);
    add_de_bruijn(&bits, bit_count, &mut report)?;
    let is_cr = analysis::is_cr(&bits, bit_count)?;
    report.row("CR", yes_or_no(is_cr));
    report.field("cr", is_cr);
    add_complexity(&bits, bit_count, &mut report)?;
    let balance = analysis::balance(&bits, bit_count)?;
    report.count("ones", balance.ones);
    report.count("zeros", balance.zeros);
    report.row("running sum", format_args!("{} to {}", balance.min_sum, balance.max_sum));
    report.field("min_sum", balance.min_sum);
    report.field("max_sum", balance.max_sum);
    drop(spinner);
    report.print(input.json)
}

fn add_de_bruijn(bits: &[u8], bit_count: usize, report: &mut Report) -> Result<()> {
    let order = (bit_count >= 2 && bit_count.is_power_of_two()).then(|| bit_count.ilog2() as usize);
    let mut repeated_window = None;
    let verdict = match order {
        None if bit_count > 1 && (bit_count + 1).is_power_of_two() => {
            "no: a period has 2^n bits, and this is one bit short, as a PRBS is".into()
        }
        None => "no: a period has 2^n bits; to cut the file to one, give --bits".into(),
        Some(order) => match analysis::find_repeated_window(bits, bit_count)? {
            None => format!("yes, of order {order}"),
            Some(repeat) => {
                let (window, first, second) =
                    (format!("{:0order$b}", repeat.window), repeat.first, repeat.second);
                repeated_window =
                    Some(serde_json::json!({ "window": window, "first": first, "second": second }));
                format!("no: the window {window} is at {first} and at {second}")
            }
        },
    };
    report.row("de Bruijn", verdict);
    report.field("order", order);
    report.field("de_bruijn", order.is_some() && repeated_window.is_none());
    report.field("repeated_window", repeated_window);
    Ok(())
}

fn add_complexity(bits: &[u8], bit_count: usize, report: &mut Report) -> Result<()> {
    let complexity =
        bit_count.is_power_of_two().then(|| analysis::linear_complexity(bits, bit_count));
    let complexity = complexity.transpose()?;
    match complexity {
        Some(complexity) => report.row("linear complexity", complexity),
        None => report.row("linear complexity", "measured only on 2^n bits"),
    }
    report.field("linear_complexity", complexity);
    Ok(())
}
