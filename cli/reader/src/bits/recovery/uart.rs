//! Takes the data out of a UART's frames. Each is timed from the edge of its own start bit.
//!
//! In 8N1, `111 0 10000010 1 11` is an idle line, a start bit, 0x41 from its lowest bit up, a stop
//! bit and more idle line. The first edges are read in several ways, to find the exact rate, the
//! idle level, and the first frame that is whole.
//!
//! With little idle line, several edges could start that frame. The earliest one whose frames the
//! caller knows for data is taken. Failing that, it is the one with the tidiest frames, and the
//! errors under the others are reported.

use std::collections::BTreeSet;

use anyhow::Result;

use super::{Edge, Sink, Timebase};
use crate::{Framing, Job, Summary};

/// The most edges that are tried as the first start bit, and the frames whose spacing is compared.
const MAX_STARTS: usize = 16;
const EVEN_FRAMES: usize = 8;
/// Fewer bytes than this can pass for data by chance.
const MIN_KNOWN_SIZE: usize = 16;

/// Its start, its data with the first bit lowest, and whether its framing and its parity are wrong.
type Frame = (f64, u32, [bool; 2]);

#[derive(Clone, Copy, Default)]
struct Receiver {
    framing: Framing,
    period: f64,
    is_inverted: bool,
    /// Whether the line is away from its idle level, and when it was last seen.
    last: (bool, f64),
    /// The frame in hand: its start, its bits so far with ones for the idle level, and their count.
    frame: Option<(f64, u32, usize)>,
    last_start: Option<f64>,
    /// The times and the bits from start bits to the edges in their frames.
    totals: (f64, f64),
}

impl Receiver {
    /// Up to the first stop bit. Any other shows in when the next frame starts.
    fn length(&self) -> usize {
        self.framing.data_bits + usize::from(self.framing.parity.is_some()) + 2
    }

    /// Goes on to an edge, and returns the frame that ends on the way.
    #[inline]
    fn see(&mut self, edge: &Edge) -> Option<Frame> {
        let (time, is_active) = (edge.time, (edge.symbol == 0) != self.is_inverted);
        let (was_active, since) = std::mem::replace(&mut self.last, (is_active, time));
        let mut whole = None;
        if let Some((start, bits, known)) = self.frame.take() {
            let count = (((time - start) / self.period + 0.5) as usize).clamp(known, self.length());
            let bits = bits | if was_active { 0 } else { (1 << count) - (1 << known) };
            // A start bit lasts to its middle, but for bounces that are shorter than it has been.
            let is_spike = count == 0 && !was_active && time - since > since - start;
            let is_glitch = is_spike || bits & 1 == 1;
            if !is_glitch && count == self.length() {
                whole = Some(self.judge(start, bits));
            } else if !is_glitch {
                self.frame = Some((start, bits, count));
                self.totals = (self.totals.0 + time - start, self.totals.1 + count as f64);
            }
        }
        self.frame = self.frame.or((is_active && !was_active).then_some((time, 0, 0)));
        whole
    }

    fn judge(&mut self, start: f64, bits: u32) -> Frame {
        let Framing { data_bits, parity, stop_bits } = self.framing;
        let (data, bit) = (bits >> 1 & !(!0 << data_bits), |at: usize| bits >> at & 1 == 1);
        let least = ((self.length() + stop_bits) as f64 - 1.5) * self.period;
        let is_early = self.last_start.replace(start).is_some_and(|last| start - last < least);
        let parity = parity.map(|parity| parity[data.count_ones() as usize % 2]);
        (start, data, [is_early || !bit(self.length() - 1), parity == Some(!bit(data_bits + 1))])
    }

    fn fitted_period(&self) -> f64 {
        Some(self.totals.0 / self.totals.1).filter(|it| it.is_normal()).unwrap_or(self.period)
    }

