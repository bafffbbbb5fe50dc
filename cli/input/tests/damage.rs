//! Nothing that might be data is passed over in silence.

use super::{AtRest, assert_noted, assert_read, assert_refused, notes, read};

#[test]
fn a_header_that_may_be_a_damaged_value_is_noted() {
    for first in ["about 1", "say 1", "~1", "(0)", "1V", "1 ok", "< 1", "--", "#", "#1", "#NV"] {
        assert_noted(&[
            (format!("{first}\n1\n0\n1\n1\n"), "a.csv", "1011", &format!("line 1, {first:?}")),
            (format!("data\n{first}\n1\n0\n1\n1\n"), "a.csv", "1011", "line 2"),
        ]);
        assert_refused(&[
            (format!("t,data\n0,{first}\n1,1\n2,0\n3,1\n"), "a.csv --column data", "line 2"),
            (format!("data,t\n{first},0\n1,1\n0,2\n1,3\n"), "a.csv --column 1", "line 2"),
        ]);
    }
    assert_noted(&[
        ("data\nERR\n1\n0\n", "a.csv", "10", "line 2, \"ERR\""),
        ("data,t\nERR,0\n1,1\n0,2\n", "a.csv --column 1", "10", "line 2"),
        ("about 0.9\n0.1\n0.8\n", "a.csv --threshold 0.5", "01", "about"),
    ]);
    assert_refused(&[
        ("x\nx\n1\n0\n", "a.txt", "line 2"),
        ("z\n1\n0\n", "a.txt", "line 1"),
        ("data\n#WERT!\n1\n0\n", "a.csv", "line 2|--skip-lines 2"),
        ("t,v\n0,high\n1,1\n2,0\n", "a.csv --column 2", "line 2"),
        ("D0\nc3\na0\n9f\n12\nc3\na0\n9f\n12\n", "a.hex", "line 1|title or data"),
        ("5be1gka0\nc3a09f12\n9f12c3a0\n", "a.hex", "line 1"),
    ]);
    assert_read(&[
        ("t,v\nabout 0,1\n1,0\n2,0\n", "a.csv --column 2", "100"),
        (",1\n1,0\n2,0\n", "a.csv --column 2", "100"),
        (",0\n7,1\n8,0\n", "a.csv --column 2", "10"),
        (",1\n0,1\n1,0\n", "a.csv --column 2", "10"),
    ]);
    let plain = read(&mut &b"# run 1\ndata\n1\n0\n"[..], &AtRest, "a.csv").unwrap().1;
    assert_eq!(notes(&plain), "");
}

#[test]
fn failed_rows_are_no_header() {
    let numbered: String = (0..201).map(|row| format!("timeout {row}\n")).collect();
    for failed in ["ERR\n".repeat(3), "ERR\nBAD\n".repeat(3), "--\n".repeat(3000), numbered] {
        for flags in ["a.csv", "a.csv --column data"] {
            let file = format!("data\n{failed}{}", "1\n0\n".repeat(500));
            assert_refused(&[(file, flags, "failed row|--skip-lines")]);
        }
    }
    assert_refused(&[
        (format!("t,v\n{}5,1\n6,0\n", "4,ERR\n".repeat(9000)), "- --column v", "line 2"),
        (format!("t,v\n{}5,1\n6,0\n", "ERR,ERR\n".repeat(9)), "- --column v", "failed row"),
        (format!("{}1\n0\n", "ERR\n".repeat(100_000)), "-", "line 1|not data"),
    ]);
    assert_noted(&[(format!("{}1\n0\n", "--\n".repeat(3000)), "a.txt", "10", "over: 3000")]);
}

#[test]
fn what_is_passed_over_among_the_rows_is_counted() {
    assert_noted(&[
        ("# top\n1\n# a\n0 // b\n", "a.csv", "10", "comments among the rows are passed over: 2"),
        ("1\n--\n0\n#0\n####\n", "a.txt", "10", "comments among the rows are passed over: 3"),
        ("0,\n1,1\n2,\n,\n3,0\n", "- --column 2", "10", "empty cell are passed over: 3"),
        ("t,v\n0,\n1,3.3\n2,0.1\n3,\n", "- --column v --threshold 1", "10", "over: 2"),
        ("c,d\n0,1\n,\n,1\n1,1\n0,\n1,0\n", "- --clock c", "10", "empty cell are passed over: 2"),
        ("n,d\n0,XX\n1,5z\n2,a5\n", "- --column d", "10100101", "known one are passed over: 2"),
        ("0,x\n1,1\n2,0\n", "- --column 2 --threshold 0.5", "10", "known one are passed over: 1"),
    ]);
    assert_refused(&[
        ("n,d\n0,a5\n1,xx\n2,a5\n", "- --column d", "line 3"),
        ("0,xx\n1,a5\n", "a.mem --column 2", "line 1|unknown"),
    ]);
}

