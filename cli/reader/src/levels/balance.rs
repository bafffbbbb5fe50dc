//! Notices samples that do not lie about the middle at which they are sliced by default.
//!
//! Volts from 0.1 to 3.2 in a file of floats would all be ones.

use crate::Problem;

#[derive(Default)]
pub struct Balance {
    /// The count and the sum of the distances, below the middle and above it.
    sides: [(f64, f64); 2],
    /// The least and the greatest value, and the least above the middle.
    range: Option<(f64, f64, f64)>,
}

impl Balance {
    pub fn watch(&mut self, values: &[f64], middle: f64) {
        let (mut least, mut greatest, mut least_above) =
            self.range.unwrap_or((f64::MAX, f64::MIN, f64::MAX));
        let finite =
            values.iter().step_by((values.len() / 512) | 1).filter(|value| value.is_finite());
        for offset in finite.map(|value| value - middle) {
            let (count, sum) = &mut self.sides[usize::from(offset > 0.0)];
            (*count, *sum) = (*count + 1.0, *sum + offset.abs());
            (least, greatest) = (least.min(offset), greatest.max(offset));
            least_above = least_above.min(if offset > 0.0 { offset } else { f64::MAX });
        }
        self.range = Some((least, greatest, least_above));
    }

    pub fn doubt(&self, middle: f64) -> Option<Problem> {
        let (least, greatest, least_above) = self.range?;
        let [below, above] = self.sides.map(|(count, sum)| sum / f64::max(count, 1.0));
        let is_one_sided = least > 0.0 || greatest < 0.0;
        let has_noisy_zero = below < 0.15 * above && least_above < 0.15 * above;
        let has_enough = self.sides[0].0 + self.sides[1].0 >= 16.0;
        let (low, high) = (least + middle, greatest + middle);
        let cause = format!("the samples lie from {low:.3} to {high:.3}, and not about {middle}");
        let is_off = has_enough && least < greatest && (is_one_sided || has_noisy_zero);
        is_off.then(|| problem!([Threshold], "{cause}"))
    }
}
