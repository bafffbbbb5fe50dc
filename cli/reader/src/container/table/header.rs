//! What the header says of each column: its name, unit, range and radix.

use anyhow::{Context, Result};

use super::cells::{Line, Tokenizer};
use super::{settings::Settings, shape::Shape};
use crate::container::columns::{Picks, likeness, named, wanted_names};
use crate::container::part::Indices;
use crate::text::{REMARK, value::number, value::seconds_in};
use crate::{Column, Job, Options, Role, quoted};

/// The lines that may name the columns, from the bottom up, each with a label for every cell.
pub struct Labels {
    lines: Vec<Vec<String>>,
    /// The index of the line of names among them.
    names: usize,
}

/// How many lines are surely header, though they may look like rows: all up to a name that is asked
/// for, or up to sigrok's channels, which may be called 0 and 1.
pub fn known_lines(lines: &[Line], shape: &Shape, settings: &Settings, options: &Options) -> usize {
    let channels = settings.channels();
    let first = lines.iter().take_while(|line| line.text.starts_with(b"META")).count();
    let has_channels =
        |line: &Line| line.cells.iter().copied().eq(channels.iter().map(|name| name.as_bytes()));
    let has_name = |line: &Line| {
        let cells = || shape.value_columns().filter_map(|column| line.cells.get(column).copied());
        let is_asked =
            |name: &String| cells().any(|cell| likeness(&String::from_utf8_lossy(cell), name) > 0);
        let is_count = line.number == lines[0].number && counts_columns(line);
        (is_count || cells().all(|cell| number(cell).is_none()))
            && wanted_names(options)
                .any(|column| matches!(&column, Column::Name(name) if is_asked(name)))
    };
    let last = lines.get(first).is_some_and(has_channels).then_some(first);
    last.or_else(|| lines.iter().take(64).position(has_name)).map_or(0, |last| last + 1)
}

/// `1,2` or `0,1,2` and so on. `0,1` is too like a row of bits.
pub fn counts_columns(Line { cells, .. }: &Line) -> bool {
    let is_from =
        |start: u32| (start..).zip(cells).all(|(n, &cell)| cell == n.to_string().as_bytes());
    (cells.len() > 1 && is_from(1)) || (cells.len() > 2 && is_from(0))
}

fn labels_of(text: &[u8], tokenizer: &mut Tokenizer) -> Vec<String> {
    tokenizer.split(text, true);
    let mut spans = tokenizer.spans.clone();
    if tokenizer.delimiter.is_none() {
        // Where spaces separate the columns, a unit or a range still belongs to its name.
        spans.dedup_by(|next, name| {
            let is_bracketed = text[name.end..next.start].ends_with(b"[");
            let is_suffix = is_bracketed || text[next.clone()].starts_with(b"(");
            if is_suffix {
                name.end = text.len().min(next.end + usize::from(is_bracketed));
            }
            is_suffix
        });
    }
    let padding = [' ', '\t', '"', '\'', ',', REMARK.into()];
    let label = |span| String::from_utf8_lossy(&text[span]).trim_matches(padding).to_string();
    spans.into_iter().map(label).collect()
}

impl Labels {
    pub fn of(
        header: &[Line],
        first_line: u64,
        shape: &Shape,
        settings: &Settings,
        tokenizer: &mut Tokenizer,
    ) -> Self {
        let width = shape.value_columns().last().map_or(0, |last| last + 1);
        let count = |labels: &[String]| {
            labels.iter().rposition(|label| !label.is_empty()).map_or(0, |last| last + 1)
        };
        let is_full = |labels: &Vec<String>| (width..=shape.width()).contains(&count(labels));
        let header = header
            .iter()
            .rev()
            .map(|line| labels_of(line.text.strip_prefix(b"#").unwrap_or(line.text), tokenizer));
        let mut lines: Vec<_> = header.collect();
        // A title, such as "Data:", closes the table off from what is above it.
        let title = lines.iter().skip(1).position(|labels| labels.len() == 1 && width > 1);
        lines.truncate(title.map_or(usize::MAX, |depth| depth + 1));
        // Further up than a line of names and one of units, only a label for each column counts.
        let mut depths = 0..;
        lines.retain(|labels| (depths.next() < Some(2) && count(labels) > 1) || is_full(labels));
        let channels = settings.channels();
        if !channels.is_empty() {
            let unnamed = vec![""; shape.width().saturating_sub(channels.len())];
            lines.push(unnamed.into_iter().chain(channels).map(Into::into).collect());
        }
        let comments = settings.comments_above(first_line).take(2);
        lines.extend(comments.map(|text| labels_of(text.as_bytes(), tokenizer)).filter(is_full));
        let is_unit = |label: &String| {
            let label = label.trim_matches(['(', ')', '[', ']']);
            seconds_in(label).is_some()
                || ["-", "V", "Volt", "logic"].contains(&label)
                || label.starts_with("Radix")
        };
        Self { names: usize::from(lines.len() > 1 && lines[0].iter().any(is_unit)), lines }
    }

