//! VCD files as simulators and logic analysers write them.

use crseq::Rule;

use super::{AtRest, assert_read, assert_refused, notes, pattern, read};

fn dump(version: &str, changes: &str) -> String {
    format!(
        "$version {version} $end\n$timescale 1ns $end\n$scope module top $end\n$var reg 1 ! clk $end\n\
         $var logic 1 \" d $end\n$var wire 3 # bus [2:0] $end\n$var real 64 r volts $end\n\
         $scope interface link $end\n$var wire 1 ! clk $end\n$var wire 1 v ok $end\n\
         $var wire 1 w twin $end\n$upscope $end\n$scope module other $end\n$var wire 1 y twin $end\n\
         $upscope $end\n$upscope $end\n$enddefinitions $end\n{}\n",
        changes.replace('|', "\n")
    )
}

/// The clock `c`, these variables, and a rising edge after each group of changes.
fn declare(variables: &str, groups: &str) -> String {
    let variable = |text: &str| match text.as_bytes()[0] {
        b'$' => format!("{text} $end\n"),
        b'0'..=b'9' => format!("$var wire {text} $end\n"),
        _ => format!("$var {text} $end\n"),
    };
    let group = |(time, changes)| format!("#{time}0\n0! {changes}\n#{time}5 1!\n");
    let header: String = ["1 ! c"].into_iter().chain(variables.split('|')).map(variable).collect();
    header + "$enddefinitions $end " + &String::from_iter(groups.split('|').enumerate().map(group))
}

#[test]
fn each_writer_has_its_spelling() {
    let cases = [
        ("1 a d|string 0 s note", "1a s s|s s 0a|sx s", "", "100"),
        ("$scope module|1 a top/u|1 b \\u/d|$upscope", "1b|0b", "", "10"),
        ("4 a d", "b0b101 a|B11 a|b0HLHL\na|1a", "", "0101 0011 1010 0001"),
        ("1 a d", "1 a|L a|b1 a|0 a", "", "1010"),
        ("real 1 % d", "R1e0 %|0.25 %|1 %|-1 %", "--threshold 0.5", "1010"),
        ("byte 8 a d", "b1 a|b11111111 a", "--threshold 0", "10"),
        ("byte 8 a d", "b1 a|b11111111 a", "", "00000001 11111111"),
        ("2 a d", "bx a|bz1 a|b1 a", "", "01"),
        ("1 a d", "1a|0a $comment #1 1a $end|$dumpall 1a $end", "", "101"),
        ("1 a d", "1a|$dumpoff x! xa $end $dumpon 0! 0a $end", "", "10"),
    ];
    for (variables, groups, flags, bits) in cases {
        let text = declare(variables, groups).trim_end().to_string();
        assert_read(&[(text, &format!("a.vcd --column d --clock c {flags}"), bits)]);
    }
    let migen = "$var wire 1 ! c $end $var wire 1 a d $end $dumpvars $end #0 0! 1a #0.5 1! 0a";
    let late = "$dumpvars 0! 0\" $end $dumpoff x! x\" $end #9 $dumpon 1! 1\" $end #10 0! #11 1!";
    assert_read(&[
        (format!("META rate: 1\n{migen} #1.0 0! #1.5e0 1!"), "a.vcd --clock c", "10"),
        (declare("1 a d", "1a|0a") + "$dumpoff x! xa $end #30", "a.vcd --clock c", "10"),
        (dump("a", late), "- --column d --clock clk", "1"),
    ]);
}

#[test]
fn several_variables_make_a_word() {
    let groups = "1a 0b b10 e|0a 1b";
    let cases = [
        ("1 b d [0]|1 a d [1]", "--column d", "10 01"),
        ("1 a d(4)|2 e d[3:2]|1 b d[1]|1 b d[0]", "--column d", "11000 01011"),
        ("1 a d[1]|1 b d[0]|$scope module u|1 a d[1]|1 b d[0]", "--column d", "10 01"),
        ("1 a d[1]|2 e d[1:0]", "--column d", "10 10"),
        ("1 a d[1]|1 b d[0]", "--column d[0]", "01"),
        ("1 a x|1 b y|2 e z", "--column y,z,2", "0101 1100"),
        ("1 a x|1 b 2", "--column 2", "01"),
        ("1 a x|1 b y|2 e z", "--valid x --valid-low y", "10"),
    ];
    for (variables, flags, bits) in cases {
        assert_read(&[(declare(variables, groups), &format!("a.vcd --clock c {flags}"), bits)]);
    }
    let text = declare(cases[0].0, groups);
    let (_, summary) = read(&mut text.as_bytes(), &AtRest, "a.vcd --clock c --column d").unwrap();
    assert_eq!(notes(&summary), "the data is d[1], d[0]");
}

#[test]
fn without_a_clock_a_value_counts_as_long_as_it_lasts() {
    let changes = "#0 b1 # 1\" 1v #2 b110 # 0\" #3 0v #5 1v #6 b11 # 1\" #7 1w";
    let slow = "#0 b1 # #7 b111 # #8 b110 # #12 b11 #";
    let cases = [
        ("Vivado", changes, "bus --samples-per-bit 1", "001 001 110 110 110 110 011 011"),
        ("Vivado", changes, "bus --samples-per-bit 1 --valid ok", "001 001 110 110 011 011"),
        ("Vivado", changes, "d --samples-per-bit 1", "11000011"),
        ("Vivado", changes, "d --sample-rate 1M --bit-rate 1M", "11000011"),
        ("Vivado", changes, "d --samples-per-bit 1 --valid ok", "110011"),
        ("libsigrok", changes, "d --samples-per-bit 1", "1100001"),
        ("a", slow, "bus --samples-per-bit 4", "001 001 110 011"),
        ("a", "#0 1v 0\" #20 1\" #30 0v #40", "ok,d --bit-rate 2e8", "10 10 11 01"),
    ];
    for (writer, changes, flags, bits) in cases {
        assert_read(&[(dump(writer, changes), &format!("- --column {flags}"), bits)]);
    }
    for order in [7, 63, 1001] {
        let bits = pattern(order, Rule::Pcr4, 20_000);
        let changes = bits.char_indices().map(|(time, bit)| format!("#{time} {bit}\"|"));
        let text = dump("Vivado", &String::from_iter(changes));
        assert_read(&[(text, "- --column d --samples-per-bit 1", &bits)]);
    }
}

