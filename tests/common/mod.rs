//! What the test programs share. Bit strings here hold one bit to a byte.

#![allow(dead_code)]

pub mod rule;

use crseq::{Format, Generator, Rule};
use fastrand::Rng;
use rule::Reference;

pub const RULES: [Rule; 5] = [Rule::Pcr3, Rule::Pcr4, Rule::Plain, Rule::Balanced, Rule::Prbs];
pub const FORMATS: [Format; 8] = [
    Format::PackedMsb,
    Format::PackedLsb,
    Format::Byte,
    Format::Ascii,
    Format::NrzI8,
    Format::NrzI16,
    Format::NrzF32,
    Format::Pam4Gray,
];

/// One sequence.
#[derive(Clone, Debug)]
pub struct Spec {
    pub order: u32,
    pub rule: Rule,
    pub join: Option<String>,
}

impl Spec {
    /// With the default join. A PRBS that has no standard polynomial gets a sparse one.
    pub fn new(order: u32, rule: Rule) -> Self {
        if rule == Rule::Prbs && rule::standard(order).is_none() {
            return Self::prbs(order, 5, &mut Rng::with_seed(1));
        }
        Self { order, rule, join: None }
    }

    pub fn joined(order: u32, rule: Rule, join: &str) -> Self {
        Self { order, rule, join: Some(join.into()) }
    }

    /// With a random primitive polynomial of at most so many terms. Every order has one of five.
    pub fn prbs(order: u32, terms: usize, rng: &mut Rng) -> Self {
        let mut candidates = std::iter::repeat_with(|| {
            let mut lags: Vec<_> = (2..terms.min(2 * order as usize))
                .map(|_| rng.u32(1..order))
                .chain([order])
                .collect();
            lags.sort_by_key(|&lag| order - lag);
            lags.dedup();
            let text: String = lags.iter().map(|lag| format!("x^{lag}+")).collect();
            Self::joined(order, Rule::Prbs, &(text.replace("x^1+", "x+") + "1"))
        });
        candidates
            .find(|spec| Generator::new(order, Rule::Prbs, spec.join.as_deref()).is_ok())
            .unwrap()
    }

    /// With a random join or polynomial where the rule takes one.
    pub fn random(order: u32, rule: Rule, rng: &mut Rng) -> Self {
        if rule == Rule::Prbs {
            return match (rule::standard(order), rng.u8(..4)) {
                (Some(polynomial), 0 | 1) => Self::joined(order, rule, polynomial),
                (_, kind) => Self::prbs(order, if kind == 3 { 60 } else { 5 }, rng),
            };
        }
        let half = random_bits(order as usize / 2, rng);
        let join = (rule != Rule::Plain).then(|| text(&[half.clone(), cr(&half)].concat()));
        Self { order, rule, join }
    }

    pub fn n(&self) -> usize {
        self.order as usize
    }

    /// The bits in a period, up to order 63.
    pub fn period(&self) -> u64 {
        (1 << self.order) - u64::from(self.rule == Rule::Prbs)
    }

    pub fn has_window(&self, window: &[u8]) -> bool {
        self.rule != Rule::Prbs || window[..self.n()].contains(&1)
    }

    pub fn random_window(&self, rng: &mut Rng) -> Vec<u8> {
        let mut windows = std::iter::repeat_with(|| random_bits(self.n(), rng));
        windows.find(|window| self.has_window(window)).unwrap()
    }

    pub fn generator(&self) -> Generator {
        Generator::new(self.order, self.rule, self.join.as_deref()).unwrap()
    }

    pub fn generator_at(&self, window: &[u8]) -> Generator {
        let mut generator = self.generator();
        generator.set_window(&pack(window)).unwrap();
        generator
    }

    pub fn reference(&self) -> Reference {
        Reference::new(self.order, self.rule, self.join.as_deref())
    }

    pub fn reference_at(&self, window: &[u8]) -> Reference {
        let mut reference = self.reference();
        reference.window = window.to_vec();
        reference
    }

    /// The window `steps` before `window`. A flip depends only on the bits that two windows share.
    pub fn window_before(&self, window: &[u8], steps: usize) -> Vec<u8> {
        let (mut reference, mut window) = (self.reference(), window.to_vec());
        for _ in 0..steps {
            window.rotate_right(1);
            reference.window.clone_from(&window);
            reference.next_bit();
            window[0] = reference.window[self.n() - 1];
        }
        window
    }

