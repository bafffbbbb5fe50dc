//! Picks the rows that count: those at an edge of the clock, in which the valid signal is high.

use anyhow::{Result, ensure};

use super::watch::Watch;
use crate::read::{Options, options::ClockEdge};

/// High, low, or unknown.
type Logic = Option<bool>;

/// A signal may be unknown until it is first driven, as before a reset, but never after.
pub struct Gate {
    /// The level of the clock after the edge that counts, if there is a clock.
    active: Option<bool>,
    clock: Logic,
    has_valid: bool,
    valid_was_known: bool,
    has_passed: bool,
    pub watch: Watch,
}

impl Gate {
    pub fn new(options: &Options) -> Self {
        Self {
            active: options.clock.as_ref().map(|_| options.edge != ClockEdge::Falling),
            clock: None,
            has_valid: !options.valid.is_empty(),
            valid_was_known: false,
            has_passed: false,
            watch: Watch::default(),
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
            ensure!(clock.is_some() || before.is_none(), unknown("--clock"));
            let is_edge = (before, clock) == (Some(!active), Some(active));
            self.watch.see(place, is_edge, !self.has_valid || valid == Some(true), data);
            if !is_edge {
                return Ok(false);
            }
        }
        if self.has_valid {
            ensure!(valid.is_some() || !self.valid_was_known, unknown("--valid"));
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
        let cause = match (self.active, self.has_valid) {
            (Some(_), true) => "--valid is never high at an edge of --clock",
            (Some(_), false) => "--clock never has such an edge",
            (None, true) => "--valid is never high",
            (None, false) => return Ok(()),
        };
        ensure!(self.has_passed, "{cause}, so there are no bits; check the columns");
        Ok(())
    }
}

fn unknown(flag: &str) -> String {
    format!("the signal of {flag} is unknown here; stop before it with --bits")
}
