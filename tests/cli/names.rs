//! The names and flags that choose a sequence.

use crate::Folder;

#[test]
fn a_name_is_a_rule_and_an_order() {
    let folder = Folder::new();
    let bits = |pattern| folder.run(&format!("generate {pattern} --bits 4096 -f hex")).text();
    assert!(bits("prbs31").starts_with("fffffffe0000001c"));
    for (name, flags) in [
        ("PRBS-31", "31 --rule prbs"),
        ("prbs13 --rule PRBS", "13 --polynomial 1+x+x^2+X^12+x^13"),
        ("prbs10", "10 --polynomial x^10+x^7+1"),
        ("Balanced23", "23 --rule balanced"),
        ("plain12", "12 --rule plain"),
        ("pcr331", "31"),
        ("pcr4-7 --join 010101", "7 --rule pcr4 --join 010101"),
    ] {
        assert_eq!(bits(name), bits(flags), "{name}");
    }
}

#[test]
fn a_bad_choice_gets_the_flag_that_cures_it() {
    for (arguments, cause) in [
        ("generate prbs", "as in pcr3-31, pcr4-31, plain31, balanced31, prbs31"),
        ("generate lfsr7", "give an order, or a rule and its order"),
        ("generate prbs7 --rule pcr4", "prbs7 names its rule, which is not pcr4; leave out --rule"),
        ("generate balanced8", "for order 8, give plain8"),
        ("generate 65 --rule prbs", "for order 65, give --rule pcr3"),
        ("generate prbs7 --join x^7+x+1", "a PRBS has no join"),
        ("generate 7 --join 000111 --polynomial x^7+x+1", "cannot be used with"),
        ("generate pcr3-7 --polynomial 000111", "leave out --polynomial"),
        ("generate 7 --rule plain --polynomial x^7+x+1", "leave out --polynomial"),
        ("generate 7 --polynomial 0x60", "--polynomial: the polynomial is malformed"),
        ("generate 9 --polynomial x^7+x+1", "--polynomial: the polynomial's degree"),
        ("generate 7 --polynomial x^7+x^2+1", "--polynomial: the polynomial is not primitive"),
        ("generate prbs7 --window 0000000", "--window: a PRBS has no window of all zeros"),
        ("generate 65 --start 1 --bits 8", "generate --window"),
        ("generate auto", "only check takes auto"),
        ("locate auto 0101", "only check takes auto"),
        ("check auto --rule prbs -", "auto finds the pattern itself"),
    ] {
        Folder::new().run(arguments).assert_refused(cause);
    }
}

#[test]
fn the_command_gives_the_librarys_limits_on_positions() {
    let message = crseq::Error::PositionLimit.to_string();
    let (limits, _cure) = message.split_once(';').unwrap();
    Folder::new().run("generate 65 --start 1 --bits 8").assert_refused(limits);
}
