//! Parallel buses and clocked data in columns.

use super::{assert_noted, assert_read, assert_refused};

fn debug_core(name: &str, radix: &str, words: &[&str]) -> String {
    let rows = words
        .iter()
        .enumerate()
        .map(|(row, word)| format!("{row},0,{word},{}\n", u8::from(row != 1)));
    format!(
        "Sample in Buffer,TRIGGER,{name},ok\nRadix - UNSIGNED,UNSIGNED,{radix},HEX\n{}",
        rows.collect::<String>()
    )
}

#[test]
fn words_are_read_in_any_width_and_radix() {
    assert_read(&[
        ("t,d\n0,1b\n1,4\n", "- --column d --width 5", "11011 00100"),
        ("t,d\n0,0x1b\n1,0x4\n", "- --column d --width 5 --lsb-first --radix 16", "11011 00100"),
        ("t,d\n0,1a\n1,03\n", "- --column d --width 5 --lsb-first", "01011 11000"),
        ("t,d\n0,a1\n1,0c\n", "- --column d --width 16 --lsb-first", "00110000 10000101"),
        ("t,d\n0,27\n1,-1\n", "- --column d --width 5 --radix 10", "11011 11111"),
        ("t,d\n0,11\n1,100\n", "- --column d --width 4 --radix 2", "0011 0100"),
        ("t,d\n0,0b011\n1,0b100\n", "- --column d --width 3", "011 100"),
        ("t,d\n0,0110\n1,1000\n", "- --column d --width 4", "0110 1000"),
        ("t,d\n0,9.0\n", "- --column d --width 4 --radix 10", "1001"),
        ("t,d\n0,17\n", "- --column d --width 4 --radix 8", "1111"),
        (
            "t,d\n0,01fe\n1,a0c3\n",
            "- --column d --swap-bytes",
            "11111110 00000001 11000011 10100000",
        ),
        (
            "t,d\n0,1fe\n",
            "- --column d --swap-bytes --width 16 --radix 16 --lsb-first",
            "10000000 01111111",
        ),
        ("1b\n4\n", "a.txt --width 5", "11011 00100"),
        ("3f00000000000000c1\n", "a.txt --width 70", &format!("111111{:056}11000001", 0)),
    ]);
    assert_read(&[(
        b"\x01\xfe\x80\x00",
        "a.lsb --format packed-msb --swap-bytes --width 16",
        "11111110 00000001 00000000 10000000",
    )]);
    let octal: String = (0..80).map(|word| format!("{}\n", word % 8)).collect();
    assert_read(&[(octal, "- --width 3", &"000 001 010 011 100 101 110 111".repeat(10))]);
    assert_refused(&[
        ("t;d\n0;65 469\n", "- --column d --radix 10 --width 16", "line 2|not one word"),
        ("t,d\n0,2b\n", "- --column d --width 5", "line 2|5 bits|--width"),
        ("t,d\n0,27\n", "- --column d --radix 10", "--width"),
        ("t,d\n0,1858395785\n1,3188948934\n", "- --column d", "--width"),
        ("t,d\n0,11\n1,100\n", "- --column d --width 4", "hex or binary|--radix"),
        ("t,d\n0,1fe\n1,a0c\n", "- --column d --swap-bytes", "whole bytes|--width"),
    ]);
}

#[test]
fn a_debug_core_states_the_width_and_radix() {
    assert_read(&[
        (debug_core("top/u/rx[4:0]", "HEX", &["1b", "04"]), "- --column rx", "11011 00100"),
        (debug_core("rx[4:0]", "UNSIGNED", &["27", "4"]), "- --column rx[4:0]", "11011 00100"),
        (debug_core("rx[4:0]", "SIGNED", &["-5", "4"]), "- --column 3", "11011 00100"),
        (debug_core("rx[4:0]", "BINARY", &["11011", "00100"]), "- --column 3", "11011 00100"),
        (debug_core("rx[7:0]", "HEX", &["10", "01"]), "- --column 3", "00010000 00000001"),
        (debug_core("rx", "HEX", &["1", "0"]), "- --column 3", "10"),
        (
            debug_core("rx[4:0]", "HEX", &["1b", "xx", "04"]),
            "- --column 3 --valid ok",
            "11011 00100",
        ),
    ]);
}

