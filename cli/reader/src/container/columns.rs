//! Finds the columns, channels or signals that the options name. All containers go by these rules.

use anyhow::Result;

use super::part::{self, Indices};
use crate::{Column, Job, MAX_WIDTH, Options, Role, quoted};

/// `T` is what the container knows a column by.
#[derive(Default)]
pub struct Picks<T> {
    /// The highest first. Empty if the options pick none, or all.
    pub data: Vec<T>,
    /// For each of those, the part of it that is meant, if not all.
    pub parts: Vec<Option<Indices>>,
    pub time: Option<T>,
    pub clock: Option<T>,
    /// Each with the level at which the data counts.
    pub valid: Vec<(T, bool)>,
}

impl<T: Clone + PartialEq> Picks<T> {
    /// If other roles leave just one of `columns`, that is the data. `find` gets no list.
    pub fn find(
        options: &Options,
        columns: &[T],
        mut find: impl FnMut(&Column, Role) -> Result<T>,
    ) -> Result<Self> {
        let mut one = |column: &Column, role| match column {
            Column::Several(name, _) => find(&Column::Name(name.clone()), role),
            _ => find(column, role),
        };
        let mut pick = |column: &Column| {
            one(column, Role::Data).map(|whole| vec![(whole, None)]).or_else(|error| {
                let name = column.to_string();
                let Some((bus, [first, last])) = part::split(&name) else { return Err(error) };
                // A bus is a column for each wire, or else one column of words.
                let indices =
                    (0..=(first - last).abs()).map(|n| first + n * (last - first).signum());
                let wire = |index| Ok((one(&format!("{bus}[{index}]").into(), Role::Data)?, None));
                indices.map(wire).collect::<Result<_>>().or_else(|_| {
                    let whole = one(&bus.to_string().into(), Role::Data).map_err(|_| error)?;
                    Ok(vec![(whole, Some([first, last]))])
                })
            })
        };
        let chosen = options.column.as_ref().filter(|&column| *column != Column::All);
        let picked = match chosen.map(|column| (pick(column), column)) {
            None => Vec::new(),
            Some((Err(_), Column::Several(_, list))) => {
                require!(list.len() <= MAX_WIDTH, [], "a word has at most {MAX_WIDTH} bits");
                list.iter().map(pick).collect::<Result<Vec<_>>>()?.concat()
            }
            Some((found, _)) => found?,
        };
        let (data, parts) = picked.into_iter().unzip();
        let time = options.time.as_ref().map(|time| one(time, Role::Time)).transpose()?;
        let clock = options.clock.as_ref().map(|clock| one(clock, Role::Clock)).transpose()?;
        let valid = options.valid.iter();
        let valid = valid.map(|(column, level)| Ok((one(column, Role::Valid(*level))?, *level)));
        let mut picks = Self { data, parts, time, clock, valid: valid.collect::<Result<_>>()? };
        if picks.data.is_empty() && picks.others().next().is_some() {
            let is_free = |column: &&T| picks.others().all(|other| other != *column);
            picks.data = columns.iter().filter(is_free).cloned().collect();
            let is_all = options.column == Some(Column::All) && !picks.data.is_empty();
            require!(is_all || picks.data.len() == 1, [Pick(Role::Data)], "the data is unclear");
        }
        let cause = "the data is in the same column as the times, the clock or a valid signal";
        require!(!picks.others().any(|it| picks.data.contains(it)), [Check(Role::Data)], "{cause}");
        Ok(picks)
    }

    pub fn part(&self, index: usize) -> Option<Indices> {
        self.parts.get(index).copied().flatten()
    }

    pub fn has_parts(&self) -> bool {
        self.parts.iter().any(Option::is_some)
    }

    /// The columns that hold no data.
    pub fn others(&self) -> impl Iterator<Item = &T> {
        self.time.iter().chain(&self.clock).chain(self.valid.iter().map(|(column, _)| column))
    }

    /// Whether every valid signal is at its level. None if that hangs on one that is unknown.
    #[inline]
    pub fn is_valid(
        &self,
        mut level_of: impl FnMut(&T, Role) -> Result<Option<bool>>,
    ) -> Result<Option<bool>> {
        self.valid.iter().try_fold(Some(true), |all, (column, wanted)| {
            Ok(match level_of(column, Role::Valid(*wanted))? {
                Some(level) if level != *wanted => Some(false),
                None if all == Some(true) => None,
                _ => all,
            })
        })
    }
}

