//! `$readmemh`, .coe, .mif and .ptrn files as other tools write them.

use super::{assert_read, assert_refused};

fn coe(radix: u32, vector: &str) -> String {
    format!("; 1\nMemory_Initialization_Radix = {radix}; 1\nmemory_initialization_vector={vector}")
}

fn mif(depth: u32, radix: &str, content: &str) -> String {
    format!("% 1\n% WIDTH=3;\ndepth={depth};\nDATA_RADIX={radix}; -- 1\nCONTENT\nBEGIN\n{content}")
}

#[test]
fn readmemh_has_addresses_and_comments() {
    let noted = "// crseq words: width=5 bits=7 first=lsb later=1\n";
    assert_read(&[
        ("@10 a/* 1 */5 // 1\n@12\nF", "-", "1010 0101 1111"),
        ("@2 c\n@0 a f\n@1 b", "-", "1010 1011 1100"),
        ("@0\n011\n100\n", "a.mem --format text", "011 100"),
        ("011\n100\n", "a.mem --radix 2", "011 100"),
        ("011\n100\n", "a.mem --width 3", "011 100"),
        ("0 1 1 0\n", "a.mem --width 1", "0110"),
        ("01\n10\n", "a.mem --width 5", "00001 10000"),
        ("// format=mti addressradix=d dataradix=h\n 9: a\n10: 5 6\n", "-", "1010 0101 0110"),
        ("// format=mti addressradix=h dataradix=s\n10: 01\n f: 11\n", "a.mem", "11 01"),
        ("// format=mti addressradix=d dataradix=d\n0: -1 2\n", "a.mem --width 3", "111 010"),
        ("e: a b\n10: c\n", "a.mem", "1010 1011 1100"),
        ("// 0x00000000\n2_a\n15\n", "a.mem --width 6", "101010 010101"),
        (&format!("{noted}01\n1e\n"), "-", "10000 01"),
        (&format!("{noted}01\n1e\n03\n"), "-", "10000 01111 11000"),
    ]);
    assert_refused(&[
        ("@0 a\n@2 5\n", "-", "no word at address 0x1|--bits"),
        ("a5\nxx\n", "a.mem", "line 2|\"xx\"|--bits"),
        ("3: a b\n1: c d\n", "a.mem", "line 2|count down"),
        ("0000\n0000\n0001\n0000\n", "a.mem", "hex or binary|--format text"),
        ("0 0 0 0 0 1 0 0 0 0 0 0\n", "a.mem", "hex or binary|--format text"),
        (&("00000000\n".repeat(40_000) + "01101001\n"), "a.mem", "hex or binary|--format text"),
        ("a5\n5\n", "a.mem", "line 2|--width"),
        ("25\na5\n", "a.mem --width 6", "line 2|6 bits|--width"),
        (&format!("{noted}01\n"), "- --width 8", "both 8 and 5 bits"),
    ]);
}

#[test]
fn coe_has_three_radices() {
    assert_read(&[
        (coe(16, "\na,\n5; 1\n; 1"), "-", "1010 0101"),
        (coe(16, "\na,\n5\n"), "-", "1010 0101"),
        (coe(16, "a,5;\ncomponent_name = rom;\n"), "-", "1010 0101"),
        (
            "memory_initialization_vector=a,5;\nmemory_initialization_radix=16;".into(),
            "-",
            "1010 0101",
        ),
        ("memory_initialization_radix=2; memory_initialization_vector=01 10;".into(), "-", "01 10"),
        ("memory_initialization_radix=2\nmemory_initialization_vector=01 10;".into(), "-", "01 10"),
        ("radix=16;\ncoefdata=a,5;".into(), "a.coe", "1010 0101"),
        (coe(10, "-1, 18446744073709551616;"), "- --width 66", &format!("{:1<66}01{:064}", "", 0)),
        (coe(2, "011 100;"), "-", "011 100"),
        (coe(10, "5, -1, 0;"), "- --width 3", "101 111 000"),
    ]);
    assert_refused(&[
        (coe(10, "5;"), "-", "line 3|--width"),
        (coe(10, "8;"), "- --width 3", "line 3|3 bits"),
        (coe(10, "-5;"), "- --width 3", "line 3|3 bits"),
        (coe(8, "5;"), "-", "line 2|radix"),
        (coe(16, "a,\n5,"), "-", "line 4|cut short"),
        (coe(10, "25,36,4"), "- --width 8", "line 3|cut short"),
        (coe(16, "a;\nmemory_initialization_vector=5;"), "-", "line 4|more after"),
        (coe(16, "a,,5;"), "-", "line 3|missing"),
        (coe(16, "a;\n5;"), "-", "line 4|more after"),
    ]);
}

#[test]
fn mif_has_ranges_and_five_radices() {
    assert_read(&[
        (mif(3, "BIN", "0 : 1; 1 : 110 010; END;"), "-", "001 110 010"),
        (mif(4, "OCT", "[0..2] : 7 1;\n3:0;\nend;"), "-", "111 001 111 000"),
        (mif(2, "DEC", "0 : -4; 1 : 3; END;"), "-", "100 011"),
        (mif(3, "HEX", "[0..2] : 7;\n1 : 2; END"), "-", "111 010 111"),
        (mif(4, "HEX", "2 : 1;\n0 : 5; END;"), "-", "101 000 001 000"),
        ("011\n100\n".into(), "a.mif", "011 100"),
        (mif(1, "UNS", "0 : 7; END;"), "-", "111"),
        (mif(1, "HEX", "0 : 05; END;"), "-", "101"),
    ]);
    assert_refused(&[
        (mif(1, "HEX", "0 : 1 2; END;"), "-", "outside the memory"),
        (mif(1 << 30, "HEX", "[0..3fffffff] : 0; END;"), "-", "line 7|at most 2^26 words"),
        (mif(1 << 30, "HEX", "0 : 1; END;"), "-", "at most 2^26 words"),
        (mif(1 << 21, "HEX", "[0..1fffff] : 0;\n0 : 1; END;"), "-", "line 8|too late"),
        ("xxx\n011\n".into(), "a.mif", "line 1|unknown"),
        ("011\n01\n".into(), "a.mif", "line 2|differ in length"),
        (mif(2, "HEX", "[0..2] : 1; END;"), "-", "outside the memory"),
        (mif(1, "HEX", "[0..0] : 1 2; END;"), "-", "overrun"),
        (mif(1, "HEX", "0 : 8; END;"), "-", "3 bits"),
        (mif(1, "HEX", "0 : 1;"), "-", "cut short"),
    ]);
}

#[test]
fn a_keysight_pattern_in_text_is_in_hex() {
    let text = "Version=EPA 2.0\nFormat=Text\nDescription=\nCount=1\nLength=11\nData=\n10\tbf";
    assert_read(&[(text, "-", "00010000 101")]);
}
