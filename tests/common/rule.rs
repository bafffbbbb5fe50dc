//! The successor rules on a byte array, as the paper states them. Every fast path is tested against
//! this, and the benchmarks use it as their first baseline.

#[path = "balanced.rs"]
pub mod balanced;

use balanced::Balanced;
use crseq::Rule;

/// The polynomials of the standard patterns.
pub const STANDARD: [(u32, &str); 10] = [
    (7, "x^7+x^6+1"),
    (9, "x^9+x^5+1"),
    (11, "x^11+x^9+1"),
    (13, "x^13+x^12+x^2+x+1"),
    (15, "x^15+x^14+1"),
    (20, "x^20+x^3+1"),
    (23, "x^23+x^18+1"),
    (29, "x^29+x^27+1"),
    (31, "x^31+x^28+1"),
    (58, "x^58+x^39+1"),
];

pub fn standard(order: u32) -> Option<&'static str> {
    STANDARD.iter().find(|row| row.0 == order).map(|row| row.1)
}

/// The default polynomials of the other orders.
const OTHERS: &str = "
    x^3+x^2+1 x^4+x^3+1 x^5+x^3+1 x^6+x^5+1 x^8+x^6+x^5+x^4+1 x^10+x^7+1 x^12+x^6+x^4+x+1
    x^14+x^5+x^3+x+1 x^16+x^15+x^13+x^4+1 x^17+x^14+1 x^18+x^11+1 x^19+x^6+x^2+x+1 x^21+x^19+1
    x^22+x^21+1 x^24+x^23+x^22+x^17+1 x^25+x^22+1 x^26+x^6+x^2+x+1 x^27+x^5+x^2+x+1 x^28+x^25+1
    x^30+x^6+x^4+x+1 x^32+x^22+x^2+x+1 x^33+x^20+1 x^34+x^27+x^2+x+1 x^35+x^33+1 x^36+x^25+1
    x^37+x^5+x^4+x^3+x^2+x+1 x^38+x^6+x^5+x+1 x^39+x^35+1 x^40+x^38+x^21+x^19+1 x^41+x^38+1
    x^42+x^41+x^20+x^19+1 x^43+x^42+x^38+x^37+1 x^44+x^43+x^18+x^17+1 x^45+x^44+x^42+x^41+1
    x^46+x^45+x^26+x^25+1 x^47+x^42+1 x^48+x^47+x^21+x^20+1 x^49+x^40+1 x^50+x^49+x^24+x^23+1
    x^51+x^50+x^36+x^35+1 x^52+x^49+1 x^53+x^52+x^38+x^37+1 x^54+x^53+x^18+x^17+1 x^55+x^31+1
    x^56+x^55+x^35+x^34+1 x^57+x^50+1 x^59+x^58+x^38+x^37+1 x^60+x^59+1 x^61+x^60+x^46+x^45+1
    x^62+x^61+x^6+x^5+1 x^63+x^62+1";

pub fn default_polynomial(order: u32) -> Option<&'static str> {
    let has_order = |text: &&str| text.starts_with(&format!("x^{order}+"));
    standard(order).or_else(|| OTHERS.split_whitespace().find(has_order))
}

pub struct Reference {
    rule: Rule,
    /// One byte for each bit.
    join: Vec<u8>,
    pub window: Vec<u8>,
    scratch: Vec<u8>,
    balanced: Option<Balanced>,
    /// The exponents of a polynomial, but for its degree and 0.
    lags: Vec<usize>,
}

/// Whether no rotation of `word` is less than it, in one pass.
fn is_necklace(word: &[u8]) -> bool {
    let mut period = 1;
    for i in 1..word.len() {
        if word[i] < word[i - period] {
            return false;
        }
        if word[i] > word[i - period] {
            period = i + 1;
        }
    }
    word.len() % period == 0
}

impl Reference {
    /// At position 0.
    pub fn new(order: u32, rule: Rule, join: Option<&str>) -> Self {
        let (n, half) = (order as usize, order as usize / 2);
        if rule == Rule::Prbs {
            let terms = join.or(default_polynomial(order)).unwrap().split('+').skip(1);
            let lags = terms.filter_map(|term| term.strip_prefix('x'));
            let lags =
                lags.map(|rest| rest.strip_prefix('^').map_or(1, |lag| lag.parse().unwrap()));
            return Self { rule, lags: lags.collect(), ..Self::new(order, Rule::Plain, None) };
        }
        let default = "0".repeat(half) + &"1".repeat(half);
        let join: Vec<u8> = join.unwrap_or(&default).bytes().map(|digit| digit - b'0').collect();
        let balanced = (rule == Rule::Balanced).then(|| Balanced::new(n));
        let (window, scratch, lags) = (vec![1; n], vec![0; n], Vec::new());
        let mut reference = Self { rule, join, window, scratch, balanced, lags };
        if rule != Rule::Plain {
            reference.window[..n - 1].copy_from_slice(&reference.join);
            reference.take(half);
        }
        reference
    }

    fn flips(&mut self) -> bool {
        if let Some(balanced) = &self.balanced {
            return balanced.next_bit(&self.window, &self.join) != self.window[0];
        } else if self.rule == Rule::Prbs {
            let earlier = self.lags.iter().map(|lag| self.window[self.window.len() - lag]);
            return earlier.sum::<u8>() % 2 == 1;
        }
        let (tail, half) = (&self.window[1..], self.window.len() / 2);
        let weight: usize = tail.iter().map(|&bit| usize::from(bit)).sum();
        let mirrored = match self.rule {
            Rule::Plain => true,
            _ if weight == half => return tail == self.join,
            Rule::Pcr3 => weight > half,
            _ => weight < half,
        };
        // PCR4 tests a zero and then the tail. The others test the tail and then a one.
        let start = usize::from(self.rule == Rule::Pcr4);
        (self.scratch[0], self.scratch[tail.len()]) = (0, 1);
        let place = &mut self.scratch[start..][..tail.len()];
        if mirrored {
            place.iter_mut().zip(tail.iter().rev()).for_each(|(to, from)| *to = 1 - from);
        } else {
            place.copy_from_slice(tail);
        }
        is_necklace(&self.scratch)
    }

    pub fn next_bit(&mut self) -> u8 {
        let (first, last) = (self.window[0], self.window.len() - 1);
        let flip = u8::from(self.flips());
        self.window.copy_within(1.., 0);
        self.window[last] = first ^ flip;
        first
    }

    pub fn take(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.next_bit()).collect()
    }
}
