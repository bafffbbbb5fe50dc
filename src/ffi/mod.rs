//! The C ABI: pointer checks and status codes over the safe API.
//!
//! The doc comments in this module become `include/crseq.h`, so they speak to the C reader. The
//! safety contract of every function is the list of conventions at the top of that header.

#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]
// Rust never reads the constants, which exist for the header.
#![allow(dead_code)]

mod boundary;
mod handle;

// Each module below is a section of the header, under the first line of its own doc comment. The
// blank lines keep rustfmt from sorting them.
mod basics;

mod generator;

mod hardware;

mod position;

mod storage;

mod checker;

mod verdict;

mod checker_listing;

mod describe;

#[cfg(feature = "std")]
mod analysis;
#[cfg(feature = "std")]
mod analysis_transforms;

mod options;

mod status;
