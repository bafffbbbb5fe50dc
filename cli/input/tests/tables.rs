//! Tables as instruments lay them out.

use super::{assert_noted, assert_read, assert_refused};

/// The volts of 110, at three samples to a bit. Each row gets its number and its time.
fn rows(row: impl Fn(usize, f64, &str) -> String) -> String {
    let volts = ["3.31", "3.29", "3.3", "3.28", "3.32", "3.3", "0.02", "-0.01", "0.01"];
    (0..9).map(|index| row(index, index as f64 * 1e-6, volts[index]) + "\n").collect()
}

#[test]
fn scopes_state_their_rates_and_names() {
    let timed = rows(|_, time, volts| format!("{time:e},{volts}"));
    let numbered = rows(|index, _, volts| format!("{index},{volts},"));
    let coarse = rows(|_, _, volts| format!("-5.00,{volts}"));
    let beside = rows(|index, time, volts| {
        let settings = ["Record Length,9", "Sample Interval,1e-6"];
        format!("{},,{time:e},{volts},", settings.get(index).unwrap_or(&","))
    });
    for (file, column) in [
        (format!("Model,MSO\nChannel,CH2\nLength,9\n\nLabel,\nTIME,CH2\n{timed}"), "CH2"),
        (format!("Sample Interval,1e-6\nTIME,CH2\n{coarse}"), "CH2"),
        (format!("X,CH1,Start,Increment,\nSequence,Volt,-3e-6,1e-6\n{numbered}"), "CH1"),
        (format!("Sample Interval,CH1:0.000001 CH2:1\nn,CH1\n{numbered}"), "2"),
        (format!("Scale,500.0,,\nSource,CH1\nSecond,Volt\n{timed}"), "ch1"),
        (format!("x-axis,1\nsecond,Volt\n{timed}"), "name:1"),
        (format!("#Scope\n#Date: 1\n\nTime (s),In(V)\n{timed}"), "In"),
        (format!("in s;C1 in V\n{}", timed.replace(',', ";").replace('.', ",")), "C1"),
        (
            format!("CH1V,t0 =-5e-3, tInc = 1e-6,\n{}", rows(|_, _, volts| format!("{volts},,"))),
            "1",
        ),
        (format!("XInc:,1e-6\nData:\n{numbered}"), "2"),
        (beside, "5"),
    ] {
        assert_read(&[(file, &*format!("a.csv --column {column} --bit-rate 333333"), "110")]);
    }
    assert_refused(&[(
        format!("Channel,CH1\nOn,0,1\nt,CH2,CH3\n{}", timed.replace('\n', ",0\n")),
        "- --column CH1",
        "named \"CH1\"|\"CH2\"",
    )]);
}

#[test]
fn times_may_be_dates() {
    let edges =
        |times: [&str; 3]| format!("Time [s],RX\n{},1\n{},0\n{},1\n", times[0], times[1], times[2]);
    for times in [
        [
            "2024-02-29T23:59:59.999999999Z",
            "2024-03-01T00:00:00.000000001Z",
            "2024-03-01T00:00:00.000000002Z",
        ],
        [
            "2023-12-31T23:29:59.999999999-00:30",
            "2024-01-01T01:00:00.000000001+01:00",
            "2024-01-01 00:00:00.000000002",
        ],
        ["10:59:59.999999998", "11:00:00", "11:00:00.000000001"],
    ] {
        assert_read(&[(edges(times), "- --column RX --bit-rate 1G", "1101")]);
    }
}

#[test]
fn a_name_needs_no_path_range_or_unit() {
    for name in ["top/u/rx", "top:u|core:v|rx[0..0]", "top.rx (V)", "RX [V]", "\"rx\""] {
        assert_read(&[(format!("rx_en,{name},rx2\n0,1,0\n1,0,1\n"), "- --column rx", "10")]);
    }
    let tap = "Groups:\nrx[4..0] =, rx[4], rx[3], hex\n\nData:\ntime unit: ns, rx[4], rx[4..0], \n\
               0, X, XX, \n1, 1, 1B, \n2, 0, 04, \n";
    assert_read(&[
        (tap, "- --column rx", "11011 00100"),
        (tap, "- --column rx[4..0]", "11011 00100"),
        (tap, "- --column rx[4]", "10"),
        ("A,B\n0,1\n1,0\n", "- --column 2", "10"),
        ("\"a,b\",a,b\n1,0,0\n0,1,1\n", "- --column a,b", "10"),
    ]);
    assert_read(&[(tap, "- --column rx[2]", "01")]);
    assert_refused(&[(tap, "- --column rx[5]", "the bus has the bits [4:0]")]);
}

