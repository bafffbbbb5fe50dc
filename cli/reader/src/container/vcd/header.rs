//! The declarations of a VCD file: its unit of time, and its variables.

use anyhow::Result;

use super::words::Words;
use crate::text::value::{hertz, quantity};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Each digit is a bit of the data, and no part of a level.
    Wires,
    Unsigned,
    Signed,
    Real,
}

#[derive(Clone)]
pub struct Variable {
    pub code: Vec<u8>,
    /// With its scopes, as in `bench.link.data[7:0]`.
    pub path: String,
    /// The bits that are read, and those that are left out below and above them.
    pub width: usize,
    pub margins: [usize; 2],
    pub kind: Kind,
}

/// One net has a name in each scope that it passes through.
impl PartialEq for Variable {
    fn eq(&self, other: &Self) -> bool {
        (&self.code, self.margins) == (&other.code, other.margins)
    }
}

#[derive(Default)]
pub struct Header {
    /// The units of time in a second.
    pub rate: Option<f64>,
    pub sample_rate: Option<f64>,
    pub writer: String,
}

pub fn read(words: &mut Words, mut declare: impl FnMut(Variable)) -> Result<Header> {
    let (mut header, mut scopes) = (Header::default(), Vec::new());
    loop {
        require!(words.advance(&mut ())?, [Format], "the VCD file ends before $enddefinitions");
        require!(words.size <= 64 << 20, [], "a VCD header has at most 64 MiB; dump fewer signals");
        let (keyword, mut text) = (words.word().to_vec(), String::new());
        match &keyword[..] {
            // Migen goes straight on to the changes.
            b"$enddefinitions" | b"$dumpvars" | b"#0" => return Ok(header),
            b"META" => while !words.rest().is_empty() && words.advance(&mut ())? {},
            [b'$', ..] => text = words.arguments(&mut ())?,
            _ => return Err(words.stray()),
        }
        match (&keyword[..], &text.split_terminator(' ').collect::<Vec<_>>()[..]) {
            (b"$timescale", _) => {
                let seconds = quantity(text.to_lowercase().as_bytes(), "s");
                let femtoseconds = seconds.map(|seconds| (seconds * 1e15).round());
                header.rate = femtoseconds.filter(|n| (1.0..1e24).contains(n)).map(|n| 1e15 / n);
            }
            (b"$version", _) => header.writer = text,
            // sigrok says "Acquisition with 2/8 channels at 3 MHz".
            (b"$comment", [.., "channels", "at", n, unit]) => {
                header.sample_rate = hertz(&[*n, unit].concat())
            }
            (b"$scope", [_, name @ ..]) => {
                scopes.push(name.concat() + if name.is_empty() { "" } else { "." });
                let size: usize = scopes.iter().map(|scope| scope.len().max(1)).sum();
                require!(size <= 4096, [], "the scopes of a signal have at most 4096 bytes");
            }
            (b"$upscope", _) => drop(scopes.pop()),
            (b"$var", ["parameter" | "event" | "string", ..]) => {}
            (b"$var", [kind, width, code, name @ ..]) if width.parse::<u32>().is_ok() => {
                let is_signed = ["integer", "int", "shortint", "longint", "byte"].contains(kind);
                let (kind, width) = match width.parse()? {
                    _ if kind.contains("real") => (Kind::Real, 64),
                    // Two bits are a PAM4 symbol.
                    width @ 3.. if is_signed => (Kind::Signed, width),
                    width => (Kind::Unsigned, width),
                };
                let (code, path) = (code.as_bytes().into(), scopes.concat() + &name.concat());
                declare(Variable { code, path, width, margins: [0; 2], kind });
            }
            (b"$var" | b"$scope", _) => return Err(words.stray()),
            _ => {}
        }
    }
}