    /// Fits the period to the edges, within the bounds.
    fn tuned(self, edges: &[Edge], [least, most]: [f64; 2]) -> Self {
        (0..4).fold(self, |mut trial, _| {
            edges.iter().for_each(|edge| _ = trial.see(edge));
            Self { period: trial.fitted_period().clamp(least, most), ..self }
        })
    }

    fn frames(mut self, edges: &[Edge]) -> Vec<Frame> {
        edges.iter().filter_map(|edge| self.see(edge)).collect()
    }

    /// The index of each possible first start bit, and the good and the bad frames from there.
    /// The tidiest is first.
    fn starts(self, edges: &[Edge]) -> Vec<[usize; 3]> {
        // A frame that began before the capture has no edge after this.
        let (span, slack) = ((self.length() - 1) as f64 * self.period, 0.4 * self.period);
        let sure = edges.partition_point(|edge| edge.time < edges[0].time + span);
        let first = usize::from((edges[0].symbol == 0) == self.is_inverted);
        let starts = (first..edges.len().min(sure.max(2) + 1)).step_by(2);
        let ranks = starts.take(MAX_STARTS).map(|at| {
            let frames = self.frames(&edges[at..]);
            let gaps: Vec<_> = frames.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
            let is_uneven = gaps.iter().take(EVEN_FRAMES).any(|gap| (gap - gaps[0]).abs() > slack);
            // The rest of a cut frame passes for one that ends in ones, or that the next crowds.
            let is_bare = edges.get(sure).is_none_or(|it| it.time > edges[at].time + span + slack);
            let is_crowded = gaps.iter().skip(1).all(|gap| gap - gaps[0] > slack);
            let bad = frames.iter().filter(|frame| frame.2 != [false; 2]).count();
            ((is_uneven, bad, is_uneven && (is_bare || is_crowded)), [at, frames.len() - bad, bad])
        });
        BTreeSet::from_iter(ranks).into_iter().map(|rank| rank.1).collect()
    }
}

#[derive(Default)]
pub struct Uart {
    is_data: Option<fn(&[u8]) -> bool>,
    receiver: Receiver,
    lsb_first: bool,
    frame_limit: u64,
    frame_count: u64,
    error_counts: [u64; 2],
    /// The number and the time of the first frame with an error.
    first_error: Option<(u64, f64)>,
    starts_late: bool,
    /// The bad frames under another start that nothing rules out, if it has more of them.
    other_errors: Option<usize>,
}

impl Uart {
    pub fn new(framing: Framing, &Job { options, is_data, .. }: &Job) -> Self {
        let frame_limit = options.bits.unwrap_or(u64::MAX).div_ceil(framing.data_bits as u64);
        let receiver = Receiver { framing, ..Receiver::default() };
        let (is_data, lsb_first) = (Some(is_data), options.lsb_first);
        Self { is_data, receiver, lsb_first, frame_limit, ..Self::default() }
    }

    pub fn period(&self) -> Option<f64> {
        Some(self.receiver.fitted_period()).filter(|&period| period > 0.0)
    }

    /// Takes the line's first level and then its first edges. Returns how many to leave out.
    pub fn settle(&mut self, edges: &[Edge], periods: &[f64], range: f64) -> Option<usize> {
        let read = |(period, factor): (f64, f64)| {
            let bounds = [-1.5, 1.5].map(|reach| period * (1.0 + reach * range));
            let [usual, inverted] = [false, true].map(|is_inverted| {
                let receiver = Receiver { period: factor * period, is_inverted, ..self.receiver };
                let receiver = receiver.tuned(edges, bounds);
                (receiver.starts(edges).first().copied().unwrap_or_default(), receiver)
            });
            let ([_, good, bad], [_, usual_good, usual_bad]) = (inverted.0, usual.0);
            if 4 * bad < usual_bad && good > usual_good { inverted } else { usual }
        };
        let near = |&period: &f64| [1.0, 1.0 - range, 1.0 + range].map(|factor| (period, factor));
        let readings = periods.iter().filter(|period| period.is_normal()).flat_map(near).map(read);
        let ([tidiest, _, bad], receiver) = readings.rev().max_by_key(|&([_, good, _], _)| good)?;
        self.receiver = receiver;
        let starts = receiver.starts(edges);
        let fits = |&at: &usize| starts.len() > 1 && self.holds_data(&edges[at..]);
        let known = starts.iter().map(|start| start[0]).filter(fits).min();
        let others = starts.iter().map(|start| start[2]).filter(|&other| other > bad);
        self.other_errors = others.min().filter(|_| known.is_none());
        self.starts_late = known.unwrap_or(tidiest) > 1;
        known.or(Some(tidiest))
    }

