//! The last stage: levels and words become packed bits.

mod gate;
mod recovery;
mod sink;
mod watch;
mod words;

pub use self::{
    gate::Gate,
    recovery::{Edge, Recovery, RunLengths, Timebase, through_edges, through_recovery},
    sink::{Sink, WordOrder},
    watch::fingerprint,
    words::Words,
};
