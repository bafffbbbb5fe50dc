//! The tallies against counts made one bit at a time, and the bounds on the page.

use fastrand::Rng;

use super::{contexts::COUNT, lanes::MAX_KEPT, timeline::MAX_BINS, *};

const BURST_GAP: u64 = 16;

/// For each bit of a capture, the sent bit and whether it was wrong, if it was checked.
type Truth = Vec<Option<(bool, bool)>>;

fn random_truth(rng: &mut Rng) -> Truth {
    let mut truth = Truth::new();
    for _ in 0..rng.usize(1..12) {
        let (size, odds) = (1 << rng.usize(..12), 1 << rng.u32(..11));
        let is_checked = rng.usize(..4) > 0;
        let bits = 0..rng.usize(..=size);
        truth.extend(bits.map(|_| is_checked.then(|| (rng.bool(), rng.u32(..odds) == 0))));
    }
    truth
}

/// Feeds the checked bits in random cuts, each at a random place in its buffer.
fn feed(truth: &Truth, rng: &mut Rng) -> Page {
    let (mut page, mut index) = (Page::new(BURST_GAP), 0);
    while index < truth.len() {
        let (most, offset) = (1 << rng.usize(..11), rng.usize(..20));
        let bits: Vec<_> =
            truth[index..].iter().take(rng.usize(1..=most)).map_while(|bit| *bit).collect();
        let (mut received, mut errors) = (vec![0; (offset + bits.len()).div_ceil(8)], Vec::new());
        for (i, &(sent, is_wrong)) in bits.iter().enumerate() {
            received[(offset + i) / 8] |= u8::from(sent != is_wrong) << (7 - (offset + i) % 8);
            errors.extend(is_wrong.then_some((index + i) as u64));
        }
        page.checked(index as u64, &received, offset..offset + bits.len(), &errors);
        index += bits.len().max(1);
    }
    page
}

fn tally<'a>(bits: impl IntoIterator<Item = &'a Option<(bool, bool)>>) -> Tally {
    let mut tally = Tally::default();
    for &(_, is_wrong) in bits.into_iter().flatten() {
        tally += Tally { checked: 1, errors: is_wrong.into() };
    }
    tally
}

fn findings(bits_seen: u64, bus: Option<Bus>) -> Findings<'static> {
    Findings { capture: "a", pattern: "9", passed: false, summary: "", rows: &[], bits_seen, bus }
}

#[test]
fn every_tally_is_exact_however_the_bits_are_cut() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..200 {
        let truth = random_truth(rng);
        let page = feed(&truth, rng);

        let by_bit = [false, true]
            .map(|sent| tally(truth.iter().filter(|bit| bit.is_some_and(|bit| bit.0 == sent))));
        assert_eq!(page.contexts.by_bit(), by_bit);
        let mut by_context = [Tally::default(); COUNT];
        for window in truth.windows(6).filter(|window| window.iter().all(Option::is_some)) {
            let context = window.iter().flatten().fold(0, |sum, bit| 2 * sum + usize::from(bit.0));
            by_context[context] += tally([&window[3]]);
        }
        assert_eq!(page.contexts.by_context(), by_context);

        let bins = page.timeline.bins(truth.len() as u64);
        assert!(bins.len() <= MAX_BINS && bins.last().unwrap().0.end == truth.len() as u64);
        for (indices, bin) in bins {
            assert_eq!(bin.tally, tally(&truth[indices.start as usize..indices.end as usize]));
        }

        let width = rng.usize(1..70);
        let by_lane = (0..width).map(|lane| tally(truth.iter().skip(lane).step_by(width)).errors);
        assert_eq!(page.lanes.errors(width), by_lane.collect::<Vec<_>>());

        let errors: Vec<_> =
            (0..truth.len()).filter(|&i| truth[i].is_some_and(|bit| bit.1)).collect();
        let bursts: Vec<_> =
            errors.chunk_by(|one, next| next - one <= BURST_GAP as usize).collect();
        let (mut lengths, mut gaps) = ([0; 64], [0; 64]);
        for burst in &bursts {
            lengths[(burst[burst.len() - 1] - burst[0] + 1).ilog2() as usize] += 1;
        }
        for pair in bursts.windows(2) {
            let gap = &truth[pair[0][pair[0].len() - 1] + 1..pair[1][0]];
            gaps[gap.len().ilog2() as usize] += u64::from(gap.iter().all(Option::is_some));
        }
        assert_eq!((page.bursts.lengths(), page.bursts.gaps), (lengths, gaps));

        let text = page.render(&findings(truth.len() as u64, None)).unwrap();
        assert!(!text.contains("NaN") && !text.contains("inf\"") && !text.contains("2147483"));
    }
}

