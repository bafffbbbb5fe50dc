//! The checker, on a simulated channel.

#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "std")]
mod capture;
mod channel;
mod clearing;
mod errors;
mod locking;
mod look_back;
mod model;
mod noisy_lines;
mod outages;
mod prbs;
mod promise;
mod quick_paths;
mod slips;
mod starts;
mod verdict;
