//! The page's charts, as SVG. None of their text is the user's.

use std::ops::Range;

use anyhow::Result;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::{coord::Shift, prelude::*};

use super::Tally;
use super::contexts::{self, AFTER, BEFORE};
use super::timeline::Bin;

pub const WHOLE_WIDTH: u32 = 1040;
pub const HALF_WIDTH: u32 = 508;

// From Okabe and Ito's palette, whose colours stay apart under colour blindness.
const ERRORS: RGBColor = RGBColor(0x00, 0x72, 0xb2);
const SLIPS: RGBColor = RGBColor(0xe6, 0x9f, 0x00);
const LOSSES: RGBColor = RGBColor(0xd5, 0x5e, 0x00);
const UNCHECKED: RGBColor = RGBColor(0xd4, 0xd7, 0xdc);
const GRID: RGBColor = RGBColor(0xe8, 0xea, 0xed);
const INK: RGBColor = RGBColor(0x33, 0x38, 0x40);

/// A bar or a cell is this many units wide, so that its label can stand at its middle.
const CELL: i32 = 100;
/// With this many pixels for each bar, each shows its count.
const COUNT_WIDTH: usize = 42;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn svg(width: u32, height: u32, draw: impl FnOnce(&Area) -> Result<()>) -> Result<String> {
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, (width, height)).into_drawing_area();
        draw(&area)?;
        area.present()?;
    }
    Ok(text)
}

fn font(color: &RGBColor) -> TextStyle<'_> {
    ("sans-serif", 15).into_font().color(color)
}

fn centred(color: &RGBColor, place: VPos) -> TextStyle<'_> {
    font(color).pos(Pos::new(HPos::Center, place))
}

fn builder<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin_top(8).margin_right(20).x_label_area_size(42).y_label_area_size(62);
    builder
}

/// The mesh of any chart, in the page's style. Its type is too long for a function.
macro_rules! mesh {
    ($chart:ident, $across:expr, $up:expr) => {
        $chart
            .configure_mesh()
            .disable_x_mesh()
            .max_light_lines(1)
            .light_line_style(TRANSPARENT)
            .bold_line_style(GRID)
            .axis_style(INK.mix(0.5))
            .label_style(font(&INK))
            .x_desc($across)
            .y_desc($up)
    };
}

/// The error rate in each bin on a scale of powers of ten, with the slips and losses above it.
pub fn timeline(bins: &[(Range<u64>, Bin)]) -> Result<String> {
    let end = bins.last().map_or(0, |(indices, _)| indices.end).max(1) as f64;
    let (lowest, highest) = rate_powers(bins.iter().map(|(_, bin)| bin.tally));
    let (bottom, top) = ((lowest - 0.2).floor(), highest.ceil());
    let sides = |indices: &Range<u64>| (indices.start as f64, indices.end as f64);
    svg(WHOLE_WIDTH, 250, |area| {
        let (upper, lower) = area.split_vertically(36);
        let mut chart = builder(&lower).build_cartesian_2d(0.0..end, bottom..top)?;
        mesh!(chart, "index in the capture", "error rate")
            .x_label_formatter(&|&index| {
                if index.fract() == 0.0 { short(index) } else { String::new() }
            })
            .y_labels((top - bottom).min(6.0) as usize + 1)
            .y_label_formatter(&|&power| {
                if power.fract() == 0.0 { format!("1e{power:.0}") } else { String::new() }
            })
            .draw()?;
        let plot = chart.plotting_area();
        for (indices, Bin { tally, .. }) in bins {
            let ((left, right), size) = (sides(indices), indices.end - indices.start);
            if tally.checked < size {
                // Even one unchecked bit shows.
                let shade = UNCHECKED.mix(1.0 - 0.7 * tally.checked as f64 / size as f64);
                plot.draw(&Rectangle::new([(left, bottom), (right, top)], shade.filled()))?;
            }
            if tally.errors > 0 {
                let corners = [(left, bottom), (right, tally.rate().log10())];
                plot.draw(&Rectangle::new(corners, ERRORS.filled()))?;
            }
        }
        if bins.iter().all(|(_, bin)| bin.tally.errors == 0) {
            let middle = (end / 2.0, (bottom + top) / 2.0);
            plot.draw(&Text::new("no errors counted", middle, centred(&INK, VPos::Center)))?;
        }
        let x = |indices: &Range<u64>| {
            let (left, right) = sides(indices);
            chart.backend_coord(&((left + right) / 2.0, top)).0
        };
        for (y, name) in [(10, "slips"), (28, "losses")] {
            let style = font(&INK).pos(Pos::new(HPos::Right, VPos::Center));
            upper.draw(&Text::new(name, (54, y), style))?;
            upper.draw(&PathElement::new([(62, y), (WHOLE_WIDTH as i32 - 20, y)], GRID))?;
        }
        for (indices, bin) in bins {
            if bin.slips > 0 {
                upper.draw(&TriangleMarker::new((x(indices), 11), 7, SLIPS.filled()))?;
            }
            if bin.losses > 0 {
                upper.draw(&Cross::new((x(indices), 28), 4, LOSSES.stroke_width(3)))?;
            }
        }
        Ok(())
    })
}

