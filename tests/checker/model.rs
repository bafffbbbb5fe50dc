//! A seeded channel whose true counts are known, with every kind of fault on one line.

use crate::{channel::*, common::*};
use crseq::Generator;
use fastrand::Rng;

/// What was received, and what happened to it.
struct Line {
    generator: Generator,
    bits: Vec<u8>,
    errors: Vec<u64>,
    /// The bits that are not the pattern's.
    foreign: u64,
    slips: u64,
    dropped: u64,
    inserted: u64,
    losses: u64,
}

impl Line {
    fn new(spec: &Spec, rng: &mut Rng) -> Self {
        let mut generator = spec.generator_at(&spec.random_window(rng));
        generator.set_inverted(rng.bool());
        let (bits, errors) = (Vec::new(), Vec::new());
        Self { generator, bits, errors, foreign: 0, slips: 0, dropped: 0, inserted: 0, losses: 0 }
    }

    fn send(&mut self, count: usize, error_rate: f64, rng: &mut Rng) {
        for bit in take(&mut self.generator, count) {
            let is_wrong = rng.f64() < error_rate;
            self.errors.extend(is_wrong.then_some(self.bits.len() as u64));
            self.bits.push(bit ^ u8::from(is_wrong));
        }
    }

    /// Noise, or an idle line.
    fn add_foreign(&mut self, count: usize, may_idle: bool, rng: &mut Rng) {
        let word = if may_idle && rng.bool() { rng.choice([1, 2, 10]).unwrap() } else { count };
        self.bits.extend(repeated(&random_bits(word, rng), count));
        self.foreign += count as u64;
    }

    fn add_fault(&mut self, spec: &Spec, rng: &mut Rng) {
        let size = rng.choice([1, 2, 7, spec.n(), 1000]).unwrap();
        match rng.u8(..6) {
            0 => self.send(20 * spec.n(), 0.01, rng),
            1 => self.send(rng.usize(2..100), 0.5, rng),
            2 => self.send(1, 1.0, rng),
            3 => {
                take(&mut self.generator, size);
                (self.slips, self.dropped) = (self.slips + 1, self.dropped + size as u64);
            }
            4 => {
                self.add_foreign(size, false, rng);
                (self.slips, self.inserted) = (self.slips + 1, self.inserted + size as u64);
            }
            _ => {
                let length = 80 * spec.n().max(16) + rng.usize(..30_000);
                self.add_foreign(length, true, rng);
                take(&mut self.generator, length + rng.usize(..3));
                self.losses += 1;
            }
        }
    }

    /// The number of bursts, and the greatest length.
    fn bursts(&self) -> (u64, u64) {
        let groups = self.errors.chunk_by(|one, next| next - one - 1 < 32);
        groups
            .filter(|group| group.len() > 1)
            .map(|group| group[group.len() - 1] - group[0] + 1)
            .fold((0, 0), |(count, longest), length| (count + 1, longest.max(length)))
    }
}

#[test]
fn the_report_has_the_true_counts() {
    let mut rng = seeded(70);
    // Below order 17 a long outage can equal an insertion modulo the period.
    for (order, rule) in cases().into_iter().filter(|&(order, _)| order > 16) {
        let spec = Spec::random(order, rule, &mut rng);
        let mut line = Line::new(&spec, &mut rng);
        if rng.bool() {
            line.add_foreign(rng.usize(100..5000), true, &mut rng);
        }
        for _ in 0..40 {
            line.send(lock_bits(&spec), 0.0, &mut rng);
            line.add_fault(&spec, &mut rng);
        }
        line.send(lock_bits(&spec), 0.0, &mut rng);

        let (report, errors) = listing(&spec, &line.bits);
        assert_eq!(errors, line.errors, "{spec:?}");
        assert_eq!(
            outcome(report),
            (true, errors.len() as u64, line.slips, line.losses),
            "{spec:?}"
        );
        let totals = (report.bits_dropped, report.bits_inserted, report.unsized_slips);
        assert_eq!(totals, (line.dropped, line.inserted, 0), "{spec:?}");
        assert_eq!((report.bursts, report.longest_burst), line.bursts(), "{spec:?}");
        let by_chance = report.bits_checked - (report.bits_seen - line.foreign);
        assert!(by_chance < 20 * (1 + line.slips + line.losses), "{spec:?}: {by_chance}");
    }
}

