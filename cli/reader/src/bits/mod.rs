//! The last stage: levels and words become packed bits.

mod gate;
mod recovery;
mod sink;
mod watch;
mod words;

pub use self::gate::Gate;
pub use self::recovery::{Edge, Recovery, RunLengths, Timebase, through_edges, through_recovery};
pub use self::sink::{Sink, WordOrder};
pub use self::{watch::fingerprint, words::Words};
