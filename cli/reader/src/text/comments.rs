//! Drops comments, and keeps whatever might be data.
//!
//! `#`, `%` and `--` open comments, but where a file has cells they also stand in names and in place
//! of values. There they open one only before words: they go in `1 # the first` and `#run 2`, and
//! stay in `Sample #,data`, `0,--,1` and `#NV`, so that a later stage refuses the bad cell.

use std::io;

use memchr::{memchr, memchr_iter, memmem, memrchr};

use super::value::{is_error_cell, is_in_radix};
use super::{Filter, REMARK, Syntax};

/// How much of a line is looked at to tell a comment from data.
const GLANCE: usize = 256;
const SEPARATORS: &[u8] = b",;\t";

pub struct Comments {
    syntax: Syntax,
    /// The text that closes the open comment, and the line on which that started.
    open: Option<(&'static [u8], u64)>,
    line: u64,
    /// The end of what was kept of this line.
    before: Vec<u8>,
    in_quotes: bool,
    /// The last line that was all comment, and its first byte.
    last_remark: Option<(u64, u8)>,
    /// The last line was more than one short value, so a lone marker cannot stand for one like it.
    was_wide: bool,
}

impl Filter for Comments {
    fn rewrite(&mut self, input: &[u8], is_last: bool, output: &mut Vec<u8>) -> io::Result<usize> {
        let mut at = 0;
        while at < input.len() {
            let ahead = &input[at..];
            if let Some((closer, _)) = self.open {
                let end = match closer {
                    [byte] => memchr(*byte, ahead),
                    _ => memmem::find(ahead, closer),
                };
                let kept_back = if is_last { 0 } else { closer.len() - 1 };
                let size = end.unwrap_or(ahead.len() - kept_back);
                if closer != b"\n" {
                    memchr_iter(b'\n', &ahead[..size]).for_each(|_| self.keep(b"\n", output));
                }
                at += size;
                if end.is_none() {
                    break;
                }
                self.open = None;
                if closer != b"\n" {
                    at += closer.len();
                    self.keep(b" ", output);
                }
                continue;
            }
            let size = plain_size(ahead);
            self.keep(&ahead[..size], output);
            at += size;
            let ahead = &input[at..input.len().min(at + GLANCE)];
            if ahead.is_empty() || !(is_last || self.can_judge(ahead)) {
                break;
            }
            match self.comment_at(ahead) {
                Some((opener_size, closer)) => {
                    if !self.has_data() {
                        self.last_remark = Some((self.line, ahead[0]));
                    }
                    output.extend((self.syntax != Syntax::Mif).then_some(REMARK));
                    (self.open, at) = (Some((closer, self.line)), at + opener_size);
                }
                None => {
                    let size = if ahead[0] == b'/' { 1 } else { run_size(ahead) };
                    self.keep(&ahead[..size], output);
                    at += size;
                }
            }
        }
        match self.open {
            Some((closer, line)) if is_last && closer != b"\n" => {
                Err(io::Error::other(format!("line {line}: this comment is never closed")))
            }
            _ => Ok(at),
        }
    }
}

impl Comments {
    pub fn new(syntax: Syntax) -> Self {
        Self {
            syntax,
            open: None,
            line: 1,
            before: Vec::new(),
            in_quotes: false,
            last_remark: None,
            was_wide: false,
        }
    }

    fn keep(&mut self, mut text: &[u8], output: &mut Vec<u8>) {
        output.extend_from_slice(text);
        // Between the comments of adjacent lines, a call would cost more than it saves.
        let last_line_end = if text == b"\n" { Some(0) } else { memrchr(b'\n', text) };
        if let Some(line_end) = last_line_end {
            self.line += if line_end == 0 { 1 } else { memchr_iter(b'\n', text).count() as u64 };
            let line = text[..line_end].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            self.before.truncate(if line.len() == line_end { GLANCE } else { 0 });
            self.before.extend(line.iter().take(GLANCE));
            if let line @ [_, ..] = self.before.trim_ascii() {
                self.was_wide = line.len() > 32 || line.iter().any(is_end);
            }
            self.before.clear();
            (self.in_quotes, text) = (false, &text[line_end + 1..]);
        }
        self.in_quotes ^= !text.is_empty() && memchr_iter(b'"', text).count() % 2 == 1;
        self.before.extend_from_slice(&text[text.len().saturating_sub(GLANCE)..]);
        if self.before.len() > GLANCE {
            self.before.drain(..self.before.len() - GLANCE);
        }
    }

    fn has_data(&self) -> bool {
        self.before.iter().any(|&byte| byte != b' ')
    }

    /// Whether enough has arrived: the rest of the line, and the next too after a lone marker.
    fn can_judge(&self, ahead: &[u8]) -> bool {
        let is_lone = || first_line(&ahead[run_size(ahead)..]).trim_ascii().is_empty();
        ahead.len() == GLANCE
            || (ahead[0] == b';' && self.has_data())
            || memchr_iter(b'\n', ahead).count() > usize::from(is_lone() && !self.has_data())
    }

