//! The `crseq` command: writes pattern files, and checks and analyzes captures.

mod analyze;
mod check;
mod count;
mod file_format;
mod generate;
mod injection;
mod input;
mod interrupt;
mod locate;
mod memory;
mod output;
mod page;
mod pattern;
mod progress;
mod random;
mod recurrence;
mod report;
mod typed_bits;
mod write;

use std::{env, process::ExitCode};

use clap::Parser;

/// Write de Bruijn and PRBS test patterns for instruments and FPGAs, and check what comes back
#[derive(Parser)]
#[command(name = "crseq", version)]
#[command(after_help = "Examples:
  crseq generate 15 --rule balanced -o pattern.mem --width 32
  crseq check 15 --rule balanced capture.csv --column data
  crseq generate prbs31 --bits 1e6 -o pattern.bin
  crseq check auto capture.bin
  crseq locate 7 0010111
  crseq analyze pattern.mem --json

Exit status: 0 for success, 1 for a capture that fails, 2 for bad usage or input.")]
enum Command {
    /// Write the pattern to a file or to standard output
    Generate(generate::Arguments),
    /// Lock onto a capture, and count its errors and slips; give auto as ORDER to find the pattern
    Check(check::Arguments),
    /// Find the position of some bits in the pattern
    Locate(locate::Arguments),
    /// Tell whether a file holds a de Bruijn sequence, and measure it
    Analyze(analyze::Arguments),
}

fn main() -> ExitCode {
    let passed = match parse_arguments() {
        Command::Generate(arguments) => generate::run(&arguments).map(|()| true),
        Command::Check(arguments) => check::run(&arguments),
        Command::Locate(arguments) => locate::run(&arguments),
        Command::Analyze(arguments) => analyze::run(&arguments).map(|()| true),
    };
    // By now any unfinished file has been removed.
    interrupt::end_if_signalled();
    match passed {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            report::remark(format_args!("{:#}", input::advice::advised(error)));
            ExitCode::from(2)
        }
    }
}

/// A complaint quotes the arguments, and a wildcard can make any file's name one of them.
fn parse_arguments() -> Command {
    Command::try_parse().unwrap_or_else(|error| {
        let shown = env::args_os().map(|argument| report::printable(&argument.to_string_lossy()));
        match Command::try_parse_from(shown) {
            Err(same) => same.exit(),
            Ok(_) => {
                let complaint = error.to_string();
                let cause = complaint.split("\n\n").next().unwrap_or_default();
                report::remark(cause.trim_start_matches("error: "));
                std::process::exit(2)
            }
        }
    })
}
