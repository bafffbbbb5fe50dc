//! A sequence, and the arguments that choose it.

use std::fmt;

use anyhow::{Result, anyhow, bail, ensure};
use clap::Args;
use clap::builder::{PossibleValue, TypedValueParser};
use crseq::{Checker, Error, Generator, MAX_ORDER, Rule};

use crate::file_format;

#[derive(Args)]
pub struct Choice {
    /// The bits in a window, or a rule and its order, such as prbs31, balanced23 or pcr3-15
    #[arg(value_name = "ORDER", value_parser = parse_name)]
    name: Name,
    /// The successor rule; take balanced to test a link [default: pcr3]
    #[arg(long, ignore_case = true, value_parser = rule_parser())]
    rule: Option<Rule>,
    /// ORDER - 1 bits that are their own complement-reverse [default: zeros, then ones]
    #[arg(long, value_name = "BITS", conflicts_with = "polynomial")]
    join: Option<String>,
    /// That of a PRBS, such as x^7+x^6+1; implies --rule prbs [default: the order's own]
    #[arg(long, value_name = "TERMS")]
    polynomial: Option<String>,
}

#[derive(Clone, Copy)]
enum Name {
    Auto,
    Order(Option<Rule>, u32),
}

impl Choice {
    pub fn pattern(&self) -> Result<Pattern> {
        self.unless_auto()?.ok_or_else(|| anyhow!("only check takes auto; give an order or a name"))
    }

    pub fn unless_auto(&self) -> Result<Option<Pattern>> {
        let join = self.join.as_deref().or(self.polynomial.as_deref());
        let Name::Order(named, order) = self.name else {
            ensure!(
                self.rule.is_none() && join.is_none(),
                "auto finds the pattern itself; give an order with --rule, --join or --polynomial"
            );
            return Ok(None);
        };
        let implied = self.polynomial.as_ref().map(|_| Rule::Prbs);
        let rule = named.or(self.rule).or(implied).unwrap_or_default();
        if let Some(other) = self.rule.filter(|&other| other != rule) {
            bail!("{} names its rule, which is not {other}; leave out --rule", name(rule, order));
        }
        ensure!(
            implied.is_none() || rule == Rule::Prbs,
            "only a PRBS has a polynomial, and the rule is {rule}; leave out --polynomial"
        );
        ensure!(
            self.join.is_none() || rule != Rule::Prbs,
            "a PRBS has no join; leave out --join, or give --polynomial"
        );
        let serving = Rule::all().find(|other| other.has_order(order) && !rule.has_order(order));
        match (Pattern::new(order, rule, join), serving) {
            (Ok(pattern), _) => Ok(Some(Pattern { is_named: named.is_some(), ..pattern })),
            (Err(error), None) => Err(explain(error)),
            (Err(error), Some(other)) => {
                let cure = named.map_or(format!("--rule {other}"), |_| name(other, order));
                bail!("{error}; for order {order}, give {cure}")
            }
        }
    }
}

/// The error in the command's terms, with the flag that is at fault or is the cure.
pub fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::PositionLimit => anyhow!(
            "positions exist up to order 63, or 31 under PCR4, and a PRBS can seek at every order \
             but locate a window only up to 32; past that, save a window and resume with generate --window"
        ),
        Error::PolynomialSyntax | Error::PolynomialDegree | Error::PolynomialNotPrimitive => {
            anyhow!("--polynomial: {error}")
        }
        _ => anyhow!("{error}"),
    }
}

#[derive(Clone)]
pub struct Pattern {
    pub order: u32,
    pub rule: Rule,
    /// The join if one was given, or a polynomial that is not the default.
    join: Option<String>,
    /// It was given by name, which `--rule` cannot change.
    is_named: bool,
}

impl Pattern {
    pub fn new(order: u32, rule: Rule, join: Option<&str>) -> Result<Self, Error> {
        let spell = |join| {
            Generator::new(order, rule, join).map(|made| made.join().map(|text| text.to_string()))
        };
        let spelled = spell(join)?;
        let is_default =
            join.is_none() || (rule == Rule::Prbs && spell(None) == Ok(spelled.clone()));
        Ok(Self { order, rule, join: spelled.filter(|_| !is_default), is_named: false })
    }

    pub fn generator(&self) -> Result<Generator, Error> {
        Generator::new(self.order, self.rule, self.join.as_deref())
    }

