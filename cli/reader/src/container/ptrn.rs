//! Keysight's pattern files: lines of `Name=value`, then `Data=` and bytes in hex, or bits.

use std::io::Read;

use anyhow::{Context, Result};

use crate::text::{Scanner, Syntax, Text, Token, value::digit_value};
use crate::{Job, bits::Sink, quoted};

pub(super) fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    let mut scanner = Scanner::new(Text::open(input, job, Syntax::Ptrn), Syntax::Ptrn);
    read_header(&mut scanner)
        .and_then(|(digit_bits, length)| read_data(&mut scanner, digit_bits, length, sink))
        .map_err(|error| scanner.locate(error))
}

/// The bits in a digit, and in the pattern.
fn read_header(scanner: &mut Scanner) -> Result<(usize, u64)> {
    let (mut digit_bits, mut length) = (None, None);
    loop {
        let has_name = scanner.next_in_any_line(&mut ())? == Token::Word;
        require!(has_name, [Format], "Data= is missing");
        let name = scanner.word().to_ascii_lowercase();
        let is_setting = scanner.next(&mut ())? == Token::Mark(b'=');
        require!(is_setting, [Format], "\"=\" should follow {} in a .ptrn file", quoted(&name));
        if name == b"data" {
            break;
        }
        if matches!(&name[..], b"format" | b"count" | b"length") {
            require!(scanner.next(&mut ())? == Token::Word, [], "{} has no value", quoted(&name));
            let value = String::from_utf8_lossy(scanner.word()).to_ascii_lowercase();
            match (&name[..], &*value) {
                (b"format", "hex" | "text") => digit_bits = Some(4),
                (b"format", "dual") => digit_bits = Some(1),
                (b"format", _) => refuse!([], "Format={} is not read; use Hex", quoted(value)),
                (b"count", "1") => {}
                (b"count", _) => refuse!([], "Count={} means several patterns", quoted(value)),
                _ => length = value.parse().ok(),
            }
        }
        scanner.text.skip_rest_of_line()?;
    }
    let length = length.context("Length= is missing or no number")?;
    Ok((digit_bits.context("Format= is missing")?, length))
}

fn read_data(scanner: &mut Scanner, digit_bits: usize, length: u64, sink: &mut Sink) -> Result<()> {
    scanner.cuts_runs = true;
    let mut found = 0u64;
    loop {
        let token = scanner.next_in_any_line(sink)?;
        let starts_byte = digit_bits == 1 || found % 8 == 0;
        match token {
            Token::Word => {
                require!(starts_byte, [Correct], "a byte before this point lacks a digit")
            }
            Token::MoreOfWord => {}
            Token::End => break,
            _ => refuse!([Stop], "there is more after the data"),
        }
        for digit in scanner.word().iter().map(|&byte| u32::from(digit_value(byte))) {
            let is_digit = digit >> digit_bits == 0;
            require!(is_digit, [Correct, Stop], "{} is not data", quoted(scanner.word()));
            // The rest of the last byte is filling.
            let kept = length.saturating_sub(found).min(digit_bits as u64) as usize;
            sink.push(digit >> (digit_bits - kept), kept)?;
            found += digit_bits as u64;
        }
        let excess = found.saturating_sub(length);
        require!(excess < 8, [Correct], "Length is {length}, but more bits follow");
    }
    require!(found >= length, [Partial], "Length is {length}, but it is cut short at {found} bits");
    Ok(())
}
