//! Progress on standard error, if that is a terminal and the work takes a while.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle, WeakProgressBar};

const QUIET_TIME: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

thread_local! {
    /// The line that a terminal shows or soon will, and when it last got counts.
    static CURRENT: RefCell<Option<(WeakProgressBar, Instant)>> = const { RefCell::new(None) };
}

/// Puts running counts on the line of the current [`Progress`]. Cheap enough to call often.
pub fn show_counts(counts: impl FnOnce() -> String) {
    CURRENT.with_borrow_mut(|current| {
        let Some((bar, written)) = current else { return };
        if let Some(bar) = bar.upgrade().filter(|_| written.elapsed() >= TICK) {
            // Bits can come for a long time without any reading, as from an idle lead-in.
            reveal_when_due(&bar);
            bar.set_message(format!("| {}", counts()));
            *written = Instant::now();
        }
    });
}

/// Clears its line when dropped.
pub struct Progress {
    bar: ProgressBar,
    is_waiting: bool,
}

impl Progress {
    /// Counts towards `total` in any unit, or counts bytes if the total is unknown.
    pub fn new(total: Option<u64>) -> Self {
        let template = match total {
            Some(_) => "{wide_bar} {percent:>3}%, {eta} left {msg}",
            None => "{spinner} {binary_bytes} read {wide_msg}",
        };
        let (bar, is_waiting) = (hidden_bar(total, template), io::stderr().is_terminal());
        CURRENT.set(is_waiting.then(|| (bar.downgrade(), Instant::now())));
        Self { bar, is_waiting }
    }

    /// For output that goes to the terminal too.
    pub fn hidden() -> Self {
        Self { bar: ProgressBar::hidden(), is_waiting: false }
    }

    /// For long work that reports no steps.
    pub fn spinner(task: &'static str) -> Self {
        let bar = hidden_bar(None, "{spinner} {msg}, {elapsed} ").with_message(task);
        bar.set_draw_target(ProgressDrawTarget::stderr());
        let ticking = bar.downgrade();
        // Unlike the bar's own ticker, this does without the thread if there is no memory for it.
        if !bar.is_hidden() {
            let _ = thread::Builder::new().spawn(move || {
                while ticking.upgrade().inspect(ProgressBar::tick).is_some() {
                    thread::sleep(TICK);
                }
            });
        }
        Self { bar, is_waiting: false }
    }

    pub fn advance(&mut self, amount: u64) {
        self.is_waiting = self.is_waiting && !reveal_when_due(&self.bar);
        self.bar.inc(amount);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Returns whether the quiet time is over.
fn reveal_when_due(bar: &ProgressBar) -> bool {
    let is_due = bar.elapsed() >= QUIET_TIME;
    if is_due && bar.is_hidden() {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    is_due
}

fn hidden_bar(total: Option<u64>, template: &str) -> ProgressBar {
    ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
        .with_style(ProgressStyle::with_template(template).expect("the templates are valid"))
}
