//! How fast `crseq check` reads each form of capture, and in how much memory.
//!
//! The baseline is a plain read of the same cached file. `CAPTURE_MB` lists the sizes of the files,
//! and an argument picks the rows that hold it.

mod captures;

use std::{
    env,
    fs::{self, File},
    io::Read,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

fn main() {
    let filter = env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let sizes = env::var("CAPTURE_MB").unwrap_or("100".into());
    println!("| file and flags | size | rate | ratio to a plain read | memory |");
    println!("|---|--:|--:|--:|--:|");
    for form @ (name, flags, _) in &captures::FORMS {
        let label = format!("`{}`", format!("{name} {flags}").trim_end());
        if filter.as_ref().is_some_and(|filter| !label.contains(filter)) {
            continue;
        }
        for megabytes in sizes.split_whitespace().map(|size| size.parse::<u64>().unwrap()) {
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
            captures::write(form, &path, megabytes * 1_000_000).unwrap();
            let (mut command, mut plain, mut memory) = (f64::MAX, f64::MAX, None);
            for _ in 0..(300 / megabytes).clamp(1, 5) {
                let (seconds, peak) = check(&path, flags);
                (command, memory) = (command.min(seconds), memory.max(peak));
                plain = plain.min(read_plainly(&path));
            }
            let rate = rounded(path.metadata().unwrap().len() as f64 / 1e6 / command);
            let ratio = rounded(plain / command);
            let memory =
                memory.map_or("unknown".into(), |bytes| rounded(bytes as f64 / 1e6) + " MB");
            println!("| {label} | {megabytes} MB | {rate} MB/s | {ratio} | {memory} |");
            fs::remove_file(path).unwrap();
        }
    }
}

/// The seconds, and the most resident bytes where the system tells. The capture must pass.
fn check(path: &Path, flags: &str) -> (f64, Option<u64>) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_crseq"));
    command.args(["check", "31"]).arg(path).args(flags.split_whitespace()).stdout(Stdio::null());
    let (start, mut child, mut peak) = (Instant::now(), command.spawn().unwrap(), None);
    while child.try_wait().unwrap().is_none() {
        peak = peak.max(peak_memory(child.id()));
        thread::sleep(Duration::from_millis(1));
    }
    assert!(child.wait().unwrap().success(), "{} fails", path.display());
    (start.elapsed().as_secs_f64(), peak)
}

fn peak_memory(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(1024 * kibibytes.parse::<u64>().ok()?)
}

fn read_plainly(path: &Path) -> f64 {
    let (start, mut file, mut buffer) =
        (Instant::now(), File::open(path).unwrap(), vec![0; 128 << 10]);
    while file.read(&mut buffer).unwrap() > 0 {}
    start.elapsed().as_secs_f64()
}

/// Two significant figures: the machines are too noisy for more.
fn rounded(value: f64) -> String {
    let rounded: f64 = format!("{value:.1e}").parse().expect("a number");
    let decimals = 1.0 - rounded.log10().floor();
    format!("{rounded:.*}", decimals.clamp(0.0, 9.0) as usize)
}
