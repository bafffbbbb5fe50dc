//! PCR3 and the plain rule above order 63, where a block takes several words.

use crate::common::*;
use crseq::{Generator, Kernel, Rule};
use fastrand::Rng;

/// Around the edges of a word, and so of a column of 64 bytes in a bundle of eight blocks.
const EDGES: [u32; 16] = [63, 64, 65, 66, 67, 71, 127, 128, 129, 130, 131, 191, 193, 255, 256, 257];

/// Around the last order that is sent eight blocks at a time, and the largest.
const LARGE: [u32; 7] = [513, 600, 601, 1023, 2049, 4094, 4095];

fn specs(orders: impl IntoIterator<Item = u32>, rng: &mut Rng) -> Vec<Spec> {
    let has_blocks = |&(_, rule): &(u32, Rule)| matches!(rule, Rule::Pcr3 | Rule::Plain);
    let cases = orders_and_rules(orders).into_iter().filter(has_blocks);
    cases.map(|(order, rule)| Spec::random(order, rule, rng)).collect()
}

#[track_caller]
fn assert_gives(spec: &Spec, start: &Generator, expected: &[u8]) {
    for kernel in Kernel::available() {
        let mut generator = start.clone();
        generator.set_kernel(kernel).unwrap();
        let context = (spec, kernel, text(&expected[..spec.n()]));
        assert_same(&take(&mut generator, expected.len()), expected, context);
    }
}

/// From `window`, from `blocks` blocks before it so that the walk arrives there, and from a few
/// windows on the way. The same is done in the mirror, where the blocks come in the other order.
#[track_caller]
fn assert_stretch(spec: &Spec, window: &[u8], blocks: usize, rng: &mut Rng) {
    let n = spec.n();
    let mirrors = if spec.join.is_some() { 2 } else { 1 };
    let lead = blocks * n + rng.usize(..n);
    let mut bits = spec.reference_at(&spec.window_before(window, lead)).take(2 * lead + 3 * n);
    for _ in 0..mirrors {
        assert_gives(spec, &spec.generator_at(&bits[..n]), &bits);
        for start in [lead, lead + 2 * n, rng.usize(..lead + n), lead + rng.usize(..2 * n)] {
            let rest = &bits[start..bits.len().min(start + 12 * n)];
            assert_gives(spec, &spec.generator_at(&rest[..n]), rest);
        }
        bits = cr(&bits);
    }
}

/// The plain rule sends its blocks through cr.
fn as_sent(spec: &Spec, block: &[u8]) -> Vec<u8> {
    if spec.join.is_some() { block.to_vec() } else { cr(block) }
}

/// Runs of one bit, and stretches that repeat an earlier one, which the necklace test must compare.
fn patterned_bits(count: usize, rng: &mut Rng) -> Vec<u8> {
    let (mut bits, longest) = (vec![1], 1 << rng.u32(1..=count.ilog2()));
    while bits.len() < count {
        let length = rng.usize(1..=longest);
        match rng.u8(..5) {
            0 => bits.extend(random_bits(length, rng)),
            1 | 2 => bits.extend(vec![u8::from(rng.bool()); length]),
            _ => {
                let start = rng.usize(..bits.len());
                (start..start + 2 * length).for_each(|i| bits.push(bits[i]));
            }
        }
    }
    bits[..count].to_vec()
}

#[test]
fn position_0_follows_the_rule() {
    let mut rng = Rng::with_seed(20);
    for random in specs(EDGES.into_iter().chain(LARGE), &mut rng) {
        for spec in [Spec::new(random.order, random.rule), random] {
            let blocks = if spec.order < 300 { 400 } else { 2 };
            assert_gives(&spec, &spec.generator(), &spec.reference().take(blocks * spec.n()));
        }
    }
}

#[test]
fn random_and_patterned_windows_follow_the_rule() {
    let mut rng = Rng::with_seed(21);
    for spec in specs(EDGES.into_iter().chain(LARGE), &mut rng) {
        let (n, is_small) = (spec.n(), spec.order < 300);
        assert_stretch(&spec, &random_bits(n, &mut rng), if is_small { 150 } else { 2 }, &mut rng);
        for _ in 0..if is_small { 12 } else { usize::from(n < 2000) } {
            let window = patterned_bits(n, &mut rng);
            assert_stretch(&spec, &window, if is_small { 15 } else { 2 }, &mut rng);
        }
    }
}

#[test]
fn all_zeros_and_all_ones_follow_the_rule() {
    let mut rng = Rng::with_seed(22);
    for spec in specs(EDGES.into_iter().chain([601]), &mut rng) {
        for bit in [0, 1] {
            let blocks = if spec.order < 70 { 1500 } else { 20_000 / spec.n() };
            assert_stretch(&spec, &vec![bit; spec.n()], blocks, &mut rng);
        }
    }
}

#[test]
fn periodic_blocks_follow_the_rule() {
    let mut rng = Rng::with_seed(23);
    for spec in specs([64, 65, 66, 75, 81, 96, 105, 128, 129, 130, 255, 256], &mut rng) {
        let n = spec.n();
        for period in (2..n).filter(|period| n % period == 0) {
            // Short bodies, of which the free bits of a leaf hold all or nearly all.
            let bodies = [1, 2, 7, 8, 9, period].map(|length| length.min(period - 1));
            for length in bodies {
                let body = [vec![1], random_bits(length - 1, &mut rng), vec![0; period - length]];
                let block = body.concat().repeat(n / period);
                assert_stretch(&spec, &as_sent(&spec, &block), rng.usize(1..40), &mut rng);
            }
        }
    }
}

