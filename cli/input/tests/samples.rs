//! Raw samples and SigMF archives.

use crseq::{Format, Generator, Rule};

use super::{assert_noted, assert_read, assert_refused, bits_of, pattern};

fn archive(global: &str, samples: &[u8]) -> Vec<u8> {
    let metadata = format!(r#"{{"global": {{"core:datatype": {global}}}}}"#);
    tar_of(&[("a.sigmf-meta", metadata.as_bytes()), ("a.sigmf-data", samples)])
}

fn tar_of(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for &(name, data) in members {
        let mut header = tar::Header::new_ustar();
        header.set_size(data.len() as u64);
        archive.append_data(&mut header, name, data).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn packed_bits_are_not_taken_for_text() {
    assert_read(&[
        (&b"\xff\xfe\xff\xf9"[..], "-", "11111111 11111110 11111111 11111001"),
        (b"\xff\xfe", "-", "11111111 11111110"),
        (b"\xe8", "-", "11101000"),
        (b"\0\0\0\0", "-", "00000000 00000000 00000000 00000000"),
        (b"01", "- --format packed-msb", "00110000 00110001"),
        (b"01", "a.bin", "00110000 00110001"),
        (b"01101001", "a.bin", "01101001"),
        (b"GGGG", "-", "01000111 01000111 01000111 01000111"),
        (b"\0\0\0\x01", "a.bin", "00000000 00000000 00000000 00000001"),
        (&(-1f32).to_ne_bytes(), "-", "0"),
    ]);
}

#[test]
fn bad_samples_are_refused_with_their_offset() {
    let late_fault = [&[0, 0, 1, 1].repeat(100_000)[..], &[2]].concat();
    assert_refused(&[
        (&late_fault[..], "-", "offset 400000|[02]|--format"),
        (b"\0\0\0\x01", "-", "could be byte|--format"),
        (&1i16.to_ne_bytes().repeat(64), "-", "could be nrz-i16|--format"),
        (b"01\n", "- --format ascii", "offset 2|--format text"),
        (&[1f32.to_ne_bytes(), f32::NAN.to_ne_bytes()].concat(), "a.f32", "offset 4"),
        (b"\x01\x00\x01", "a.i16", "within sample 1|--bits"),
        (
            b"\x1f\x8b\x08\0\0\0\0\0\0\x0330\x044\xe0\x02\0\xa4\x9d\x1e\x7c\x05\0\0\0",
            "a.txt",
            "gzip",
        ),
        (b"PK\x03\x04\x14\0\0\0\x08\0time_crc_old_new\x01\0\0\0a", "a.bin", "zip"),
        (b"\x93NUMPY\x01", "a.npy", "NumPy"),
    ]);
    assert_read(&[(b"\x01\x00\x07", "a.u8 --bits 2", "10")]);
}

#[test]
fn sigmf_samples_are_sliced() {
    let two_channels = r#""ri8", "core:num_channels": 2"#;
    assert_read(&[
        (archive(r#""ri16_be""#, b"\x00\xff\xff\x00"), "-", "10"),
        (archive(r#""ri16_le""#, b"\x00\xff\xff\x00"), "-", "01"),
        (archive(r#""rf64_be""#, &[0.5f64, -0.5].map(f64::to_be_bytes).concat()), "-", "10"),
        (archive(r#""ci8""#, b"\x05\x00\xf0\x00"), "-", "10"),
        (archive(r#""ci8""#, b"\x05\xf0\xf0\x05"), "- --column 2", "01"),
        (archive(r#""ci8""#, b"\x05\xf0\xf0\x05"), "- --column all", "10 01"),
        (archive(two_channels, b"\x05\xf0\xf0\x05"), "- --column 1", "10"),
        (archive(r#""ru8""#, b"\x01\x00"), "-", "10"),
        (archive(r#""ru8""#, b"\xc0\x40"), "- --threshold 127.5", "10"),
    ]);
    assert_refused(&[
        (archive(r#""ci8""#, b"\x05\x00\xf0\x05"), "-", "sample 1|--column"),
        (archive(two_channels, b"\x05\xf0"), "-", "--column"),
        (archive(r#""ru8""#, b"\xc0\x40"), "-", "sample 0|--threshold"),
        (archive(r#""ri16_le""#, b"\x01\x00\x01"), "-", "within sample 1"),
        (archive(r#""ri16_me""#, b""), "-", "not a SigMF datatype"),
        (archive(r#""ri8", "core:trailing_bytes": 1"#, b"\x01\x01"), "-", "trailing bytes"),
        (archive(r#""ri8""#, &[1; 600])[..2000].to_vec(), "-", "not a whole SigMF archive"),
    ]);
}

#[test]
fn sigmf_metadata_is_heeded() {
    let with = |field: &str| archive(&format!(r#""ri8", {field}"#), b"\x05\xf0");
    let extension = |optional| {
        with(&format!(r#""core:extensions": [{{"name": "x", "optional": {optional}}}]"#))
    };
    let [signed, unsigned] =
        ["ri8", "ru8"].map(|name| format!(r#"{{"global": {{"core:datatype": "{name}"}}}}"#));
    let (metadata, samples) =
        (("r/a.sigmf-meta", signed.as_bytes()), ("r/a.sigmf-data", &b"\x05\xf0"[..]));
    assert_read(&[
        (with(r#""core:num_channels": 1.0"#), "-", "10"),
        (with(r#""core:dataset": "a.sigmf-data""#), "-", "10"),
        (extension(true), "-", "10"),
        (tar_of(&[metadata, ("r/b.sigmf-meta", unsigned.as_bytes()), samples]), "-", "10"),
        (
            tar_of(&[("r/._a.sigmf-meta", b"?"), metadata, ("r/._a.sigmf-data", b"?"), samples]),
            "-",
            "10",
        ),
    ]);
    assert_refused(&[
        (with(r#""core:dataset": "other.dat""#), "-", "core:dataset|other.dat"),
        (with(r#""core:metadata_only": true"#), "-", "no samples"),
        (with(r#""core:num_channels": 1.5"#), "-", "core:num_channels"),
        (
            tar_of(&[(&"a/".repeat(1 << 20), b""), metadata, samples]),
            "-",
            "not a whole SigMF archive",
        ),
        (
            archive(r#""ri8"}, "captures": [{}, {"core:header_bytes": 4}], "x": {"y": 1"#, b"1"),
            "-",
            "a.sigmf-meta|header or trailing",
        ),
        (extension(false), "-", "extension \"x\""),
        (tar_of(&[metadata, samples, ("r/b.sigmf-data", b"\x05")]), "-", "several recordings"),
    ]);
}

const FOREIGN: [(&[u8], &str); 17] = [
    (b"\x1f\x8b\x08\x08time\x02\x03", "gzip"),
    (b"\xfd7zXZ\0", "xz"),
    (b"BZh91AY&SY", "bzip2"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\x04\x22\x4d\x18", "lz4"),
    (b"7z\xbc\xaf\x27\x1c", "7z"),
    (b"AG10\xa4\x32\0\0\x01\0\0\0", "Keysight"),
    (b"RG03\xa4\x32\0\0\0\0\0\0", "Rigol"),
    (b"\x0f\x0f:WFM#003", "Tektronix"),
    (b":WFMPRE:BYT_NR 2;", "Tektronix"),
    (b"#9000001346WAVEDESC", "LeCroy"),
    (b"\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x40\x7f\x40\x07\0\0\0", "Siglent"),
    (b"<SALEAE>\0\0", "Saleae"),
    (b"\x89HDF\r\n\x1a\n", "HDF5"),
    (b"MATLAB 5.0 MAT-file", "MATLAB"),
    (b"TDSm\x0e\0\0\0\x69\x12\0\0", "TDMS"),
    (b"\0\0\0\0\0\0\0\x01\x49\0\0", "FST"),
];

#[test]
fn other_binary_files_are_refused_by_name() {
    let body = [[0; 200], [0xe8; 200]].concat();
    for (start, name) in FOREIGN {
        let file = [start, &body].concat();
        assert_refused(&[(&file, "-", name), (&file, "a.bin", name), (&file, "a.i8", name)]);
        assert!(bits_of(file, "a.bin --format packed-msb").is_ok());
    }
    assert_refused(&[(&body, "a.wfm", "oscilloscope|--format"), (&body, "a.csv.gz", "gzip")]);
    let mut packed = vec![0; 512];
    Generator::new(31, Rule::Balanced, None).unwrap().fill(&mut packed);
    assert_read(&[
        (packed, "a.wfm", &pattern(31, Rule::Balanced, 4096)[..]),
        (b"0110\n".into(), "a.trc", "0110"),
    ]);
}

#[test]
fn a_pattern_that_starts_with_a_signature_is_a_pattern() {
    let tar = [&[0x5a; 257][..], b"ustar"].concat();
    let signatures: [&[u8]; 11] = [
        b"RIFF",
        b"RIFF1234WAVE",
        b"RF64",
        b"\x1f\x8b\x08",
        b"\x1f\x8b\x08\0\0\0\0\0\0\x03",
        b"PK\x03\x04",
        b"\x93NUMPY\x01\0",
        b"MATLAB 5",
        b"\xff\xfe",
        b"$date",
        &tar,
    ];
    for signature in signatures.into_iter().chain(FOREIGN.map(|(start, _)| start)) {
        for (spare, rule) in [(7, Rule::Pcr3), (63, Rule::Pcr4), (0, Rule::Plain)] {
            let order = (8 * signature.len() + spare).max(15);
            let window = [signature, &[0; 8]].concat();
            let mut generator = Generator::new(order as u32, rule, None).unwrap();
            generator.set_window(&window[..order.div_ceil(8)]).unwrap();
            let mut file = vec![0; 4096];
            generator.fill(&mut file);
            assert!(file.starts_with(signature));
            let bit_count = bits_of(&file, "a.bin").map(|bits| bits.len());
            assert_eq!(bit_count, Ok(8 * 4096), "{}, order {order}", signature.escape_ascii());
        }
    }
    assert_read(&[(b"RIFFxy1z", "a.bin --bits 8", "01010010")]);
}

#[test]
fn the_format_is_told_after_any_idle_lead_in() {
    let bits = pattern(15, Rule::Pcr3, 4096);
    let mut packed = vec![0; 512];
    Format::Ascii.decode(bits.as_bytes(), 4096, &mut packed).unwrap();
    let spell = |zero: &[u8], one: &[u8]| -> Vec<u8> {
        bits.bytes().flat_map(|bit| if bit == b'1' { one } else { zero }).copied().collect()
    };
    for (idle, idle_bits, data) in [
        (&[0][..], "0", spell(&[0], &[1])),
        (&[1], "1", spell(&[0], &[1])),
        (&[0], "0", spell(&[0xff], &[1])),
        (&[0xff], "0", spell(&[0xff], &[1])),
        (&[0; 4], "0", spell(&(-1f32).to_ne_bytes(), &1f32.to_ne_bytes())),
        (&[0], "00000000", packed),
    ] {
        for count in [262_130, 700_001] {
            let read = bits_of([idle.repeat(count), data.clone()].concat(), "a.bin");
            assert!(
                read == Ok(idle_bits.repeat(count) + &bits),
                "{idle:?} {count}: {:?}",
                read.map(|bits| bits.len())
            );
        }
    }
}

#[test]
fn what_sigmf_metadata_leaves_open_is_noted() {
    let captures = |index: u32| {
        let second = format!(r#"{{"core:sample_start": 1, "core:global_index": {index}}}"#);
        let first = r#"{"core:sample_start": 0, "core:global_index": 70}"#;
        let text =
            format!(r#"{{"global": {{"core:datatype": "ri8"}}, "captures": [{first}, {second}]}}"#);
        tar_of(&[("a.sigmf-meta", text.as_bytes()), ("a.sigmf-data", b"\x05\xf0")])
    };
    let floats = [0.5f32, 0.0, -0.5, 0.0].map(f32::to_le_bytes).concat();
    assert_noted(&[
        (archive(r#""cf32""#, &floats), "-", "10", "read as little-endian"),
        (captures(99), "-", "10", "gaps in core:global_index"),
    ]);
    assert!(super::read(&mut &captures(71)[..], &super::AtRest, "-").unwrap().1.notes.is_empty());
}
