//! Text as people save it.

use super::{assert_read, assert_refused, bits_of};

#[test]
fn values_are_read_in_every_spelling() {
    assert_read(&[
        ("0110", "-", "0110"),
        ("1", "a.txt", "1"),
        ("0110_1001 11\n", "-", "0110 1001 11"),
        ("1\n-1\n+1\n\u{2212}1\n", "-", "1010"),
        ("1.0;0.0;-0.0;1.;", "-", "1001"),
        ("1.000000000000000000e+00\n0.000000000000000000e+00\n", "-", "10"),
        ("1e0 0e0 1E0", "-", "101"),
        ("\u{ff11}\n0\n", "-", "10"),
        ("```csv\n1\n0\n```\n", "-", "10"),
        ("1,0, 0,0", "-", "1000"),
        ("TRUE\nFalse\n", "-", "10"),
        ("[0, 1, 1,\n 0]", "- --column all", "0110"),
        ("\"1\",\"0\",'1'", "-", "101"),
        ("1,0;0,0;1,0", "-", "101"),
        ("1,0 0,0 1,0", "-", "101"),
        ("1,000\n0,000\n", "-", "10"),
        ("\"1,0\",\"0,0\"", "-", "10"),
        ("1,,\n,,\n0,,\n", "a.csv", "10"),
        (";1\n;0\n", "a.csv", "10"),
        ("1\r0\r1\x1a", "-", "101"),
        ("0.93\n-0.1\n0.4\n", "- --threshold 0.5", "100"),
        ("-1 0 -3", "- --threshold -2", "110"),
        ("01|10|11", "- --ignore |", "011011"),
        ("0110\nend of capture", "- --bits 4", "0110"),
    ]);
}

#[test]
fn hex_is_read_in_every_spelling() {
    assert_read(&[
        ("e8", "-", "1110 1000"),
        ("E8 5a", "-", "1110 1000 0101 1010"),
        ("0x01, 0X10", "-", "0000 0001 0001 0000"),
        ("0e25", "-", "0000 1110 0010 0101"),
        ("ffe8 12\n", "-", "1111 1111 1110 1000 0001 0010"),
        ("data\nffe8\n", "-", "1111 1111 1110 1000"),
        ("00000000001", "a.hex", &format!("{:044b}", 1)),
        ("1234", "a.hex", "0001 0010 0011 0100"),
        ("10", "- --format hex", "0001 0000"),
        ("f 1a 3", "- --format hex", "1111 0001 1010 0011"),
        ("f 1a 3", "- --format readmemh --width 5", "01111 11010 00011"),
        ("e8", "- --lsb-first", "0001 0111"),
    ]);
}

#[test]
fn titles_and_comments_are_passed_over() {
    let titles = [
        "bit",
        "x",
        "D0",
        "ADC",
        "ch1",
        "data",
        "Capture 2024, run 1",
        "10 Gbit/s lane 0",
        "2010-10-11 10:01:00",
        "Order 11 capture 01\n=====\n\nDAC0",
        "sep=;",
        "\u{6355}\u{83b7} 1",
        "# 0101010101010101",
        "// 1\n% 1\n-- 1\n; run 1\n/* 1\n1 */",
    ];
    for title in titles {
        for data in ["1\n0\n0\n1\n1\n1\n0\n1\n", "10011101", "1,0,0,1,1,1,0,1 # first byte"] {
            let read = bits_of(format!("{title}\n{data}"), "a.txt");
            assert_eq!(read.as_deref(), Ok("10011101"), "{title} above {data}");
        }
    }
    assert_read(&[(b"Me\xdfreihe 1\n1\xa00\n", "a.txt", "10")]);
    assert_read(&[("2024\n1\n0\n", "- --skip-lines 1", "10")]);
}

#[test]
fn a_column_is_chosen_by_number_or_name() {
    let scope = "Model,MSO 64\nChannel,1\nTime (s),Lane 0\n0.0,1\n1e-9,0\n2e-9,1\n3e-9,1\n";
    assert_read(&[
        (scope, "- --column 2", "1011"),
        ("data\nclk;data\n0;1\n1;0\n", "- --column DATA", "10"),
        ("t,v\ns,V\nabout 0,1\n1,0\n2,0\n", "- --column v", "100"),
        ("t,v\nn/a,1\n1,0\n2,0\n", "- --column 2", "100"),
        ("t  bit\n0   1\n10  0\n", "- --column bit", "10"),
        ("note\tbit\n\t1\n\"a\tb\"\t0\n", "- --column 2", "10"),
        ("t;v\n0,5;1,0\n1,5;0,0\n", "- --column v", "10"),
        ("2024-01-01 10:00,1\n2024-01-01 10:01,0\n", "- --column 2", "10"),
        ("Sample #,data\n0,1\n1,0\n", "- --column data", "10"),
        ("t,load %,data\n0,5%,1\n1,--,0\n2,#3,1\n", "- --column data", "101"),
        ("url,data\nhttp://a,1\na--b,0\n", "- --column data", "10"),
        ("n,data\n#1,1\n--,0\n3,1\n", "- --column data", "101"),
        ("time,data\ns,-\n0,1\n1,0\n", "- --column data", "10"),
        ("time,data\ns,-\n0,1\n1,0\n", "- --column 2", "10"),
        ("# time,data\n0,1\n1,0\n", "- --column data", "10"),
        ("a, b, c\n0, \"x, y\", 1\n1, \"z\", 0\n", "- --column c", "10"),
        ("d,D\n0,1\n1,0\n", "- --column D", "10"),
        ("Time (s) bit\n0 1\n5 0\n", "- --column bit", "10"),
        ("; Channels (2/8): D0, D3\nlogic,logic\n0,1\n1,0\n", "- --column D3", "10"),
        ("; Channels (2/2): 0, 1\nMETA samplerate: 9\n0,1\n1,0\n1,1\n", "- --column 2", "01"),
        ("Length,4,,0,1\nUnit,V,,1,0\n,,,2,1\n,,,3,1\n", "- --column 5", "1011"),
        ("0,1\n1,1\n", "- --column all", "0111"),
        ("0 1 1 0 1 0 0 1\n1 1\n", "-", "0110 1001 11"),
    ]);
}

