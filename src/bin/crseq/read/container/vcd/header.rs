//! The declarations of a VCD file: its unit of time, and the signals that the flags name.

use anyhow::{Context, Result, bail, ensure};
use vcd::{Command, IdCode, VarType};

use super::{Parser, next_command, twins::Twins};
use crate::read::{
    Options,
    bits::Timebase,
    options::{Column, SamplesPerBit},
    quoted,
    text::value::hertz,
};

const LISTED_NAMES: usize = 8;
const MAX_TWINS: usize = 64;
const MAX_PATH_SIZE: usize = 4096;

#[derive(Clone)]
pub struct Variable {
    pub code: IdCode,
    /// With its scopes, as in `bench.link.data[7:0]`.
    pub path: String,
    pub width: usize,
    pub is_real: bool,
}

pub struct Header {
    pub data: Variable,
    pub clock: Option<Variable>,
    pub valid: Option<Variable>,
    pub timebase: Timebase,
    /// A logic analyser wrote it, so changes at one time were seen in one sample.
    pub is_sampled: bool,
}

/// The best matches so far for one flag. Only a few are kept, however many signals there are.
struct Search<'a> {
    flag: &'static str,
    column: Option<&'a Column>,
    rank: u8,
    found: Vec<Variable>,
}

impl Search<'_> {
    /// `index` counts the signals before this one.
    fn offer(&mut self, variable: &Variable, index: usize) {
        let Some(column) = self.column else { return };
        let (name, path) = (column.to_string().replace('/', "."), &variable.path);
        let name = name.trim_start_matches('.');
        let bare = path
            .rsplit_once('[')
            .filter(|(_, range)| range.contains(':'))
            .map_or(&**path, |(bare, _)| bare);
        let ends_with = |path: &str, name: &str| {
            path.strip_suffix(name).is_some_and(|scopes| scopes.ends_with('.'))
        };
        let rank = match [path, bare] {
            paths if paths.contains(&name) => 4,
            paths if paths.iter().any(|path| ends_with(path, name)) => 3,
            paths
                if paths.iter().any(|path| {
                    ends_with(&format!(".{}", path.to_lowercase()), &name.to_lowercase())
                }) =>
            {
                2
            }
            _ if *column == Column::Index(index) => 1,
            _ => return,
        };
        if rank > self.rank {
            (self.rank, self.found) = (rank, Vec::new());
        }
        // One net has a name in each scope that it passes through.
        let is_new = self.found.iter().all(|known| known.code != variable.code);
        if rank == self.rank && is_new && self.found.len() < MAX_TWINS {
            self.found.push(variable.clone());
        }
    }

    fn finish(self, signals: &[Variable], twins: &mut Vec<Twins>) -> Result<Option<Variable>> {
        let (flag, Some(column)) = (self.flag, self.column) else { return Ok(None) };
        let name = quoted(column.to_string());
        let Some(first) = self.found.first() else {
            bail!("no signal is named {name}; give {flag} one such as {}", list(signals));
        };
        if self.found.len() > 1 {
            let message = format!(
                "several signals are named {name}; give {flag} one of {}",
                list(&self.found)
            );
            let is_alike =
                |other: &Variable| (other.width, other.is_real) == (first.width, first.is_real);
            ensure!(self.found.len() < MAX_TWINS && self.found.iter().all(is_alike), message);
            twins.push(Twins::new(self.found.iter().map(|variable| variable.code), message));
        }
        Ok(Some(first.clone()))
    }
}

fn list(variables: &[Variable]) -> String {
    let paths: Vec<_> = variables
        .iter()
        .take(LISTED_NAMES)
        .map(|variable| format!("{:?}", variable.path))
        .collect();
    paths.join(", ")
}

pub fn read(parser: &mut Parser, options: &Options, head: &str) -> Result<(Header, Vec<Twins>)> {
    let flags = [
        ("--column", &options.column),
        ("--clock", &options.clock),
        ("--valid", &options.valid.first().map(|valid| valid.0.clone())),
    ];
    let mut searches = flags.map(|(flag, column)| Search {
        flag,
        column: column.as_ref(),
        rank: 0,
        found: Vec::new(),
    });
    let (mut scopes, mut signals, mut index) = (Vec::new(), Vec::<Variable>::new(), 0);
    let (mut rate, mut is_sampled) = (None, false);
    loop {
        match next_command(parser)?
            .context("the VCD file ends before $enddefinitions; check --format")?
        {
            Command::Enddefinitions => break,
            Command::Timescale(count, unit) => {
                rate = (count > 0).then(|| unit.divisor() as f64 / f64::from(count))
            }
            Command::Version(version) => is_sampled = version.contains("sigrok"),
            Command::ScopeDef(_, name) => {
                scopes.push(name + ".");
                let size = scopes.iter().map(String::len).sum::<usize>();
                ensure!(
                    size <= MAX_PATH_SIZE,
                    "the scopes of a signal have at most {MAX_PATH_SIZE} bytes"
                );
            }
            Command::Upscope => drop(scopes.pop()),
            Command::VarDef(kind, width, code, name, _) if kind != VarType::Parameter => {
                let variable = Variable {
                    code,
                    path: scopes.concat() + &name,
                    width: width as usize,
                    is_real: kind == VarType::Real,
                };
                searches.iter_mut().for_each(|search| search.offer(&variable, index));
                index += 1;
                if signals.len() < LISTED_NAMES && signals.iter().all(|known| known.code != code) {
                    signals.push(variable);
                }
            }
            _ => {}
        }
    }
    ensure!(!signals.is_empty(), "the VCD file declares no signals");
    let mut twins = Vec::new();
    let [data, clock, valid] = searches.map(|search| search.finish(&signals, &mut twins));
    let (data, clock, valid) = (data?, clock?, valid?);
    let is_taken =
        |signal: &Variable| clock.iter().chain(&valid).any(|other| other.code == signal.code);
    let rest: Vec<_> = signals.iter().filter(|signal| !is_taken(signal)).cloned().collect();
    let data = match (data, &rest[..]) {
        (Some(data), _) => data,
        (None, [only]) => only.clone(),
        (None, _) => bail!("there are several signals; give --column one such as {}", list(&rest)),
    };
    ensure!(!is_taken(&data), "--column names the same signal as --clock or --valid");
    for signal in clock.iter().chain(&valid) {
        ensure!(
            signal.width == 1 && !signal.is_real,
            "{:?} is not one bit; check --clock and --valid",
            signal.path
        );
    }
    // sigrok says "Acquisition with 2/8 channels at 3 MHz".
    let stated = || hertz(head.split_once(" channels at ")?.1.lines().next()?);
    let sample_rate = options.sample_rate.or_else(stated);
    let sample_step = rate.zip(sample_rate).map(|(rate, sample_rate)| rate / sample_rate);
    // Without a sample rate, only the unit of time can be what the user counts in.
    let is_counted = matches!(options.samples_per_bit, Some(SamplesPerBit::About(_)));
    let timebase = Timebase { rate, sample_step: sample_step.or(is_counted.then_some(1.0)) };
    Ok((Header { data, clock, valid, timebase, is_sampled }, twins))
}
