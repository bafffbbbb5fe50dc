//! WAV, NumPy and Keysight files, and bare samples beyond the library's.

use super::{AtRest, assert_read, assert_refused, notes, read};

fn wav(tag: u16, channels: u16, bits: u16, size: Option<u32>, data: &[u8]) -> Vec<u8> {
    let frame = channels * bits / 8;
    let [tag, channels, frame_size, bits] = [tag, channels, frame, bits].map(u16::to_le_bytes);
    let [rate, byte_rate, size] =
        [8000, 8000 * u32::from(frame), size.unwrap_or(data.len() as u32)].map(u32::to_le_bytes);
    let odd_chunk = b"LIST\x03\0\0\0abc\0";
    [
        b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0",
        &tag[..],
        &channels,
        &rate,
        &byte_rate,
        &frame_size,
        &bits,
        odd_chunk,
        b"data",
        &size,
        data,
    ]
    .concat()
}

/// One channel, whose samples have `size` bytes. An extensible file states the valid bits apart.
fn riff(magic: &str, tag: u64, size: u64, bits: u64, data_size: u64, samples: &[i64]) -> Vec<u8> {
    let number = |value: u64, size: u64| {
        let mut bytes = value.to_le_bytes()[..size as usize].to_vec();
        if magic == "RIFX" {
            bytes.reverse();
        }
        bytes
    };
    let chunk = |name: &str, fields: &[(u64, u64)]| {
        let body: Vec<_> = fields.iter().flat_map(|&(value, size)| number(value, size)).collect();
        [name.into(), number(body.len() as u64, 4), body].concat()
    };
    let mut fields = vec![(tag, 2), (1, 2), (8000, 4), (8000 * size, 4), (size, 2), (bits, 2)];
    if tag == 0xfffe {
        fields.splice(5.., [(8 * size, 2), (22, 2), (bits, 2), (4, 4), (1, 4), (0, 4), (0, 8)]);
    }
    let (ds64, data_size) = match magic {
        "RF64" => (chunk("ds64", &[(0, 8), (data_size, 8), (0, 8), (0, 4)]), u64::MAX),
        _ => (Vec::new(), data_size),
    };
    let data = samples.iter().flat_map(|&sample| number(sample as u64, size)).collect();
    let start = format!("{magic}\0\0\0\0WAVE").into();
    [start, ds64, chunk("fmt ", &fields), "data".into(), number(data_size, 4), data].concat()
}

fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn ptrn(format: &str, length: u32, data: &str) -> String {
    format!(
        "Version=EPA 2.0\r\nFormat={format}\r\nDescription=Length=1 # 0\r\nCount=1\r\nLength={length}\r\nData=\r\n{data}"
    )
}

#[test]
fn wav_files_have_integers_or_floats() {
    assert_read(&[
        (wav(1, 1, 8, None, b"\xf0\x10"), "-", "10"),
        (wav(1, 1, 16, None, b"\x00\x40\xff\xbf"), "a.wav", "10"),
        (wav(1, 1, 24, None, b"\xff\xff\x7f\x01\0\x80"), "-", "10"),
        (wav(1, 2, 8, None, b"\xf0\x10\x10\xf0"), "- --column right", "01"),
        (wav(3, 1, 32, None, &[0.5f32, -0.5].map(f32::to_le_bytes).concat()), "-", "10"),
        (wav(3, 1, 64, None, &[0.5f64, -0.5].map(f64::to_le_bytes).concat()), "-", "10"),
        (wav(1, 1, 8, Some(u32::MAX), b"\xf0\x10"), "-", "10"),
        (wav(1, 1, 8, Some(2), b"\xf0\x10tags"), "-", "10"),
        (wav(1, 1, 8, None, b"\xf0\xf0\xf0\xf0\x10\x10\x10\x10"), "- --bit-rate 2k", "10"),
    ]);
    assert_refused(&[
        (wav(1, 2, 8, None, b"\xf0\x10"), "-", "--column 1 to 2"),
        (wav(7, 1, 8, None, b"\xf0\x10"), "-", "compressed"),
        (wav(1, 1, 8, Some(9), b"\xf0\x10"), "-", "cut short|--bits"),
        (b"0110".into(), "a.wav", "not a whole WAV file"),
    ]);
}

#[test]
fn wav_samples_have_any_size_order_and_place() {
    for (magic, tag) in [("RIFF", 1), ("RIFF", 0xfffe), ("RIFX", 1), ("RIFX", 0xfffe), ("RF64", 1)]
    {
        for (size, bits) in [(2, 12), (2, 16), (3, 20), (4, 24), (5, 36), (7, 53), (8, 64)] {
            let (level, mask) = (1 << (bits - 2), (u64::MAX >> (64 - bits)) as i64);
            let at_top = level << (8 * size - bits);
            for [high, low] in [[at_top, -at_top], [level, -level], [level, -level & mask]] {
                let file = riff(magic, tag, size, bits, 3 * size, &[high, low, high]);
                assert_read(&[(&file, "-", "101"), (&file, "- --threshold auto", "101")]);
            }
        }
    }
    // A quiet signal at the top of its bytes reaches the place of the other sign.
    assert_read(&[(riff("RIFF", 1, 4, 24, 8, &[0x90_0000, -0x90_0000]), "-", "10")]);
}

