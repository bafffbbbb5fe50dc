//! The tables that the benchmarks print, in the form that `benches/record.py` reads.

/// Starts a table. Figures follow the text columns.
pub fn print_head(name: &str, texts: &[&str], figures: &[&str]) {
    println!("\n## {name}\n");
    print_row([texts, figures].concat());
    println!("|{}{}", "---|".repeat(texts.len()), "--:|".repeat(figures.len()));
}

pub fn print_row(cells: impl IntoIterator<Item = impl AsRef<str>>) {
    cells.into_iter().for_each(|cell| print!("| {} ", cell.as_ref()));
    println!("|");
}

/// Two significant figures: the machines are too noisy for more.
pub fn rounded(value: f64) -> String {
    let rounded: f64 = format!("{value:.1e}").parse().expect("a number");
    let decimals = 1.0 - rounded.log10().floor();
    format!("{rounded:.*}", decimals.clamp(0.0, 9.0) as usize)
}
