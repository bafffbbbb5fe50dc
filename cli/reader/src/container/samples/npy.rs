//! NumPy's array files. The shorter of two axes counts the columns, and so do the fields of records.
//!
//! The header is a Python literal: `{'descr': '<f4', 'fortran_order': False, 'shape': (9,)}`.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use anyhow::{Context, Result, bail, ensure};

use super::frames::{Frames, MAX_CHANNELS};
use super::not_whole;
use super::number::{Kind, Number};
use crate::{Column, Job, bits::Sink};

const NPY: &str = "NumPy array file";
const MAX_HEADER_SIZE: u64 = 16 << 10;
const MAX_NESTING: usize = 32;
const MAX_FRAME_SIZE: usize = 1 << 20;

pub fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    let (header, start) = read_header(input)?;
    let entry = |key| header.chunks_exact(2).find(|pair| pair[0].word == key).map(|pair| &pair[1]);
    let [descr, order, shape] = ["descr", "fortran_order", "shape"].map(entry);
    let ((descr, order), mut axes) =
        descr.zip(order).zip(shape.and_then(Literal::lengths)).context(not_whole(NPY))?;
    let item =
        layout(descr).filter(|item| item.size > 0 && item.columns.iter().any(Number::is_readable));
    let item = item.context("the array holds no numbers that can be read; save plain ones")?;
    let size = product(&axes, item.size).context("the array has more than 2^64 bytes")?;
    axes.retain(|&length| length != 1 && size > 0);

    let (options, is_fortran) = (job.options, order.word == "True");
    let has_roles = options.is_gated() || options.time.is_some();
    let is_flat = options.column == Some(Column::All) && !has_roles;
    // The axes that count the columns, and whether each column lies in one piece.
    let (across, is_planar) = match axes[..] {
        [_, _, ..] if is_flat && is_fortran => (axes[1..].to_vec(), true),
        _ if is_flat || axes.len() < 2 => (Vec::new(), false),
        [rows, columns] => (vec![rows.min(columns)], (columns <= rows) == is_fortran),
        _ => refuse!([AllColumns], "the array has {} axes", axes.len()),
    };
    let (count, item_size) = (across.iter().product::<u64>(), item.size);
    let is_narrow = count * item_size as u64 <= MAX_FRAME_SIZE as u64;
    ensure!(is_narrow, "a record, or a row across an array's order, has at most 1 MiB");
    let frames = if count == 1 || is_flat {
        item
    } else {
        require!(count <= MAX_CHANNELS as u64, [AllColumns], "the array has {count} columns");
        require!(item.names.is_empty() || item.is_complex, [AllColumns], "the records have 2 axes");
        Frames::new(item.columns[0], count as usize, item.is_complex)
    };

    let mut planes;
    let source: &mut dyn Read = match job.path.filter(|path| path.is_file()) {
        _ if !is_planar => input,
        Some(path) => {
            // In the file the first axis counts fastest, and in a row the last.
            let (mut starts, mut stride) = (vec![start], size / count);
            for length in across {
                let along =
                    |start| (0..length).map(move |at| u64::saturating_add(start, at * stride));
                starts = starts.into_iter().flat_map(along).collect();
                stride *= length;
            }
            let (file, ready) = (File::open(path)?, io::Cursor::default());
            planes = Planes { file, starts, item_size, left: size / count, ready };
            &mut planes
        }
        None => bail!("the array's columns lie one after another; give a file, not a pipe"),
    };
    let mut data = source.take(size);
    frames.read(&mut data, job, sink)?;
    require!(data.limit() == 0, [Partial], "the array is cut short");
    require!(is_planar || input.read(&mut [0])? == 0, [Stop], "more follows the array");
    Ok(())
}

/// The keys and values in turn, and the place of the data.
fn read_header(input: &mut dyn Read) -> Result<(Vec<Literal>, u64)> {
    let (mut magic, mut size, mut bytes) = ([0; 8], [0; 4], Vec::new());
    let has_magic = input.read_exact(&mut magic).is_ok() && magic.starts_with(b"\x93NUMPY");
    let digits = if magic[6] == 1 { 2 } else { 4 };
    ensure!(has_magic && input.read_exact(&mut size[..digits]).is_ok(), not_whole(NPY));
    let size = u32::from_le_bytes(size).into();
    ensure!(size <= MAX_HEADER_SIZE, "the header of an array has at most {MAX_HEADER_SIZE} bytes");
    input.take(size).read_to_end(&mut bytes)?;
    // Before version 3, names are in Latin-1.
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect());
    let entries = Literal::list(&mut text.chars().skip_while(|&c| c != '{').skip(1), MAX_NESTING);
    Ok((entries.context(not_whole(NPY))?, 8 + digits as u64 + size))
}

/// A string, a number or a truth value, or else a tuple or a list.
#[derive(Default)]
struct Literal {
    word: String,
    items: Vec<Literal>,
}