#[test]
fn names_with_a_bit_in_them_are_titles() {
    for title in [
        "Lane 1",
        "channel 0",
        "Messung 1",
        "ch1",
        "serial 1",
        "rx_data[0]",
        "x",
        "x1",
        "bit\n---",
        "A report\n\"\"\nD0",
        "A report\n\"\"\nlevel",
        "--\n-- run 1\n--",
        "####\n# run\n####",
    ] {
        assert_read(&[(format!("{title}\n1\n0\n1\n1\n"), "a.csv", "1011")]);
    }
    assert_read(&[("data\nc3\n9f\n", "a.mem", "11000011 10011111")]);
}

#[test]
fn a_title_may_start_with_a_number() {
    assert_noted(&[("1 MHz\n0 1\n1 0\n2 0\n", "a.txt --column 2", "100", "line 1, \"1 MHz\"")]);
    assert_read(&[
        ("2024 capture\nt v\n3000 1\n3001 0\n", "a.txt --column 2", "10"),
        ("2024-01-01 10:00:00\nt v\n10:00:00 1\n10:00:01 0\n", "a.txt --column 2", "10"),
    ]);
    assert_refused(&[
        ("0 ERR\n1 1\n2 0\n3 0\n", "a.txt --column 2", "line 1"),
        ("0 ERR\n? 1\n2 0\n3 0\n", "a.txt --column 2", "line 1"),
    ]);
}

#[test]
fn unknown_words_at_the_top_are_refused() {
    for name in ["a.mem", "a.hex", "a.txt"] {
        for top in ["xxxx", "ZZZZ", "xxxx\nxxxx", "5x3x", "UUUU", "xxxx xxxx 5be1", "@0 xxxx"] {
            assert_refused(&[(format!("{top}\nc3a0\n9f12\n7d4e\n"), name, "line 1")]);
        }
    }
    assert_refused(&[
        ("x\na\n5\n", "a.mem", "line 1|unknown"),
        ("x\nc3a0\n9f12\n", "a.hex", "line 1"),
        ("Z\nc3a0\n9f12\n", "a.hex", "line 1"),
        ("xxxxxxxx\n01101001\n", "a.mem --format text", "line 1"),
    ]);
}

#[test]
fn a_marker_in_place_of_a_value_is_refused() {
    for marker in ["--", "---", "#", "#####", "%", "#0", "--1", "#N/A", "#WERT!", "#NV"] {
        assert_refused(&[
            (format!("1\n0\n{marker}\n1\n"), "a.csv", "line 3"),
            (format!("0,1\n1,0\n2,{marker}\n3,1\n"), "a.csv --column 2", "line 3"),
            (format!("1,0\n0,1\n{marker},2\n1,3\n"), "a.csv --column 1", "line 3"),
            (format!("1,0,1,1,0,1,0,0\n1,0,1,1,0,1,0,{marker}\n"), "a.csv", "line 2"),
        ]);
    }
    assert_refused(&[
        ("1 0 1 1 0 1 0 0\n1 0 1 1 0 -- 0 1\n", "a.txt", "line 2"),
        ("1\n#NOM?\n0\n", "a.txt", "line 2"),
    ]);
    let run = "0110".repeat(16);
    assert_read(&[
        ("0,1\n-----\n1,0\n#\n2,1\n".into(), "a.csv --column 2", "101"),
        (format!("{run}\n#\n{run}\n"), "a.txt", &run.repeat(2)),
        ("1\n--------\n0\n".into(), "a.txt", "10"),
        ("0,1 # 1\n1,0 # 2\n#".into(), "a.csv --column 2", "10"),
        ("Signal: 1\n10:00, 0\n10:01, 1\n10:02, 1\n".into(), "a.csv --column 2", "011"),
        ("D0,time\nc3,0\na5,1\n9f,2\n".into(), "a.csv --column 1", "11000011 10100101 10011111"),
        ("1 -- the first\n0 # 2\n".into(), "a.txt", "10"),
    ]);
}