#[test]
fn periodic_words_that_are_just_too_heavy_are_left_out() {
    let mut rng = Rng::with_seed(27);
    for (order, period) in [(65, 13), (69, 23), (75, 25), (129, 43), (255, 85)] {
        let spec = Spec::random(order, Rule::Pcr3, &mut rng);
        let (n, ones) = (spec.n(), period / 2 + 1);
        let mut word = [vec![1; ones], vec![0; period - ones]].concat().repeat(n / period);
        // Clearing the last ones gives the greatest block below it.
        let last_one = n - period + ones;
        word[last_one - (ones * n / period - n / 2)..].fill(0);
        assert_stretch(&spec, &word, 20, &mut rng);
    }
}

/// Near the bound on the weight, the last ones of a block travel through long runs of zeros.
#[test]
fn blocks_that_spend_their_ones_early_follow_the_rule() {
    let mut rng = Rng::with_seed(24);
    for order in [65, 67, 127, 129, 257, 513] {
        let spec = Spec::random(order, Rule::Pcr3, &mut rng);
        let (n, m) = (spec.n(), spec.n() / 2);
        for _ in 0..if order < 300 { 24 } else { 4 } {
            let (mut block, spread) = (vec![0; n], rng.usize(1..8));
            block[..m].fill(1);
            for _ in 0..spread {
                let reach = rng.usize(m + 1..n);
                block.swap(rng.usize(1..m), rng.usize(m..reach));
            }
            assert_stretch(&spec, &block, rng.usize(1..100), &mut rng);
        }
    }
}

#[test]
fn any_join_is_crossed_from_any_window_near_it() {
    let mut rng = Rng::with_seed(25);
    for order in [65, 67, 127, 129, 131, 255, 257] {
        let (n, m) = (order as usize, order as usize / 2);
        let mut halves = vec![vec![0; m], vec![1; m], (0..m).map(|i| (i % 2) as u8).collect()];
        halves.push((0..m).map(|i| u8::from(i == m - 1)).collect());
        halves.push((0..m).map(|i| u8::from(i != 3)).collect());
        halves.extend([random_bits(m, &mut rng), patterned_bits(m, &mut rng)]);
        for half in halves {
            let join = [half.clone(), cr(&half)].concat();
            let spec = Spec::joined(order, Rule::Pcr3, &text(&join));
            for last in [0, 1] {
                let window = [join.clone(), vec![last]].concat();
                assert_stretch(&spec, &window, 20_000 / n, &mut rng);
                let bits = spec.reference_at(&spec.window_before(&window, 2 * n)).take(7 * n);
                for rest in (0..4 * n).map(|skipped| &bits[skipped..]).filter(|_| order < 130) {
                    let mut generator = spec.generator_at(&rest[..n]);
                    assert_same(&take(&mut generator, rest.len()), rest, &spec);
                }
            }
        }
    }
}

/// The rule is too slow for many leaves, so it checks only where a bit differs from the one a window
/// before, and at random. A flip that is left out would soon cause one that the rule does not make.
#[track_caller]
fn assert_flips(spec: &Spec, window: &[u8], blocks: usize, rng: &mut Rng) -> Vec<u8> {
    let (n, mut reference) = (spec.n(), spec.reference());
    let bits = take(&mut spec.generator_at(window), blocks * n);
    assert_gives(spec, &spec.generator_at(window), &bits);
    let flips = (0..bits.len() - n).filter(|&start| bits[start] != bits[start + n]);
    for start in flips.chain((0..blocks).map(|_| rng.usize(..bits.len() - n))) {
        reference.window.copy_from_slice(&bits[start..][..n]);
        reference.next_bit();
        assert_eq!(reference.window[n - 1], bits[start + n], "{spec:?} at {start}");
    }
    bits
}

#[test]
fn long_fills_flip_where_the_rule_does() {
    let mut rng = Rng::with_seed(26);
    for spec in specs(LARGE, &mut rng) {
        let n = spec.n();
        let random = [random_bits(n, &mut rng), patterned_bits(n, &mut rng)];
        for window in [vec![0; n], vec![1; n]].into_iter().chain(random) {
            assert_flips(&spec, &window, 600, &mut rng);
        }
    }
}

/// The last two ones of these blocks travel past more forks than a walk keeps.
#[test]
fn the_start_of_the_list_is_the_mirror_of_its_end() {
    let mut rng = Rng::with_seed(28);
    for order in [129, 193, 257] {
        let spec = Spec::random(order, Rule::Pcr3, &mut rng);
        let mirror = cr(&assert_flips(&spec, &vec![0; spec.n()], 12_000, &mut rng));
        for start in [0, mirror.len() * 5 / 6, rng.usize(..mirror.len() / 2)] {
            assert_gives(&spec, &spec.generator_at(&mirror[start..][..spec.n()]), &mirror[start..]);
        }
    }
}
