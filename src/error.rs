//! Every cause of failure, with its status code and its message.

use core::{ffi::CStr, fmt};

macro_rules! errors {
    ($($name:ident = $code:literal, $message:literal;)*) => {
        /// Why a call failed. A failed call changes nothing.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        #[repr(i32)]
        pub enum Error {
            $(#[doc = $message] $name = $code,)*
        }

        impl Error {
            /// The error that has this status code in the C interface.
            pub const fn from_code(code: i32) -> Option<Self> {
                match code {
                    $($code => Some(Self::$name),)*
                    _ => None,
                }
            }

            pub(crate) const fn c_message(self) -> &'static CStr {
                match self {
                    $(Self::$name => const { nul_terminated(concat!($message, "\0")) },)*
                }
            }
        }
    };
}

errors! {
    NullPointer = -1, "a required pointer is NULL; pass a valid handle, buffer or output";
    OrderOutOfRange = -2,
        "the order is out of range; use 3 to 4095 with PCR3 or PCR4, or 2 to 4095 with the plain rule";
    EvenOrder = -3,
        "no CR de Bruijn sequence of even order exists; use an odd order, or the plain rule";
    UnknownRule = -4, "unknown rule; use PCR3 (0), PCR4 (1), plain (2), balanced (3) or PRBS (4)";
    JoinLength = -5, "the join has the wrong length; give order - 1 characters";
    JoinCharacter = -6, "the join holds a character other than '0' and '1'; use only those";
    JoinNotCr = -7,
        "the join is not its own complement-reverse; mirror and invert its first half, as in 001011";
    JoinWithPlain = -8, "the plain rule has no join; give none, or choose a CR rule";
    JoinIndex = -9, "there is no join with that number; use one below 2^((order - 1) / 2)";
    UnknownFormat = -10, "unknown format; use one of the formats 0 to 7, or a word format";
    BufferTooSmall = -11,
        "the buffer is too small; pass one that holds the bits asked for, or for a report at least \
         56 bytes";
    SizeOverflow = -12,
        "the size overflows or exceeds PTRDIFF_MAX; check for a negative length, or work in pieces";
    OddBitCount = -13, "a PAM4 symbol carries two bits; give an even bit count";
    OutOfMemory = -14, "memory could not be allocated; free some, or supply the storage";
    StorageTooSmall = -15,
        "the storage is too small for a handle; ask the library for the storage size";
    UnknownKernel = -16, "unknown kernel; use portable, avx2, avx512 or neon";
    KernelUnavailable = -17,
        "this processor or this build lacks that kernel; the portable kernel always works";
    Internal = -18, "crseq has a bug; discard the handle and report the call that failed";
    PositionLimit = -19,
        "positions exist up to order 63, or 31 under PCR4, and a PRBS can seek at every order but \
         locate a window only up to 32; past that, save a window and resume with set_window";
    TooFewBits = -20, "a position needs a whole window; give at least as many bits as the order";
    NotInSequence = -21,
        "the bits after the first window do not continue the sequence; check the order, rule, \
         join and polarity";
    InvalidSymbol = -22,
        "the data holds a symbol that its format lacks, such as a byte of 2 or a NaN; check the \
         format";
    NotLocked = -23, "the checker is not locked; feed it more of the pattern";
    NoSlip = -24, "the checker has seen no slip; ask once the report counts one";
    CheckerPositionLimit = -25,
        "the checker knows positions up to order 63, or 32 under PRBS, and not under PCR4; its \
         report works at every order";
    PeriodTooShort = -26,
        "the period is too short; give at least 1 bit, 2 for the de Bruijn and subparity tests, 8 \
         to swap runs or split, and more than the order to shorten runs";
    PeriodTooLong = -27,
        "the period is too long to analyse; the limit is 2^33 bits, or 2^31 on a 32-bit machine";
    NotPowerOfTwo = -28,
        "the length is not a power of two; give exactly one period of 2^n bits, counted in bits";
    NotDeBruijn = -29,
        "the period is not a de Bruijn sequence; find_repeated_window shows where it fails";
    NotCr = -30,
        "no rotation of the period equals its complement-reverse; only a CR sequence splits";
    RunOrder = -31, "the order of the runs to shorten is out of range; use 3 to 33";
    RunNotUnique = -32,
        "the period has a run longer than the order, or two runs of one bit that long; check the \
         order";
    HalfLength = -33,
        "a half has 2^(n - 1) bits for an odd order n; give 4, 16, 64 or a higher power of 4";
    HalfRepeatsWindow = -34,
        "the half is not valid because a window occurs twice in it; find_half_flaw shows where";
    HalfHoldsMirror = -35,
        "the half is not valid because it holds both a window and its complement-reverse; \
         find_half_flaw shows where";
    BuffersOverlap = -36, "an output overlaps another buffer of the call; pass separate buffers";
    BitCountOutOfRange = -37, "a number holds 1 to 64 bits; ask for that many, or fill a buffer";
    BalancedOrder = -38,
        "the balanced rule has only the odd orders from 9 to 63; use PCR3 for other odd orders from \
         3 to 4095, or the plain rule for even ones";
    RuleNotBuilt = -39, "this firmware build leaves that rule out; add it to CRSEQ_RULES and rebuild";
    ErrorRateOutOfRange = -40,
        "the limit on the error rate is out of range or a NaN; give 0 to 1, where 0 allows no error";
    ConfidenceOutOfRange = -41,
        "the confidence is out of range or a NaN; give a level above 0 and below 1, such as 0.95";
    CountOutOfRange = -42, "the counts make no rate; give at least 1 bit, and no more errors than bits";
    PrbsOrder = -43,
        "a PRBS has an order from 3 to 63; use one of those, or the plain rule";
    NoStandardPolynomial = -44, "a PRBS lacks its polynomial; no call fails so, since each has a default";
    PolynomialSyntax = -45,
        "the polynomial is malformed; write each term once, as in x^13+x^12+x^2+x+1, in at most \
         1000 characters";
    PolynomialDegree = -46,
        "the polynomial's degree is not the order; give its highest exponent as the order";
    PolynomialNotPrimitive = -47,
        "the polynomial is not primitive, so its bits would repeat early; check its terms, and that \
         one of them is 1";
    ZeroWindow = -48,
        "a PRBS has no window of all zeros; give one that holds a one, and check for a dead line or \
         an inverted pattern";
    PeriodOverflow = -49,
        "above order 63 the period does not fit 64 bits; take it as 2 to the power of the order";
    WrongHandle = -50,
        "the handle is of the wrong kind; pass a checker to the checker's calls, and a generator to \
         the others";
    WordSize = -51, "no integer for a word has that size; use 1, 2, 4 or 8 bytes";
    WordDoesNotFit = -52,
        "the word does not fit its integer; give a width of at least 1, and a width and shift that \
         add up to at most the integer's bits";
    PartialWord = -53,
        "the bit count is no whole number of words or symbols; give a multiple of the bits in one";
    SymbolBits = -54, "a symbol has 1 to 8 bits; give that many";
    TableSize = -55,
        "the table does not divide into equal entries; give one entry for each of the 2^symbol_bits \
         symbols";
}

const fn nul_terminated(text: &'static str) -> &'static CStr {
    match CStr::from_bytes_with_nul(text.as_bytes()) {
        Ok(message) => message,
        Err(_) => panic!("a message holds a NUL"),
    }
}

impl Error {
    /// The negative status code of this error in the C interface.
    pub const fn code(self) -> i32 {
        self as i32
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.c_message().to_str().map_err(|_| fmt::Error)?)
    }
}

impl core::error::Error for Error {}
