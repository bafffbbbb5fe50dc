//! Text in lines and columns. A sample of the top decides how all of it is read.
//!
//! In the `survey`, `cells` splits the lines, `shape` finds the rows, `header` and `settings` read
//! what lies above them, and `notation` tells what the words mean. Then `rows` reads the chosen
//! columns, or `stream` all words, into `digits` or `numbers`. Where two readings are likely the
//! file is refused, and whatever is passed over is noted.

mod body;
mod cells;
mod digits;
mod header;
mod notation;
mod numbers;
mod rows;
mod settings;
mod shape;
mod stream;
mod survey;

use std::io::Read;

use anyhow::{Error, Result, ensure};

use self::body::{Passed, Table};
use self::cells::is_blank;
use self::digits::{Digits, Form};
use self::{notation::hex_or_binary, numbers::Numbers, shape::MAX_HEADER_LINES, survey::Survey};
use crate::bits::{Sink, through_recovery};
use crate::format::{FileFormat, MAX_WIDTH, extension};
use crate::levels::{Scale, Source, through_levels};
use crate::text::{Syntax, Text};
use crate::{Job, NO_BITS, NO_LEVEL, Role};

/// `is_ours` says that the file has our note.
pub fn read(input: &mut dyn Read, is_ours: bool, job: &mut Job, sink: &mut Sink) -> Result<()> {
    let has_cells = !job.options.is_stream() || extension(job.path) == "csv";
    let mut text = Text::open(input, job, Syntax::Table { has_cells });
    let sample = text.sample(job.has_stalled)?;
    // The cause may be a fault further on, such as a comment that is never closed.
    if sample.split(|&byte| byte == b'\n').all(is_blank) {
        return text.skip_to_line(u64::MAX).and(Err(Error::msg(NO_BITS)));
    }
    let (mut survey, mut tokenizer) = Survey::of(&sample, text.line(), job)?;
    survey.is_certain |= is_ours;
    let first_line = survey.rows[0].number;
    text.skip_to_line(first_line)?;
    tokenizer.comment_count = 0;
    let is_past_unknown = job.summary.format == FileFormat::Readmemh;
    let passed = Passed { is_past_unknown, ..Passed::default() };
    let mut table = Table { text, tokenizer, first_line, passed };
    let outcome = table.read(survey, job, sink);

    let above = (first_line - 1).saturating_sub(job.options.skip_lines.unwrap_or(0));
    let counts = [
        ("lines above the rows", if above > MAX_HEADER_LINES as u64 { above } else { 0 }),
        ("comments among the rows", table.tokenizer.comment_count),
        ("rows with an empty cell", table.passed.empty),
        ("unknown values (x or z) before the first known one", table.passed.unknown),
    ];
    for (what, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
        note!(job, "{what} are passed over: {count}");
    }
    outcome
}

impl Table<'_> {
    fn read(&mut self, mut survey: Survey, job: &mut Job, sink: &mut Sink) -> Result<()> {
        let (timebase, survey) = (survey.timebase(), &survey);
        let Survey { picks, options, shape, .. } = survey;
        let (census, clock) = (survey.census(&picks.data), survey.clock_scale());
        let is_single = survey.is_one_to_a_line(&census);
        let lanes = picks.data.len().max(1);
        if let Some(data) = survey.scale(&census, job.summary.format) {
            require!(!picks.has_parts() || data == Scale::Bits, [Check(Role::Data)], "{NO_LEVEL}");
            let source = Source { data, clock, timebase, lanes, is_dump: false };
            return through_levels(job, source, sink, |signal| {
                let numbers = &mut Numbers::new(survey, &census, data, timebase, signal)?;
                match shape.is_stream {
                    true => self.read_stream(is_single, numbers),
                    false => self.read_numbers(survey, numbers),
                }
            });
        }
        let has_time = picks.time.is_some() || (lanes > 1 && options.recovers_clock());
        require!(!has_time || picks.clock.is_some(), [Clock, Pam4], "words have no edges to time");
        require!(clock == Scale::Bits, [Check(Role::Clock)], "the clock of a bus must be 0 or 1");
        let form = survey.form(&census, &mut job.summary.format, sink)?;
        if matches!(form, Form::Bus(_)) || census.are_other_numbers() {
            self.first_line = 0;
        }
        let has_width = lanes > 1 || matches!(form, Form::Bus(_) | Form::Memory(_));
        let may_be_bits = survey.may_be_bits(&census, &form);
        if matches!(form, Form::Hex(_)) && census.size <= MAX_WIDTH / 4 {
            job.summary.word_widths =
                (0..4).filter_map(|n| (4 * census.size).checked_sub(n)).collect();
            job.summary.word_widths.retain(|&width| width > 4);
        }
        if matches!(&form, Form::Bus(parts) if parts[0].radix == 10) && survey.radix(0).is_none() {
            note!(job, "the words are decimal, to judge by their digits");
        }
        through_recovery(job, timebase.rate, sink, |job, sink| {
            let mut digits = Digits::new(form, may_be_bits, sink);
            let outcome = match shape.is_stream {
                true => self.read_stream(is_single, &mut digits),
                false => self.read_digits(survey, job, &mut digits),
            };
            if digits.has_upper_bits() && !picks.has_parts() {
                job.warn_of_upper_bits();
            }
            let outcome = digits.finish(outcome);
            job.summary.width = sink.order().width.filter(|_| has_width);
            ensure!(!outcome?, hex_or_binary(job.summary.format));
            Ok(())
        })
    }
}
