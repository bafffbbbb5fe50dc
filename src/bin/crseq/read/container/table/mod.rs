//! Text in lines and columns. A sample of the top decides how all of it is read.
//!
//! `cells` splits the lines, `shape` finds the rows, `header` and `settings` read what lies above
//! them, and `notation` tells what the words mean. Then `rows` reads the chosen columns, or `stream`
//! all words. Where two readings are likely the file is refused, and what is passed over is noted.

mod cells;
mod digits;
mod header;
mod notation;
mod numbers;
mod rows;
mod settings;
mod shape;
mod stream;

use std::io::Read;

use anyhow::{Error, Result, ensure};

use self::{
    cells::{Line, Tokenizer},
    digits::{Digits, Form},
    header::Labels,
    notation::{Survey, hex_or_binary},
    numbers::{Numbers, Seen},
    rows::Passed,
    settings::Settings,
    shape::{Shape, later},
};
use super::columns::Picks;
use crate::{
    file_format::{FileFormat, extension},
    read::{
        Column, Cure, Flush, Header, Job, NO_BITS, Options, Problem, Role,
        bits::{Sink, Timebase, through_recovery},
        levels::{Scale, Source, through_levels},
        quoted,
        text::{
            self, Syntax, Text,
            value::{is_in_radix, number},
        },
    },
};

/// The rows, from the first on.
struct Table<'a> {
    text: Text<'a>,
    tokenizer: Tokenizer,
    first_line: u64,
    width: usize,
    passed: Passed,
}

/// Takes the words that are data, one by one.
trait Values: Flush {
    /// Whether a word may be a run of digits of any length.
    fn has_runs(&self) -> bool;

    /// `part` counts the columns of a word of several.
    fn push(&mut self, word: &[u8], part: usize, line: u64) -> Result<()>;

    /// A further piece of a word too long to come at once.
    fn push_more(&mut self, piece: &[u8]) -> Result<()>;

    /// Takes the lines at the start of `text` that need no tokenizer. Returns their size and number.
    #[inline]
    fn push_plain_lines(&mut self, _text: &[u8]) -> Result<(usize, u64)> {
        Ok((0, 0))
    }
}

