//! Reading that needs the whole command: reports, hints, companion files and live pipes.

use std::{io::Write, sync::mpsc, thread, time::Duration};

use crseq::Format;
use serde_json::json;

use crate::{Folder, Outcome, assert_fields, library_bits};

fn oversampled(count: usize, low: u8, high: u8) -> Vec<u8> {
    let bits = library_bits(15, Format::Byte, 4000);
    bits.iter().flat_map(|&bit| vec![if bit == 1 { high } else { low }; count]).collect()
}

#[test]
fn the_long_runs_at_the_start_of_a_prbs_upset_nothing() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(1));
    for (pattern, count) in [("prbs31", 400), ("prbs58", 1000), ("prbs58 --invert", 1000)] {
        let generate = |format| format!("generate {pattern} --bits {count} --format {format}");
        let found = json!({ "rule": "prbs", "bits_checked": count });
        for format in ["packed-msb", "byte", "hex", "nrz-i8", "nrz-i16", "pam4-gray"] {
            let capture = folder.run(&generate(format)).bytes();
            assert_fields(&folder.pipe(capture, "check auto --json").json(0), found.clone());
        }
        let bits = folder.run(&generate("byte")).bytes();
        for rate in [3.0, 3.3, 4.7] {
            let samples = (0..(count as f64 * rate) as usize)
                .map(|at| 20 + 80 * bits[(at as f64 / rate) as usize] + rng.u8(..20));
            folder.write("a.i8", samples.collect::<Vec<_>>());
            for stated in ["auto".into(), format!("{}", rate * 1.005)] {
                let command = format!("check auto a.i8 --json --samples-per-bit {stated}");
                assert_fields(&folder.run(&command).json(0), found.clone());
            }
        }
    }
}

#[test]
fn the_report_states_the_rate_and_the_threshold() {
    let folder = Folder::new();
    folder.write("a.i8", oversampled(5, 20, 100));
    let flags = "a.i8 --samples-per-bit auto --sample-rate 1M";
    let found = json!({ "samples_per_bit": 5.0, "bit_rate": 2e5, "thresholds": [60.0] });
    assert_fields(&folder.run(&format!("check 15 {flags} --json")).json(0), found.clone());
    assert_fields(&folder.run(&format!("analyze {flags} --json")).json(0), found);
    assert!(
        folder.run(&format!("check 15 {flags}")).text().contains("200000 bit/s, 5 samples per bit")
    );
}

#[test]
fn a_hint_names_the_flag_that_a_waveform_needs() {
    let folder = Folder::new();
    let idle = vec![0; 1 << 20];
    for (name, capture, flags) in [
        ("a.u8", oversampled(4, 0, 1), "--samples-per-bit auto"),
        ("a.u8", [idle, oversampled(4, 0, 1)].concat(), "--samples-per-bit auto"),
        ("a.u8", oversampled(3000, 0, 1), "--samples-per-bit auto"),
        ("a.txt", oversampled(7, b'0', b'1'), "--samples-per-bit auto"),
        ("a.i8", oversampled(1, 20, 100), "--threshold auto"),
        ("a.bin", oversampled(1, 0x41, 0x51), "--format logic --column 5"),
    ] {
        folder.write(name, capture);
        let report = folder.run(&format!("check 15 {name} --json")).json(1);
        assert!(
            report["hint"].as_str().is_some_and(|hint| hint.ends_with(flags)),
            "{name}: {report}"
        );
        folder.run(&format!("check 15 {name} --json {flags}")).json(0);
    }
    folder.run("analyze a.i8").assert_refused("--threshold");
}

#[test]
fn a_guessed_rate_is_doubted_when_nothing_locks() {
    let folder = Folder::new();
    let mut rng = fastrand::Rng::with_seed(1);
    folder.write("a.u8", (0..4000).flat_map(|_| [rng.u8(..2); 5]).collect::<Vec<_>>());
    let hint = |rate| folder.run(&format!("check 15 a.u8 --json --samples-per-bit {rate}")).json(1);
    assert!(hint("auto")["hint"].as_str().unwrap().starts_with("the rate was guessed"));
    assert!(hint("5")["hint"].is_null());
}

