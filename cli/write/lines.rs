//! The formats that are lines of digits: text, hex, .ptrn, and one memory word to a line.
//!
//! Each byte is spelt, and the digits are then copied into blank lines, which serve every piece. In a
//! .coe file of 12-bit words, the bytes e8 1d 03 are spelt `e81d03`, and fill `e81,` and `d03;`.

use reader::{FileFormat, WordNote, reverse_words};

const HEX_LINE_BITS: usize = 256;
const PTRN_LINE_BITS: usize = 128;
const AFTER_ADDRESS: &str = " : ";
/// The longest spelling of a byte: a line for each bit.
const BLOCK: usize = 16;
type Spelling = [[u8; BLOCK]; 256];

pub struct Lines {
    format: FileFormat,
    /// The bits of the pattern in a line.
    pub width: usize,
    /// The characters of each byte, of which `spelt_size` count.
    spelling: Spelling,
    spelt_size: usize,
    lsb_first: bool,
    /// The lines of a word format, and how many of them are written.
    depth: u64,
    written: u64,
    padded: Vec<u8>,
    spelt: Vec<u8>,
    out: Vec<u8>,
}

impl Lines {
    pub fn new(format: FileFormat, note: WordNote, depth: u64) -> Self {
        let width = match format {
            FileFormat::Hex => HEX_LINE_BITS,
            FileFormat::Ptrn => PTRN_LINE_BITS,
            _ => note.width,
        };
        let spell = |byte: usize| match format {
            FileFormat::Text if width == 1 => {
                format!("{byte:08b}").chars().flat_map(|bit| [bit, '\n']).collect()
            }
            FileFormat::Text => format!("{byte:08b}"),
            FileFormat::Ptrn => format!("{byte:02x} "),
            _ => format!("{byte:02x}"),
        };
        let block = |byte| format!("{:BLOCK$}", spell(byte)).as_bytes().try_into();
        Self {
            format,
            width,
            spelling: std::array::from_fn(|byte| block(byte).expect("a byte fits a block")),
            spelt_size: spell(0).len(),
            lsb_first: note.lsb_first && format.has_words(),
            depth,
            written: 0,
            padded: Vec::new(),
            spelt: Vec::new(),
            out: Vec::new(),
        }
    }

    /// The characters that spell this many bits, and how many of them a line keeps.
    fn size_of(&self, bit_count: usize) -> (usize, usize) {
        let size = (bit_count * self.spelt_size).div_ceil(8);
        (size, size - usize::from(self.format == FileFormat::Ptrn || self.is_spelt_whole()))
    }

    /// Whether the table has the line ends too.
    fn is_spelt_whole(&self) -> bool {
        self.spelt_size == BLOCK
    }

    /// The characters before a line's digits, and those after them.
    fn frame(&self) -> (usize, &'static str) {
        let address_digits = (self.depth - 1).max(1).ilog2() as usize / 4 + 1;
        match self.format {
            FileFormat::Mif => (address_digits + AFTER_ADDRESS.len(), ";\n"),
            FileFormat::Coe => (0, ",\n"),
            _ => (0, "\n"),
        }
    }

    pub fn line_size(&self) -> usize {
        let (start, end) = self.frame();
        start + self.size_of(self.width).1 + end.len()
    }

    /// Every piece but the last is whole lines.
    pub fn encode(&mut self, packed: &mut [u8], bit_count: usize) -> &[u8] {
        let (width, line_count) = (self.width, bit_count.div_ceil(self.width));
        if self.lsb_first {
            reverse_words(packed, width, line_count);
        }
        let needs_zeros = self.format.has_words() && width % 4 != 0;
        if needs_zeros {
            pad_words(packed, width, line_count, &mut self.padded);
        }
        let (step, kept) = self.size_of(width);
        let packed = if needs_zeros { &self.padded } else { &*packed };
        self.spelt.resize((packed.len() * self.spelt_size).max(line_count * step), b' ');
        let spell = match self.spelt_size {
            2 => spell_hex,
            3 => spell::<2, 3>,
            8 => spell::<8, 8>,
            _ => spell::<BLOCK, BLOCK>,
        };
        spell(&self.spelling, packed, &mut self.spelt);
        if self.is_spelt_whole() {
            return &self.spelt[..line_count * step];
        }

        let ((start, end), line_size) = (self.frame(), self.line_size());
        // With a spare line, a column that starts within the first line still has all its rows.
        if self.out.len() <= line_count * line_size {
            let blank = format!("{AFTER_ADDRESS:>start$.start$}{:kept$}{end}", "");
            self.out = blank.repeat(line_count + 1).into();
        }
        copy_column(self.spelt.chunks_exact(step), kept, &mut self.out[start..], line_size);
        // The table has an address's last two digits, and the others change once in 256 lines.
        let mut line = 0;
        while start > 0 && line < line_count {
            let (address, size) = (self.written + line as u64, start - AFTER_ADDRESS.len());
            let (first, run) =
                (format!("{address:0size$x}"), &self.spelling[address as u8 as usize..]);
            let (out, low) = (&mut self.out[line * line_size..], size.min(2));
            copy_column(run.iter().map(|_| first.as_bytes()), size, out, line_size);
            let lows = run.iter().map(|text| &text[2 - low..]);
            copy_column(lows, low, &mut out[size - low..], line_size);
            line += run.len();
        }
        self.written += line_count as u64;

        let size = line_count * line_size - kept + self.size_of((bit_count - 1) % width + 1).1;
        self.out[size - 1] = b'\n';
        if self.format == FileFormat::Coe && self.written == self.depth {
            self.out[size - 2] = b';';
        }
        &self.out[..size]
    }
}