#[test]
fn a_number_that_is_also_a_name_is_pointed_out() {
    let two = "x-axis,1,2\nsecond,Volt,Volt\n0,1,0\n1,0,0\n";
    assert_noted(&[
        (two, "- --column 2", "10", "but column 3 is named 2; give --column name:2"),
        (two, "- --column name:2", "00", "the data is column 3 (\"2\")"),
        (two, "- --column 3", "00", "the data is column 3 (\"2\")"),
        (two, "- --column 3 --valid 2", "0", "--valid name:2"),
        ("0,1\n1,0\n", "- --column 2", "10", "the data is column 2"),
        ("0,1,2\n0,0,1\n1,1,0\n", "- --column 2", "101", "but column 3 is named 2"),
        ("1,2\n1,0\n0,0\n", "- --column name:1", "10", "the data is column 1 (\"1\")"),
        ("0,1,2\n0,0,1\n1,1,0\n", "- --column name:2", "10", "the data is column 3 (\"2\")"),
    ]);
    assert_refused(&[("0,1\n1,0\n", "- --column name:1", "no column")]);
}

#[test]
fn a_bus_keeps_its_stated_width_through_any_zeros() {
    for (name, zero, word, flags) in [
        ("rx[9:0]", "000", "3a2", ""),
        ("rx[9..0]", "0", "3a2", ""),
        ("rx[9:0]", "0000000000", "1110100010", ""),
        ("rx[9:0]\nRadix - UNSIGNED,UNSIGNED", "0", "930", ""),
        ("rx", "000", "3a2", "--width 10"),
        ("rx", "000", "117", "--width 10 --lsb-first"),
    ] {
        let file = format!("n,{name}\n{}1,{word}\n", format!("0,{zero}\n").repeat(20_000));
        let bits = "0".repeat(200_000) + "1110100010";
        assert_read(&[(file, &*format!("- --column rx {flags}"), &*bits)]);
    }
}

#[test]
fn columns_make_a_word_while_all_qualifiers_hold() {
    let quad = "clk,cs,a,b\n0,1,0,0\n1,1,1,1\n0,0,1,0\n1,0,1,0\n0,0,0,1\n1,0,1,1\n";
    assert_read(&[
        (quad, "- --column a,b --clock clk --valid-low cs", "10 11"),
        (quad, "- --column 4,a --clock clk --valid-low cs --edge both", "01 01 10 11"),
        (quad, "- --column a,b --clock clk --valid-low cs --lsb-first", "01 11"),
        (quad, "- --column all --clock clk --valid-low cs", "10 11"),
        (quad, "- --column b --valid clk --valid a --valid-low cs", "01"),
        (
            "hi[1:0],lo[7:0],k\n3,a5,0\n1,0f,1\n",
            "- --column k,hi,lo",
            "0 11 10100101 1 01 00001111",
        ),
        (
            "c,a,b\n0,0.1,0.2\n3.3,3.2,0.1\n0,0,0\n3.3,0.1,3.1\n",
            "- --column a,b --clock c",
            "10 01",
        ),
    ]);
    assert_refused(&[
        (quad, "- --column a,c", "no column is named \"c\""),
        (quad, "- --column a,clk --clock clk", "same column"),
        ("a,v,cs\n0,1,0\n1,1,on\n", "- --column a --valid v --valid-low cs", "check --valid-low"),
    ]);
}

#[test]
fn commas_empty_lines_and_tabs_are_taken_as_they_are_meant() {
    assert_read(&[
        ("n,state,rx,fault\n7,RUN,1,0\n8,RUN,0,0\n", "- --column rx", "10"),
        ("n,state,rx,fault\n7,,1,0\n8,,0,0\n", "- --column rx", "10"),
        ("1,0,OK\n0,0,OK\n", "- --column 1", "10"),
        ("capture 7\n\"\"\n1\n0\n", "a.csv", "10"),
        ("\t5\t1\n\t6\t0\n", "- --column 3", "10"),
    ]);
    assert_refused(&[("\t5\t1\n\t6\t0\n", "-", "3 columns, of which the first is empty")]);
}
