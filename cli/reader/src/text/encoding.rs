//! Turns text in any Unicode encoding into UTF-8, with one spelling for line ends and spaces.
//!
//! What is invalid becomes U+FFFD: harmless in a title or comment, and refused among data.

use std::io::{self, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use memchr::{memchr, memchr_iter};

use super::{Filter, Filtered};
use crate::Options;

/// `input` starts with `head`. Ignored characters become spaces, and skipped lines become blank.
pub fn decode<'a>(head: &[u8], input: &'a mut dyn Read, options: &Options) -> impl Read + use<'a> {
    let unicode: Box<dyn Read + 'a> = match code_unit(head) {
        (1, _) => Box::new(input),
        (2, big_endian) => Box::new(
            DecodeReaderBytesBuilder::new()
                .encoding(Some(if big_endian { UTF_16BE } else { UTF_16LE }))
                .build_with_buffer(input, vec![0; 32 << 10])
                .expect("the buffer has more than four bytes"),
        ),
        (_, big_endian) => Box::new(Filtered::new(input, Utf32 { big_endian })),
    };
    let ignored = options.ignore.iter().flat_map(|text| text.chars()).collect();
    let lines_to_skip = options.skip_lines.unwrap_or(0);
    Filtered::new(unicode, Spelling { ignored, lines_to_skip, after_return: false })
}

pub fn decode_head(head: &[u8]) -> String {
    let mut text = String::new();
    let decoded = decode(head, &mut { head }, &Options::default()).read_to_string(&mut text);
    decoded.expect("a slice reads without fail, and the decoder writes UTF-8");
    text
}

/// The bytes in a code unit, and whether the top one is first: by the byte-order mark, or else by
/// the zeros in ASCII characters.
fn code_unit(head: &[u8]) -> (usize, bool) {
    let zeros_at = |offset: usize, unit: usize| {
        let units = head.chunks_exact(unit).take(1024);
        let count = units.len();
        2 * units.filter(|unit| unit[offset] == 0).count() > count
    };
    match head {
        [0xff, 0xfe, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] => (4, true),
        [0xff, 0xfe, ..] => (2, false),
        [0xfe, 0xff, ..] => (2, true),
        _ if zeros_at(1, 4) && zeros_at(2, 4) => (4, zeros_at(0, 4)),
        _ if zeros_at(1, 2) => (2, false),
        _ if zeros_at(0, 2) => (2, true),
        _ => (1, false),
    }
}

#[inline]
fn push_char(output: &mut Vec<u8>, character: char) {
    match u8::try_from(character) {
        Ok(byte @ ..0x80) => output.push(byte),
        _ => output.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
    }
}

/// The one encoding that `encoding_rs` leaves out.
struct Utf32 {
    big_endian: bool,
}

impl Filter for Utf32 {
    fn rewrite(&mut self, input: &[u8], is_last: bool, output: &mut Vec<u8>) -> io::Result<usize> {
        let used = if is_last { input.len() } else { input.len() / 4 * 4 };
        let code = if self.big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        for unit in input[..used].chunks(4) {
            let character = unit.try_into().ok().map(code).and_then(char::from_u32);
            push_char(output, character.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
        Ok(used)
    }
}

struct Spelling {
    ignored: Vec<char>,
    lines_to_skip: u64,
    after_return: bool,
}

impl Filter for Spelling {
    fn rewrite(&mut self, input: &[u8], is_last: bool, output: &mut Vec<u8>) -> io::Result<usize> {
        let cut_character = input.iter().rev().take(3).position(|&byte| byte >= 0xc0);
        let used = input.len() - cut_character.filter(|_| !is_last).map_or(0, |size| size + 1);
        let is_plain = |byte: &u8| matches!(byte, b' '..=b'~' | b'\n' | b'\r' | b'\t');
        let input = &input[..used];
        if self.ignored.is_empty() && input.iter().fold(true, |all, byte| all & is_plain(byte)) {
            self.push_ascii(input, output);
        } else {
            for chunk in input.utf8_chunks() {
                chunk.valid().chars().for_each(|character| self.push(character, output));
                match chunk.invalid() {
                    [] => {}
                    // The no-break space and the micro sign of Windows' and ISO's code pages.
                    [0xa0] => self.push(' ', output),
                    [0xb5] => self.push('\u{b5}', output),
                    _ => self.push(char::REPLACEMENT_CHARACTER, output),
                }
            }
        }
        self.blank_skipped_lines(output);
        Ok(used)
    }
}

impl Spelling {
    fn push_ascii(&mut self, input: &[u8], output: &mut Vec<u8>) {
        if !self.after_return && memchr(b'\r', input).is_none() {
            return output.extend_from_slice(input);
        }
        let mut size = output.len();
        output.resize(size + input.len(), 0);
        for &byte in input {
            output[size] = if byte == b'\r' { b'\n' } else { byte };
            size += usize::from(!(self.after_return & (byte == b'\n')));
            self.after_return = byte == b'\r';
        }
        output.truncate(size);
    }

    #[inline]
    fn push(&mut self, character: char, output: &mut Vec<u8>) {
        let follows_return = std::mem::replace(&mut self.after_return, character == '\r');
        let plain = match character {
            '\n' if follows_return => return,
            // Byte-order marks, zero-width and direction marks, and DOS's end of file.
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{1a}' => return,
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
            _ if self.ignored.contains(&character) => ' ',
            '\t' => '\t',
            '\u{2212}' | '\u{2013}' => '-',
            '\u{201c}' | '\u{201d}' => '"',
            '\u{2018}' | '\u{2019}' => '\'',
            // The full-width forms of ASCII.
            '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
            _ if character.is_whitespace() => ' ',
            _ => character,
        };
        push_char(output, plain);
    }

    fn blank_skipped_lines(&mut self, text: &mut Vec<u8>) {
        if self.lines_to_skip > 0 {
            let most = usize::try_from(self.lines_to_skip).unwrap_or(usize::MAX);
            let line_ends: Vec<_> = memchr_iter(b'\n', text).take(most).collect();
            let end = if line_ends.len() == most { line_ends[most - 1] + 1 } else { text.len() };
            text.splice(..end, line_ends.iter().map(|_| b'\n'));
            self.lines_to_skip -= line_ends.len() as u64;
        }
    }
}