    /// If a comment starts here, the size of its opener and the text that closes it.
    fn comment_at(&self, ahead: &[u8]) -> Option<(usize, &'static [u8])> {
        match (self.syntax, ahead) {
            (Syntax::Mif, [b'%', ..]) => Some((1, b"%")),
            (Syntax::Mif, [b'-', b'-', ..]) => Some((2, b"\n")),
            (Syntax::Mif, _) => None,
            _ if self.in_quotes => None,
            (_, [b'/', b'*', ..]) => Some((2, b"*/")),
            (_, [b'/', b'/', ..]) if !self.before.ends_with(b":") => Some((2, b"\n")),
            (_, [b'#' | b'%', ..] | [b'-', b'-', ..]) => {
                self.is_remark(ahead).then_some((1, b"\n"))
            }
            (_, [b';', rest @ ..]) => {
                (!self.has_data() && is_prose(first_line(rest))).then_some((1, b"\n"))
            }
            _ => None,
        }
    }

    fn is_remark(&self, ahead: &[u8]) -> bool {
        let line = first_line(ahead);
        let rest = &line[run_size(line)..];
        let words = rest.trim_ascii();
        let first = words.split(is_end).next().unwrap_or_default();
        let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
        let is_value = |byte: &u8| byte.is_ascii_hexdigit() || b"+-.".contains(byte);
        let follows_word = self.before.last().is_some_and(|byte| !is_end(byte));
        // In any file, these are damage: an error code, a cell of its own, and a stray among digits.
        let last = self.before.trim_ascii().rsplit(is_end).next().unwrap_or_default();
        let is_alike = |word: &[u8]| word.len() == last.len() && is_in_radix(word, 16);
        let row_goes_on = [self.before.trim_ascii(), words].iter().all(|side| side.contains(&b' '))
            && words.split(is_end).take(8).all(is_alike);
        if is_error_cell(line.split(is_end).next().unwrap_or_default())
            || (first.is_empty() && !words.is_empty())
            || (follows_word && is_in_radix(rest, 16))
            || row_goes_on
        {
            return false;
        }
        let starts_cell = last.is_empty() || self.before.ends_with(b"\t");
        let follows_value = !follows_word && !starts_cell && last.iter().all(is_value);
        let is_alone = !self.has_data() && !line.trim_ascii().iter().any(is_end);
        self.syntax == (Syntax::Table { has_cells: false })
            || follows_value
            || (is_alone && self.is_ruler(line, ahead))
            || match rest.first() {
                Some(b' ') => words.iter().any(is_letter) || !(follows_word || words.is_empty()),
                _ if starts_cell => first.iter().any(u8::is_ascii_lowercase),
                _ => {
                    first.iter().any(is_letter)
                        && !rest.iter().any(|byte| SEPARATORS.contains(byte))
                }
            }
    }

    /// Whether a line of one word is unlike a row, or belongs to a block of comments.
    fn is_ruler(&self, line: &[u8], ahead: &[u8]) -> bool {
        let next = first_line(ahead.get(line.len() + 1..).unwrap_or_default()).trim_ascii();
        self.was_wide
            || line.starts_with(b"-----")
            || (next.first() == Some(&line[0]) && next.iter().any(u8::is_ascii_lowercase))
            || self.last_remark == Some((self.line - 1, line[0]))
    }
}

/// The number of bytes before any that might open a comment.
fn plain_size(text: &[u8]) -> usize {
    const STEP: usize = 64;
    let may_open = |before: u8, byte: u8, after: u8| {
        (byte == b'#')
            | (byte == b'%')
            | ((byte == b'-') & (after == b'-'))
            | ((byte == b'/') & ((after == b'/') | (after == b'*')))
            | ((byte == b';') & ((before == b'\n') | (before == b' ')))
    };
    let opens_at = |&at: &usize| {
        if !matches!(text[at], b'#' | b'%' | b'-' | b'/' | b';') {
            return false;
        }
        let before = if at == 0 { b'\n' } else { text[at - 1] };
        may_open(before, text[at], text.get(at + 1).copied().unwrap_or(text[at]))
    };
    let mut at = 0;
    loop {
        // Without a branch, the compiler tests a whole step at once.
        let is_clear = |step: &[u8; STEP + 2]| {
            !(0..STEP).fold(false, |any, i| any | may_open(step[i], step[i + 1], step[i + 2]))
        };
        while at > 0 && text[at - 1..].first_chunk().is_some_and(is_clear) {
            at += STEP;
        }
        let end = text.len().min(at + STEP);
        match (at..end).find(opens_at) {
            None if end < text.len() => at = end,
            found => return found.unwrap_or(end),
        }
    }
}

fn is_end(byte: &u8) -> bool {
    *byte == b' ' || SEPARATORS.contains(byte)
}

/// How many times the first byte repeats.
fn run_size(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| byte == text[0]).count()
}

fn first_line(text: &[u8]) -> &[u8] {
    text.split(|&byte| byte == b'\n').next().unwrap_or_default()
}

/// Whether a line that starts with a semicolon is a remark, rather than a row with an empty cell.
fn is_prose(rest: &[u8]) -> bool {
    let is_prose_letter = |byte: &u8| byte.is_ascii_alphabetic() && !byte.is_ascii_hexdigit();
    rest.starts_with(b" ") && !rest.contains(&b';') && rest.iter().any(is_prose_letter)
}