impl Picks<usize> {
    /// Notes which columns are read, and warns of a number that is another column's name.
    pub fn report(&self, names: &[String], job: &mut Job) {
        let shown = |&column: &usize| match names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} ({})", column + 1, quoted(name)),
            None => format!("column {}", column + 1),
        };
        if !self.data.is_empty() {
            let all: Vec<_> = self.data.iter().map(shown).collect();
            note!(job, "the data is {}", all.join(", "));
        }
        for (role, column) in wanted(job.options) {
            let &Column::Index(index) = column else { continue };
            let is_named = |name: &String| likeness(name, &column.to_string()) > FIRST_WORD;
            if let Some(other) = names.iter().position(is_named).filter(|&other| other != index) {
                let (read, other) = (shown(&index), other + 1);
                let cause = format!("{column} means {read}, but column {other} is named {column}");
                job.warn(problem!([ByName(role, index + 1)], "{cause}"));
            }
        }
    }
}

/// Every column that the options name, and every part of a list.
pub fn wanted(options: &Options) -> impl Iterator<Item = (Role, &Column)> {
    let parts = match &options.column {
        Some(Column::Several(_, parts)) => &parts[..],
        _ => &[],
    };
    let data = options.column.iter().chain(parts).map(|column| (Role::Data, column));
    data.chain(options.time.iter().map(|column| (Role::Time, column)))
        .chain(options.clock.iter().map(|column| (Role::Clock, column)))
        .chain(options.valid.iter().map(|(column, level)| (Role::Valid(*level), column)))
}

/// The names of those, and of the buses that they could be parts of.
pub fn wanted_names(options: &Options) -> impl Iterator<Item = Column> {
    let bus = |column: &Column| Some(part::split(&column.to_string())?.0.to_string().into());
    wanted(options).flat_map(move |(_, column)| [Some(column.clone()), bus(column)]).flatten()
}

/// The column whose label is most like the name, if any is like it at all.
pub fn named(labels: &[String], name: &str, role: Role) -> Result<Option<usize>> {
    let ranks: Vec<_> = labels.iter().map(|label| likeness(label, name)).collect();
    let best = ranks.iter().copied().max().unwrap_or(0).max(1);
    let found: Vec<_> = (0..labels.len()).filter(|&column| ranks[column] == best).collect();
    let numbers: Vec<_> = found.iter().take(8).map(|column| (column + 1).to_string()).collect();
    let (choices, count) = (format!("the number of one: {}", numbers.join(", ")), found.len());
    require!(count <= 1, [PickAmong(role, choices)], "{count} columns are named {}", quoted(name));
    Ok(found.first().copied())
}

/// The best `likeness` of a label that only starts with the name.
const FIRST_WORD: u8 = 2;

/// How well a label answers to a name, or 0. From best to worst, the name is the whole label, lacks
/// its range or unit, lacks some of its path too, or is its first word. The right case breaks a tie.
pub fn likeness(label: &str, name: &str) -> u8 {
    let plain = |text: &str| {
        text.replace([' ', '\'', '\\'], "").replace(['/', '|'], ".").trim_start_matches('.').into()
    };
    let first_word = label.trim_start().split([' ', '(', '[']).next().unwrap_or_default();
    let texts: [String; 4] = [name, label, without_suffix(label), first_word].map(plain);
    let class = |[name, whole, bare, first_word]: &[String; 4]| {
        let ends = |text: &str| text.strip_suffix(name).is_some_and(|path| path.ends_with('.'));
        let starts = first_word == name || ends(first_word);
        let fits = [starts, ends(whole) || ends(bare), bare == name, whole == name];
        fits.iter().rposition(|&fits| fits && !name.is_empty()).map(|class| 2 * class as u8 + 1)
    };
    let in_any_case = class(&texts.each_ref().map(|text| text.to_lowercase()));
    class(&texts).map(|rank| rank + 1).max(in_any_case).unwrap_or(0)
}

/// Without a range or a unit in brackets. The index of one wire belongs to its name.
fn without_suffix(label: &str) -> &str {
    let group =
        label.trim_end().strip_suffix([']', ')']).and_then(|rest| rest.rsplit_once(['[', '(']));
    group.filter(|(_, inside)| inside.parse::<u64>().is_err()).map_or(label, |(bare, _)| bare)
}
