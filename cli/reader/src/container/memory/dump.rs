//! A simulator's memory file: words, with addresses as `@1f` for `$readmemh` or as `31:` in a listing.

use anyhow::{Context, Result};

use super::image::Image;
use crate::bits::{Sink, Words};
use crate::{quoted, text::value::integer};

pub struct Dump {
    words: Words,
    image: Image,
    address: u64,
    label_radix: u32,
    /// The last label.
    label: Option<u64>,
}

impl Dump {
    pub fn new(radix: u32, label_radix: u32, has_addresses: bool, sink: &Sink) -> Self {
        let (words, image) = (Words::new(radix, sink), Image::new(has_addresses, false));
        Self { words, image, address: 0, label_radix, label: None }
    }

    pub fn finish(mut self, outcome: Result<()>, sink: &mut Sink) -> Result<()> {
        self.image.finish(outcome, None, sink)
    }

    #[inline]
    pub fn push(&mut self, word: &[u8], sink: &mut Sink) -> Result<()> {
        match word {
            [b'@', address @ ..] => self.address = parse_address(address, 16)?,
            [label @ .., b':'] => {
                let label = parse_address(label, self.label_radix)?;
                require!(
                    self.label.is_none_or(|last| label >= last || self.address == last + 1),
                    [],
                    "the addresses count down, so the order of the words in a line is unclear; \
                     save one word to a line"
                );
                (self.address, self.label) = (label, Some(label));
            }
            _ => {
                let limbs = self.words.parse(word, sink)?;
                self.image.store(self.address, limbs, sink)?;
                self.address += 1;
            }
        }
        Ok(())
    }
}

fn parse_address(text: &[u8], radix: u32) -> Result<u64> {
    let address = integer(text, radix).and_then(|address| u64::try_from(address).ok());
    address.filter(|&address| address < 1 << 63).with_context(|| {
        problem!([Correct, Stop], "{} is not an address in radix {radix}", quoted(text))
    })
}
