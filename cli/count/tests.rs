use super::*;

#[test]
fn every_form_is_exact() {
    for (text, value) in [
        ("0", 0),
        ("1_000", 1000),
        ("2^20", 1 << 20),
        ("2^31-1", (1 << 31) - 1),
        ("2^4+3", 19),
        ("2^64-1", u64::MAX),
        ("1e6", 1_000_000),
        ("1.5E+3", 1500),
        ("1.50e1", 15),
        ("9.007199254740993e15", (1 << 53) + 1),
        ("0x1E", 30),
    ] {
        assert_eq!(parse(text), Ok(value), "{text}");
    }
}

#[test]
fn what_is_not_a_count_is_refused() {
    let texts = ["", "-1", "1.5", "1.000", "1,000", "1.55e1", "1e-3", "e3", "2^", "2^2-5"];
    for text in texts.into_iter().chain(["2^64", "2^999", "1e20", "1e999", "1k", "2^3é"]) {
        assert_eq!(parse(text), Err(FORMS.into()), "{text}");
    }
}
