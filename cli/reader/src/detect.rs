//! Tells a file's format from its extension and its head. Text and hex are told apart later.

use anyhow::Result;

use super::FileFormat::{self, Hex, NrzF32, PackedMsb, Readmemh, Text};
use super::{signature, text::decode_head};
use crate::format::WordNote;

/// The format, if the extension leaves no doubt. The contents have a say in the loosely used ones.
pub fn by_name(extension: &str) -> Option<FileFormat> {
    FileFormat::from_extension(extension)
        .filter(|named| !matches!(named, PackedMsb | Text | Hex | Readmemh))
}

pub fn format(head: &[u8], extension: &str, is_known: fn(&[u8]) -> bool) -> Result<FileFormat> {
    let refuse_foreign = |kind: Option<&str>| match kind.filter(|_| !is_known(head)) {
        Some(kind) => refuse!([Format], "this is {kind}; unpack it, or export text or raw samples"),
        None => anyhow::Ok(()),
    };
    refuse_foreign(signature::foreign(head))?;
    if let Some(format) = by_name(extension).or_else(|| signature::readable(head)) {
        return Ok(format);
    }
    let named = FileFormat::from_extension(extension);
    match exact_samples(head).or_else(|| samples_after_silence(head)) {
        Some((format, true)) => return Ok(format),
        Some((format, false)) if named != Some(PackedMsb) => {
            refuse!([ReadAs(format), ReadAs(PackedMsb)], "these bytes could be {format} or packed")
        }
        _ => {}
    }
    let may_be_packed = matches!(named, None | Some(PackedMsb));
    if !(may_be_packed && is_plainly_binary(head)) {
        let text = decode_head(head);
        let is_text = match named {
            Some(PackedMsb) => head.len() >= 8 && is_flawless_text(&text) && holds_digits(&text),
            _ if is_short_period(head) => false,
            // A title may be in a legacy code page, and there may be some damage.
            _ => is_flawless_text(&text) || (text.len() >= 8 && ascii_percent(&text) >= 90),
        };
        if is_text || !may_be_packed {
            return Ok(by_keywords(&text).or(named.filter(|_| !may_be_packed)).unwrap_or(Text));
        }
    }
    refuse_foreign(signature::foreign_by_name(extension)).map(|()| PackedMsb)
}

/// Whether a guess rests on enough of a pipe's bytes. An idle line could be in any format.
pub fn is_settled(head: &[u8], guess: FileFormat) -> bool {
    match guess {
        PackedMsb => {
            head.iter().any(|byte| !matches!(byte, 0..=3 | 0xff | b' '..=b'~' | b'\n' | b'\r'))
        }
        Text | Hex => {
            head.iter().any(|byte| matches!(byte, b'1'..=b'9' | b'a'..=b'f' | b'A'..=b'F'))
        }
        _ => true,
    }
}

/// A recording of +1 and -1 may start with zeros.
fn samples_after_silence(head: &[u8]) -> Option<(FileFormat, bool)> {
    let start = head.iter().position(|&byte| byte != 0)?.next_multiple_of(4);
    let signal = head.get(start..).filter(|signal| start >= 16 && signal.len() >= 256)?;
    exact_samples(signal).filter(|&(_, is_sure)| is_sure)
}

/// Saves decoding the whole head. Not even a title in a legacy code page has so much that is not text.
fn is_plainly_binary(head: &[u8]) -> bool {
    let Some(start) = head.get(..4096) else { return false };
    let text = decode_head(start);
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    controls > 256 || text.matches(char::REPLACEMENT_CHARACTER).count() > 2048
}

/// A few packed bytes can all be printable, but few of them are then digits.
fn holds_digits(text: &str) -> bool {
    let is_data = |byte: &u8| byte.is_ascii_hexdigit() || b" ,;.+-\t\n".contains(byte);
    text.contains(['0', '1'])
        && (text.len() > 64 || text.contains('\n') || text.as_bytes().iter().all(is_data))
}

