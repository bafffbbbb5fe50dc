//! The files that `generate` writes with `--levels` and `--samples-per-bit`, and their way back.

use crseq::Format;
use serde_json::json;

use crate::{Folder, assert_fields, library_bits};

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_ne_bytes()).collect()
}

#[test]
fn each_format_holds_the_levels() {
    // The pattern is 11101000, or the symbols 2, 3, 3, 0.
    for (flags, expected) in [
        ("byte --levels 7,255", vec![255, 255, 255, 7, 255, 7, 7, 7]),
        ("byte --levels 1,2,4,8 --invert", vec![1, 2, 2, 4]),
        ("nrz-i8 --levels 127,-128 --start 2 --bits 2", vec![0x80, 0x7f]),
        ("nrz-i8 --samples-per-bit 2 --start 2 --bits 2", vec![1, 1, 0xff, 0xff]),
        ("nrz-i16 --levels -32768,1e3 --start 2 --bits 2", {
            [1000i16, -32768].map(i16::to_ne_bytes).concat()
        }),
        ("nrz-f32 --levels -0.4,-.1,0.1,0.4", floats(&[0.1, 0.4, 0.4, -0.4])),
        ("pam4-gray --samples-per-bit 2", vec![2, 2, 3, 3, 3, 3, 0, 0]),
        ("ascii --samples-per-bit 2", "1111110011000000".into()),
        ("text --samples-per-bit 2 --start 2 --bits 2", "1\n1\n0\n0\n".into()),
        ("text --levels -1.50,9007199254740993 --start 2 --bits 2", {
            "9007199254740993\n-1.50\n".into()
        }),
    ] {
        assert_eq!(
            Folder::new().run(&format!("generate 3 -f {flags}")).bytes(),
            expected,
            "{flags}"
        );
    }
}

#[test]
fn long_files_repeat_the_librarys_samples() {
    for (name, format, bit_count, repeats) in [
        ("byte", Format::Byte, 2_100_001, 1),
        ("pam4-gray", Format::Pam4Gray, 300_002, 3),
        ("nrz-f32", Format::NrzF32, 27, 65_536),
    ] {
        let samples = library_bits(23, format, bit_count);
        let samples = samples.chunks(format.size_for(8).unwrap().div_ceil(8));
        let expected: Vec<_> = samples.map(|sample| sample.repeat(repeats)).collect();
        let flags = format!("-f {name} --bits {bit_count} --samples-per-bit {repeats} --threads 2");
        assert!(Folder::new().run(&format!("generate 23 {flags}")).bytes() == expected.concat());
    }
}

#[test]
fn a_sigmf_archive_describes_and_counts_its_samples() {
    let flags = "--bits 3 --levels -3,-1,1,3 --samples-per-bit 2";
    let outcome = Folder::new().run(&format!("generate 3 -f sigmf {flags}"));
    assert!(outcome.stderr.contains("runs on to 4 bits"), "{}", outcome.stderr);
    let text = String::from_utf8_lossy(&outcome.stdout);
    let description =
        format!("2 PAM4 samples for each symbol: crseq generate 3 --rule pcr3 {flags}");
    assert!(text.contains(&description) && text.contains(" size=16\n"), "{text}");
    let end = [floats(&[1.0, 1.0, 3.0, 3.0]), vec![0; 3 * 512 - 16]].concat();
    assert!(outcome.stdout.ends_with(&end));
}

#[test]
fn check_reads_every_bit_back_and_counts_each_error_once() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(1));
    for (extensions, all_levels) in [
        ("u8 i16 csv", "0,255 200,10"),
        ("u8 i8 txt", "0,1 10,11"),
        ("i16 sigmf csv", "-8192,8191 100,900"),
        ("f32 sigmf-meta csv", "0,3.3 -0.4,0.4 0.4,-0.4 -1,-0.3,0.35,1"),
        ("u8 pam4 i8 sigmf txt", "0,1,2,3 0,10,20,100 120,60,40,10"),
    ] {
        for (extension, levels) in extensions
            .split(' ')
            .flat_map(|extension| all_levels.split(' ').map(move |levels| (extension, levels)))
        {
            let pattern = rng.choice(["pcr3-31", "balanced31", "prbs31"]).unwrap();
            let repeats = rng.choice([1, 2, 3, 8, 100]).unwrap();
            let shared = format!("a.{extension} --samples-per-bit {repeats}");
            let errors = "--bits 4000 --error-rate 1e-3 --seed 7";
            let command = format!("generate {pattern} -o {shared} --levels {levels} {errors}");
            assert_eq!(folder.run(&command).stderr, "crseq: put 1 error in 4000 bits\n");
            let slicing =
                if levels.split(',').count() == 4 { "--pam4 gray" } else { "--threshold auto" };
            let check = format!("check {pattern} {shared} {slicing} --max-error-rate 0.01 --json");
            println!("{command}");
            assert_fields(
                &folder.run(&check).json(0),
                json!({ "bits_checked": 4000, "bit_errors": 1 }),
            );
        }
    }
}

#[test]
fn what_cannot_be_written_is_refused_and_leaves_no_file() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("a.u8 --levels -1,1", "byte cannot hold the level -1; give whole numbers from 0 to 255"),
        ("a.pam4 --levels 0,1,2,256", "cannot hold the level 256"),
        ("a.i8 --levels -128,128", "cannot hold the level 128"),
        ("a.i16 --levels -32769,0", "cannot hold the level -32769"),
        ("a.i16 --levels 0,3.3", "cannot hold the level 3.3"),
        ("a.f32 --levels 0,3.5e38", "cannot hold the level 3.5e38"),
        ("a.sigmf-meta --levels 1e-50,1", "cannot hold the level 1e-50"),
        ("a.txt --levels nan,1", "\"nan\" is not a finite number"),
        ("a.txt --levels -inf,1", "not a finite number"),
        ("a.txt --levels 0,1e999", "not a finite number"),
        ("a.txt --levels 0,", "not a finite number"),
        ("a.txt --levels 0,1.0000000000000000000000000000000", "at most 32 characters"),
        ("a.txt --levels -0,0.0", "the level 0.0 equals another in text"),
        ("a.f32 --levels 1,2,3,1.00000001", "equals another in nrz-f32"),
        ("a.txt --levels 1", "two levels, or four"),
        ("a.txt --levels 1,2,3", "two levels, or four"),
        ("a.pam4 --levels 0,1", "pam4-gray needs four --levels"),
        ("a.txt --samples-per-bit 0", "1..=65536"),
        ("a.txt --samples-per-bit 65537", "1..=65536"),
        ("a.sigmf --samples-per-bit 4 --bits 2^60", "2^64 bytes"),
        ("a.txt --levels 0,1 --width 8", "cannot be used with '--width"),
        ("a.txt --samples-per-bit 2 --width 8", "cannot be used with '--width"),
        ("a.bin --levels 0,1", "--levels does not apply to packed-msb"),
        ("a -f ascii --levels 0,1", "--levels does not apply to ascii"),
        ("a.mem --samples-per-bit 2", "--samples-per-bit does not apply to readmemh"),
    ] {
        folder.run(&format!("generate 5 -o {flags}")).assert_refused(cause);
        assert_eq!(folder.names(), [""; 0], "{flags}");
    }
    folder.run("generate 37 -f text --levels 0,255").assert_refused("384.00 GiB as text");
    folder
        .run("generate 37 -f nrz-i16 --levels 0,1,2,3 --samples-per-bit 3")
        .assert_refused("384.00 GiB");
}
