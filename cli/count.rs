//! Counts and positions as people type them: 1048576, 1_048_576, 2^20, 1e6, 0x100000, 2^31-1.

const FORMS: &str = "give a whole number below 2^64, such as 4096, 2^20, 1e6, 0x1000 or 2^31-1";

pub fn parse(text: &str) -> Result<u64, String> {
    let text = text.trim().replace('_', "").to_ascii_lowercase();
    evaluate(&text).and_then(|value| value.try_into().ok()).ok_or_else(|| FORMS.into())
}

pub fn parse_nonzero(text: &str) -> Result<u64, String> {
    Some(parse(text)?).filter(|&count| count > 0).ok_or_else(|| "give at least 1".into())
}

fn evaluate(text: &str) -> Option<u128> {
    if let Some(hex) = text.strip_prefix("0x") {
        return digits(hex, 16);
    }
    if let Some((base, rest)) = text.split_once('^') {
        let (exponent, offset) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
        let power = digits(base, 10)?.checked_pow(digits(exponent, 10)?.try_into().ok()?)?;
        return match offset.split_at_checked(1) {
            Some(("+", offset)) => power.checked_add(digits(offset, 10)?),
            Some((_, offset)) => power.checked_sub(digits(offset, 10)?),
            None => Some(power),
        };
    }
    let Some((mantissa, exponent)) = text.split_once('e') else { return digits(text, 10) };
    // In integers, since an f64 is not exact past 2^53.
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let zeros = exponent.parse::<u32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    digits(&format!("{whole}{fraction}"), 10)?.checked_mul(10u128.checked_pow(zeros)?)
}

fn digits(text: &str, radix: u32) -> Option<u128> {
    u128::from_str_radix(text, radix).ok().filter(|_| !text.starts_with('+'))
}

#[cfg(test)]
mod tests;