impl Literal {
    /// The items up to the closing bracket.
    fn list(text: &mut dyn Iterator<Item = char>, depth: usize) -> Option<Vec<Self>> {
        let (mut items, mut item) = (Vec::new(), None::<Self>);
        loop {
            match text.next()? {
                ')' | ']' | '}' => return Some(items.into_iter().chain(item).collect()),
                ',' | ':' => items.extend(item.take()),
                '(' | '[' => {
                    item.insert(Self::default()).items = Self::list(text, depth.checked_sub(1)?)?
                }
                quote @ ('\'' | '"') => {
                    let word = &mut item.insert(Self::default()).word;
                    while let Some(next) = text.next().filter(|&next| next != quote) {
                        word.push(if next == '\\' { text.next()? } else { next });
                    }
                }
                next if next.is_whitespace() => {}
                next => item.get_or_insert_default().word.push(next),
            }
        }
    }

    /// Python 2 wrote `512L`.
    fn lengths(&self) -> Option<Vec<u64>> {
        let lengths = self.items.iter().map(|item| item.word.trim_end_matches('L').parse().ok());
        lengths.collect::<Option<_>>().filter(|_| self.word.is_empty())
    }
}

fn product(lengths: &[u64], size: usize) -> Option<u64> {
    lengths.iter().try_fold(size as u64, |product, &length| product.checked_mul(length))
}

/// Each field of a record is one column. None for Python's objects, which are pickled.
fn layout(descr: &Literal) -> Option<Frames> {
    if !descr.word.is_empty() {
        return plain_layout(&descr.word);
    }
    let mut record = Frames::default();
    for field in &descr.items {
        let [name, descr, shape @ ..] = &field.items[..] else { return None };
        let (inner, lengths) =
            (layout(descr)?, shape.first().map_or(Some(vec![]), Literal::lengths)?);
        let size = usize::try_from(product(&lengths, inner.size)?).ok()?;
        let number = match inner.columns[..] {
            [number] if size == inner.size || number.kind == Kind::Label => number,
            _ => Number::native(Kind::Compound, size),
        };
        // A title comes before the name, and padding has neither.
        let name = &name.items.last().unwrap_or(name).word;
        if !(name.is_empty() && number.kind == Kind::Label) {
            let offset = record.size.checked_add(number.offset)?;
            record.columns.push(Number { offset, ..number });
            record.names.push(name.clone());
        }
        record.size = record.size.checked_add(size)?;
    }
    Some(record)
}

/// From a code such as `<f4` or `<M8[ns]`.
fn plain_layout(code: &str) -> Option<Frames> {
    let (letter, size) = code.trim_start_matches(['<', '>', '|', '=']).split_at_checked(1)?;
    let size: usize =
        size.split('[').next()?.parse().ok().filter(|&size| size <= MAX_FRAME_SIZE)?;
    let (kind, size) = match letter {
        "b" if size == 1 => return Some(Frames::new(Number::native(Kind::Bit(0), 1), 1, false)),
        "i" => (Kind::Signed, size),
        "u" => (Kind::Unsigned, size),
        "f" => (Kind::Float, size),
        "c" => (Kind::Float, size / 2),
        "U" => (Kind::Label, 4 * size),
        "S" | "a" | "V" | "M" | "m" => (Kind::Label, size),
        _ => return None,
    };
    let other = Number::native(if kind == Kind::Label { kind } else { Kind::Compound }, size);
    let number = Number::new(kind, size, code.starts_with('>')).unwrap_or(other);
    Some(Frames::new(number, 1, letter == "c"))
}

/// Makes frames of columns that lie one after another in a file.
struct Planes {
    file: File,
    /// Where each column goes on, and the bytes that are left of it.
    starts: Vec<u64>,
    left: u64,
    item_size: usize,
    ready: io::Cursor<Vec<u8>>,
}

impl Read for Planes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.position() == self.ready.get_ref().len() as u64 {
            let (size, frame_size) = (self.item_size, self.starts.len() * self.item_size);
            let rows = (self.left / size as u64).min((MAX_FRAME_SIZE / frame_size) as u64) as usize;
            let (mut plane, mut frames) = (vec![0; rows * size], vec![0; rows * frame_size]);
            for (column, start) in self.starts.iter_mut().enumerate() {
                let read =
                    self.file.seek(SeekFrom::Start(*start)).and(self.file.read_exact(&mut plane));
                read.map_err(|_| io::Error::other(not_whole(NPY)))?;
                *start += plane.len() as u64;
                for (frame, item) in frames.chunks_mut(frame_size).zip(plane.chunks(size)) {
                    frame[column * size..][..size].copy_from_slice(item);
                }
            }
            (self.ready, self.left) = (io::Cursor::new(frames), self.left - plane.len() as u64);
        }
        self.ready.read(buffer)
    }
}
