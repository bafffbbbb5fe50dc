//! Bits that obey a linear recurrence: what the balanced rule and the PRBS rule share.

mod copy;
mod line;
mod logarithm;
mod modulus;
mod rho;
mod series;
mod words;

pub(super) use copy::{Shifted, words};
pub(super) use line::{Buffer, Line, PIECE, Received};
pub(super) use logarithm::log;
pub(super) use modulus::{Jump, Modulus};
pub(super) use series::Series;
pub(super) use words::{divide, follows, walk};
