//! Drives arbitrary sequences of calls, valid or not, through the C ABI, and holds every answer
//! against the plain successor rule.

#![no_main]

mod analysis;
mod c;
mod checker;
#[path = "../../../tests/common/mod.rs"]
mod common;
mod format;
mod generator;
mod handle;
mod input;
mod polynomial;
mod verdict;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let input = &mut input::Input::new(data);
    match input.below(8) {
        0 => analysis::run(input),
        1..4 => checker::run(input),
        _ => generator::run(input),
    }
});
