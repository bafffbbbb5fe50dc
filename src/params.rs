//! Order, rule and join, validated once, and what each rule can do.

use crate::{
    Error,
    bits::{self, MAX_WORD_ORDER},
    polynomial::Polynomial,
};
use core::{fmt, ops::RangeInclusive};

/// The largest order of any rule.
pub const MAX_ORDER: u32 = 4095;

/// Bytes that hold a window of any order.
pub(crate) const WINDOW_BYTES: usize = (MAX_ORDER as usize).div_ceil(8);

/// The successor rule, which decides the bit that follows each window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Theorem 2.6 of the paper. CR, for odd orders, and it seeks.
    #[default]
    Pcr3 = 0,
    /// Theorem 2.8 of the paper. CR, for odd orders.
    Pcr4 = 1,
    /// Lemma 2.3 of the paper. De Bruijn but not CR, for any order from 2. It has no join.
    Plain = 2,
    /// This project's own rule, whose sequences behave like noise on a link. CR, for odd orders
    /// from 9 to 63; the fastest rule, and it seeks.
    Balanced = 3,
    /// The pattern of a linear feedback shift register, as links have built in, for orders from 3
    /// to 63. It is neither CR nor de Bruijn: its period lacks the window of all zeros. It takes a
    /// polynomial in place of a join, seeks at every order, and locates up to order 32.
    Prbs = 4,
}

/// What the rest of the library knows about a rule.
struct Facts {
    name: &'static str,
    /// A CR rule has a join, and only the odd ones among its orders.
    is_cr: bool,
    orders: RangeInclusive<u32>,
    /// For an order outside those, and for an even one.
    order_errors: [Error; 2],
    max_order_with_positions: u32,
    /// Positions take a walk through the period.
    walks: bool,
    /// Above this order, a locate takes tens of KiB of stack.
    max_order_with_small_stack: usize,
    /// What a lock takes at the lowest orders, in bits.
    least_lock_evidence: usize,
}

impl Rule {
    /// By their numbers.
    const ALL: [Self; 5] = [Self::Pcr3, Self::Pcr4, Self::Plain, Self::Balanced, Self::Prbs];

    const fn facts(self) -> Facts {
        const PCR3: Facts = Facts {
            name: "pcr3",
            is_cr: true,
            orders: 2..=MAX_ORDER,
            order_errors: [Error::OrderOutOfRange, Error::EvenOrder],
            max_order_with_positions: MAX_WORD_ORDER as u32,
            walks: false,
            max_order_with_small_stack: 31,
            least_lock_evidence: 64,
        };
        match self {
            Self::Pcr3 => PCR3,
            Self::Pcr4 => Facts { name: "pcr4", max_order_with_positions: 31, walks: true, ..PCR3 },
            Self::Plain => Facts { name: "plain", is_cr: false, ..PCR3 },
            Self::Balanced => Facts {
                name: "balanced",
                orders: 9..=MAX_WORD_ORDER as u32,
                order_errors: [Error::BalancedOrder; 2],
                least_lock_evidence: 72,
                max_order_with_small_stack: MAX_WORD_ORDER,
                ..PCR3
            },
            Self::Prbs => Facts {
                name: "prbs",
                is_cr: false,
                orders: 3..=MAX_WORD_ORDER as u32,
                order_errors: [Error::PrbsOrder; 2],
                max_order_with_positions: 32,
                least_lock_evidence: 72,
                max_order_with_small_stack: MAX_WORD_ORDER,
                ..PCR3
            },
        }
    }

    /// Whether this build has the rule. Firmware has only those that `CRSEQ_RULES` names, if set.
    #[inline(always)]
    pub(crate) const fn is_built(self) -> bool {
        const BUILT: u32 = match option_env!("CRSEQ_RULES") {
            Some(names) if !cfg!(feature = "std") && !names.is_empty() => {
                Rule::set_of(names.as_bytes())
            }
            _ => u32::MAX,
        };
        (BUILT >> self as u32) & 1 == 1
    }

