//! Picks the rows that count: those at an edge of the clock, in which the data is valid.

use anyhow::Result;

use super::watch::Watch;
use crate::{ClockEdge, Options, Role};

/// High, low, or unknown.
type Logic = Option<bool>;

/// A signal may be unknown until it is first driven, as before a reset, but never after.
pub struct Gate {
    /// The levels of the clock, low and high, after an edge that counts, if there is a clock.
    active: Option<[bool; 2]>,
    clock: Logic,
    has_valid: bool,
    valid_role: Role,
    valid_was_known: bool,
    has_passed: bool,
    pub watch: Watch,
}

impl Gate {
    pub fn new(options: &Options) -> Self {
        let active = [ClockEdge::Rising, ClockEdge::Falling].map(|other| options.edge != other);
        Self {
            active: options.clock.as_ref().map(|_| active),
            clock: None,
            has_valid: !options.valid.is_empty(),
            valid_role: Role::Valid(options.valid.first().is_none_or(|valid| valid.1)),
            valid_was_known: false,
            has_passed: false,
            watch: Watch::new(options.edge == ClockEdge::Both),
        }
    }

    /// Takes each row's signals in turn. One that the capture does not have is not looked at.
    /// `place` and `data` are for the watch.
    #[inline]
    pub fn passes(
        &mut self,
        clock: Logic,
        valid: Logic,
        place: u64,
        data: impl FnOnce() -> f64,
    ) -> Result<bool> {
        if let Some(active) = self.active {
            let before = std::mem::replace(&mut self.clock, clock);
            require!(clock.is_some() || before.is_none(), [Stop], "the clock is unknown here");
            let is_edge =
                before == Some(clock != Some(true)) && active[usize::from(clock == Some(true))];
            self.watch.see(place, is_edge, !self.has_valid || valid == Some(true), data);
            if !is_edge {
                return Ok(false);
            }
        }
        if self.has_valid {
            let is_lost = valid.is_none() && self.valid_was_known;
            require!(!is_lost, [Stop], "a valid signal is unknown here");
            self.valid_was_known = valid.is_some();
            if valid != Some(true) {
                return Ok(false);
            }
        }
        self.has_passed = true;
        Ok(true)
    }

    /// Says why there are no bits, if that is the gate's doing.
    pub fn finish(&self) -> Result<()> {
        let (clock, valid) = (Role::Clock, self.valid_role);
        Err(match (self.has_passed, self.active.is_some(), self.has_valid) {
            (true, ..) | (_, false, false) => return Ok(()),
            (_, true, false) => problem!([Check(clock)], "the clock never has such an edge"),
            (_, true, true) => problem!([Check(clock), Check(valid)], "the data is never valid"),
            (_, false, true) => problem!([Check(valid)], "the data is never valid"),
        })?
    }
}
