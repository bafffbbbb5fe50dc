//! Knows a binary container by its first bytes.
//!
//! A pattern of order n holds every string of n bits, so a packed file can start with "RIFF" or any
//! other magic number. A container counts only if the fields after its magic number agree.

use super::FileFormat;

pub enum Container {
    Readable(FileFormat),
    /// What it is, for a message.
    Other(&'static str),
}

pub fn find(head: &[u8]) -> Option<Container> {
    use Container::{Other, Readable};
    let has = |offset: usize, text: &[u8]| head.get(offset..offset + text.len()) == Some(text);
    let is_riff = (has(0, b"RIFF") || has(0, b"RF64"))
        && head.get(8..16).is_some_and(|names| names.iter().all(is_name_letter))
        && head.len() >= 44;
    Some(if is_tar(head) {
        Readable(FileFormat::Sigmf)
    } else if is_riff && has(8, b"WAVE") && head.windows(4).any(|name| name == b"fmt ") {
        Readable(FileFormat::Wav)
    } else if has(0, b"\x93NUMPY") && head.windows(13).take(4096).any(|key| key == b"fortran_order")
    {
        Readable(FileFormat::Npy)
    } else if has(0, b"MATLAB ") && has(10, b" MAT-file") && (has(126, b"IM") || has(126, b"MI")) {
        Other("a MATLAB file")
    } else if is_zip(head) {
        Other("a zip file, such as a spreadsheet, an .npz file or a sigrok session")
    } else if is_gzip(head) && !repeats_itself(head) {
        Other("a gzip file")
    } else if is_riff && (has(8, b"AVI LIST") || has(8, b"WEBPVP8")) && !repeats_itself(head) {
        Other("a RIFF file with pictures")
    } else {
        return None;
    })
}

fn is_name_letter(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b" _".contains(byte)
}

fn is_tar(head: &[u8]) -> bool {
    let Some(block) = head.get(..512).filter(|block| &block[257..262] == b"ustar") else {
        return false;
    };
    let mut header = tar::Header::from_byte_slice(block).clone();
    let stated = header.cksum().ok();
    header.set_cksum();
    stated == header.cksum().ok()
}

/// The first member has a known method of compression and a name without control characters.
fn is_zip(head: &[u8]) -> bool {
    let Some((header, rest)) = head.split_first_chunk::<30>() else { return false };
    let field = |offset: usize| u16::from_le_bytes([header[offset], header[offset + 1]]);
    let name = rest.get(..field(26).into()).filter(|name| (1..1024).contains(&name.len()));
    header.starts_with(b"PK\x03\x04")
        && header[4] < 100
        && matches!(field(8), 0 | 8 | 9 | 12 | 14 | 93 | 95 | 99)
        && name.is_some_and(|name| !name.iter().any(u8::is_ascii_control))
}

/// RFC 1952: reserved flags are clear, and the level and the system have known values.
fn is_gzip(head: &[u8]) -> bool {
    head.len() >= 20
        && matches!(head, [0x1f, 0x8b, 8, 0..0x20, _, _, _, _, 0 | 2 | 4, 0..=19 | 255, ..])
}

/// Whether nine bits in ten equal the bit a fixed distance before, as under the cycling rules.
/// Compressed data never does that.
fn repeats_itself(head: &[u8]) -> bool {
    let head = &head[..head.len().min(2048)];
    (2..4 * head.len()).any(|lag| {
        let later = head[lag / 8..].windows(2);
        let later =
            later.map(|pair| (u16::from_be_bytes([pair[0], pair[1]]) << (lag % 8) >> 8) as u8);
        let bit_count = 8 * later.len() as u32;
        10 * later.zip(head).map(|(a, b)| (a ^ b).count_ones()).sum::<u32>() <= bit_count
    })
}
