//! Memory initialization files: Intel's, with a header and addresses, and Xilinx's lines of bits.

use std::io::Read;

use anyhow::{Context, Result};

use super::image::Image;
use crate::bits::{Sink, Words};
use crate::text::{
    Scanner, Syntax, Text, Token,
    value::{integer, is_in_radix, is_unknown},
};
use crate::{Flush, Job, format::parse_width, quoted};

/// The words that repeat through an address range are held in memory, up to this many limbs.
const MAX_LIMBS: usize = 64 << 10;

struct Header {
    depth: u64,
    address_radix: u32,
    data_radix: u32,
}

/// `is_in_order` marks our own files.
pub fn read(input: &mut dyn Read, is_in_order: bool, job: &mut Job, sink: &mut Sink) -> Result<()> {
    let mut text = Text::open(input, job, Syntax::Mif);
    let start = text.preview(job.has_stalled)?.0.trim_ascii_start();
    let first_word = start.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    let is_xilinx = is_in_radix(first_word, 2) || is_unknown(first_word);
    let scanner = &mut Scanner::new(text, Syntax::Mif);
    if is_xilinx {
        let outcome = read_lines_of_bits(scanner, sink);
        job.summary.width = sink.order().width;
        return outcome.map_err(|error| scanner.locate(error));
    }
    let header = read_header(scanner, sink).map_err(|error| scanner.locate(error))?;
    job.summary.width = sink.order().width;
    let mut image = Image::new(!is_in_order, true);
    let outcome =
        read_content(scanner, &header, &mut image, sink).map_err(|error| scanner.locate(error));
    let outcome = image.finish(outcome, Some(header.depth), sink);
    if let count @ 1.. = image.unlisted_count {
        note!(job, "{count} words are not listed, and read as zeros");
    }
    outcome
}

fn read_lines_of_bits(scanner: &mut Scanner, sink: &mut Sink) -> Result<()> {
    let mut words = Words::new(2, sink);
    loop {
        match scanner.next_in_any_line(sink)? {
            Token::Word => words.push(scanner.word(), sink)?,
            Token::End => return Ok(()),
            _ => refuse!([Format], "a .mif file without a header has only words of 0 and 1"),
        }
    }
}

fn read_header(scanner: &mut Scanner, sink: &mut Sink) -> Result<Header> {
    let (mut depth, mut width, mut address_radix, mut data_radix) = (None, None, 16, 16);
    loop {
        let (keyword, line) = (next_word(scanner, &mut ())?, scanner.text.line());
        match keyword.as_str() {
            "DEPTH" => depth = Some(read_setting(scanner)?),
            "WIDTH" => width = Some(read_setting(scanner)?),
            "ADDRESS_RADIX" => address_radix = radix(&read_setting(scanner)?)?,
            "DATA_RADIX" => data_radix = radix(&read_setting(scanner)?)?,
            "CONTENT" => break,
            _ => refuse!([Format, SkipLines(line)], "{} is no .mif keyword", quoted(keyword)),
        }
    }
    require!(next_word(scanner, &mut ())? == "BEGIN", [], "BEGIN should follow CONTENT");
    let width = parse_width(&width.unwrap_or_default()).map_err(anyhow::Error::msg);
    sink.set_width(width.context("WIDTH is missing or out of range")?)?;
    let depth = depth.and_then(|depth| depth.parse().ok());
    Ok(Header { depth: depth.context("DEPTH is missing or no number")?, address_radix, data_radix })
}

fn read_setting(scanner: &mut Scanner) -> Result<String> {
    expect(scanner, "=", &mut ())?;
    let value = next_word(scanner, &mut ())?;
    expect(scanner, ";", &mut ())?;
    Ok(value)
}

fn radix(name: &str) -> Result<u32> {
    Ok(match name {
        "BIN" => 2,
        "OCT" => 8,
        "DEC" | "UNS" => 10,
        "HEX" => 16,
        _ => refuse!([], "{} is not a radix; use BIN, OCT, DEC, UNS or HEX", quoted(name)),
    })
}