    /// Finds the columns that the options name, and reports them.
    pub fn pick(&self, shape: &Shape, has_delimiter: bool, job: &mut Job) -> Result<Picks<usize>> {
        let (mut names, usual) = (None, self.lines.get(self.names).map_or(&[][..], Vec::as_slice));
        let mut search = |name: &str, role| {
            for labels in &self.lines {
                let Some(column) = named(labels, name, role)? else { continue };
                // Where spaces separate the columns, a name of two words moves those after it.
                let (count, width) = (labels.len(), shape.width());
                let is_in_place = has_delimiter || count == width || (count > width && column == 0);
                let cause = format!("the names do not line up with the {width} columns");
                require!(is_in_place, [PickAmong(role, "a number".into())], "{cause}");
                names.get_or_insert(&labels[..]);
                return Ok(Some(column));
            }
            anyhow::Ok(None)
        };
        let columns: Vec<_> = shape.value_columns().collect();
        let picks = Picks::find(job.options, &columns, |column, role: Role| {
            let (name, found) = (quoted(column.to_string()), search(&column.to_string(), role));
            let known = usual.iter().filter(|name| !name.is_empty()).take(8).map(quoted);
            let choices = known.chain(["a number from 1".into()]).collect::<Vec<_>>().join(" or ");
            match column {
                Column::Index(index) => Ok(*index),
                _ => found?
                    .context(problem!([PickAmong(role, choices)], "no column is named {name}")),
            }
        })?;
        picks.report(names.unwrap_or(usual), job);
        Ok(picks)
    }

    /// A column's name, and perhaps its unit or radix.
    fn of_column(&self, column: usize) -> impl Iterator<Item = &String> {
        self.lines.iter().take(2).filter_map(move |labels| labels.get(column))
    }

    pub fn is_time(&self, column: usize) -> bool {
        let is_name = |name: &String| {
            name.to_lowercase().starts_with("time") || name.eq_ignore_ascii_case("t")
        };
        self.of_column(column).any(is_name) || self.time_unit(column).is_some()
    }

    /// In seconds, from a label such as `Time [ms]`, `time_ns` or `(us)`.
    pub fn time_unit(&self, column: usize) -> Option<f64> {
        let unit = |label: &String| {
            label.rsplit(|letter: char| !letter.is_alphabetic()).find_map(seconds_in)
        };
        self.of_column(column).find_map(unit)
    }

    /// Those of a name such as `rx[31:0]` or `rx[9..0]`.
    pub fn indices(&self, column: usize) -> Option<Indices> {
        self.of_column(column).find_map(|label| {
            let range =
                label.trim_end_matches([']', ')', '>']).rsplit(['[', '(', '<', ' ']).next()?;
            let (first, last) = range.split_once(':').or(range.split_once(".."))?;
            Some([first.parse::<u32>().ok()?, last.parse().ok()?].map(i64::from))
        })
    }

    /// As the row of radices from Vivado's debug core states it.
    pub fn radix(&self, column: usize) -> Option<u32> {
        let row = self
            .lines
            .first()
            .filter(|row| row.first().is_some_and(|label| label.starts_with("Radix")))?;
        match row.get(column)?.rsplit(' ').next()? {
            "HEX" => Some(16),
            "UNSIGNED" | "SIGNED" | "DEC" => Some(10),
            "OCTAL" => Some(8),
            "BINARY" => Some(2),
            _ => None,
        }
    }
}