#[test]
fn several_columns_are_refused() {
    let logic = "a,b,c,d,e,f,g,h\n0,1,1,0,1,0,0,1\n0,1,1,0,1,0,0,1\n";
    assert_refused(&[
        ("0,1\n1,1\n", "-", "line 1|2 columns|--column"),
        ("time,bit\n0.5,1\n1.5,0\n", "-", "line 2|2 columns|--column"),
        ("0 1\n1 0\n2 0\n", "-", "line 1|2 columns|--column"),
        ("10:00:01,1\n10:00:02,0\n", "-", "2 columns|--column"),
        ("bit,note\n1,ok\n0,ok\n1,ok\n1,ok\n", "-", "line 2|2 columns|--column"),
        (logic, "-", "line 2|8 columns|--column"),
        ("00 ff\n01 e8\n02 a3\n03 5c\n", "-", "line 1|2 columns|--column"),
        ("1\n0\n1 0\n1\n", "-", "line 3|columns|--column"),
        ("0,1\n1\n2,1\n", "- --column 2", "line 2|missing|--column"),
        ("0 1 1\n1 1\n2 1 0\n", "- --column 2", "line 2|missing|--column"),
        ("a,b\n0,1\n", "- --column c", "no column is named \"c\"|--column"),
        ("d,t,d\n0,1,1\n", "- --column d", "2 columns are named \"d\"|1, 3"),
        ("time of day bit\n0 1 0 1 1\n0 1 0 1 1\n", "- --column bit", "do not line up"),
        (
            &format!("0,1\n1,1\n1,0\n1,1\n1,1{}\n", " ".repeat(1 << 20)),
            "- --column 2",
            "line 5|at most",
        ),
        ("0,1\n1,1\n", "- --column 3", "column 3|--column"),
    ]);
}

#[test]
fn hex_or_binary_is_refused() {
    let bytes = "01 00 ".repeat(8);
    assert_refused(&[
        ("0110\n1001\n", "a.hex", "line 1|hex or binary|--format hex|--format text"),
        ("0110\n1001\n", "a.mem", "line 1|hex or binary|--format readmemh|--format text"),
        (&bytes, "-", "hex or binary|--format hex"),
        ("01101001\n011a1001\n", "-", "line 2|'a'|--format hex"),
        ("255 12 7", "-", "line 1|\"255\"|--threshold|--width"),
        ("0b1 0b0", "-", "line 1|'b'"),
        ("ff\n1\na3\n", "-", "line 2|differ in length|--width"),
        ("ffe8\n12\n", "-", "line 2|differ in length|--width|--format hex"),
        ("0x1f 0x3", "- --format hex", "line 1|differ in length|--width"),
        (":0400000001020304F2\n:00000001FF\n", "a.hex", "line 1|Intel HEX"),
    ]);
}

#[test]
fn strays_and_gaps_are_refused() {
    let (run, ones) = ("01".repeat(16), "1\n".repeat(20));
    assert_refused(&[
        ("0110\n01x0\n", "-", "line 2|'x'|--ignore"),
        ("01x0\n0110\n", "-", "line 1|'x'|--ignore|--skip-lines 1"),
        ("ffe8z3a1\nffe803a1\n", "-", "line 1|'z'|--ignore"),
        (&format!("Data: {run}\n{run}"), "-", "line 1|--skip-lines 1"),
        (&format!("11\n{run}"), "-", "line 1|title or data|--skip-lines 1"),
        ("2024\n1\n0\n", "-", "line 1|--skip-lines 1"),
        ("NaN\n1\n0\n", "-", "line 1|NaN"),
        ("bit\nn/a\n1\n0\n", "-", "line 2|'n'"),
        ("#VALUE!\n1\n0\n", "-", "line 1|'#'"),
        ("\"\"\n1\n0\n", "-", "line 1|--ignore"),
        ("1\n\"\"\n0\n", "-", "line 2|--ignore"),
        ("1\n#N/A\n0\n", "-", "line 2|'#'"),
        ("1,0,#,1,0", "-", "line 1|'#'|--ignore"),
        ("0110#10", "-", "line 1|'#'|--ignore"),
        ("1\n0\ntotal\n", "-", "line 3|--bits"),
        ("1,,0", "-", "line 1|missing|--column"),
        ("1\n0.5\n", "-", "line 2|\"0.5\"|--threshold"),
        ("1\n0\n-1\n", "-", "line 3|both 0 and -1|--threshold"),
        (&format!("{ones}10\n"), "-", "line 21|\"10\"|--format text"),
        ("1\n/* 0\n1\n", "-", "line 2|never closed"),
        ("01\x1b[2J10", "a.txt", "line 1|\\u{1b}"),
        ("hello\n", "-", "line 1|\"hello\"|--format"),
        ("# nothing\n", "-", "no bits"),
        ("", "-", "no bits"),
        ("0110", "- --bits 5", "4 bits|--bits"),
        ("0110", "- --width 8", "--width|--radix"),
        ("0110", "- --format ascii --width 8", "--width does not apply"),
        ("0110", "- --lsb-first", "within a word of 8 bits|--width"),
    ]);
}
