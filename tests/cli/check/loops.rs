//! An instrument that replays a memory.

use serde_json::json;

use super::{SEQUENCES, ascii, check, flipped, noise};
use crate::{Folder, assert_fields};

fn played(memory: &[u8], start: usize, count: usize) -> Vec<u8> {
    memory.iter().copied().cycle().skip(start).take(count).collect()
}

#[test]
fn every_bit_is_checked_wherever_the_seams_fall() {
    let folder = Folder::new();
    for sequence in SEQUENCES {
        // At order 13 the memory is longer than the period.
        let (memory, flags) = (ascii(&folder, sequence, 9001), format!("{sequence} --loop 9001"));
        for (start, count) in [
            (0, 9001),
            (0, 5 * 9001),
            (0, 9003),
            (8999, 20_000),
            (8700, 4000),
            (5000, 4300),
            (100, 3000),
            (4321, 600_000),
        ] {
            let report = check(&folder, &played(&memory, start, count), &flags);
            // Two bits after the only seam cannot be told from errors.
            if count != 9003 {
                assert!(report["passed"] == true, "{sequence} from {start} for {count}: {report}");
            }
            assert_fields(&report, json!({ "bits_checked": count, "slips": 0 }));
        }
    }
}

#[test]
fn errors_at_the_seams_are_counted() {
    let folder = Folder::new();
    for sequence in SEQUENCES {
        let capture = played(&ascii(&folder, sequence, 5000), 4990, 15_020);
        let flags = format!("{sequence} --loop 5000");
        for seam in [10, 5010, 10_010, 15_010] {
            for index in seam - 2..seam + 2 {
                let report = check(&folder, &flipped(&capture, [index]), &flags);
                assert_fields(
                    &report,
                    json!({ "bit_errors": 1, "slips": 0, "bits_checked": 15_020, "looped": true }),
                );
            }
        }
    }
}

#[test]
fn an_error_beside_an_early_seam_is_counted_once() {
    let folder = Folder::new();
    for sequence in SEQUENCES {
        let capture = played(&ascii(&folder, sequence, 2100), 0, 42_000);
        let flags = format!("{sequence} --loop 2100 --errors errors.csv");
        for index in 2092..2108 {
            // Alone, in two laps running, and before a slip that leaves few laps in time.
            let slipped = [&capture[..3000], &capture[3031..]].concat();
            for (sent, wrong) in
                [(&capture, &[index][..]), (&capture, &[index, index + 2100]), (&slipped, &[index])]
            {
                let report = check(&folder, &flipped(sent, wrong.iter().copied()), &flags);
                let slips = usize::from(*sent == slipped);
                assert_fields(&report, json!({ "bit_errors": wrong.len(), "slips": slips }));
                let list = String::from_utf8(folder.read("errors.csv")).unwrap();
                assert!(list.contains(&format!("\n{index},")), "{sequence}: {list}");
            }
        }
    }
}

#[test]
fn a_slip_an_outage_and_a_lead_in_keep_their_meaning() {
    let folder = Folder::new();
    for sequence in SEQUENCES {
        let bits = played(&ascii(&folder, sequence, 8000), 0, 60_000);
        let flags = format!("{sequence} --loop 8000");
        for cut in [4000, 20_000, 24_000] {
            let report = check(&folder, &[&bits[..cut], &bits[cut + 3..]].concat(), &flags);
            assert_fields(
                &report,
                json!({ "slips": 1, "bits_dropped": 3, "bit_errors": 0, "lock_losses": 0 }),
            );
        }
        let report =
            check(&folder, &[&bits[..20_000], &noise(15_000, 6), &bits[35_000..]].concat(), &flags);
        assert_fields(&report, json!({ "slips": 0, "bit_errors": 0, "lock_losses": 1 }));
        let report = check(&folder, &[&[b'0'; 600_000][..], &bits].concat(), &flags);
        assert_fields(&report, json!({ "passed": true, "checked_share": 1.0 }));
    }
}

#[test]
fn a_noisy_line_is_counted_across_seams_before_the_lock() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(8));
    let wrong: Vec<_> = (0..30_000).filter(|_| rng.u8(..20) == 0).collect();
    let capture = flipped(&played(&ascii(&folder, "31", 4096), 77, 40_000), wrong.iter().copied());
    let report = check(&folder, &capture, "31 --loop 4096");
    assert_fields(
        &report,
        json!({ "bit_errors": wrong.len(), "bits_checked": 40_000, "slips": 0 }),
    );
}

#[test]
fn any_other_jump_is_a_slip_and_gets_a_hint() {
    let folder = Folder::new();
    let capture = played(&ascii(&folder, "31", 5000), 0, 20_000);
    for flags in ["", "--loop 4999", "--loop 5001", "--loop 10000", "--loop 2^39+1"] {
        let report = check(&folder, &capture, &format!("31 {flags}"));
        let hint = "if the sender replays a memory, give --loop 5000";
        assert_fields(&report, json!({ "slips": 3, "bits_inserted": 15_000, "hint": hint }));
    }
    let report = check(&folder, &ascii(&folder, "31", 20_000), "31 --loop 5000");
    assert_fields(&report, json!({ "passed": true, "looped": false }));
}