/// Faults may be too close together to count, but they never leave a clean report.
#[test]
fn no_line_with_a_fault_inside_the_pattern_passes() {
    let mut rng = seeded(71);
    for (order, rule) in cases().into_iter().filter(|&(order, _)| order < 200).cycle().take(2000) {
        let spec = Spec::random(order, rule, &mut rng);
        let mut line = Line::new(&spec, &mut rng);
        if rng.bool() {
            line.add_foreign(rng.usize(1..3000), true, &mut rng);
        }
        line.send(rng.usize(60..60 + lock_bits(&spec)), 0.0, &mut rng);
        line.send(1, 1.0, &mut rng);
        for _ in 0..rng.usize(..3) {
            line.send(rng.usize(..lock_bits(&spec)), 0.0, &mut rng);
            line.send(rng.usize(..200), 0.5 * rng.f64(), &mut rng);
            take(&mut line.generator, rng.usize(..2));
        }
        line.send(rng.usize(..3 * lock_bits(&spec)), 0.0, &mut rng);
        let report = feed(&mut checker(&spec), &line.bits);
        assert!(!is_clean(report), "{spec:?}: {report:?} with errors at {:?}", line.errors);
    }
}

#[test]
fn the_list_is_always_the_errors_counted_and_its_settled_part_stays() {
    let mut rng = seeded(72);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let mut line = Line::new(&spec, &mut rng);
        for _ in 0..30 {
            line.send(
                rng.usize(..2 * lock_bits(&spec)),
                rng.choice([0.0, 0.0, 0.05]).unwrap(),
                &mut rng,
            );
            line.add_fault(&spec, &mut rng);
        }
        let (whole, all) = listing(&spec, &line.bits);
        assert!(all.is_sorted_by(|one, next| one < next), "{spec:?}");
        let (mut checker, mut errors, mut rest) = (checker(&spec), Vec::new(), &line.bits[..]);
        while let Some(piece) =
            rest.get(..rng.usize(1..500).min(rest.len())).filter(|p| !p.is_empty())
        {
            let report = feed_listing(&mut checker, piece, &mut errors);
            assert_eq!(report.bit_errors, errors.len() as u64, "{spec:?}");
            let settled = |list: &[u64]| list.partition_point(|&error| error < report.bits_settled);
            assert_eq!(errors[..settled(&errors)], all[..settled(&all)], "{spec:?}");
            rest = &rest[piece.len()..];
        }
        assert_eq!((checker.report(), errors), (whole, all), "{spec:?}");
    }
}

/// Short pieces of everything, so that faults fall beside each other and beside the first lock.
#[test]
fn any_line_keeps_the_counts_consistent() {
    let mut rng = seeded(73);
    let sizes = [cases(), orders_and_rules([2, 4, 11, 1537])].concat();
    for (order, rule) in sizes.into_iter().cycle().take(1500) {
        let spec = Spec::random(order, rule, &mut rng);
        let (mut sent, mut line) = (Vec::new(), Vec::new());
        let (mut at, mut inverted, longest) = (0, false, 2 * lock_bits(&spec));
        for _ in 0..rng.usize(1..10) {
            let count = rng.usize(..=longest) >> rng.choice([0, 0, 2, 5]).unwrap();
            if sent.len() < at + count + 100 || rng.u8(..8) == 0 {
                let [first, other] = stretches(&spec, 3 * longest, &mut rng);
                (sent, at) = (if rng.bool() { first } else { other }, 0);
            }
            at = (at + rng.choice([0, 0, 1, 3, 64]).unwrap())
                .saturating_sub(rng.choice([0, 0, 2, spec.n()]).unwrap());
            inverted ^= rng.u8(..10) == 0;
            let mut part = match rng.u8(..6) {
                0 => repeated(
                    &random_bits(rng.choice([1, 2, 7, spec.n()]).unwrap(), &mut rng),
                    5 * count,
                ),
                _ => invert_if(inverted, &sent[at..][..count]),
            };
            add_noise(&mut part, rng.choice([0.0, 0.0, 0.0, 0.01, 0.1, 0.5]).unwrap(), &mut rng);
            line.extend(part);
            at += count * rng.usize(..5).min(1);
        }
        let (report, errors) = listing(&spec, &line);
        assert!(errors.is_sorted_by(|one, next| one < next), "{spec:?}");
        assert!(
            report.bit_errors <= report.bits_checked && report.bits_checked <= report.bits_seen
        );
        let mut chunked = checker(&spec);
        line.chunks(rng.usize(1..100)).for_each(|piece| _ = feed(&mut chunked, piece));
        assert_eq!(chunked.report(), report, "{spec:?}");
        if is_clean(report) {
            let checked =
                invert_if(report.inverted, &line[line.len() - report.bits_checked as usize..]);
            assert_same(
                &take(&mut spec.generator_at(&checked[..spec.n()]), checked.len()),
                &checked,
                &spec,
            );
        }
    }
}
