//! One buffer filled by several threads, each of which seeks to its pieces.

#[cfg_attr(unix, path = "pthreads.rs")]
#[cfg_attr(not(unix), path = "std_threads.rs")]
mod threads;

use crate::Generator;
use std::sync::Mutex;

impl Generator {
    /// As [`Self::fill`], with the same bytes and the same final state, on up to `threads` threads.
    /// 0 means all cores.
    ///
    /// It stays on the calling thread where the buffer is small, where seeking is not cheap (under
    /// PCR4, or at an order with no positions) and where no thread can start.
    pub fn fill_parallel(&mut self, threads: u32, buffer: &mut [u8]) {
        let min_share = self.min_share();
        let can_share = self.rule().has_quick_positions(self.order());
        let most_threads = if can_share { buffer.len() / min_share } else { 1 };
        let threads = most_threads.min(match threads {
            0 if most_threads > 1 => threads::core_count(),
            _ => threads as usize,
        });
        let Some(start) = (threads > 1).then(|| self.tell().ok()).flatten() else {
            return self.fill(buffer);
        };
        let period = self.period();
        let position_of = |byte: usize| period.after(start, 8 * byte as u64);
        let (buffer_size, end) = (buffer.len(), position_of(buffer.len()));
        let untaken = Mutex::new((0, buffer));
        // The rate varies along the period. Pieces that shrink need few seeks, yet end together.
        let next_piece = || {
            let (offset, rest) = &mut *untaken.lock().ok()?;
            let size = (rest.len() / (2 * threads)).max(min_share / 4).min(rest.len());
            let piece;
            (piece, *rest) = core::mem::take(rest).split_at_mut(size);
            *offset += size;
            (size > 0).then_some((*offset - size, piece))
        };
        let work = || {
            let mut generator = self.clone();
            while let Some((offset, piece)) = next_piece() {
                generator.seek(position_of(offset)).expect("tell worked");
                generator.fill_piece(buffer_size, piece);
            }
        };
        // Threads take pieces until none is left, so one that cannot start is not missed.
        threads::run_on(threads, &work);
        self.seek(end).expect("tell worked");
    }

    /// The bytes that take several times as long to fill as a seek and the start of a thread.
    fn min_share(&self) -> usize {
        if self.order() <= 31 { 4 << 20 } else { 32 << 20 }
    }
}
