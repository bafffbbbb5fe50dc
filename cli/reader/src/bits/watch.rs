//! Finds where the clock stops while the data goes on changing. No bit is read there, so the
//! checker cannot see it.
//!
//! Where edges are missing, the watch looks at valid data once in each period of the clock:
//!
//! ```text
//! clock  0101010000000000
//! data   1100110011110011
//! looks         0 1 1 0 1   three changes
//! ```
//!
//! So skew and glitches within a period count once, and a clock that runs costs no look. Measured
//! data always moves, so a change is a step nearly as large as those from edge to edge. Their size
//! is sure only at the end, and until then each gap with large steps is only a suspect.

/// Going idle and setting up the next bit take a few changes. The pattern has this many in 24 bits.
const CHANGES: usize = 12;
/// The share of the swing that is a change: beyond noise, and below two steps of PAM4's three.
const LEAST_STEP: f64 = 0.6;
/// The rows wait for this many edges to show the period, since the first may be strays.
const FIRST_EDGES: u64 = 8;
/// Bounds the memory that they take meanwhile, to 6 MiB.
const MAX_HELD: usize = 1 << 18;

#[derive(Default)]
pub struct Watch {
    /// The data is a level, and not a word that can only be the same or differ.
    pub is_measured: bool,
    /// The edges that gave data.
    pub sample_count: u64,
    /// It stops at `FIRST_EDGES`.
    edge_count: u64,
    /// The place of each early row, and its data unless it is an edge.
    held: Vec<(u64, Option<f64>)>,
    last_edge: Option<u64>,
    period: Option<u64>,
    /// If both edges count, the halves of a cycle take turns as the period, since they may differ.
    other_half: Option<Option<u64>>,
    next_look: u64,
    at_edges: Steps,
    in_gap: Steps,
    /// Each has clearly larger steps than the one before, so they are few.
    suspects: Vec<Gap>,
}

struct Gap {
    edges: [Option<u64>; 2],
    step: f64,
    samples_before: u64,
}

impl Watch {
    pub fn new(has_both_edges: bool) -> Self {
        Self { other_half: has_both_edges.then_some(None), ..Self::default() }
    }

    /// `place` is the row's line, index or time. `data` is NaN if it is unknown.
    #[inline]
    pub fn see(&mut self, place: u64, is_edge: bool, is_valid: bool, data: impl FnOnce() -> f64) {
        if is_edge {
            self.edge(place);
            if self.edge_count < FIRST_EDGES {
                self.edge_count += 1;
                self.hold(place, None);
            }
            self.sample_count += u64::from(is_valid);
            if is_valid && self.is_measured {
                self.at_edges.add(data(), true);
            }
        } else if place >= self.next_look && is_valid {
            match self.edge_count < FIRST_EDGES {
                true => self.hold(place, Some(data())),
                false => self.look(place, data()),
            }
        }
    }

    #[inline]
    fn edge(&mut self, place: u64) {
        if self.in_gap.last.is_some() {
            self.close_gap(Some(place));
        }
        let last = self.last_edge.replace(place);
        if let Some(last) = last.filter(|last| Some(place - last) != self.period) {
            // A pause is no period, so the period may only double.
            let most = self.period.map_or(u64::MAX, |period| period.saturating_mul(2));
            self.period = Some(most.min(place - last));
        }
        self.other_half.iter_mut().for_each(|half| std::mem::swap(half, &mut self.period));
        self.next_look = place.saturating_add(self.period.unwrap_or(0));
    }

    #[cold]
    fn look(&mut self, place: u64, data: f64) {
        self.in_gap.add(data, self.is_measured);
        self.next_look = place.saturating_add(self.period.unwrap_or(0));
    }

    #[cold]
    fn hold(&mut self, place: u64, data: Option<f64>) {
        self.next_look = 0;
        let is_repeat = data.is_some() && self.held.last().is_some_and(|last| last.1 == data);
        self.held.extend((!is_repeat).then_some((place, data)));
        if self.held.len() == MAX_HELD {
            let middle = self.held[MAX_HELD / 2].0;
            self.held.retain(|&(place, data)| data.is_none() || place >= middle);
        }
        if self.edge_count == FIRST_EDGES {
            self.last_edge = None;
            for (place, data) in std::mem::take(&mut self.held) {
                match data {
                    None => self.edge(place),
                    Some(data) if place >= self.next_look => self.look(place, data),
                    Some(_) => {}
                }
            }
        }
    }

    #[cold]
    fn close_gap(&mut self, edge: Option<u64>) {
        let step = std::mem::take(&mut self.in_gap).size();
        if step > self.suspects.last().map_or(0.0, |gap| 1.1 * gap.step) {
            let edges = [self.last_edge, edge];
            self.suspects.push(Gap { edges, step, samples_before: self.sample_count });
        }
    }

    /// The first stop within `sample_limit` samples, as a sentence. `unit` names the places.
    pub fn finish(mut self, unit: &str, sample_limit: u64) -> Option<String> {
        self.close_gap(None);
        let least = LEAST_STEP * self.at_edges.size();
        let is_stop = |gap: &&Gap| gap.step > least && gap.samples_before < sample_limit;
        let stretch = match self.suspects.iter().find(is_stop)?.edges {
            [Some(last), Some(next)] => format!("between {unit} {last} and {unit} {next}"),
            [Some(last), None] => format!("after {unit} {last}"),
            [None, next] => format!("before {unit} {}", next?),
        };
        Some(format!("the clock has no edge {stretch}, but the data goes on changing"))
    }
}

/// The largest steps from each value to the next, the largest first.
#[derive(Default)]
struct Steps {
    last: Option<f64>,
    largest: [f64; CHANGES],
}

impl Steps {
    #[inline]
    fn add(&mut self, value: f64, is_measured: bool) {
        if crate::levels::is_measured(value) {
            let step = (value - self.last.replace(value).unwrap_or(value)).abs();
            let step = if is_measured { step } else { f64::from(step > 0.0) };
            if step > self.size() {
                self.largest[CHANGES - 1] = step;
                self.largest.sort_by(|one, other| other.total_cmp(one));
            }
        }
    }

    /// What `CHANGES` steps have reached, so that a few spikes have no say.
    fn size(&self) -> f64 {
        self.largest[CHANGES - 1]
    }
}

/// A number that stands for a word of any length, by the FNV hash. It is exact in a float.
pub fn fingerprint(bytes: impl IntoIterator<Item = u8>) -> f64 {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    (bytes.into_iter().fold(0, mix) % (1 << f64::MANTISSA_DIGITS)) as f64
}