    /// One bit for each rule in a list of names with commas between them.
    const fn set_of(names: &[u8]) -> u32 {
        let mut number = 0;
        while number < Self::ALL.len() {
            let (name, mut same) = (Self::ALL[number].name().as_bytes(), 0);
            while same < name.len() && same < names.len() && name[same] == names[same] {
                same += 1;
            }
            match names.split_at(same).1 {
                [] if same == name.len() => return 1 << number,
                [b',', rest @ ..] if same == name.len() => {
                    return (1 << number) | Self::set_of(rest);
                }
                _ => number += 1,
            }
        }
        panic!("CRSEQ_RULES must name rules with commas between them, as in balanced,pcr3")
    }

    /// Every rule, in the order of their numbers.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter()
    }

    /// The name in lower case, as the command and the bindings spell it.
    pub const fn name(self) -> &'static str {
        self.facts().name
    }

    /// Whether the complement of each of its sequences equals the reverse. Such a rule takes a join.
    pub const fn is_cr(self) -> bool {
        self.facts().is_cr
    }

    /// Whether the rule has sequences of this order.
    pub fn has_order(self, order: u32) -> bool {
        checked_order(order, self).is_ok()
    }

    /// Whether a generator of this order can seek, tell and locate.
    pub fn has_positions(self, order: u32) -> bool {
        self.has_order(order) && order <= self.facts().max_order_with_positions
    }

    /// Whether it can do so without a walk through the period. A checker's position and slip sizes
    /// need that.
    pub fn has_quick_positions(self, order: u32) -> bool {
        self.has_positions(order) && !self.facts().walks
    }

    /// Whether it can at least seek without such a walk, as every PRBS can. Parallel fills need that.
    pub fn has_quick_seek(self, order: u32) -> bool {
        self.has_order(order) && order <= MAX_WORD_ORDER as u32 && !self.facts().walks
    }

    /// The bits in a row that must obey the rule before a checker takes them for the pattern.
    pub(crate) fn lock_evidence(self, order: usize) -> usize {
        (8 * order).max(self.facts().least_lock_evidence)
    }

    /// Whether a call that callers do not expect to locate can afford to.
    pub(crate) const fn locates_on_a_small_stack(self, order: usize) -> bool {
        order <= self.facts().max_order_with_small_stack
    }

    /// A checker of this order locks within this many clean bits.
    pub fn bits_to_lock(self, order: u32) -> u64 {
        2 * self.lock_evidence(order.min(MAX_ORDER) as usize) as u64
    }
}

impl TryFrom<u32> for Rule {
    type Error = Error;

    fn try_from(number: u32) -> Result<Self, Error> {
        Self::all().find(|&rule| rule as u32 == number).ok_or(Error::UnknownRule)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Everything that decides which bits come out.
#[derive(Clone)]
pub(crate) struct Params {
    pub order: usize,
    pub rule: Rule,
    /// Packed MSB first and padded with zeros; all zeros unless the rule is CR.
    pub join: [u8; WINDOW_BYTES],
    /// Zero under any rule but PRBS.
    pub polynomial: Polynomial,
}

impl Params {
    pub const BLANK: Self =
        Self { order: 0, rule: Rule::Pcr3, join: [0; WINDOW_BYTES], polynomial: Polynomial(0) };

    pub fn new(order: u32, rule: Rule, join: Option<&[u8]>) -> Result<Self, Error> {
        if !rule.is_built() {
            return Err(Error::RuleNotBuilt);
        }
        let order = checked_order(order, rule)?;
        let mut params = Self { order, rule, ..Self::BLANK };
        match (rule.is_cr(), join) {
            _ if params.is_prbs() => params.polynomial = Polynomial::new(order, join)?,
            (false, None | Some([])) => {}
            (false, Some(_)) => return Err(Error::JoinWithPlain),
            (true, None) => (order / 2..order - 1).for_each(|i| bits::toggle(&mut params.join, i)),
            (true, Some(join)) => {
                check_join(order, join)?;
                let ones = (0..join.len()).filter(|&i| join[i] == b'1');
                ones.for_each(|i| bits::toggle(&mut params.join, i));
            }
        }
        Ok(params)
    }

    /// The rule. A match on this leaves out the code of the rules that the build lacks.
    #[inline(always)]
    pub fn built_rule(&self) -> Rule {
        // With one test for all rules, the optimiser can keep the arms that it excludes.
        match self.rule {
            Rule::Pcr3 if Rule::Pcr3.is_built() => Rule::Pcr3,
            Rule::Pcr4 if Rule::Pcr4.is_built() => Rule::Pcr4,
            Rule::Plain if Rule::Plain.is_built() => Rule::Plain,
            Rule::Balanced if Rule::Balanced.is_built() => Rule::Balanced,
            Rule::Prbs if Rule::Prbs.is_built() => Rule::Prbs,
            Rule::Pcr3 | Rule::Pcr4 | Rule::Plain | Rule::Balanced | Rule::Prbs => unreachable!(),
        }
    }

    #[inline(always)]
    pub fn is_prbs(&self) -> bool {
        Rule::Prbs.is_built() && self.rule == Rule::Prbs
    }

    /// Refuses a sequence in which a window cannot be located.
    pub fn check_locate(&self) -> Result<(), Error> {
        if self.rule.has_positions(self.order as u32) { Ok(()) } else { Err(Error::PositionLimit) }
    }

    /// Refuses the window that starts `word` if the sequence lacks it.
    pub fn check_window(&self, word: u64) -> Result<(), Error> {
        let is_missing = self.is_prbs() && word & bits::top(self.order) == 0;
        if is_missing { Err(Error::ZeroWindow) } else { Ok(()) }
    }

    /// The join or the polynomial as text, if the rule has either.
    pub fn join_text(&self) -> Option<JoinText<'_>> {
        (self.rule.is_cr() || self.is_prbs()).then_some(JoinText(self))
    }
}

pub(crate) struct JoinText<'a>(&'a Params);