    fn holds_data(&self, edges: &[Edge]) -> bool {
        let (width, mut packed) = (self.receiver.framing.data_bits, Vec::new());
        let words = self.receiver.frames(edges).into_iter().map(|frame| self.word(frame.1));
        let bits =
            Vec::from_iter(words.flat_map(|it| (0..width).rev().map(move |at| it >> at & 1)));
        packed.extend(bits.chunks_exact(8).map(|it| it.iter().fold(0, |a, &b| a << 1 | b as u8)));
        packed.len() >= MIN_KNOWN_SIZE && self.is_data.is_some_and(|is_data| is_data(&packed))
    }

    #[inline]
    fn word(&self, data: u32) -> u32 {
        let unused = 32 - self.receiver.framing.data_bits;
        if self.lsb_first { data.reverse_bits() >> unused } else { data }
    }

    /// Takes an edge, or the present level and time.
    #[inline]
    pub fn take(&mut self, edge: &Edge, sink: &mut Sink) -> Result<()> {
        let frame = (self.frame_count < self.frame_limit).then(|| self.receiver.see(edge));
        let Some((start, data, errors)) = frame.flatten() else { return Ok(()) };
        self.frame_count += 1;
        self.error_counts = [0, 1].map(|kind| self.error_counts[kind] + u64::from(errors[kind]));
        let place = errors.contains(&true).then_some((self.frame_count, start));
        self.first_error = self.first_error.or(place);
        sink.push(self.word(data), self.receiver.framing.data_bits)
    }

    /// Returns the time at which the bits that were asked for end, if they all came.
    pub fn report(&self, timebase: Timebase, summary: &mut Summary) -> Option<f64> {
        let Self { receiver, frame_count, error_counts: [framing, parity], .. } = *self;
        let errors = format!("{framing} framing and {parity} parity errors");
        let is_full = frame_count == self.frame_limit;
        let is_cut = receiver.frame.is_some() && !is_full;
        let notes = [
            (true, &format!("the UART has {frame_count} frames, with {errors}")[..]),
            (receiver.is_inverted, "the line idles low, so it is read upside down"),
            (self.starts_late, "the capture may start within a frame, which is left out"),
            (is_cut, "the capture ends within a frame, which is left out"),
        ];
        let notes = notes.iter().filter(|note| note.0);
        summary.notes.extend(notes.map(|note| problem!([], "{}", note.1)));
        summary.fault_at_start = self.other_errors.map(|count| {
            format!("the start has another framing, with errors in {count} of its frames")
        });
        summary.notes.extend(summary.fault_at_start.iter().map(|other| problem!([], "{other}")));
        summary.faults.extend(self.first_error.map(|(number, time)| {
            let place = match (timebase.rate, timebase.sample_step) {
                (Some(rate), _) => format!("{:.9} s", time / rate),
                (None, step) => format!("{} {time:.0}", step.map_or("time", |_| "sample")),
            };
            format!("the UART has {errors}, first in frame {number}, at {place}")
        }));
        Some(receiver.last_start? + receiver.length() as f64 * receiver.period).filter(|_| is_full)
    }
}
