//! Finds the columns that the flags name, and what their headers say of them.

use anyhow::{Context, Result, bail, ensure};

use super::{
    remarks::Remarks,
    sample::{Line, Sample},
};
use crate::read::{
    Options,
    bits::Timebase,
    options::Column,
    quoted,
    text::value::{number, seconds_in},
};

/// Counted from 0.
#[derive(Default)]
pub struct Columns {
    pub data: Option<usize>,
    pub time: Option<usize>,
    pub clock: Option<usize>,
    pub valid: Option<usize>,
    /// The index of the line after those known to be names, or 0.
    pub names_end: usize,
}

impl Columns {
    pub fn find(sample: &Sample, remarks: &Remarks, options: &Options) -> Result<Self> {
        // Vivado's row of radices has DEC in it, and sigrok may call its channels 0 and 1.
        let channels = remarks.channels();
        let is_known_header = |&(index, line): &(usize, &Line)| {
            let is_first =
                || sample.lines[..index].iter().all(|line| line.words[0].text == b"META");
            line.words[0].text == b"Radix"
                || (is_first() && line.texts().eq(channels.iter().map(|name| name.as_bytes())))
        };
        let known = sample.lines.iter().enumerate().take(4).rfind(is_known_header);
        let mut names_end = known.map_or(0, |(index, _)| index + 1);
        let mut find = |flag: &str, column: &Option<Column>| match column {
            None => Ok(None),
            Some(Column::All) if flag == "--column" => Ok(None),
            Some(Column::Index(index)) => Ok(Some(*index)),
            Some(column) => {
                named(flag, &column.to_string(), sample, remarks).map(|(index, end)| {
                    names_end = names_end.max(end);
                    Some(index)
                })
            }
        };
        let mut data = find("--column", &options.column)?;
        let time = find("--time", &options.time)?;
        let (clock, valid) = (
            find("--clock", &options.clock)?,
            find("--valid", &options.valid.first().map(|valid| valid.0.clone()))?,
        );
        let others = [time, clock, valid];
        if data.is_none() && others.iter().any(Option::is_some) {
            let mut rest: Vec<_> =
                sample.typical_line().cells().map(|(column, _)| Some(column)).collect();
            rest.dedup();
            rest.retain(|column| !others.contains(column));
            let [only] = rest[..] else {
                bail!("give --column, to name the one column that holds the data")
            };
            data = only;
        }
        ensure!(
            data.is_none() || !others.contains(&data),
            "--column names the same column as --time, --clock or --valid"
        );
        Ok(Self { data, time, clock, valid, names_end })
    }

    /// `--bit-rate` takes its times from a column that is called so.
    pub fn find_time(
        &mut self,
        header: &[Line],
        body: &[Line],
        remarks: &Remarks,
        options: &Options,
    ) {
        if options.bit_rate.is_none()
            || self.time.is_some()
            || self.data.is_none()
            || options.sample_rate.is_some()
        {
            return;
        }
        let is_time = |&column: &usize| {
            let is_name = |name: &String| {
                name.to_lowercase().starts_with("time") || name.eq_ignore_ascii_case("t")
            };
            let times =
                body.iter().take(64).map(|line| line.values(Some(column)).next().and_then(number));
            Some(column) != self.data
                && (labels(header, column).iter().any(is_name)
                    || time_unit(header, column).is_some())
                && (remarks.sample_rate().is_none() || times.is_sorted_by(|a, b| a < b))
        };
        self.time = body[0].cells().map(|(column, _)| column).find(is_time);
    }

    pub fn timebase(&self, header: &[Line], remarks: &Remarks, options: &Options) -> Timebase {
        let samples = Timebase::of_samples(remarks.sample_rate(), options);
        match self.time.map(|column| time_unit(header, column)) {
            // With a rate from the user, times that have no unit count samples.
            None => samples,
            Some(None) if options.sample_rate.is_some() => samples,
            Some(unit) => {
                let rate = unit.unwrap_or(1.0).recip();
                Timebase {
                    rate: Some(rate),
                    sample_step: samples.rate.map(|samples| rate / samples),
                }
            }
        }
    }
}