/// `has_note` marks our own files.
pub(super) fn read(
    input: &mut dyn Read,
    has_note: bool,
    job: &mut Job,
    sink: &mut Sink,
) -> Result<()> {
    let (options, format) = (job.options, job.summary.format);
    let is_stream = options.column.as_ref().is_none_or(|column| *column == Column::All)
        && !(options.is_gated() || options.time.is_some());
    let has_cells = !is_stream || extension(job.path) == "csv";
    let mut text = Text::open(input, job, Syntax::Table { has_cells });
    let sample = text.sample(job.has_stalled)?;
    let mut tokenizer = Tokenizer::of_words(&sample);
    let mut lines = tokenizer.lines(&sample, text.line());
    if lines.is_empty() {
        // The cause may be a fault further on, such as a comment that is never closed.
        text.skip_to_line(u64::MAX)?;
    }
    ensure!(!lines.is_empty(), NO_BITS);
    let mut columns = tokenizer.of_columns(later(&lines));
    if !is_stream {
        lines = columns.lines(&sample, text.line());
        std::mem::swap(&mut tokenizer, &mut columns);
    }

    let (shape, settings) =
        (Shape::of(&lines, format, is_stream, options.has_levels())?, Settings::of(job.head));
    let known_lines =
        if is_stream { 0 } else { header::known_lines(&lines, &shape, &settings, options) };
    let (header, rows) = lines.split_at(shape.first_row(&lines, known_lines)?);
    if let Some(last) = header.last() {
        let last_line = quoted(last.text.trim_ascii());
        if header.len() > known_lines && shape.is_doubtful(header) {
            job.summary.notes.push(format!(
                "line {}, {last_line}, is taken for a header, not for data",
                last.number
            ));
        }
        job.summary.header = Some(Header { line_count: header.len(), last_line });
    }
    let first_line = rows[0].number;
    let labels = Labels::of(header, first_line, &shape, &settings, &mut tokenizer);
    let mut picks = labels.pick(&shape, tokenizer.delimiter.is_some(), job)?;
    let timebase = timebase(&mut picks, rows, &shape, &labels, settings.sample_rate(), options);

    let is_certain = options.format.is_some() || has_note;
    let survey =
        Survey { rows, picks: &picks, labels: &labels, settings: &settings, options, is_certain };
    let census = survey.census(&picks.data);
    let is_listing =
        format == FileFormat::Readmemh && columns.delimiter.is_none_or(|mark| mark == b'\t');
    let may_be_table = is_stream && options.column.is_none() && !is_listing;
    if may_be_table {
        stream::refuse_columns(header, rows, &mut columns)?;
    }
    let is_one_to_a_line = may_be_table
        && rows.len() > 1
        && rows[0].cells.len() == 1
        && (census.are_single_bits() || options.has_levels());

    text.skip_to_line(first_line)?;
    tokenizer.comment_count = 0;
    let mut table =
        Table { text, tokenizer, first_line, width: shape.width(), passed: Passed::default() };
    table.passed.is_past_unknown = format == FileFormat::Readmemh;
    let lanes = picks.data.len().max(1);
    let outcome = if let Some(scale) = survey.scale(&census, format) {
        let radix = survey.radix(picks.data.first()).filter(|_| options.has_levels()).unwrap_or(10);
        let is_run = |word: &&[u8]| word.len() >= 8 && is_in_radix(word, 4);
        let are_runs = options.pam4.is_some() && census.words.first().is_some_and(is_run);
        let source =
            Source { data: scale, clock: survey.clock_scale(), timebase, lanes, is_dump: false };
        through_levels(job, source, sink, |signal| {
            let (time_rate, seen) = (timebase.rate.unwrap_or(1.0), Seen::default());
            let numbers = &mut Numbers { signal, options, radix, scale, are_runs, time_rate, seen };
            match is_stream {
                true => table.read_stream(is_one_to_a_line, numbers),
                false => table.read_numbers(&picks, numbers),
            }
        })
    } else {
        let is_timed = picks.time.is_some() || (lanes > 1 && options.recovers_clock());
        require!(
            !is_timed || options.clock.is_some(),
            [Clock, Pam4],
            "a column of words has no edges to time"
        );
        require!(
            survey.clock_scale() == Scale::Bits,
            [Check(Role::Clock)],
            "the clock of a bus must be 0 or 1"
        );
        let form = survey.form(&census, &mut job.summary.format, sink)?;
        let has_width = lanes > 1 || matches!(form, Form::Bus(_) | Form::Memory(_));
        if lanes > 1 && sink.order().width.is_none() {
            sink.set_width(lanes)?;
        }
        let may_be_bits = survey.may_be_bits(&census, &form);
        through_recovery(job, settings.sample_rate(), sink, |job, sink| {
            let mut digits = Digits::new(form, may_be_bits, sink);
            let outcome = match is_stream {
                true => table.read_stream(is_one_to_a_line, &mut digits),
                false => table.read_digits(&picks, job, &mut digits),
            };
            let outcome = digits.finish(outcome);
            job.summary.width = sink.order().width.filter(|_| has_width);
            ensure!(!outcome?, hex_or_binary(job.summary.format));
            Ok(())
        })
    };
    let counts = [
        ("comments among the rows", table.tokenizer.comment_count),
        ("rows with an empty cell", table.passed.empty),
        ("unknown values (x or z) before the first known one", table.passed.unknown),
    ];
    let counts = counts.iter().filter(|(_, count)| *count > 0);
    job.summary
        .notes
        .extend(counts.map(|(what, count)| format!("{what} are passed over: {count}")));
    outcome
}

/// A bit rate takes its times from a column that is called so, unless a sample rate does better.
fn timebase(
    picks: &mut Picks<usize>,
    rows: &[Line],
    shape: &Shape,
    labels: &Labels,
    sample_rate: Option<f64>,
    options: &Options,
) -> Timebase {
    let samples = Timebase::of_samples(sample_rate, options);
    if options.bit_rate.is_some() && options.sample_rate.is_none() && !picks.data.is_empty() {
        let rise = |column: usize| {
            let times = rows.iter().filter_map(|row| number(row.cells.get(column)?));
            times.is_sorted_by(|earlier, later| earlier < later)
        };
        let is_time = |&column: &usize| {
            !picks.data.contains(&column)
                && labels.is_time(column)
                && (sample_rate.is_none() || rise(column))
        };
        picks.time = picks.time.or(shape.value_columns().find(is_time));
    }
    match picks.time.map(|column| labels.time_unit(column)) {
        None => samples,
        // With a rate from the user, times that have no unit count samples.
        Some(None) if options.sample_rate.is_some() => samples,
        Some(unit) => {
            let rate = unit.unwrap_or(1.0).recip();
            Timebase { rate: Some(rate), sample_step: samples.rate.map(|samples| rate / samples) }
        }
    }
}

/// Puts the line before a fault in it. The first row may have been a title after all.
#[cold]
fn locate(line: u64, first_line: u64, mut error: Error) -> Error {
    if let Some(problem) = error.downcast_mut::<Problem>().filter(|_| line == first_line) {
        problem.cures.push(Cure::SkipLines(line));
    }
    text::locate(line, error)
}
