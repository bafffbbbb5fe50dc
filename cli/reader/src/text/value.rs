//! What a single word of text can mean: bits, hex digits, a level, a quantity, or no value.

/// The value of a hex digit, and 16 for any other byte. `to_digit` branches, which hex defeats.
pub fn digit_value(byte: u8) -> u8 {
    static VALUES: [u8; 256] = {
        let (mut values, mut byte) = ([16; 256], 0u8);
        while byte < 128 {
            if let Some(value) = (byte as char).to_digit(16) {
                values[byte as usize] = value as u8;
            }
            byte += 1;
        }
        values
    };
    VALUES[usize::from(byte)]
}

/// Digits may be grouped with underscores, as in Verilog.
pub fn is_in_radix(word: &[u8], radix: u32) -> bool {
    let is_digit = |byte: &u8| u32::from(digit_value(*byte)) < radix;
    word.first().is_some_and(is_digit) && word.iter().all(|byte| is_digit(byte) || *byte == b'_')
}

/// So many digits are no number, so they need not wait for their end.
pub fn is_long_run(word: &[u8]) -> bool {
    word.len() >= 64 && word.iter().all(u8::is_ascii_hexdigit)
}

pub fn strip_hex_prefix(word: &[u8]) -> Option<&[u8]> {
    word.strip_prefix(b"0x").or_else(|| word.strip_prefix(b"0X"))
}

pub fn hex_digits(word: &[u8]) -> Option<&[u8]> {
    Some(strip_hex_prefix(word).unwrap_or(word)).filter(|digits| is_in_radix(digits, 16))
}

pub fn integer(word: &[u8], radix: u32) -> Option<u128> {
    let append = |value: u128, digit| value.checked_mul(radix.into())?.checked_add(digit);
    is_in_radix(word, radix).then(|| digits(word).map(u128::from).try_fold(0, append))?
}

pub fn parse<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    std::str::from_utf8(text).ok()?.parse().ok()
}

/// A decimal number with a point or a comma, or true or false.
pub fn number(word: &[u8]) -> Option<f64> {
    match word {
        [digit @ b'0'..=b'9'] => Some((digit - b'0').into()),
        b"-1" => Some(-1.0),
        // NumPy's default spelling, which is slow to parse.
        [digit @ b'0'..=b'9', rest @ ..] if rest == b".000000000000000000e+00" => {
            Some((digit - b'0').into())
        }
        _ if word.eq_ignore_ascii_case(b"true") => Some(1.0),
        _ if word.eq_ignore_ascii_case(b"false") => Some(0.0),
        _ => {
            let text = std::str::from_utf8(word).ok()?;
            text.parse().or_else(|_| text.replacen(',', ".", 1).parse()).ok()
        }
    }
}

/// 0, 1 or -1, in any spelling. A run of bits such as 01 is none, nor is a hex word such as 0e25.
pub fn level(word: &[u8]) -> Option<f64> {
    let is_run = word.len() > 1 && is_in_radix(word, 16) && !matches!(&word[1..], b"e0" | b"E0");
    if is_run { None } else { number(word).filter(|&value| value == 0.0 || value.abs() == 1.0) }
}

/// The values of digits that `is_in_radix` accepted.
pub fn digits(word: &[u8]) -> impl Iterator<Item = u8> {
    word.iter().filter(|&&byte| byte != b'_').map(|&byte| digit_value(byte))
}

/// A number with a unit that may have a prefix, such as `12.5 ns`, in that unit.
pub fn quantity(text: &[u8], unit: &str) -> Option<f64> {
    let size = text.iter().rposition(|byte| byte.is_ascii_digit() || *byte == b'.')? + 1;
    let prefix = std::str::from_utf8(&text[size..]).ok()?.trim().strip_suffix(unit)?;
    Some(number(&text[..size])? * scale(prefix)?)
}

fn scale(prefix: &str) -> Option<f64> {
    Some(match prefix {
        "f" => 1e-15,
        "p" => 1e-12,
        "n" => 1e-9,
        "u" | "\u{b5}" | "\u{3bc}" => 1e-6,
        "m" => 1e-3,
        "" => 1.0,
        "k" | "K" => 1e3,
        "M" => 1e6,
        "G" => 1e9,
        _ => return None,
    })
}

