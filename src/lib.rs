//! CR de Bruijn sequences: binary sequences of odd order n in which every n-bit window occurs once
//! per period, and whose complement equals their reverse.
//!
//! [`Generator`] makes them, seeks in them and locates windows, and [`Checker`] counts the errors
//! in a received one. They are test patterns and position codes: n bits reveal the state, so they
//! are no keystream and no random numbers.
//!
//! The construction is from Chang and Wang, "Efficient generation of odd order de Bruijn sequence
//! with the same complement and reverse sequences" (doi:10.1007/s10623-025-01580-5), which these
//! pages call the paper. Theorem numbers are those of its preprint, arXiv:2408.01794.
//! [`Rule::Balanced`], the rule to take for a link, is this crate's own. [`Rule::Prbs`] gives
//! the standard patterns that most links have built in, which are no de Bruijn sequences.

#![no_std]
// The `BLANK` constants are meant to be copied, cache and all.
#![allow(clippy::declare_interior_mutable_const)]

// The C libraries need a panic handler from somewhere, so a host borrows std's unless told not to.
#[cfg(any(feature = "std", test, not(any(feature = "panic-handler", target_os = "none"))))]
extern crate std;

// Each group uses only those above it. `tests/generator/layout.rs` holds them to that.
mod bits;
mod error;
mod memo;

mod polynomial;

mod params;

mod rule;

mod kernel;

mod engine;
mod format;

mod stream;

#[cfg(feature = "std")]
pub mod analysis;
mod checker;
mod generator;

#[cfg(feature = "std")]
mod parallel;

mod ffi;

#[cfg(feature = "std")]
pub use checker::{CaptureChecker, CaptureOptions, CaptureOutcome, Checked, Event};
pub use checker::{Checker, ErrorList, Failure, Report, Verdict, error_rate_bound};
pub use engine::Period;
pub use error::Error;
pub use format::{Format, Integer, Number, Sample, WordFormat};
pub use generator::Generator;
pub use kernel::Kernel;
pub use params::{MAX_ORDER, Rule, join_from_index};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