#[test]
fn the_clock_and_valid_pick_the_rows() {
    let both_edges = "c,d\n1,1\n0,0\n1,1\n1,0\n0,1\n1,0\n";
    assert_read(&[
        (both_edges, "- --clock c", "10"),
        (both_edges, "- --clock 1 --column 2 --edge falling", "01"),
        (
            "c,v,d\nx,x,x\n0,0,x\n1,0,x\n0,1,a\n1,1,a\n0,1,5\n1,1,5\n",
            "- --clock c --valid v --width 4",
            "1010 0101",
        ),
        ("v,d\n0,\n1,1\n0,--\n1,0\n", "- --valid v", "10"),
        ("c,d\n0.1,0.2\n3.2,3.1\n0.0,0.1\n1.7,3.0\n1.6,3.0\n3.3,0.2\n", "- --clock c", "10"),
        ("c,d\n0,0.2\n1,3.1\n0,0.1\n1,0.9\n", "- --clock c --threshold 0.5", "11"),
    ]);
    assert_read(&[(
        b"\x00\x05\x04\x01\x06\x07",
        "a.bin --format logic --column 3 --clock 1",
        "101",
    )]);
    assert_read(&[(
        b"\x00\x05\x04\x01\x06\x07",
        "a.bin --format logic --column D2 --valid 2",
        "11",
    )]);
    assert_refused(&[
        ("c,d\n0,1\n1,1\nx,0\n1,0\n", "- --clock c", "line 4|clock is unknown"),
        ("c,d\n0,1\n1,1\n0,0\n1,x\n", "- --clock c", "line 5"),
        ("c,d\nn/a,1\n1,1\n0,0\n1,0\n", "- --clock c", "line 2|not 0 or 1"),
        ("c,d\n1,1\n1,0\n", "- --clock c", "never has such an edge"),
        ("v,d\n0,1\n0,0\n", "- --valid v", "never valid"),
        ("c,d,e\n0,1,1\n1,0,0\n", "- --clock c", "data is unclear|--column"),
        ("c,d\n0,1\n1,0\n", "- --clock c --column c", "same column"),
    ]);
}

#[test]
fn a_part_of_a_bus_is_picked_by_its_indices() {
    let (hex, decimal) = ("n,rx[7:0]\n0,a5\n1,3c\n", "n,rx[7:0]\n0,165\n1,60\n");
    let timed = "time,rx[7:0]\n0,a5\n2,3c\n3,01\n4,01\n";
    assert_read(&[
        (hex, "- --column rx[0]", "10"),
        (hex, "- --column rx[5:2]", "1001 1111"),
        (hex, "- --column rx[0],rx[7:6]", "110 000"),
        (decimal, "- --column rx[7:4]", "1010 0011"),
        ("n,rx[0:7]\n0,a5\n1,3c\n", "- --column rx[0:1]", "10 00"),
        ("rx[0],rx[1],rx[2]\n1,0,0\n0,1,1\n", "- --column rx[2:1]", "00 11"),
        ("a5\n3c\n", "a.mem --column 1[3:0]", "0101 1100"),
        (timed, "- --column rx[0] --bit-rate 1", "1101"),
    ]);
    assert_read(&[(0x1a5i16.to_ne_bytes(), "a.i16 --column 1[8:4]", "11010")]);
    assert_refused(&[
        (hex, "- --column rx[8]", "the bits [7:0]"),
        (hex, "- --column rx[2:5]", "in that order"),
        (hex, "- --column rx[2] --threshold auto", "no level"),
        ("time,rx[131:0]\n0,a5\n1,3c\n", "- --column rx[130] --bit-rate 1", "low 128 bits"),
        (timed, "- --column rx[1:0] --bit-rate 1", "only one bit|--clock"),
    ]);
}

#[test]
fn a_width_takes_the_low_bits_of_any_integer() {
    let samples = |words: [u16; 3]| words.map(u16::to_ne_bytes).concat();
    let (bits, more) = ("100101 000011 111110", "more than their low 6 bits");
    assert_read(&[
        (samples([0x25, 0x03, 0x3e]), "a.i16 --width 6", bits),
        (samples([0xffe5, 0x03, 0xfffe]), "a.i16 --width 6", bits),
        ("ffffffe5\n00000003\nfffffffe\n".into(), "a.mem --width 6", bits),
        ("-27\n3\n-2\n".into(), "a.txt --width 6", bits),
        ("3.7e+01\n3.0e+00\n6.2e+01\n".into(), "a.txt --width 6", bits),
    ]);
    assert_noted(&[
        (samples([0x9400, 0x0c00, 0xf800]), "a.i16 --width 6", bits, "the top 6 bits"),
        (samples([0x125, 0x103, 0x13e]), "a.i16 --width 6", bits, more),
        ("rx[11:0]\n125\n1c3\n13e\n".into(), "- --column rx --width 6", bits, more),
        ("293\n259\n318\n".into(), "a.txt --width 6", bits, more),
    ]);
}

#[test]
fn decimal_words_are_known_by_their_digits() {
    let words = || (100..140).map(|word| 7 * word);
    let bits: String = words().map(|word| format!("{word:012b}")).collect();
    let rows: String = words().map(|word| format!("{word}\n")).collect();
    assert_noted(&[
        (format!("rx[11:0]\n{rows}"), "- --column rx", &bits, "decimal"),
        (rows, "a.txt --width 12", &bits, "decimal"),
    ]);
}