/// A rate such as `115200`, `2.5e9`, `10M` or `3 MHz`.
pub fn hertz(text: &str) -> Option<f64> {
    let units = ["", "Hz", "bit/s", "bps", "b/s", "S/s", "Sa/s"];
    let rate = units.iter().find_map(|unit| quantity(text.trim().as_bytes(), unit));
    rate.filter(|rate| (1e-9..=1e18).contains(rate) && !text.contains(','))
}

/// The seconds in a unit of time, such as `ms` or `nanoseconds`.
pub fn seconds_in(unit: &str) -> Option<f64> {
    let unit = unit.to_lowercase();
    let prefix =
        ["seconds", "second", "secs", "sec", "s"].iter().find_map(|s| unit.strip_suffix(s))?;
    match prefix {
        "micro" => scale("u"),
        "milli" | "nano" | "pico" | "femto" => scale(&prefix[..1]),
        _ => scale(prefix).filter(|&scale| scale <= 1.0),
    }
}

/// The whole seconds and the rest of a time such as `2024-03-05T10:20:30.5+01:00` or `10:20:30.5`.
pub fn clock_time(text: &[u8]) -> Option<(i64, f64)> {
    let text = std::str::from_utf8(text).ok()?.trim_end_matches('Z');
    let (date, time) = text.split_once(['T', ' ']).unwrap_or(("1-1-1", text));
    let (time, zone) = time.split_at(time.find(['+', '-']).unwrap_or(time.len()));
    let (time, rest) = time.split_at(time.find(['.', ',']).unwrap_or(time.len()));
    let three = |text: &str, mark| {
        let mut fields = text.splitn(3, mark).map(|field| field.parse::<u16>().ok().map(i64::from));
        Some([fields.next()??, fields.next()??, fields.next()??])
    };
    let ([year, month, day], [hour, minute, second]) = (three(date, '-')?, three(time, ':')?);
    // The year starts in March here, so that a leap day comes last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    let zone =
        if zone.is_empty() { 0 } else { i64::from(zone.replace(':', "").parse::<i16>().ok()?) };
    let minutes = (24 * days + hour - zone / 100) * 60 + minute - zone % 100;
    Some((60 * minutes + second, if rest.is_empty() { 0.0 } else { number(rest.as_bytes())? }))
}

/// What a spreadsheet writes in place of a value, in any language: `#N/A`, `#VALUE!`, `#NOM?`.
pub fn is_error_cell(word: &[u8]) -> bool {
    let is_code = |code: &[u8]| !code.iter().any(|byte| byte.is_ascii_lowercase() || *byte == b' ');
    word.len() > 3
        && word[0] == b'#'
        && is_code(word)
        && word.iter().any(|byte| b"!?/".contains(byte))
}

/// What stands where a value is missing.
pub fn is_missing(word: &[u8]) -> bool {
    let spellings = ["n/a", "na", "null", "none", "-", "?", "\"\"", "\u{2014}"];
    is_error_cell(word)
        || spellings.iter().any(|missing| word.eq_ignore_ascii_case(missing.as_bytes()))
}

pub fn is_address(word: &[u8]) -> bool {
    word.strip_prefix(b"@").is_some_and(|address| is_in_radix(address, 16))
}

/// The address at the start of a line in a listing.
pub fn is_label(word: &[u8]) -> bool {
    word.strip_suffix(b":").is_some_and(|address| is_in_radix(address, 16))
}

/// Whether a word has digits that a simulator does not know, as in `xx`, `3z` or `UUUU`.
pub fn is_unknown(word: &[u8]) -> bool {
    let word = strip_hex_prefix(word).unwrap_or(word);
    let is_unknown_digit = |byte: &u8| b"xXzZUW?".contains(byte);
    word.iter().any(is_unknown_digit)
        && word
            .iter()
            .all(|byte| is_unknown_digit(byte) || byte.is_ascii_hexdigit() || *byte == b'_')
}
