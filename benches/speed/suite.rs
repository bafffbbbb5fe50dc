//! Measures rows in turn, again and again, and prints each one's fastest run beside its baselines.
//!
//! A shared machine is slow for seconds at a time, and noise only ever adds time. So every run of a
//! row does the same work, and its runs are spread over the whole measurement.

use crate::table::{print_head, print_row, rounded};
use std::{
    env,
    process::Command,
    time::{Duration, Instant},
};

pub const BUFFER: usize = 256 << 10;
pub const BUFFER_BITS: u64 = 8 * BUFFER as u64;

/// How long a figure is measured in each round, unless one run takes longer.
const TURN: Duration = Duration::from_millis(12);

/// Does one run, which may use the buffer, and returns the nanoseconds for a bit or a call.
pub type Run = Box<dyn FnMut(&mut [u8]) -> f64>;

/// The nanoseconds that `work` takes for each of `count` bits or calls.
pub fn time(count: u64, work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_nanos() as f64 / count as f64
}

/// As [`time`], by a C program that takes the count and `arguments`, and prints its nanoseconds.
pub fn timer_in_c(name: &str, arguments: &[&str]) -> Option<impl FnMut() -> f64 + use<>> {
    const COUNT: u32 = 1 << 22;
    let Ok(folder) = env::var("CRSEQ_BENCH_PROGRAMS") else {
        eprintln!("{name} is left out: `make bench` builds it");
        return None;
    };
    let mut program = Command::new(format!("{folder}/{name}"));
    program.arg(COUNT.to_string()).args(arguments);
    Some(move || {
        let output = program.output().unwrap();
        assert!(output.status.success());
        let text = String::from_utf8(output.stdout).unwrap();
        text.trim().parse::<f64>().unwrap() / f64::from(COUNT)
    })
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    /// A bit of the pattern that takes this many bits of the buffer.
    Bit(usize),
    Call,
}

struct Row {
    table: &'static str,
    name: String,
    unit: Unit,
    baselines: Vec<String>,
    /// One, or one for each of [`STARTS`].
    runs: Vec<Run>,
    fastest: Vec<f64>,
}

/// The columns of a fill. As a baseline, it stands for the middle one.
pub const STARTS: [&str; 3] = ["first buffer", "from position 0", "from random windows"];

#[derive(Default)]
pub struct Suite {
    /// The table that new rows go to.
    pub table: &'static str,
    rows: Vec<Row>,
}

impl Suite {
    pub fn add(&mut self, name: &str, unit: Unit, baselines: &[&str], runs: Vec<Run>) {
        let baselines = baselines.iter().map(|&name| name.into()).collect();
        let fastest = vec![f64::INFINITY; runs.len()];
        self.rows.push(Row {
            table: self.table,
            name: name.into(),
            unit,
            baselines,
            runs,
            fastest,
        });
    }

    pub fn rate(
        &mut self,
        name: &str,
        baselines: &[&str],
        run: impl FnMut(&mut [u8]) -> f64 + 'static,
    ) {
        self.add(name, Unit::Bit(1), baselines, vec![Box::new(run)]);
    }

    pub fn cost(&mut self, name: &str, baselines: &[&str], mut run: impl FnMut() -> f64 + 'static) {
        self.add(name, Unit::Call, baselines, vec![Box::new(move |_| run())]);
    }

    /// Keeps the rows that a filter names, and their baselines. A filter is a row's whole name, or
    /// else a part of any.
    pub fn keep(&mut self, filters: &[String]) {
        let mut wanted = Vec::new();
        for filter in filters {
            let is_whole = self.rows.iter().any(|row| row.name == *filter);
            let matches =
                |row: &&Row| row.name == *filter || !is_whole && row.name.contains(filter);
            for row in self.rows.iter().filter(matches) {
                wanted.extend(row.baselines.iter().chain([&row.name]).cloned());
            }
        }
        self.rows.retain(|row| wanted.contains(&row.name));
    }

    pub fn measure_once(&mut self) {
        // Aligned, since a vector store that crosses a cache line costs two.
        let mut storage = vec![1u8; BUFFER + 64];
        let offset = storage.as_ptr().align_offset(64);
        let buffer = &mut storage[offset..][..BUFFER];
        for row in &mut self.rows {
            for (run, fastest) in row.runs.iter_mut().zip(&mut row.fastest) {
                let start = Instant::now();
                while start.elapsed() < TURN {
                    *fastest = fastest.min(run(buffer));
                }
            }
        }
    }

    pub fn print(&self) {
        for rows in self.rows.chunk_by(|left, right| left.table == right.table) {
            let columns = if rows[0].runs.len() == 1 { &["measured"][..] } else { &STARTS };
            print_head(rows[0].table, &["case", "against"], columns);
            for row in rows {
                let find = |name: &String| self.rows.iter().find(|other| other.name == *name);
                let baselines: Vec<_> = row.baselines.iter().filter_map(find).collect();
                let names: Vec<_> = baselines.iter().map(|other| other.name.as_str()).collect();
                let cells = row.fastest.iter().map(|&time| row.cell(time, &baselines));
                print_row([row.name.clone(), names.join("; ")].into_iter().chain(cells));
            }
        }
    }
}

impl Row {
    fn cell(&self, nanoseconds: f64, baselines: &[&Self]) -> String {
        let measured = match self.unit {
            Unit::Bit(_) => format!("{} Gbit/s", rounded(1.0 / nanoseconds)),
            Unit::Call if nanoseconds < 100.0 => format!("{} ns", rounded(nanoseconds)),
            Unit::Call => format!("{} µs", rounded(nanoseconds / 1000.0)),
        };
        let ratio = |baseline: &&Self| {
            let cost = nanoseconds / baseline.fastest[baseline.fastest.len() / 2];
            match (self.unit, baseline.unit) {
                (Unit::Bit(width), _) => format!("{}x", rounded(width as f64 / cost)),
                (Unit::Call, Unit::Bit(_)) => format!("{} steps", rounded(cost)),
                (Unit::Call, Unit::Call) => format!("{} calls", rounded(cost)),
            }
        };
        let ratios: Vec<_> = baselines.iter().map(ratio).collect();
        if ratios.is_empty() { measured } else { format!("{measured} ({})", ratios.join("; ")) }
    }
}