/// The raw format whose symbols, and no others, make up the head, and whether they change often
/// enough to rule out chance. Packed bits of a high order have long runs of 0x00 and 0xff.
fn exact_samples(head: &[u8]) -> Option<(FileFormat, bool)> {
    // A line that is stuck shows no sample size, and gets its verdict as packed bits.
    if head.len() < 4 || [0, 0xff].iter().any(|stuck| head.iter().all(|byte| byte == stuck)) {
        return None;
    }
    let candidates: [(_, &[&[u8]]); 5] = [
        (NrzF32, &[&(-1f32).to_ne_bytes(), &1f32.to_ne_bytes()]),
        (FileFormat::NrzI16, &[&(-1i16).to_ne_bytes(), &1i16.to_ne_bytes()]),
        (FileFormat::NrzI8, &[&[0xff], &[1]]),
        (FileFormat::Byte, &[&[0], &[1]]),
        (FileFormat::Pam4Gray, &[&[0], &[1], &[2], &[3]]),
    ];
    candidates.into_iter().find_map(|(format, symbols)| {
        // The head of a pipe may end within a sample.
        let samples = || head.chunks_exact(symbols[0].len());
        let changes = || samples().zip(samples().skip(1)).filter(|(a, b)| a != b);
        samples().all(|sample| symbols.contains(&sample)).then(|| {
            let count = changes().count();
            let is_sure = format == NrzF32 || count >= samples().len().div_ceil(3).min(16);
            // A rare 2 or 3 among bits is a fault, and no sign of PAM4.
            let has_few_high =
                || 32 * changes().filter(|(_, sample)| sample[0] > 1).count() < count;
            let is_damaged = format == FileFormat::Pam4Gray && has_few_high();
            (if is_damaged { FileFormat::Byte } else { format }, is_sure)
        })
    })
}

/// Orders up to 4 pack into one or two repeated bytes, which may be printable.
fn is_short_period(head: &[u8]) -> bool {
    let is_data = |byte: &u8| byte.is_ascii_hexdigit() || b" ,;\n\0".contains(byte);
    head.len() >= 4 && head[2..] == head[..head.len() - 2] && !head[..2].iter().all(is_data)
}

fn is_printable(character: char) -> bool {
    matches!(character, ' '..='~' | '\n' | '\t')
}

/// Packed bits can start like a byte-order mark and decode without fault, but not to ASCII.
fn is_flawless_text(text: &str) -> bool {
    let is_flaw =
        |c: char| !is_printable(c) && (c.is_control() || c == char::REPLACEMENT_CHARACTER);
    // The head may end within a character.
    let whole = text.strip_suffix(char::REPLACEMENT_CHARACTER).filter(|whole| whole.len() > 64);
    !whole.unwrap_or(text).contains(is_flaw) && text.len() >= 2 && ascii_percent(text) >= 50
}

fn ascii_percent(text: &str) -> usize {
    100 * text.matches(is_printable).count() / text.chars().count()
}

fn by_keywords(text: &str) -> Option<FileFormat> {
    let text = text.to_ascii_lowercase();
    let starts_a_line = |start: &str| {
        text.contains(start) && text.lines().any(|line| line.trim_start().starts_with(start))
    };
    let has_address = text.contains('@')
        && text.lines().any(|line| {
            let address = line.split_whitespace().next().and_then(|word| word.strip_prefix('@'));
            address.is_some_and(|address| u64::from_str_radix(address, 16).is_ok())
        });
    if ["$enddefinitions", "$timescale", "$var ", "$scope "].into_iter().any(starts_a_line) {
        Some(FileFormat::Vcd)
    } else if starts_a_line("version=epa") {
        Some(FileFormat::Ptrn)
    } else if starts_a_line("memory_initialization_") {
        Some(FileFormat::Coe)
    } else if starts_a_line("content")
        && ["depth", "width", "begin"].iter().all(|k| text.contains(k))
    {
        Some(FileFormat::Mif)
    } else {
        let is_listing = starts_a_line("// format=") && text.contains("dataradix=");
        (has_address || is_listing || WordNote::find(&text).is_some()).then_some(Readmemh)
    }
}
