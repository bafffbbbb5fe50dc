//! Finds the signals that the options name, in bounded memory however many variables there are.
//!
//! A signal is one variable, or the parts of a bus: `data[7:2]`, `data[1]` and `data[0]` are `data`.
//! Several may share a name, as a register and its port do. They are twins, and must agree.

use anyhow::{Result, ensure};

use super::header::{self, Header, Kind, Variable};
use super::{values::Values, words::Words};
use crate::container::columns::{Picks, likeness, wanted, wanted_names};
use crate::container::part::{self, Indices};
use crate::format::MAX_WIDTH;
use crate::{Column, Options, Role, quoted};

const MAX_SIGNALS: usize = 64;
const MAX_PARTS: usize = 2 * MAX_WIDTH;

/// The highest part first.
pub type Signal = Vec<Variable>;

/// Reads the header. Twins get their places among the values.
pub fn choose(words: &mut Words, options: &Options) -> Result<(Header, Picks<Signal>, Values)> {
    let searches = wanted_names(options).map(|it| (it.clone(), it.to_string(), 1, Vec::new()));
    let (mut searches, mut first, mut index) = (Vec::from_iter(searches), Vec::<Signal>::new(), 0);
    let header = header::read(words, |variable| {
        for (column, name, best, found) in &mut searches {
            // A name counts before a number.
            let rank = (2 * rank(&variable, name)).max(u8::from(*column == Column::Index(index)));
            if rank > *best {
                (*best, *found) = (rank, Vec::new());
            }
            // Wires of one bus may be tied together.
            let is_same = |known: &Variable| {
                *known == variable && (known.path == variable.path || !is_wire(known))
            };
            if rank == *best && found.len() < MAX_PARTS && !found.iter().any(is_same) {
                found.push(variable.clone());
            }
        }
        index += 1;
        if first.len() < MAX_SIGNALS && first.iter().all(|known| known[0] != variable) {
            first.push(vec![variable]);
        }
    })?;
    require!(!first.is_empty(), [], "the VCD file declares no signals");
    let is_clear = match &options.column {
        None => first.len() <= wanted(options).count() + 1,
        Some(column) => *column != Column::All || first.len() < MAX_SIGNALS,
    };
    require!(is_clear, [PickAmong(Role::Data, list(&first))], "there are several signals");
    let mut values = Values::default();
    let mut picks = Picks::find(options, &first, |column, role| {
        let mut search = |name: &str| {
            let search = searches.iter_mut().find(|search| search.1 == name);
            search.map_or(Ok(Vec::new()), |search| join(&mut search.3))
        };
        let mut found = search(&column.to_string())?;
        if let Some((bus, indices)) = part::split(&column.to_string()).filter(|_| found.is_empty())
        {
            found = search(bus)?.iter().map(|bus| part_of(bus, indices)).collect::<Result<_>>()?;
        }
        let name = quoted(column.to_string());
        require!(!found.is_empty(), [PickAmong(role, list(&first))], "no signal is named {name}");
        let size = width(&found[0]);
        ensure!((1..=MAX_WIDTH).contains(&size), "a bus has 1 to {MAX_WIDTH} bits");
        let problem = problem!([PickAmong(role, list(&found))], "signals named {name} differ");
        for twin in &found[1..] {
            ensure!(found.len() < MAX_SIGNALS && width(twin) == size, problem);
            let places = [values.place(&found[0]), values.place(twin)];
            values.twins.push((places, problem.clone()));
        }
        Ok(found[0].clone())
    })?;
    require!(!picks.has_parts(), [Check(Role::Data)], "the bus has no such bits");
    if let Some(signal) = picks.others().find(|signal| width(signal) != 1) {
        refuse!([], "{:?} is not one bit, as a clock or a valid signal is", signal[0].path);
    }
    let data = if picks.data.is_empty() { first.concat() } else { picks.data.concat() };
    require!((1..=MAX_WIDTH).contains(&width(&data)), [], "a bus has 1 to {MAX_WIDTH} bits");
    let is_word = data.len() == 1 || data.iter().all(|part| part.kind != Kind::Real);
    require!(is_word, [Check(Role::Data)], "a real is no part of a word");
    picks.data = vec![data];
    Ok((header, picks, values))
}

fn rank(variable: &Variable, name: &str) -> u8 {
    // Most paths fail this quicker test.
    let clue = name.split(|c: char| !c.is_ascii_alphanumeric()).max_by_key(|run| run.len());
    match variable.path.to_ascii_lowercase().contains(&clue.unwrap_or("").to_ascii_lowercase()) {
        true => likeness(&variable.path, name).max(likeness(slice(variable).0, name)),
        false => 0,
    }
}

/// Puts the parts of each bus together.
fn join(parts: &mut [Variable]) -> Result<Vec<Signal>> {
    require!(parts.len() < MAX_PARTS, [], "{MAX_PARTS} signals share a name; give more scopes");
    parts.sort_by_cached_key(|part| {
        (slice(part).0.to_string(), slice(part).1.map(|[a, b]| [-a, b]))
    });
    let mut signals = Vec::<Signal>::new();
    for part in &*parts {
        let step = signals.last().and_then(|signal| {
            let (above, below) = (slice(signal.last()?), slice(part));
            Some(above.1?[1] - below.1?[0]).filter(|_| above.0 == below.0)
        });
        require!(step <= Some(1), [], "the bus has a gap above {}; list its parts", part.path);
        match signals.last_mut().filter(|_| step == Some(1)) {
            Some(signal) => signal.push(part.clone()),
            None => signals.push(vec![part.clone()]),
        }
    }
    // Wires that are declared beside their vector need not be all of it.
    if !parts.iter().all(is_wire) {
        signals.retain(|signal| !signal.iter().all(is_wire));
    }
    Ok(signals)
}

fn part_of(bus: &[Variable], indices: Indices) -> Result<Signal> {
    let ends = slice(&bus[0]).1.zip(slice(&bus[bus.len() - 1]).1);
    let mut start = width(bus);
    let places = part::places(indices, ends.map_or([start as i64 - 1, 0], |(a, b)| [a[0], b[1]]))?;
    let parts = bus.iter().filter(|whole| whole.kind != Kind::Real).filter_map(|whole| {
        start -= whole.width;
        let below = places.start.saturating_sub(start);
        let above = (start + whole.width).saturating_sub(places.end);
        let width = whole.width.checked_sub(below + above).filter(|&width| width > 0)?;
        Some(Variable { width, margins: [below, above], kind: Kind::Unsigned, ..whole.clone() })
    });
    Ok(parts.collect())
}

/// The path without its indices, and those, if they count its bits.
fn slice(variable: &Variable) -> (&str, Option<Indices>) {
    let fits =
        |&(_, [first, last]): &(_, Indices)| first.abs_diff(last) + 1 == variable.width as u64;
    part::split(&variable.path).filter(fits).map_or((&variable.path, None), |it| (it.0, Some(it.1)))
}

fn is_wire(variable: &Variable) -> bool {
    variable.width == 1 && slice(variable).1.is_some()
}

fn width(signal: &[Variable]) -> usize {
    signal.iter().map(|part| part.width).fold(0, usize::saturating_add)
}

fn list(signals: &[Signal]) -> String {
    let paths = signals.iter().take(8).map(|parts| format!("{:?}", parts[0].path));
    format!("one such as {}", Vec::from_iter(paths).join(", "))
}
