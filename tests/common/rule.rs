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
            let terms = join.or(standard(order)).unwrap().split('+').skip(1);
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
