//! Text in lines and columns: a survey of the top makes a plan, and the rest is read by that plan.
//!
//! `columns` finds the columns that the flags name, `titles` the first line of data, `layout`
//! whether the lines are rows of a table or of one stream, and `notation` what the words mean.
//! Where two readings are likely, each refuses.

mod cells;
mod census;
mod columns;
mod damage;
mod digits;
mod layout;
mod notation;
mod numbers;
mod remarks;
mod rows;
mod sample;
mod titles;

use std::io::Read;

use anyhow::{Result, ensure};

use self::{
    columns::Columns,
    digits::{BitDigits, Bus, HexDigits},
    layout::Layout,
    notation::{Notation, Survey},
    remarks::Remarks,
    sample::Sample,
    titles::Rulers,
};
use super::{Values, memory::Dump};
use crate::read::{
    Header, Job, NO_BITS,
    bits::{Sink, through_recovery},
    levels::{Source, through_levels},
    quoted,
    text::{Syntax, Text, locate},
};

struct Plan {
    layout: Layout,
    columns: Columns,
    first_line: u64,
    decimal_comma: bool,
    /// How many units of the times make a second.
    time_rate: f64,
    rulers: Rulers,
}

/// `has_note` marks our own files.
pub(super) fn read(
    input: &mut dyn Read,
    has_note: bool,
    job: &mut Job,
    sink: &mut Sink,
) -> Result<()> {
    let options = job.options;
    let mut text = Text::open(input, job, Syntax::Table);
    let mut sample = Sample::take(&mut text, job.has_stalled)?;
    if sample.lines.is_empty() {
        // The cause may be a fault further on, such as a comment that is never closed.
        text.skip_to_line(u64::MAX)?;
    }
    ensure!(!sample.lines.is_empty(), NO_BITS);
    let remarks = Remarks::of(job.head);
    let mut columns = Columns::find(&sample, &remarks, options)?;
    let start = titles::first_data_line(&sample, &columns, job.summary.format)?;
    let rulers = Rulers::among(&sample.lines[start], job.summary.format);
    let first_line = sample.lines[start].number;
    sample.lines.retain(|line| {
        line.number <= first_line || line.words.len() > 1 || !rulers.includes(&line.words[0].text)
    });
    let (header, body) = sample.lines.split_at(start);
    job.summary.header = header.last().map(|line| Header {
        line_count: header.len(),
        last_line: quoted(line.texts().collect::<Vec<_>>().join(&b' ')),
    });
    columns.find_time(header, body, &remarks, options);
    let values: Vec<_> = body.iter().flat_map(|line| line.values(columns.data)).collect();
    let survey = Survey { header, body, values, columns: &columns, remarks: &remarks, options };
    let layout = Layout::of(&survey, job.summary.format)?;
    let notation = survey.notation(has_note, &mut job.summary.format, sink)?;
    let mut watch = survey.binary_watch(has_note, job.summary.format, notation);
    let timebase = columns.timebase(header, &remarks, options);
    let clock = survey.scale_of(columns.clock);
    let plan = Plan {
        layout,
        first_line,
        decimal_comma: sample.decimal_comma,
        time_rate: timebase.rate.unwrap_or(1.0),
        rulers,
        columns,
    };
    text.skip_to_line(plan.first_line)?;

    if let Notation::Numbers { radix, scale, are_runs } = notation {
        let source = Source { data: scale, clock, timebase, lanes: 1, is_dump: false };
        return through_levels(job, source, sink, |signal| {
            numbers::read(
                text,
                &plan,
                numbers::Spelling { radix, scale, are_runs },
                options,
                signal,
            )
        });
    }
    through_recovery(job, remarks.sample_rate(), sink, |job, sink| {
        let outcome = match notation {
            Notation::Bits { are_single } => {
                plan.run(text, true, job, &mut BitDigits::new(are_single, sink))
            }
            Notation::Hex(groups) => {
                plan.run(text, true, job, &mut watch.over(&mut HexDigits::new(groups, sink)))
            }
            Notation::Words { radix } => plan.run(text, false, job, &mut Bus::new(radix, sink)),
            Notation::Dump { radix, label_radix, has_addresses } => {
                let mut dump = Dump::new(radix, label_radix, has_addresses, sink);
                let outcome = plan.run(text, false, job, &mut watch.over(&mut dump));
                dump.finish(outcome)
            }
            Notation::Numbers { .. } => unreachable!("numbers were read above"),
        };
        if matches!(notation, Notation::Words { .. } | Notation::Dump { .. }) {
            job.summary.width = sink.order().width;
        }
        outcome.and_then(|()| watch.finish())
    })
}

impl Plan {
    fn run(
        &self,
        text: Text,
        has_runs: bool,
        job: &mut Job,
        values: &mut impl Values,
    ) -> Result<()> {
        match self.layout {
            Layout::Columns { .. } => cells::read_words(text, self, has_runs, job, values),
            Layout::OneToALine | Layout::Rows => rows::read(text, self, has_runs, values),
        }
    }

    /// Puts the line before the message of a fault in it.
    #[cold]
    fn locate(&self, line: u64, error: anyhow::Error) -> anyhow::Error {
        match line == self.first_line {
            true => anyhow::anyhow!(
                "line {line}: {error:#}; if this line is a title, give --skip-lines {line}"
            ),
            false => locate(line, error),
        }
    }
}