#[test]
fn a_wav_file_from_a_pipe_is_read_to_its_end() {
    let short = [0, 0x7fff_0000, 0x7fff_efff, 0x7fff_ffff, 0x8000_0000, 0xffff_ffdb, 0xffff_ffff];
    let long = [0, u64::MAX >> 1, u64::MAX].map(|size| ("RF64", size));
    for (magic, size) in short.map(|size| ("RIFF", size)).into_iter().chain(long) {
        let file = riff(magic, 1, 3, 24, size, &[9, -9, 9]);
        assert_read(&[([&file[..], &[0]].concat(), "-", "101"), (file, "-", "101")]);
    }
}

#[test]
fn every_field_of_a_record_keeps_its_number() {
    let after = |field: &str, size: usize| {
        let data = [1, 0].map(|bit| [vec![7; size], vec![bit]].concat()).concat();
        npy(&format!("[{field}, (('a title', u'v'), '|u1')]"), "2L,", &data)
    };
    for (field, size, is_label) in [
        ("('x', '<c8')", 8, false),
        ("('x', '<i2', (2, 3))", 12, false),
        ("('x', [('a', '|u1'), ('b', [('c', '<f4')])])", 5, false),
        ("('x', '<f16')", 16, false),
        ("('x', '<M8[ns]')", 8, true),
        ("('x', '<U3')", 12, true),
    ] {
        let file = after(field, size);
        assert_read(&[(&file, "- --column 2", "10"), (&file, "- --column v", "10")]);
        assert_refused(&[(&file, "- --column 1", "field \"x\"")]);
        match is_label {
            true => assert_read(&[(&file, "-", "10")]),
            false => assert_refused(&[(&file, "-", "--column 1 to 2")]),
        }
    }
    let mut latin1 = after("('?s', '|u1')", 1);
    latin1.iter_mut().filter(|byte| **byte == b'?').for_each(|byte| *byte = 0xb5);
    assert_read(&[
        (latin1, "- --column µs --threshold 3", "11"),
        (after("('', '|V3')", 3), "- --column 1", "10"),
        (after(r#"("it's (", '|u1', (1,))"#, 1), "- --column 1 --width 3", "111 111"),
    ]);
}

#[test]
fn several_columns_make_a_word() {
    let logic = |flags| format!("a.bin --format logic {flags}");
    let spi = vec![0x0a, 0x1a, 0x23, 0x33, 0x41, 0x51, 0x06, 0x16];
    let table = npy("'|u1'", "3, 2", &[1, 0, 0, 0, 1, 1]);
    let qpsk = [1f32, -1.0, -1.0, -1.0, 1.0, 1.0].map(f32::to_ne_bytes).concat();
    assert_read(&[
        (&spi, &logic("--column D3,D2,D1,D0 --clock D4 --valid-low D5")[..], "1010 0001 0110"),
        (&spi, &logic("--column 4,3 --clock 5 --valid-low 6 --valid 2 --lsb-first"), "01 10"),
        (&vec![0x03], &logic("--column all"), "11000000"),
        (&[[1; 4], [2; 4], [1; 4]].concat(), &logic("--column 2,1 --samples-per-bit 4"), "011001"),
        (&table, "- --column 2,1", "01 00 11"),
        (&table, "- --column 2,1 --width 4", "0001 0000 0101"),
        (&table, "- --column all --valid 1", "01"),
        (
            &npy("'<c8'", "3,", &[1f32, -1.0, -1.0, 1.0, 1.0, 1.0].map(f32::to_le_bytes).concat()),
            "- --column all",
            "10 01 11",
        ),
        (&qpsk, "a.cf32 --column all", "10 00 11"),
        (&qpsk, "a.cf32 --column 2", "001"),
        (&qpsk, "a.cf32", "10 00 11"),
    ]);
    assert_refused(&[(&table, "- --column 2,1 --width 3", "--width")]);
    let summary = |file: &[u8], flags: &str| read(&mut &file[..], &AtRest, flags).unwrap().1;
    assert_eq!(summary(&spi, &logic("--column 3,2,1")).width, Some(3));
    let unfinished = wav(1, 1, 8, Some(2), &[0xf0; 20]);
    for (file, flags, note) in [
        (&qpsk, "a.cf32", "real samples"),
        (&qpsk, "a.cf32 --column 2", "column 2 (\"Q\")"),
        (&unfinished, "-", "goes on after"),
    ] {
        assert!(notes(&summary(file, flags)).contains(note), "{flags}");
    }
}

#[test]
fn arrays_have_any_number_type() {
    assert_read(&[
        (npy("'|b1'", "3,", b"\x01\x00\x01"), "-", "101"),
        (npy("'>i2'", "1, 2", b"\x00\xff\xff\x00"), "a.npy", "10"),
        (npy("'<f2'", "2,", b"\x00\x38\x00\x34"), "- --threshold 0.3", "10"),
        (npy("'|i1'", "3, 2", b"\x00\x01\x00\x00\x01\x01"), "- --column 2", "101"),
        (npy("'|u1'", "2, 2", b"\x00\x01\x01\x01"), "- --column all", "0111"),
        (npy("'<u2'", "2,", b"\x01\x02\x03\x00"), "- --width 10", "1000000001 0000000011"),
        (npy("'|i1'", "1,", b"\xfe"), "- --width 4", "1110"),
        (
            npy("[('t', '<u2'), ('d', '|u1')]", "2,", b"\x09\x09\x01\x09\x09\x00"),
            "- --column d",
            "10",
        ),
    ]);
    assert_refused(&[
        (npy("'|u1'", "2,", b"\xe8\x17"), "-", "sample 0|--threshold"),
        (npy("'|i1'", "3, 2", &[1; 6]), "-", "--column"),
        (npy("'|i1'", "2, 2, 2", &[1; 8]), "-", "3 axes"),
        (npy("'|i1'", "3,", &[1; 2]), "-", "cut short"),
        (npy("'|i1'", "1,", &[1; 2]), "-", "more follows"),
        (npy("'|O'", "1,", b"pickle"), "-", "no numbers"),
        (npy("'|i1'", "4294967296, 4294967296", b""), "-", "2^64"),
        (npy(&"[".repeat(99), "1,", b""), "-", "not a whole NumPy"),
    ]);
}

#[test]
fn a_keysight_pattern_has_its_stated_length() {
    assert_read(&[
        (ptrn("Hex", 11, "E8 bf\r\n"), "-", "11101000 101"),
        (ptrn("Dual", 5, "0110\r\n1"), "a.ptrn", "01101"),
    ]);
    assert_refused(&[
        (ptrn("Hex", 17, "e8 bf"), "-", "Length is 17|16 bits"),
        (ptrn("Hex", 8, "e8 bf"), "-", "more bits follow"),
        (ptrn("Hex", 12, "e bf"), "-", "lacks a digit"),
        (ptrn("Dual", 4, "0120"), "-", "line 7|\"0120\""),
        (ptrn("Bin", 8, "a"), "-", "Format=\"bin\""),
        (ptrn("Hex", 8, "e8").replace("Count=1", "Count=2"), "-", "several patterns"),
    ]);
}

#[test]
fn bare_samples_take_a_threshold_and_four_levels() {
    let floats =
        |values: &[f32]| values.iter().flat_map(|value| value.to_ne_bytes()).collect::<Vec<_>>();
    assert_read(&[
        ([0.5f64, -0.5].map(f64::to_ne_bytes).concat(), "a.f64", "10"),
        (floats(&[1.0, 0.1, -1.0, -0.2]), "a.cfile", "10"),
        (floats(&[0.9, -1.0, -1.0, 0.8]), "a.cfile --column q", "01"),
        (floats(&[3.2, 0.1]), "a.f32 --threshold 1.6", "10"),
        (floats(&[3.2, 0.1]), "a.f32 --threshold auto", "10"),
        (vec![200, 90], "a.u8 --threshold 128", "10"),
        (vec![0, 1, 2, 3], "a.u8 --pam4 gray", "00 01 11 10"),
        (vec![0, 1, 2, 3], "a.pam4 --pam4 binary", "00 01 10 11"),
        (floats(&[-0.31, -0.09, 0.1, 0.29, 0.3]), "a.f32 --pam4 gray", "00 01 11 10 10"),
        (floats(&[0.1, 0.7]), "a.f32 --pam4 gray --threshold -0.5,0,0.5", "11 10"),
        ("-3\n1\n3\n".into(), "a.csv --pam4 binary", "00 10 11"),
        ("01233210".into(), "a.txt --pam4 binary", "00011011 11100100"),
    ]);
    assert_refused(&[
        (floats(&[0.1, 1.0, -0.2, -1.0]), "a.cfile", "Q part|--column"),
        (floats(&[0.1, 1.0, -0.2, -1.0]), "a.cfile --bits 1", "Q part|--column"),
        (floats(&[-0.9, 0.9, 0.91, -0.92]), "a.f32 --pam4 gray", "four levels|--threshold"),
        (floats(&[1.0]), "a.f32 --pam4 gray --threshold 0", "three levels"),
        (vec![1], "a.bin --format logic", "--column 1 to 8"),
        (vec![0xe8], "a.bin --threshold 1", "--threshold does not apply"),
    ]);
}

#[test]
fn a_wav_file_is_read_whole_and_the_right_way_up() {
    let samples = [0x40, 0xc0].repeat(100);
    assert_refused(&[(wav(1, 1, 8, Some(100), &samples), "a.wav", "size seems stale")]);
    let tagged = [&samples[..4], b"LIST\x50\0\0\0", &samples[..80]].concat();
    assert_read(&[(wav(1, 1, 8, Some(4), &tagged), "a.wav", "0101")]);
    for [low, high] in [[0, 0x800], [0x140, 0xc80]] {
        let file = riff("RIFF", 1, 2, 12, 8, &[high, low, low, high]);
        assert_read(&[(file, "a.wav --threshold auto", "1001")]);
    }
}