/// What the last lines of the header have in a column: its name, and perhaps its unit or radix.
pub fn labels(header: &[Line], column: usize) -> Vec<String> {
    let cells = header.iter().rev().take(3).map(Line::joined_cells);
    cells.filter_map(|cells| Some(cells.into_iter().find(|cell| cell.0 == column)?.1)).collect()
}

/// In seconds, from a label such as `Time [ms]`, `time_ns` or `(us)`.
fn time_unit(header: &[Line], column: usize) -> Option<f64> {
    let labels = labels(&header[header.len().saturating_sub(2)..], column);
    labels
        .iter()
        .find_map(|label| label.rsplit(|letter: char| !letter.is_alphabetic()).find_map(seconds_in))
}

/// The column with a name, and the index of the line after the one that names it.
fn named(flag: &str, name: &str, sample: &Sample, remarks: &Remarks) -> Result<(usize, usize)> {
    let typical = sample.typical_line();
    let column_count = typical.column_count();
    let words: Vec<_> = name.split([' ', '[', ']', '\'']).filter(|word| !word.is_empty()).collect();
    let wanted = words.join(" ");
    let lower = wanted.to_lowercase();
    let is_short_for = |label: &str| {
        let bare = label.split([' ', '(']).next().unwrap_or_default().to_lowercase();
        bare.strip_suffix(&lower).is_some_and(|path| path.is_empty() || path.ends_with(['/', '.']))
    };
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|label| label == wanted, &|label| label.to_lowercase() == lower, &is_short_for];

    let has_names = |line: &&Line| line.texts().any(|word| number(word).is_none());
    let lines = sample.lines.iter().enumerate().filter(|(_, line)| has_names(line)).take(1024);
    let mut rows: Vec<_> = lines.map(|(index, line)| (line.joined_cells(), index + 1)).collect();
    let channels = remarks.channels();
    let first_channel = column_count.saturating_sub(channels.len());
    rows.push(((first_channel..).zip(channels.iter().map(|&name| name.into())).collect(), 0));
    for comment in remarks.comments_above(typical.number).take(2) {
        let names: Vec<_> = match typical.delimiter() {
            Some(delimiter) => comment.split(char::from(delimiter)).map(str::trim).collect(),
            None => comment.split_whitespace().collect(),
        };
        if names.len() == column_count {
            rows.push((
                names
                    .into_iter()
                    .map(|name| name.replace('[', " ").replace(']', ""))
                    .enumerate()
                    .collect(),
                0,
            ));
        }
    }
    // A row with a name for each column counts before a title that happens to have the word.
    let is_full = |cells: &[(usize, String)]| cells.len() == column_count;
    let attempts = [(true, 0), (true, 1), (false, 0), (false, 1), (true, 2), (false, 2)];
    let found = attempts.into_iter().find_map(|(must_be_full, test)| {
        rows.iter().filter(|(cells, _)| is_full(cells) == must_be_full).find_map(|(cells, end)| {
            let matches = cells.iter().filter(|(_, label)| tests[test](label));
            let matches: Vec<_> = matches.map(|&(column, _)| column).collect();
            (!matches.is_empty()).then_some((matches, *end, cells.len()))
        })
    });
    let (matches, end, name_count) = found.with_context(|| {
        problem!([Pick(crate::read::Role::Data)], "no column is named {}", quoted(name))
    })?;
    let numbers: Vec<_> = matches.iter().take(8).map(|column| (column + 1).to_string()).collect();
    ensure!(
        matches.len() == 1,
        "{} columns are named {}; give {flag} the number of one: {}",
        matches.len(),
        quoted(name),
        numbers.join(", ")
    );
    // Where spaces separate the columns, a name of two words moves those after it.
    let is_in_place = name_count == column_count || (name_count > column_count && matches[0] == 0);
    ensure!(
        is_in_place || typical.delimiter().is_some(),
        "the names do not line up with the {column_count} columns; give {flag} a number"
    );
    Ok((matches[0], end))
}
