//! Why a file is refused or doubted: the cause, and the changes to the options that might cure it.
//!
//! No stage knows a flag. A [`Problem`] displays its cause, and the caller puts its cures into words.

use std::fmt;

use crate::format::FileFormat;

#[derive(Clone, Debug)]
pub struct Problem {
    pub cause: String,
    /// At most two, the likelier first.
    pub cures: Vec<Cure>,
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.cause)
    }
}

impl std::error::Error for Problem {}

#[derive(Clone, Debug, PartialEq)]
pub enum Cure {
    /// Correct the file.
    Correct,
    /// Read only the bits before the fault.
    Stop,
    /// Read the bits of a file that is cut short.
    Partial,
    Format,
    ReadAs(FileFormat),
    /// Another column may be meant.
    Check(Role),
    /// Say which column is meant.
    Pick(Role),
    /// Pick one of these, which are listed for a message.
    PickAmong(Role, String),
    /// Pick the column that has this number for its name.
    ByName(Role, usize),
    AllColumns,
    /// The lines up to this one may be titles.
    SkipLines(u64),
    Ignore,
    /// Read whole numbers as the words of a bus.
    AsWords,
    Width,
    NoWidth,
    Radix,
    Threshold,
    ThreeThresholds,
    Pam4,
    Clock,
    BitRate,
    SampleRate,
    SamplesPerBit,
    AutoRate,
    /// Each sample is a bit, and no clock needs recovery.
    NoRate,
    Uart,
}

/// What a column is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Data,
    Time,
    Clock,
    /// With the level at which the data counts.
    Valid(bool),
}

/// A [`Problem`], from a list of cures and then the cause as `format!` takes it.
macro_rules! problem {
    ([$($cure:ident $(($($detail:expr),*))?),*], $($cause:tt)*) => {{
        const { assert!(<[&str]>::len(&[$(stringify!($cure)),*]) <= 2, "give two cures at most") };
        $crate::Problem {
            cause: format!($($cause)*),
            cures: vec![$($crate::Cure::$cure $(($($detail),*))?),*],
        }
    }};
}

/// Returns a [`problem!`] as the error.
macro_rules! refuse {
    ($($problem:tt)*) => { return Err(problem!($($problem)*).into()) };
}

/// Refuses unless the condition holds.
macro_rules! require {
    ($condition:expr, $($problem:tt)*) => {
        match $condition {
            true => {}
            false => refuse!($($problem)*),
        }
    };
}

/// Adds a sentence to the notes of a job.
macro_rules! note {
    ($job:expr, $($cause:tt)*) => { $job.summary.notes.push(problem!([], $($cause)*)) };
}
