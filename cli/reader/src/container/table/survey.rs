//! Finds the header, the rows and the chosen columns in a sample of the top.

use anyhow::Result;

use super::cells::{Line, Tokenizer};
use super::header::{Labels, counts_columns, known_lines};
use super::{settings::Settings, shape::Shape, stream::refuse_columns};
use crate::text::value::number;
use crate::{FileFormat, Job, Options, bits::Timebase, container::columns::Picks, quoted};

pub struct Survey<'a> {
    pub rows: Vec<Line<'a>>,
    pub shape: Shape,
    pub picks: Picks<usize>,
    pub labels: Labels,
    pub settings: Settings,
    pub options: &'a Options,
    /// The user or a note of ours states the format.
    pub is_certain: bool,
}

impl<'a> Survey<'a> {
    /// The sample starts at `line`, and is not blank. Also returns the tokenizer that split it.
    pub fn of<'b: 'a>(sample: &'a [u8], line: u64, job: &mut Job<'b>) -> Result<(Self, Tokenizer)> {
        let (options, format, settings) = (job.options, job.summary.format, Settings::of(job.head));
        let mut tokenizer = Tokenizer::of_words(sample);
        let mut header = tokenizer.lines(sample, line);
        let mut columns = tokenizer.of_columns(&header[header.len() / 2..]);
        if !options.is_stream() {
            std::mem::swap(&mut tokenizer, &mut columns);
            header = tokenizer.lines(sample, line);
        }
        let shape = Shape::of(&header, format, options)?;
        let known =
            if shape.is_stream { 0 } else { known_lines(&header, &shape, &settings, options) };
        let rows = header.split_off(shape.first_row(&header, known)?);
        if let Some(Line { number, text, .. }) = header.last() {
            let last_line = quoted(text.trim_ascii());
            if header.len() > known && shape.is_doubtful(&header) {
                note!(job, "line {number}, {last_line}, is taken for a header, not for data");
            }
            job.summary.header = Some((header.len(), last_line));
        }
        let is_listing =
            format == FileFormat::Readmemh && matches!(columns.delimiter, None | Some(b'\t'));
        if shape.is_stream && options.column.is_none() && !is_listing {
            refuse_columns(&header, &rows, &mut columns)?;
        }
        // Such a row may be the names, so a number that is one of them needs its warning.
        let names =
            if header.is_empty() && counts_columns(&rows[0]) { &rows[..1] } else { &header };
        let labels = Labels::of(names, rows[0].number, &shape, &settings, &mut tokenizer);
        let picks = labels.pick(&shape, tokenizer.delimiter.is_some(), job)?;
        let is_certain = options.format.is_some();
        Ok((Self { rows, shape, picks, labels, settings, options, is_certain }, tokenizer))
    }

    /// A bit rate takes its times from a column that is called so, unless a sample rate does better.
    pub fn timebase(&mut self) -> Timebase {
        let Self { rows, shape, picks, labels, settings, options, .. } = self;
        let samples = Timebase::of_samples(settings.sample_rate(), options);
        let is_time = |&column: &usize| {
            let times = rows.iter().filter_map(|row| number(row.cells.get(column)?));
            let are_better =
                || samples.rate.is_none() || times.is_sorted_by(|one, next| one < next);
            !picks.data.contains(&column) && labels.is_time(column) && are_better()
        };
        if options.bit_rate.is_some() && options.sample_rate.is_none() && !shape.is_stream {
            picks.time = picks.time.or(shape.value_columns().find(is_time));
        }
        // With a rate from the user, times that have no unit count samples.
        let usual = options.sample_rate.is_none().then_some(1.0);
        picks.time.and_then(|column| labels.time_unit(column).or(usual)).map_or(samples, |unit| {
            let sample_step = samples.rate.map(|rate| unit.recip() / rate);
            Timebase { rate: Some(unit.recip()), sample_step }
        })
    }
}
