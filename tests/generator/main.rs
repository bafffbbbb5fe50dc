//! The generator and its positions, against the paper and the plain successor rule.

#[path = "../common/mod.rs"]
mod common;

mod balanced;
mod errors;
mod hardware;
mod idioms;
mod layout;
mod long_blocks;
mod periods;
mod positions;
mod prbs;
mod streaming;
mod vectors;
