//! Results on standard output, as a table for people or as JSON, and remarks on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
use serde_json::Value;

/// Rows for people and fields for programs, gathered side by side.
#[derive(Default)]
pub struct Report {
    rows: Vec<(&'static str, String)>,
    fields: serde_json::Map<String, Value>,
}

impl Report {
    pub fn row(&mut self, label: &'static str, text: impl Display) {
        self.rows.push((label, printable(&text.to_string())));
    }

    pub fn rows(&self) -> &[(&'static str, String)] {
        &self.rows
    }

    pub fn field(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.into(), value.into());
    }

    /// A count that is both a row and a field.
    pub fn count(&mut self, label: &'static str, value: u64) {
        self.count_if(true, label, value);
    }

    /// A count that is always a field, but a row only when it says something.
    pub fn count_if(&mut self, is_shown: bool, label: &'static str, value: u64) {
        if is_shown {
            self.row(label, value);
        }
        self.field(&label.replace(' ', "_"), value);
    }

    pub fn print(self, as_json: bool) -> Result<()> {
        let width = self.rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        let lines: Vec<_> = match as_json {
            true => {
                let json = Value::from(self.fields).to_string();
                vec![escape(&json, |code| format!("\\u{:04x}", u32::from(code)))]
            }
            false => {
                self.rows.iter().map(|(label, text)| format!("{label:width$}  {text}")).collect()
            }
        };
        print_line(lines.join("\n"))
    }
}

pub fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

pub fn print_line(text: impl Display) -> Result<()> {
    ignore_closed_pipe(writeln!(io::stdout(), "{text}")).context("cannot write standard output")
}

/// A reader that has seen enough, such as `head`, is no failure.
pub fn ignore_closed_pipe(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn remark(text: impl Display) {
    let _ = writeln!(io::stderr(), "crseq: {}", printable(&text.to_string()));
}

/// Spells out the characters that a terminal would obey, or that reorder the text around them.
pub fn printable(text: &str) -> String {
    escape(text, |code| code.escape_default().to_string())
}

fn escape(text: &str, spell: impl Fn(char) -> String) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => escaped += &spell(character),
            _ if character.is_control() => escaped += &spell(character),
            _ => escaped.push(character),
        }
    }
    escaped
}