    pub fn checker(&self) -> Result<Checker, Error> {
        Checker::new(self.order, self.rule, self.join.as_deref())
    }

    /// This pattern, and those of its order under the other rules. A join stays if they take one.
    pub fn under_each_rule(&self) -> impl Iterator<Item = Self> {
        let others = Rule::all().filter(|&rule| rule != self.rule).filter_map(|rule| {
            let join = self.join.as_deref().filter(|_| rule.is_cr() && self.rule.is_cr());
            Self::new(self.order, rule, join).ok()
        });
        [self.clone()].into_iter().chain(others)
    }

    pub fn polynomial(&self) -> Option<String> {
        let generator = self.generator().ok().filter(|_| self.rule == Rule::Prbs)?;
        generator.join().map(|text| text.to_string())
    }

    /// Whether ITU-T O.150 has this pattern, and sends it inverted.
    pub fn is_inverted_in_o150(&self) -> bool {
        self.rule == Rule::Prbs && self.join.is_none() && matches!(self.order, 15 | 23 | 29 | 31)
    }

    /// What a file says that it holds.
    pub fn kind(&self) -> &'static str {
        if self.rule == Rule::Prbs { "PRBS test pattern" } else { "De Bruijn test pattern" }
    }

    /// The arguments in their short form.
    pub fn name(&self) -> String {
        name(self.rule, self.order) + &self.join_argument()
    }

    /// What to type differently to get `other`.
    pub fn changes_to(&self, other: &Self) -> Vec<String> {
        let mut changes = Vec::new();
        if self.is_named || self.rule == Rule::Prbs || other.rule == Rule::Prbs {
            changes.extend((other != self).then(|| other.name()));
        } else {
            changes.extend((other.order != self.order).then(|| format!("order {}", other.order)));
            changes.extend((other.rule != self.rule).then(|| format!("--rule {}", other.rule)));
        }
        let flag = self.join_flag();
        changes.extend(flag.filter(|_| flag != other.join_flag()).map(|flag| format!("no {flag}")));
        changes
    }

    fn join_flag(&self) -> Option<&'static str> {
        self.join.as_ref().map(|_| if self.rule == Rule::Prbs { "--polynomial" } else { "--join" })
    }

    fn join_argument(&self) -> String {
        let parts = self.join_flag().zip(self.join.as_ref());
        parts.map_or(String::new(), |(flag, join)| format!(" {flag} {join}"))
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        (self.order, self.rule, &self.join) == (other.order, other.rule, &other.join)
    }
}

/// The arguments as they would be typed.
impl fmt::Display for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} --rule {}{}", self.order, self.rule, self.join_argument())
    }
}

fn name(rule: Rule, order: u32) -> String {
    let hyphen = if rule.name().ends_with(char::is_numeric) { "-" } else { "" };
    format!("{rule}{hyphen}{order}")
}

/// No rule's name starts another's, so pcr331 can only be pcr3-31.
fn parse_name(text: &str) -> Result<Name, String> {
    let text = text.to_ascii_lowercase();
    let named = Rule::all().find_map(|rule| Some((rule, text.strip_prefix(rule.name())?)));
    let digits = named.map_or(&*text, |(_, rest)| rest.strip_prefix('-').unwrap_or(rest));
    match digits.parse() {
        Ok(order) => Ok(Name::Order(named.map(|(rule, _)| rule), order)),
        Err(_) if text == "auto" => Ok(Name::Auto),
        Err(_) => {
            let names: Vec<_> = Rule::all().map(|rule| name(rule, 31)).collect();
            Err(format!("give an order, or a rule and its order as in {}", names.join(", ")))
        }
    }
}

fn rule_parser() -> impl TypedValueParser<Value = Rule> {
    file_format::choice(
        Rule::all().map(|rule| (rule, PossibleValue::new(rule.name()).help(describe(rule)))),
    )
}

fn describe(rule: Rule) -> String {
    let orders = || (0..=MAX_ORDER).filter(|&order| rule.has_order(order));
    let (least, most) = (orders().next().unwrap_or(0), orders().next_back().unwrap_or(0));
    let kind = match rule {
        Rule::Prbs => "An LFSR's pattern, not de Bruijn, for any order",
        _ if rule.is_cr() => "CR, for odd orders",
        _ => "Not CR, for any order",
    };
    format!("{kind} from {least} to {most}")
}