/// Copies `size` bytes of each text to the start of a line.
fn copy_column<'a>(
    texts: impl Iterator<Item = &'a [u8]>,
    size: usize,
    out: &mut [u8],
    step: usize,
) {
    /// Two copies of a fixed size, which may overlap, take no call.
    fn copy<const HALF: usize>((text, line): (&[u8], &mut [u8])) {
        line[..HALF].copy_from_slice(&text[..HALF]);
        line[text.len() - HALF..].copy_from_slice(&text[text.len() - HALF..]);
    }
    let lines = out.chunks_exact_mut(step);
    let rows = texts.zip(lines).map(|(text, line)| (&text[..size], &mut line[..size]));
    match size {
        1 => rows.for_each(copy::<1>),
        2..=4 => rows.for_each(copy::<2>),
        5..=8 => rows.for_each(copy::<4>),
        9..=16 => rows.for_each(copy::<8>),
        17..=32 => rows.for_each(copy::<16>),
        33..=64 => rows.for_each(copy::<32>),
        _ => rows.for_each(|(text, line)| line.copy_from_slice(text)),
    }
}

fn spell<const SIZE: usize, const STEP: usize>(table: &Spelling, packed: &[u8], spelt: &mut [u8]) {
    for (text, &byte) in spelt.chunks_exact_mut(STEP).zip(packed) {
        text[..SIZE].copy_from_slice(&table[usize::from(byte)][..SIZE]);
    }
}

/// As `spell::<2, 2>`, in a form that the compiler turns into vector code.
fn spell_hex(_: &Spelling, packed: &[u8], spelt: &mut [u8]) {
    for (text, &byte) in spelt.chunks_exact_mut(2).zip(packed) {
        let values = ((u16::from(byte) >> 4) | (u16::from(byte) << 8)) & 0x0f0f;
        // Adding 6 carries from the values that are letters.
        let gaps = (((values + 0x0606) >> 4) & 0x0101) * u16::from(b'a' - b'9' - 1);
        text.copy_from_slice(&(u16::from_le_bytes(*b"00") + values + gaps).to_le_bytes());
    }
}

/// Puts zeros before each word, to make whole hex digits of it.
fn pad_words(packed: &[u8], width: usize, word_count: usize, padded: &mut Vec<u8>) {
    /// With up to seven bits before it and three zeros, a part still fits a `u64`.
    const PART: usize = 48;
    let word_at = |byte: usize| match packed[byte..].first_chunk() {
        Some(bytes) => u64::from_be_bytes(*bytes),
        None => (0..).zip(&packed[byte..]).map(|(i, &byte)| u64::from(byte) << (56 - 8 * i)).sum(),
    };
    let zeros = width.wrapping_neg() % 4;
    padded.resize((word_count * (width + zeros)).div_ceil(8) + size_of::<u64>(), 0);
    // `held` has the latest bits written, and `to` counts them.
    let (mut held, mut from, mut to) = (0u64, 0, 0);
    for _ in 0..word_count {
        for done in (0..width).step_by(PART) {
            let size = PART.min(width - done);
            let added = size + if done == 0 { zeros } else { 0 };
            held = (held << added) | (word_at(from / 8) << (from % 8) >> (64 - size));
            padded[to / 8..][..8].copy_from_slice(&(held << (64 - to % 8 - added)).to_be_bytes());
            (from, to) = (from + size, to + added);
        }
    }
}

#[cfg(test)]
mod tests;
