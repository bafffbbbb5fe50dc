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
    /// PCR4, or above order 63) and where no thread can start.
    pub fn fill_parallel(&mut self, threads: u32, buffer: &mut [u8]) {
        let min_share = self.min_share();
        let can_share = self.rule().has_quick_seek(self.order());
        let most_threads = if can_share { buffer.len() / min_share } else { 1 };
        let threads = most_threads.min(match threads {
            0 if most_threads > 1 => threads::core_count(),
            _ => threads as usize,
        });
        if threads < 2 {
            return self.fill(buffer);
        }
        // Each copy would otherwise locate the window again.
        self.leap_bytes(0);
        let buffer_size = buffer.len();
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
            while let Some((offset, piece)) = next_piece() {
                let mut generator = self.clone();
                generator.leap_bytes(offset);
                generator.fill_piece(buffer_size, piece);
            }
        };
        // Threads take pieces until none is left, so one that cannot start is not missed.
        threads::run_on(threads, &work);
        self.leap_bytes(buffer_size);
    }

    /// The bytes that take several times as long to fill as a seek and the start of a thread.
    fn min_share(&self) -> usize {
        if self.order() <= 31 { 4 << 20 } else { 32 << 20 }
    }
}