    /// Windows where a generator changes its ways: the join, the constant words, periodic words,
    /// and words with long runs.
    pub fn edge_windows(&self, rng: &mut Rng) -> Vec<Vec<u8>> {
        let n = self.n();
        let mut windows = vec![vec![0; n], (0..n).map(|i| u8::from(i < n / 2)).collect()];
        windows.push((0..n).map(|i| (i % 2) as u8).collect());
        match &self.join {
            _ if self.rule == Rule::Prbs => {
                windows.push((0..n).map(|i| u8::from(i == 0)).collect())
            }
            join => windows.extend(join.iter().map(|join| [digits(join), vec![0]].concat())),
        }
        for period in (2..n).filter(|period| n % period == 0) {
            windows.push(random_bits(period, rng).repeat(n / period));
            windows.push((0..n).map(|i| u8::from(i % period == 0)).collect());
        }
        windows.push((0..n).map(|_| u8::from(rng.u8(..8) == 0)).collect());
        let mirrors: Vec<_> = windows.iter().map(|window| cr(window)).collect();
        [windows, mirrors].concat().into_iter().filter(|window| self.has_window(window)).collect()
    }
}

/// Each of the orders under each rule that takes it.
pub fn orders_and_rules(orders: impl IntoIterator<Item = u32>) -> Vec<(u32, Rule)> {
    let all = orders.into_iter().flat_map(|order| RULES.map(|rule| (order, rule)));
    all.filter(|&(order, rule)| rule.has_order(order)).collect()
}

pub fn random_bits(count: usize, rng: &mut Rng) -> Vec<u8> {
    (0..count).map(|_| u8::from(rng.bool())).collect()
}

pub fn cr(bits: &[u8]) -> Vec<u8> {
    bits.iter().rev().map(|bit| 1 - bit).collect()
}

pub fn digits(text: &str) -> Vec<u8> {
    text.bytes().map(|digit| digit - b'0').collect()
}

pub fn text(bits: &[u8]) -> String {
    bits.iter().map(|&bit| char::from(b'0' + bit)).collect()
}

pub fn pack(bits: &[u8]) -> Vec<u8> {
    let byte = |eight: &[u8]| eight.iter().enumerate().map(|(i, bit)| bit << (7 - i)).sum();
    bits.chunks(8).map(byte).collect()
}

/// The samples of `bits`, made without the library.
pub fn encode(format: Format, bits: &[u8]) -> Vec<u8> {
    let levels = bits.iter().map(|&bit| 2 * bit as i8 - 1);
    match format {
        Format::PackedMsb => pack(bits),
        Format::PackedLsb => pack(bits).into_iter().map(u8::reverse_bits).collect(),
        Format::Byte => bits.to_vec(),
        Format::Ascii => text(bits).into_bytes(),
        Format::NrzI8 => levels.flat_map(i8::to_ne_bytes).collect(),
        Format::NrzI16 => levels.map(i16::from).flat_map(i16::to_ne_bytes).collect(),
        Format::NrzF32 => levels.map(f32::from).flat_map(f32::to_ne_bytes).collect(),
        Format::Pam4Gray => {
            bits.chunks(2).map(|b| [0, 1, 3, 2][usize::from(2 * b[0] + b[1])]).collect()
        }
        _ => panic!("no encoding of {format:?} in the tests"),
    }
}

pub fn take(generator: &mut Generator, count: usize) -> Vec<u8> {
    let mut bits = vec![0; count];
    generator.fill_as(Format::Byte, count, &mut bits).unwrap();
    bits
}

pub fn window_of(generator: &Generator) -> Vec<u8> {
    let mut window = vec![0xff; generator.order().div_ceil(8) as usize];
    generator.window(&mut window).unwrap();
    window
}

/// As `assert_eq!`, but it names the first difference in place of printing both.
#[track_caller]
pub fn assert_same(actual: &[u8], expected: &[u8], context: impl std::fmt::Debug) {
    assert_eq!(actual.len(), expected.len(), "{context:?}");
    let difference = actual.iter().zip(expected).position(|(left, right)| left != right);
    assert_eq!(difference, None, "first difference, in {context:?}");
}

/// The seed, which a long search for failures can vary through the environment.
pub fn seeded(seed: u64) -> Rng {
    let offset = std::env::var("CRSEQ_TEST_SEED").map_or(0, |text| text.parse::<u64>().unwrap());
    Rng::with_seed(seed + 1000 * offset)
}
