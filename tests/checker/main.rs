//! The checker, on a simulated channel.

#[path = "../common/mod.rs"]
mod common;

mod balanced;
#[cfg(feature = "std")]
mod capture;
mod channel;
mod errors;
mod locking;
mod look_back;
mod model;
mod outages;
mod slips;
mod verdict;