/// One bar for each count. `label` names a bar by its place, and at most about `label_count` show.
pub struct Bars<'a> {
    pub counts: &'a [u64],
    pub label: &'a dyn Fn(usize) -> String,
    pub label_count: usize,
    pub across: &'a str,
    pub up: &'a str,
}

pub fn bars(width: u32, Bars { counts, label, label_count, across, up }: Bars) -> Result<String> {
    let step = counts.len().div_ceil(label_count).next_power_of_two();
    let middles = (0..counts.len()).step_by(step).map(|place| CELL * place as i32 + CELL / 2);
    let x_axis = (0..CELL * counts.len() as i32).with_key_points(middles.collect());
    // Room for the count above the tallest bar.
    let tallest = counts.iter().copied().max().unwrap_or(0);
    let top = tallest.saturating_add(tallest / 6 + 1);
    svg(width, 210, |area| {
        let mut chart = builder(area).build_cartesian_2d(x_axis, 0..top)?;
        mesh!(chart, across, up)
            .x_labels(counts.len())
            .x_label_formatter(&|x| label((x / CELL) as usize))
            .y_labels(5)
            .y_label_formatter(&|&count| short(count as f64))
            .draw()?;
        let plot = chart.plotting_area();
        for (left, &count) in (0..).step_by(CELL as usize).zip(counts).filter(|bar| *bar.1 > 0) {
            let corners = [(left + CELL / 10, 0), (left + CELL - CELL / 10, count)];
            plot.draw(&Rectangle::new(corners, ERRORS.filled()))?;
            // Its outline keeps a bar in sight however low or thin it is.
            plot.draw(&Rectangle::new(corners, ERRORS))?;
            if counts.len() * COUNT_WIDTH <= width as usize {
                let text = Text::new(short(count as f64), (0, -3), centred(&INK, VPos::Bottom));
                plot.draw(&(EmptyElement::at((left + CELL / 2, count)) + text))?;
            }
        }
        Ok(())
    })
}

/// A grid of error rates for each sent bit, which darkens with the logarithm of the rate.
pub fn contexts(tallies: &[Tally; contexts::COUNT]) -> Result<String> {
    let (lowest, highest) = rate_powers(tallies.iter().copied());
    // Over at least a factor of 100, so that chance does not look like a pattern.
    let depth = |tally: Tally| match tally.errors {
        0 => 0.0,
        _ => 1.0 - 0.9 * (highest - tally.rate().log10()) / (highest - lowest).max(2.0),
    };
    let axis = |bits: usize| {
        (0..CELL << bits)
            .with_key_points((0..1 << bits).map(|cell| CELL * cell + CELL / 2).collect())
    };
    svg(WHOLE_WIDTH, 200, |area| {
        for (sent, half) in area.split_evenly((1, 2)).iter().enumerate() {
            let mut chart = builder(half).build_cartesian_2d(axis(BEFORE), axis(AFTER))?;
            mesh!(chart, format!("the bits before a sent {sent}"), "the bits after")
                .disable_y_mesh()
                .x_label_formatter(&|x| format!("{:0BEFORE$b}", x / CELL))
                .y_label_formatter(&|y| format!("{:0AFTER$b}", y / CELL))
                .draw()?;
            for (context, &tally) in tallies.iter().enumerate() {
                let (before, bit, after) = contexts::parts(context);
                if bit != sent {
                    continue;
                }
                let (x, y, depth) = (CELL * before as i32, CELL * after as i32, depth(tally));
                let fill = if tally.checked == 0 { UNCHECKED.mix(1.0) } else { ERRORS.mix(depth) };
                let plot = chart.plotting_area();
                let corners = [(x + 1, y + 2), (x + CELL - 1, y + CELL - 2)];
                plot.draw(&Rectangle::new(corners, fill.filled()))?;
                if tally.checked > 0 {
                    let style = centred(if depth > 0.7 { &WHITE } else { &BLACK }, VPos::Center);
                    plot.draw(&Text::new(tally.rate_text(), (x + CELL / 2, y + CELL / 2), style))?;
                }
            }
        }
        Ok(())
    })
}

/// The logarithms of the lowest and highest rates above zero, or of the rate of a single error.
fn rate_powers(tallies: impl Iterator<Item = Tally> + Clone) -> (f64, f64) {
    let most_checked = tallies.clone().map(|tally| tally.checked).max().unwrap_or(0).max(1);
    let powers = tallies.filter(|tally| tally.errors > 0).map(|tally| tally.rate().log10());
    let range = powers.clone().reduce(f64::min).zip(powers.reduce(f64::max));
    range.unwrap_or((-(most_checked as f64).log10(), 0.0))
}

/// Three digits at most, as in 250, 1.5k or 12M.
pub fn short(number: f64) -> String {
    let rounded: f64 = format!("{number:.2e}").parse().unwrap_or(number);
    let thousands = (rounded.max(1.0).log10() as usize / 3).min(6);
    let digits = format!("{:.2}", rounded / 1000f64.powi(thousands as i32));
    let prefix = ["", "k", "M", "G", "T", "P", "E"][thousands];
    format!("{}{prefix}", digits.trim_end_matches('0').trim_end_matches('.'))
}
