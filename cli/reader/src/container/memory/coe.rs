//! Xilinx coefficient files: `keyword = values;`, where the text after a semicolon is a comment.

use std::io::Read;

use anyhow::{Context, Result, ensure};

use crate::Job;
use crate::bits::{Sink, Words};
use crate::quoted;
use crate::text::{Scanner, Syntax, Text, Token, decode_head, value::integer};

const RADIX: [&str; 2] = ["memory_initialization_radix", "radix"];
const VECTOR: [&str; 2] = ["memory_initialization_vector", "coefdata"];

pub fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    let mut scanner = Scanner::new(Text::open(input, job, Syntax::Coe), Syntax::Coe);
    let outcome = read_statements(&mut scanner, job.head, sink);
    job.summary.width = sink.order().width;
    outcome.map_err(|error| scanner.locate(error))
}

fn read_statements(scanner: &mut Scanner, head: &[u8], sink: &mut Sink) -> Result<()> {
    let is_among =
        |keywords: [&str; 2], word: &[u8]| keywords.iter().any(|name| name.as_bytes() == word);
    let (mut radix, mut has_vector) = (None, false);
    let mut token = next_outside_comments(scanner, sink)?;
    while token != Token::End {
        let (keyword, line) = (scanner.word().to_ascii_lowercase(), scanner.text.line());
        let is_statement =
            token == Token::Word && scanner.next_in_any_line(sink)? == Token::Mark(b'=');
        let is_more = has_vector && (!is_statement || is_among(VECTOR, &keyword));
        ensure!(!is_more, "there is more after the vector's semicolon; part words with commas");
        require!(is_statement, [SkipLines(line)], "\"=\" should follow {}", quoted(&keyword));
        if is_among(VECTOR, &keyword) {
            radix = radix.or_else(|| later_radix(head));
            let radix = radix.context("memory_initialization_radix must come first")?;
            read_vector(scanner, Words::new(radix, sink), sink)?;
            has_vector = true;
        } else if is_among(RADIX, &keyword) {
            scanner.next_in_any_line(sink)?;
            let stated = parse_radix(scanner.word()).context("the radix must be 2, 10 or 16")?;
            require!(!has_vector || radix == Some(stated), [], "the vector has another radix");
            radix = Some(stated);
            while !matches!(scanner.next(sink)?, Token::Mark(b';') | Token::LineEnd | Token::End) {}
        } else {
            while !matches!(scanner.next(sink)?, Token::Mark(b';') | Token::End) {}
        }
        token = next_statement(scanner, sink)?;
    }
    require!(has_vector, [Format], "memory_initialization_vector is missing");
    Ok(())
}

fn parse_radix(word: &[u8]) -> Option<u32> {
    integer(word, 10).filter(|radix| matches!(radix, 2 | 10 | 16)).map(|radix| radix as u32)
}

/// The radix of a small file that states it after the vector.
fn later_radix(head: &[u8]) -> Option<u32> {
    let text = decode_head(head).to_ascii_lowercase();
    let rest = text.lines().find_map(|line| line.trim_start().strip_prefix(RADIX[0]))?;
    parse_radix(rest.split(';').next()?.trim_matches([' ', '\t', '=']).as_bytes())
}

/// The rest of a statement's line is a comment, unless it is plainly the next statement.
fn next_statement(scanner: &mut Scanner, sink: &mut Sink) -> Result<Token> {
    if !scanner.starts_line {
        match scanner.next(sink)? {
            Token::Word
                if scanner.word().eq_ignore_ascii_case(VECTOR[0].as_bytes())
                    && scanner.precedes(b'=') =>
            {
                return Ok(Token::Word);
            }
            Token::LineEnd => {}
            _ => drop(scanner.text.skip_rest_of_line()?),
        }
    }
    next_outside_comments(scanner, sink)
}

fn next_outside_comments(scanner: &mut Scanner, sink: &mut Sink) -> Result<Token> {
    loop {
        match scanner.next_in_any_line(sink)? {
            Token::Mark(b';') => drop(scanner.text.skip_rest_of_line()?),
            token => return Ok(token),
        }
    }
}

fn read_vector(scanner: &mut Scanner, mut words: Words, sink: &mut Sink) -> Result<()> {
    let mut last = Token::Mark(b',');
    // The digits in the last word and in the one before, and whether all those before were alike.
    let (mut size, mut size_before, mut are_alike) = (0, 0, true);
    loop {
        let token = scanner.next_in_any_line(sink)?;
        match token {
            Token::Word => {
                words.push(scanner.word(), sink)?;
                are_alike &= size_before == 0 || size == size_before;
                (size_before, size) = (size, scanner.word().len());
            }
            Token::Mark(b',') if last == Token::Word => {}
            Token::Mark(b';') => return Ok(()),
            // Many scripts leave out the last semicolon.
            Token::End => {
                let is_short = (are_alike && size < size_before) || sink.lacks_noted_bits();
                let is_whole = last == Token::Word && !is_short;
                require!(is_whole, [Partial], "the vector has no semicolon, and seems cut short");
                return Ok(());
            }
            _ => refuse!([Correct, Stop], "a word is missing or malformed here"),
        }
        last = token;
    }
}
