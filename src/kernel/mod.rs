//! The instruction sets, and the choice between them. `build.rs` says which a build has.
//!
//! Kernels are primitives on words and bytes. They know nothing of sequences.

#[cfg(avx2_kernel)]
mod avx2;
#[cfg(avx512_kernel)]
mod avx512;
mod carryless;
#[cfg(feature = "fast")]
mod fields;
mod group;
#[cfg(neon_kernel)]
mod neon;
mod portable;
mod primitives;
mod reversed;
mod spread;
mod uncached;
#[cfg(any(avx2_kernel, neon_kernel))]
mod vector;
mod words;

pub(crate) use carryless::{BLOCK, ROW_WORDS, Row};
#[cfg(feature = "fast")]
pub(crate) use fields::{FIELD_BITS, Fields};
pub(crate) use group::{Group, Lanes};
pub(crate) use portable::{Portable, run as run_portable, set_bits};
pub(crate) use primitives::{Instructions, Multiplier, Shuffler, Task};
pub(crate) use spread::Spread;
pub(crate) use uncached::copy_uncached;
#[cfg(any(avx2_kernel, neon_kernel))]
pub(crate) use vector::{Layouts, Scratch};
#[cfg(feature = "fast")]
pub(crate) use words::List;
pub(crate) use words::{CANDIDATES, Candidates, FREE_BITS, Mask, SLACK, WordSet};

use crate::Error;
use core::{ffi::CStr, fmt, str::FromStr};

/// The instruction set that a generator uses. Every kernel gives the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// Works everywhere.
    Portable,
    /// x86-64 with AVX2, BMI2 and PCLMULQDQ.
    Avx2,
    /// x86-64 with AVX-512 VBMI2, VPCLMULQDQ and GFNI, in a build by Rust 1.89 or later.
    Avx512,
    /// 64-bit Arm.
    Neon,
}

impl Kernel {
    /// Slowest first.
    const ALL: [Self; 4] = [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512];

    /// The kernels that this build can run on this processor, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|kernel| kernel.is_available())
    }

    /// The kernel that a new generator uses.
    pub fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::Portable)
    }

    pub(crate) fn is_available(self) -> bool {
        match self {
            #[cfg(avx2_kernel)]
            Self::Avx2 => avx2::is_available(),
            #[cfg(avx512_kernel)]
            Self::Avx512 => avx512::is_available(),
            Self::Neon => cfg!(neon_kernel),
            _ => self == Self::Portable,
        }
    }

    #[inline]
    pub(crate) fn run<T: Task>(self, task: T) -> T::Output {
        match self {
            #[cfg(avx2_kernel)]
            Self::Avx2 => avx2::run(task),
            #[cfg(avx512_kernel)]
            Self::Avx512 => avx512::run(task),
            #[cfg(neon_kernel)]
            Self::Neon => neon::run(task),
            _ => portable::run(task),
        }
    }

    /// As [`Self::run`], for work that AVX-512 does no faster than AVX2. It saves a copy of the code.
    #[inline]
    pub(crate) fn run_up_to_avx2<T: Task>(self, task: T) -> T::Output {
        match self {
            #[cfg(avx2_kernel)]
            Self::Avx2 | Self::Avx512 => avx2::run(task),
            _ => portable::run(task),
        }
    }

    pub(crate) fn c_name(self) -> &'static CStr {
        match self {
            Self::Portable => c"portable",
            Self::Avx2 => c"avx2",
            Self::Avx512 => c"avx512",
            Self::Neon => c"neon",
        }
    }

    pub(crate) fn from_name(name: &[u8]) -> Result<Self, Error> {
        let is_named = |kernel: &Self| kernel.c_name().to_bytes() == name;
        Self::ALL.into_iter().find(is_named).ok_or(Error::UnknownKernel)
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.c_name().to_str().map_err(|_| fmt::Error)?)
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_name(name.as_bytes())
    }
}

/// Only the vector kernels need any.
#[cfg(not(any(avx2_kernel, neon_kernel)))]
#[derive(Clone)]
pub(crate) struct Layouts;
#[cfg(not(any(avx2_kernel, neon_kernel)))]
pub(crate) use Layouts as Scratch;

#[cfg(not(any(avx2_kernel, neon_kernel)))]
impl Layouts {
    pub const BLANK: Self = Self;

    pub fn configure(&mut self, _width: usize) {}
}
