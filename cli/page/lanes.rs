//! Errors by their place in a word. The width may be known only at the end, so this keeps their
//! indices: all of them up to a limit, and past it an even random sample (Vitter's algorithm R).

use crate::random::Random;

pub const MAX_KEPT: usize = 1 << 18;
const COMMON_WIDTHS: [usize; 12] = [2, 4, 8, 10, 16, 20, 32, 40, 64, 66, 80, 128];
/// With fewer errors, or fewer standard deviations from even, chance could explain a lopsided count.
const TELLING_ERRORS: usize = 32;
const TELLING_DEVIATIONS: f64 = 12.0;

#[derive(Default)]
pub struct Lanes {
    kept: Vec<u64>,
    error_count: u64,
    random: Random,
}

impl Lanes {
    pub fn add_error(&mut self, index: u64) {
        self.error_count += 1;
        if self.kept.len() < MAX_KEPT {
            self.kept.push(index);
        } else {
            let place = self.random.below(self.error_count);
            if place < MAX_KEPT as u64 {
                self.kept[place as usize] = index;
            }
        }
    }

    pub fn is_estimate(&self) -> bool {
        self.error_count > self.kept.len() as u64
    }

    /// The errors at each place of a word, in the order of the capture.
    pub fn errors(&self, width: usize) -> Vec<u64> {
        let scale = self.error_count as f64 / self.kept.len().max(1) as f64;
        self.kept_errors(width).iter().map(|&count| (count as f64 * scale).round() as u64).collect()
    }

    /// The common width at which the errors are most uneven by the chi-squared test, if they
    /// clearly are. A multiple of the true width has the same excess, and so scores less.
    pub fn telling_width(&self) -> Option<usize> {
        let deviations = |width: usize| {
            let (mean, freedom) = (self.kept.len() as f64 / width as f64, width as f64 - 1.0);
            let squares =
                self.kept_errors(width).into_iter().map(|count| (count as f64 - mean).powi(2));
            (squares.sum::<f64>() / mean - freedom) / (2.0 * freedom).sqrt()
        };
        let scores = COMMON_WIDTHS.map(|width| (width, deviations(width)));
        let (width, score) = scores.into_iter().max_by(|one, other| one.1.total_cmp(&other.1))?;
        (self.kept.len() >= TELLING_ERRORS && score >= TELLING_DEVIATIONS).then_some(width)
    }

    fn kept_errors(&self, width: usize) -> Vec<u64> {
        let mut counts = vec![0; width];
        self.kept.iter().for_each(|index| counts[(index % width as u64) as usize] += 1);
        counts
    }
}