#[test]
fn a_clock_takes_the_data_from_before_its_edge() {
    let changes = "#0|$dumpvars|0!|U\"|bx #|0v|$end|#5|1\"|b110 #|1!|1v|#10|0!|#15|1!|0\"|b1 #|#20|0!|#25|1!|0v|#30|0!|#35|1!";
    assert_read(&[
        (dump("Icarus", changes), "- --column d --clock clk", "100"),
        (dump("Icarus", changes), "- --column top.d --clock top/link/clk --edge falling", "100"),
        (dump("Icarus", changes), "a.vcd --column bus --clock CLK --valid ok", "110 001"),
        (dump("Icarus", changes), "- --column bus[2:0] --clock clk --lsb-first", "011 100 100"),
        (dump("Icarus", changes), "- --column bus --clock clk --threshold 3", "100"),
        (dump("a", "#0|0!|1w|1y|#5|1!|0w|b0 y|#6|0!|#7|1!"), "- --column twin --clock clk", "10"),
        (dump("libsigrok", changes), "- --column d --clock clk", "1000"),
    ]);
}

#[test]
fn a_rate_takes_the_data_between_its_changes() {
    assert_read(&[
        (
            dump("a", "#0|x\"|#100|1\"|#120|0\"|#130|1\"|#160"),
            "- --column d --bit-rate 100M",
            "110111",
        ),
        (dump("a", "#0|1\"|#20|0\"|#30|1\""), "- --column d --samples-per-bit 10", "1101"),
        (dump("a", "#0|r0.9 r|#20|r0.1 r|#30|r1 r|#40"), "- --column volts --bit-rate 1e8", "1101"),
        (
            dump("a", "#0|b11 #|#20|b0 #|#40|b10 #|#60"),
            "- --column bus --bit-rate 1e8 --pam4 gray",
            "10 00 11",
        ),
        (dump("a", "#0|1\"|#20|0\"|#40|z\"|#50"), "- --column d --bit-rate 1e8 --bits 4", "1100"),
    ]);
}

#[test]
fn what_is_unclear_is_refused() {
    let clocked = |changes| dump("a", &format!("#0|0!|1\"|#5|1!|#10|0!|{changes}"));
    assert_refused(&[
        (clocked("z\"|#15|1!"), "- --column d --clock clk", "time 15|unknown"),
        (clocked("#15|x!|#20"), "- --column d --clock clk", "time 15|clock is unknown"),
        (clocked("#5|1!"), "- --column d --clock clk", "line 25|goes back"),
        (clocked("b1111 #"), "- --column bus --clock clk", "4 bits"),
        (clocked("what"), "- --column d --clock clk --valid ok", "never valid"),
        (clocked("?"), "- --column d --clock clk", "line 25|not VCD"),
        (clocked("$comment"), "- --column d --clock clk", "cut short"),
        (
            clocked(&format!("$comment{}", " text|".repeat(1 << 19))),
            "- --column d --clock clk",
            "at most",
        ),
        (clocked(""), "- --column d", "--clock|--bit-rate"),
        (clocked(""), "- --clock clk", "--column|top.d"),
        (clocked("1w|0y"), "- --column twin --clock clk", "top.link.twin|top.other.twin"),
        (clocked(""), "- --column q --clock clk", "no signal is named \"q\""),
        (clocked(""), "- --column d --clock bus", "not one bit"),
        (clocked("b12 #"), "- --column bus --clock clk", "line 25|not bits"),
        (clocked("b1|#15"), "- --column bus --clock clk", "line 25|cut short"),
        (clocked("$dumpoff x! $end #20 $dumpon 0! $end"), "- --column d --clock clk", "gap|--bits"),
        (clocked(""), "- --column d,volts --clock clk", "a real"),
        (dump("a", "#0|b1 #|#99999999999"), "- --column bus --samples-per-bit 1", "2^28 bits"),
        (declare("1 a d [3]|1 b d [1]", ""), "- --column d --clock c", "gap above d[1]"),
        (declare("2 a d [0:1]|2 b d [2:3]", ""), "- --column d --clock c", "gap"),
        (dump("a", "#0|1\"|#99999999999999|0\""), "- --column d --bit-rate 1e9", "2^32 bits"),
    ]);
}

#[test]
fn a_part_of_a_vector_is_a_signal() {
    let (vector, integer) = ("4 a rx [3:0]", "integer 32 a rx");
    assert_read(&[
        (declare(vector, "b100 a|b1011 a"), "a.vcd --column rx[2] --clock c", "10"),
        (declare(vector, "bx10 a|bz01 a"), "a.vcd --column rx[1:0] --clock c", "10 01"),
        (declare(vector, "b1 a|b11 a|b0 a|b10 a"), "a.vcd --column rx[0] --clock rx[1]", "10"),
        (declare(integer, "b101 a|b10 a"), "a.vcd --column rx --clock c --width 3", "101 010"),
    ]);
    assert_refused(&[(declare(vector, "b1 a"), "a.vcd --column rx[4] --clock c", "no such bits")]);
}