impl JoinText<'_> {
    pub fn spell(&self, put: &mut dyn FnMut(u8)) {
        if self.0.is_prbs() {
            return self.0.polynomial.spell(put);
        }
        (0..self.0.order - 1).for_each(|i| put(b'0' + u8::from(bits::get(&self.0.join, i))));
    }
}

impl fmt::Display for JoinText<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.spell(&mut |character| {
            result = result.and_then(|()| fmt::Write::write_char(formatter, character.into()))
        });
        result
    }
}

pub(crate) fn checked_order(order: u32, rule: Rule) -> Result<usize, Error> {
    let Facts { orders, order_errors: [out_of_range, even], .. } = rule.facts();
    if !orders.contains(&order) {
        Err(out_of_range)
    } else if order % 2 == 0 && rule.is_cr() {
        Err(even)
    } else {
        Ok(order as usize)
    }
}

/// Accepts `order - 1` characters '0' or '1' that equal their complement-reverse.
pub(crate) fn check_join(order: usize, join: &[u8]) -> Result<(), Error> {
    if join.iter().any(|character| !matches!(character, b'0' | b'1')) {
        Err(Error::JoinCharacter)
    } else if join.len() != order - 1 {
        Err(Error::JoinLength)
    } else if join.iter().zip(join.iter().rev()).any(|(left, right)| left == right) {
        Err(Error::JoinNotCr)
    } else {
        Ok(())
    }
}

/// Writes join number `index` into `buffer`, which needs `order - 1` bytes, and returns it.
///
/// The first half of the join is `index` in binary. An order has `2^((order - 1) / 2)` joins, and
/// number 0 is the default.
///
/// ```
/// assert_eq!(crseq::join_from_index(7, 1, &mut [0; 6]), Ok("001011"));
/// ```
pub fn join_from_index(order: u32, index: u64, buffer: &mut [u8]) -> Result<&str, Error> {
    let half = checked_order(order, Rule::Pcr3)? / 2;
    let from_bit = |bit: usize| index.checked_shr(bit as u32).unwrap_or(0);
    if from_bit(half) != 0 {
        return Err(Error::JoinIndex);
    }
    let join = buffer.get_mut(..2 * half).ok_or(Error::BufferTooSmall)?;
    for bit in 0..half {
        let value = from_bit(bit) as u8 & 1;
        join[half - 1 - bit] = b'0' + value;
        join[half + bit] = b'1' - value;
    }
    core::str::from_utf8(join).map_err(|_| Error::Internal)
}
