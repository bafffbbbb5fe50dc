//! Puts the reader's problems into words, and names the flags that cure them.

use anyhow::{Error, anyhow};
use reader::{Cure, Problem, Role};

pub fn sentence(problem: &Problem) -> String {
    problem.cause.clone() + &cures(problem)
}

/// The error with its cures, if it is the reader's.
pub fn advised(error: Error) -> Error {
    error.downcast_ref().map(|problem| anyhow!("{error:#}{}", cures(problem))).unwrap_or(error)
}

fn cures(problem: &Problem) -> String {
    let joints = ["; ", ", or "].into_iter();
    joints.zip(&problem.cures).map(|(joint, cure)| joint.to_owned() + &words(cure)).collect()
}

fn words(cure: &Cure) -> String {
    let words = match cure {
        Cure::Correct => "correct it",
        Cure::Stop => "stop before it with --bits",
        Cure::Partial => "to read what is there, give --bits no more than it holds",
        Cure::Format => "check --format",
        Cure::ReadAs(format) => return format!("give --format {format}"),
        Cure::Check(role) => return format!("check {}", flag(*role)),
        Cure::Pick(role) => return format!("give {} a name, or a number from 1", flag(*role)),
        Cure::PickAmong(role, choices) => return format!("give {} {choices}", flag(*role)),
        Cure::ByName(role, name) => {
            return format!("give {} name:{name} for that one", flag(*role));
        }
        Cure::AllColumns => "give --column all to read them row by row",
        Cure::SkipLines(line) => return format!("give --skip-lines {line} if it is a title"),
        Cure::Ignore => "read it as a space with --ignore",
        Cure::AsWords => "give --width if these are the words of a bus",
        Cure::Width => "give the right --width",
        Cure::NoWidth => "leave out --width",
        Cure::Radix => "give the right --radix",
        Cure::Threshold => "give --threshold a level or auto",
        Cure::ThreeThresholds => "give three levels, as in --threshold -2,0,2",
        Cure::Pam4 => "give --pam4 for symbols of two bits",
        Cure::Clock => "give --clock",
        Cure::BitRate => "give the link's --bit-rate",
        Cure::SampleRate => "give --sample-rate",
        Cure::SamplesPerBit => "give --samples-per-bit a number",
        Cure::AutoRate => "give --samples-per-bit auto",
        Cure::NoRate => "give no rate if each sample is a bit",
        Cure::Uart => "check --uart",
    };
    words.into()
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
