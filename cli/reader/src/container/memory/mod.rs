//! The files that fill the memory of an FPGA or a simulator.

mod coe;
mod dump;
mod image;
mod mif;

pub use self::{coe::read as read_coe, dump::Dump, mif::read as read_mif};
