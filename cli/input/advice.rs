//! Puts the reader's problems into words, and names the flags that cure them.

use std::fmt::{self, Display, Formatter};

use crate::read::{Cure, Problem, Role};

impl Display for Problem {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.cause)?;
        self.cures.iter().enumerate().try_for_each(|(index, cure)| {
            write!(formatter, "{}{cure}", if index == 0 { "; " } else { ", or " })
        })
    }
}

impl Display for Cure {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let words = match self {
            Self::Correct => "correct it",
            Self::Stop => "stop before it with --bits",
            Self::Partial => "give --bits to read what is there",
            Self::Format => "check --format",
            Self::ReadAs(format) => return write!(out, "give --format {format}"),
            Self::Check(role) => return write!(out, "check {}", flag(*role)),
            Self::Pick(role) => {
                return write!(out, "give {} a name, or a number from 1", flag(*role));
            }
            Self::PickAmong(role, choices) => return write!(out, "give {} {choices}", flag(*role)),
            Self::ByName(role, name) => {
                return write!(out, "give {} name:{name} for that one", flag(*role));
            }
            Self::AllColumns => "give --column all to read them row by row",
            Self::SkipLines(line) => {
                return write!(out, "give --skip-lines {line} if it is a title");
            }
            Self::Ignore => "read it as a space with --ignore",
            Self::Width => "give the right --width",
            Self::NoWidth => "leave out --width",
            Self::Radix => "give the right --radix",
            Self::Threshold => "give --threshold a level or auto",
            Self::ThreeThresholds => "give three levels, as in --threshold -2,0,2",
            Self::Pam4 => "give --pam4 for symbols of two bits",
            Self::Clock => "give --clock",
            Self::Time => "give --time",
            Self::BitRate => "give the link's --bit-rate",
            Self::SampleRate => "give --sample-rate",
            Self::SamplesPerBit => "give --samples-per-bit a number",
            Self::AutoRate => "give --samples-per-bit auto",
            Self::NoRate => "give no rate if each sample is a bit",
            Self::Uart => "check --uart",
        };
        out.write_str(words)
    }
}

fn flag(role: Role) -> &'static str {
    match role {
        Role::Data => "--column",
        Role::Time => "--time",
        Role::Clock => "--clock",
        Role::Valid(true) => "--valid",
        Role::Valid(false) => "--valid-low",
    }
}