#[test]
fn a_swapped_pam4_pair_is_inverted() {
    let folder = Folder::new();
    for (pattern, bits) in [
        ("15", 4096),
        ("31 --rule pcr4", 90_000),
        ("31 --rule balanced", 600),
        ("16 --rule plain", 9000),
    ] {
        let symbols =
            folder.run(&format!("generate {pattern} --bits {bits} --format pam4-gray")).bytes();
        for (swap, inverted) in [(0, false), (3, true)] {
            folder.write("a.pam4", symbols.iter().map(|symbol| symbol ^ swap).collect::<Vec<_>>());
            folder.write(
                "a.csv",
                symbols.iter().map(|symbol| format!("{}.1\n", symbol ^ swap)).collect::<String>(),
            );
            for file in ["a.pam4", "a.csv --pam4 gray"] {
                let report = folder.run(&format!("check {pattern} {file} --json")).json(0);
                assert_fields(&report, json!({ "inverted": inverted, "bits_checked": bits }));
                assert_eq!(report.get("pair_swapped").is_some(), inverted);
            }
        }
    }
}

#[test]
fn a_recording_is_found_by_either_name() {
    let folder = Folder::new();
    let metadata = |more| format!(r#"{{"global": {{"core:datatype": "ri8"{more}}}}}"#);
    folder.write("A.SIGMF-META", metadata(""));
    folder.write("A.SIGMF-DATA", library_bits(9, Format::NrzI8, 512));
    for name in ["A.SIGMF-META", "A.SIGMF-DATA"] {
        assert_fields(
            &folder.run(&format!("analyze {name} --json")).json(0),
            json!({ "de_bruijn": true }),
        );
    }
    folder.write("b.sigmf-meta", metadata(r#", "core:dataset": "b.dat""#));
    folder.run("analyze b.sigmf-meta").assert_refused("core:dataset");
    folder.write("d.sigmf-meta", "{");
    folder.write("d.sigmf-data", [1]);
    folder.write("e.sigmf-meta", metadata(r#", "core:num_channels": 2"#));
    folder.write("e.sigmf-data", [1]);
    for part in ["meta", "data"] {
        folder.run(&format!("analyze d.sigmf-{part}")).assert_refused("crseq: d.sigmf-meta: ");
        let cut_short = folder.run(&format!("analyze e.sigmf-{part} --column 1"));
        cut_short.assert_refused("crseq: e.sigmf-data: ");
    }

    let archive = |names: &[&str]| {
        let mut archive = tar::Builder::new(Vec::new());
        for name in names {
            let source = if name.ends_with("meta") { "A.SIGMF-META" } else { "A.SIGMF-DATA" };
            archive.append_path_with_name(folder.path(source), name).unwrap();
        }
        folder.write("c.sigmf", archive.into_inner().unwrap());
        folder.run("analyze c.sigmf --bits 512 --json")
    };
    assert_fields(
        &archive(&["._c.sigmf-data", "c.sigmf-data", "c.sigmf-meta"]).json(0),
        json!({ "ones": 256 }),
    );
    archive(&["c.sigmf-meta", "c.sigmf-data", "d.sigmf-meta", "d.sigmf-data"])
        .assert_refused("several recordings");
    archive(&["d.sigmf-meta", "c.sigmf-data"]).assert_refused("no .sigmf-meta file for \"c\"");
}

#[cfg(unix)]
#[test]
fn a_pipe_that_stays_open_is_read_as_it_arrives() {
    let folder = Folder::new();
    let written =
        |format: &str| folder.run(&format!("generate 15 --bits 4000 --format {format}")).bytes();
    let bits = library_bits(15, Format::Byte, 4000);
    let table: String = bits.iter().map(|bit| format!("0,{bit}\n1,{bit}\n")).collect();
    let mut inputs = vec![
        (oversampled(4, 0, 1), "--samples-per-bit auto".into()),
        (oversampled(4, 0xf0, 9), "--format nrz-i8 --samples-per-bit 4".into()),
        (table.into(), "--clock 1".into()),
        (written("ascii"), "--format text".into()),
    ];
    for format in [
        "packed-msb",
        "byte",
        "ascii",
        "nrz-f32",
        "pam4-gray",
        "text",
        "hex",
        "readmemh",
        "mif",
        "sigmf",
        "ptrn",
    ] {
        inputs.extend([
            (written(format), String::new()),
            (written(format), format!("--format {format}")),
        ]);
    }
    let run = |(input, flags): &(Vec<u8>, String)| {
        let mut child =
            folder.command(&format!("check 15 --bits 3999 --json {flags}")).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        // The command may stop reading early.
        let _ = pipe.write_all(input);
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || sender.send(child.wait_with_output().unwrap()));
        let output = receiver.recv_timeout(Duration::from_secs(60)).expect(flags);
        assert_fields(&Outcome::from(output).json(0), json!({ "bits_seen": 3999 }));
    };
    thread::scope(|scope| inputs.iter().for_each(|input| drop(scope.spawn(|| run(input)))));
}