#[test]
fn slips_and_losses_keep_their_place_as_the_bins_grow() {
    let mut page = Page::new(BURST_GAP);
    page.slip(5);
    page.loss(3 << 40);
    page.slip((1 << 34) - 1);
    let bins = page.timeline.bins(4 << 40);
    let events = bins.iter().filter(|(_, bin)| bin.slips + bin.losses > 0);
    let events: Vec<_> =
        events.map(|(indices, bin)| (indices.start, bin.slips, bin.losses)).collect();
    assert_eq!(events, [(0, 2, 0), (3 << 40, 0, 1)]);
    assert!(page.render(&findings(u64::MAX, None)).unwrap().contains("</svg>"));
}

#[test]
fn a_bad_lane_is_found_and_even_errors_suggest_none() {
    let rng = &mut Rng::with_seed(2);
    for (width, bad_odds, found) in
        [(10, 50, Some(10)), (32, 50, Some(32)), (66, 50, Some(66)), (8, 1000, None)]
    {
        let is_wrong = |i: usize| rng.u32(..if i % width == 3 { bad_odds } else { 1000 }) == 0;
        let truth = (0..300_000).map(is_wrong).map(|is_wrong| Some((false, is_wrong))).collect();
        assert_eq!(feed(&truth, rng).lanes.telling_width(), found);
    }
}

#[test]
fn millions_of_errors_leave_the_page_small_and_the_lanes_fair() {
    // The first half has an error in lane 0 of each 4, and the second in lane 1.
    let (mut page, half) = (Page::new(BURST_GAP), 16 * MAX_KEPT);
    for (first, lane) in [(0, 0), (half as u64, 1)] {
        let errors: Vec<_> = (first + lane..first + half as u64).step_by(4).collect();
        page.checked(first, &vec![0x5a; half / 8], 0..half, &errors);
    }
    let errors = page.lanes.errors(4);
    assert!(errors[..2].iter().all(|count| count.abs_diff(half as u64 / 4) < half as u64 / 400));
    assert_eq!(errors[2..], [0, 0]);
    let bus = Bus { width: 4095, lsb_first: false };
    let text = page.render(&findings(2 * half as u64, Some(bus))).unwrap();
    assert!(text.len() < 1_500_000 && text.contains("Estimated from"), "{}", text.len());
}

#[test]
fn the_users_text_stays_text() {
    let text = "</title><script>&\"\u{1b}";
    let rows = &[("header", "<img src=x>".into())];
    let findings =
        Findings { capture: text, pattern: text, summary: text, rows, ..findings(0, None) };
    let page = Page::new(BURST_GAP).render(&findings).unwrap();
    assert_eq!(page.matches(r"&lt;/title&gt;&lt;script&gt;&amp;&quot;\u{1b}").count(), 4);
    assert!(
        page.contains("&lt;img src=x&gt;") && !page.contains("<script") && !page.contains("<img")
    );
}

#[test]
fn numbers_are_short() {
    let numbers = [0.0, 7.0, 250.0, 1000.0, 1500.0, 999_999.0, 12_345_678.0, 1.8e19];
    assert_eq!(numbers.map(charts::short), ["0", "7", "250", "1k", "1.5k", "1M", "12.3M", "18E"]);
}