fn read_content(
    scanner: &mut Scanner,
    header: &Header,
    image: &mut Image,
    sink: &mut Sink,
) -> Result<()> {
    let mut words = Words::new(header.data_radix, sink);
    let depth = header.depth;
    let outside = || problem!([Correct], "this lies outside the memory, whose DEPTH is {depth}");
    let parse_address = |word: &[u8]| {
        let address = integer(word, header.address_radix)
            .with_context(|| format!("{} is not an address", quoted(word)))?;
        let address =
            u64::try_from(address).ok().filter(|&address| address < depth).ok_or_else(outside)?;
        anyhow::Ok(address)
    };
    loop {
        match next_token(scanner, sink)? {
            Token::Word if scanner.word().eq_ignore_ascii_case(b"END") => break,
            Token::Word => {
                let mut addresses = parse_address(scanner.word())?..depth;
                read_values(scanner, sink, |word, sink| {
                    let address = addresses.next().ok_or_else(outside)?;
                    image.store(address, words.parse(word, sink)?, sink)
                })?;
            }
            Token::Mark(b'[') => {
                let first = parse_address(next_word(scanner, sink)?.as_bytes())?;
                expect(scanner, "..", sink)?;
                let last = parse_address(next_word(scanner, sink)?.as_bytes())?;
                expect(scanner, "]", sink)?;
                require!(first <= last, [Correct], "the range ends before it starts");
                let (count, width) = (last - first + 1, sink.order().width.unwrap_or(1));
                image.allow_filling(count, width)?;
                let mut limbs = Vec::new();
                read_values(scanner, sink, |word, sink| {
                    limbs.extend_from_slice(words.parse(word, sink)?);
                    require!(limbs.len() <= MAX_LIMBS, [], "a range repeats at most 2^16 words");
                    Ok(())
                })?;
                let pattern = limbs.chunks_exact(width.div_ceil(64));
                require!(pattern.len() as u64 <= count, [], "the words overrun their range");
                let mut repeated = (first..=last).zip(pattern.cycle());
                repeated.try_for_each(|(address, word)| image.store(address, word, sink))?;
            }
            _ => refuse!([], "an address or END should stand here"),
        }
    }
    let mut token = scanner.next_in_any_line(sink)?;
    if token == Token::Mark(b';') {
        token = scanner.next_in_any_line(sink)?;
    }
    require!(token == Token::End, [Stop], "there is more after END");
    Ok(())
}

#[inline]
fn read_values(
    scanner: &mut Scanner,
    sink: &mut Sink,
    mut take: impl FnMut(&[u8], &mut Sink) -> Result<()>,
) -> Result<()> {
    expect(scanner, ":", sink)?;
    let mut token = next_token(scanner, sink)?;
    require!(token == Token::Word, [], "a word should follow the address");
    while token == Token::Word {
        take(scanner.word(), sink)?;
        token = next_token(scanner, sink)?;
    }
    require!(token == Token::Mark(b';'), [], "a \";\" is missing before this point");
    Ok(())
}

fn next_token(scanner: &mut Scanner, next_stage: &mut impl Flush) -> Result<Token> {
    let token = scanner.next_in_any_line(next_stage)?;
    require!(token != Token::End, [Partial], "\"END;\" is missing, so the file may be cut short");
    Ok(token)
}

/// In upper case.
fn next_word(scanner: &mut Scanner, next_stage: &mut impl Flush) -> Result<String> {
    require!(next_token(scanner, next_stage)? == Token::Word, [], "a word should stand here");
    Ok(String::from_utf8_lossy(scanner.word()).to_ascii_uppercase())
}

fn expect(scanner: &mut Scanner, marks: &str, next_stage: &mut impl Flush) -> Result<()> {
    for mark in marks.bytes() {
        let token = next_token(scanner, next_stage)?;
        require!(token == Token::Mark(mark), [], "{marks:?} should stand here");
    }
    Ok(())
}
