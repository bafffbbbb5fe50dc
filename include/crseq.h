/*
 * crseq: CR de Bruijn sequences. This header is the API reference.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 *     crseq_generator *g;
 *     uint8_t pattern[4096];
 *     crseq_status status = crseq_init(31, CRSEQ_RULE_BALANCED, NULL, &g);
 *
 *     if (status != CRSEQ_OK) {
 *         puts(crseq_status_message(status));
 *     } else {
 *         crseq_fill_buffer(g, pattern, sizeof pattern);
 *         printf("and then %d\n", (int)crseq_next_bit(g));
 *         crseq_free(g);
 *     }
 *
 * A sequence of order n has a period of 2^n bits, in which each window of n bits occurs once. It is
 * CR if its complement equals its reverse. Theorems and lemmas are those of Chang and Wang,
 * "Efficient generation of odd order de Bruijn sequence with the same complement and reverse
 * sequences", as its preprint numbers them. The PRBS rule alone lacks a window, that of all zeros,
 * so its period is 2^n - 1. No sequence here is a keystream: n bits reveal the state.
 *
 * The parts of this header:
 *
 *     Generating bits
 *     More ways to read, and to save and resume
 *     Bus words, symbols, and comparing with no lock
 *     Positions and parallel fills
 *     A generator in the caller's storage
 *     Checking a received stream
 *     The verdict on a link
 *     Listing a stream's errors
 *     What a handle was made with
 *     Questions about one period
 *     Functions that change a period or make a new one
 *     Limits, joins and the version
 *     Status codes
 *
 * Conventions, which hold for every function unless it says otherwise:
 *
 * Errors     A call returns CRSEQ_OK or a negative status, which crseq_status_message explains.
 *            A failed call leaves its handle, buffers and outputs as they were. Each function lists
 *            its own errors, without their CRSEQ_ERROR_ prefix. Beside those, any can give
 *            NULL_POINTER, WRONG_HANDLE, SIZE_OVERFLOW and INTERNAL.
 * NULL       No pointer may be NULL, except a join and a buffer of size 0. NULL is reported, but a
 *            dangling pointer cannot be.
 * Buffers    A size is in bytes and at most PTRDIFF_MAX. Buffers need no alignment. One that is
 *            written must not overlap another argument.
 * Outputs    An output, and the storage for a handle, may be uninitialised, as from malloc. No
 *            result or branch depends on what it held. Of an input, the bytes that hold the bits
 *            named must be initialised, and the rest of the buffer need not be.
 *            A fill may read back bytes that it has written, so it needs ordinary memory. For a
 *            device's memory, fill a buffer of your own and copy that.
 * Ownership  The caller owns every buffer and string that it passes, and no call keeps one, except
 *            the storage given to an _init_in function. Returned strings are static.
 * Threads    Handles are independent and may move between threads. Calls that take a const handle
 *            may share it. Any other call needs its handle to itself. Calls without a handle are
 *            safe from any thread. No call is a cancellation point.
 *
 * Define CRSEQ_FIRMWARE when linking the firmware build, which has no heap and no threads, and
 * CRSEQ_SHARED when linking the DLL on Windows.
 *
 * Written by cbindgen from src/ffi. To change it, edit those files and run `make header`.
 */

#ifndef CRSEQ_H
#define CRSEQ_H

#include <stddef.h>
#include <stdint.h>

#ifndef CRSEQ_API
#if defined(_WIN32) && defined(CRSEQ_SHARED)
#define CRSEQ_API __declspec(dllimport)
#else
#define CRSEQ_API
#endif
#endif

#ifndef CRSEQ_FIRMWARE
#define CRSEQ_HOSTED 1
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ==== Generating bits ========================================================================= */

/** CR, for odd orders from 3. It seeks, but its ones and zeros come in long drifts. Theorem 2.6. */
#define CRSEQ_RULE_PCR3 0

/** CR, for odd orders from 3. Theorem 2.8. */
#define CRSEQ_RULE_PCR4 1

/** De Bruijn but not CR, for any order from 2. It takes no join. Lemma 2.3. */
#define CRSEQ_RULE_PLAIN 2

/**
 * CR, for odd orders from 9 to 63. The choice for links and encoders: it behaves like noise, it is
 * the fastest, and it seeks. It is this project's rule, not the paper's.
 */
#define CRSEQ_RULE_BALANCED 3

/**
 * The pattern of a shift register, which links have built in, for orders from 3 to 63. It takes a
 * polynomial. It is no de Bruijn sequence: its period of 2^order - 1 lacks the window of zeros.
 */
#define CRSEQ_RULE_PRBS 4

/**
 * An endless stream of one sequence. Any mix of reads gives one unbroken stream, across the end of
 * the period. No call on it allocates, except to make a handle or to start a thread.
 */
typedef struct crseq_generator crseq_generator;

/** `CRSEQ_OK`, or a negative code for the cause of a failure. */
typedef int32_t crseq_status;

/** The call succeeded. */
#define CRSEQ_OK 0

#if defined(CRSEQ_HOSTED)
/**
 * Makes a generator at position 0, with malloc. Release it with `crseq_free`.
 *
 * `join` is order - 1 characters '0' or '1' that equal their complement-reverse, such as "001011".
 * NULL gives the default, zeros followed by as many ones. The plain rule takes only NULL or "".
 *
 * Under the PRBS rule `join` is a primitive polynomial, such as "x^7+x^6+1". NULL gives the order's
 * default, which is the standard pattern at orders 7, 9, 11, 13, 15, 20, 23, 29, 31 and 58.
 * Position 0 is the window of ones.
 *
 * Errors: UNKNOWN_RULE, ORDER_OUT_OF_RANGE, EVEN_ORDER, JOIN_LENGTH, JOIN_CHARACTER, JOIN_NOT_CR,
 * JOIN_WITH_PLAIN, BALANCED_ORDER, PRBS_ORDER, POLYNOMIAL_SYNTAX, POLYNOMIAL_DEGREE,
 * POLYNOMIAL_NOT_PRIMITIVE, OUT_OF_MEMORY.
 */
CRSEQ_API
crseq_status crseq_init(uint32_t order,
                        uint32_t rule,
                        const char *join,
                        crseq_generator **out);
#endif

/** Returns the next bit, 0 or 1, or a negative status. A fill is far faster for many bits. */
CRSEQ_API int32_t crseq_next_bit(crseq_generator *g);

/** Fills all `size` bytes with the next bits, packed MSB first. */
CRSEQ_API crseq_status crseq_fill_buffer(crseq_generator *g, uint8_t *buffer, size_t size);

/** Releases a generator. It does nothing with NULL, a checker, or a handle from `crseq_init_in`. */
CRSEQ_API void crseq_free(crseq_generator *g);

/* ==== More ways to read, and to save and resume =============================================== */

/** Eight bits to a byte, the first in the top bit. */
#define CRSEQ_FORMAT_PACKED_MSB 0

/** Eight bits to a byte, the first in the bottom bit. */
#define CRSEQ_FORMAT_PACKED_LSB 1

/** One byte for each bit, 0 or 1. */
#define CRSEQ_FORMAT_BYTE 2

/** One character for each bit, '0' or '1', with no NUL at the end. */
#define CRSEQ_FORMAT_ASCII 3

/** One int8_t for each bit: +1 for a one, -1 for a zero. */
#define CRSEQ_FORMAT_NRZ_I8 4

/** One int16_t for each bit, in host byte order: +1 for a one, -1 for a zero. */
#define CRSEQ_FORMAT_NRZ_I16 5

/** One float for each bit, in host byte order: +1 for a one, -1 for a zero. */
#define CRSEQ_FORMAT_NRZ_F32 6

/** One byte for each two bits: 00, 01, 11 and 10 give 0, 1, 2 and 3. */
#define CRSEQ_FORMAT_PAM4_GRAY 7

#if defined(CRSEQ_HOSTED)
/**
 * Makes an independent copy of a generator, with malloc. Release it with `crseq_free`.
 *
 * Errors: OUT_OF_MEMORY.
 */
CRSEQ_API crseq_status crseq_clone(const crseq_generator *g, crseq_generator **out);
#endif

/** Returns to position 0. The inversion and the kernel stay as they are. */
CRSEQ_API crseq_status crseq_reset(crseq_generator *g);

/**
 * Gives the next `count` bits, from 1 to 64, as a number whose highest bit is the first.
 *
 * Errors: BIT_COUNT_OUT_OF_RANGE.
 */
CRSEQ_API crseq_status crseq_next_bits(crseq_generator *g, uint32_t count, uint64_t *bits);

/**
 * Writes the next `bit_count` bits in a `CRSEQ_FORMAT_` format, or one from `crseq_word_format`.
 *
 * A last partial byte is padded with zeros, and the bytes after it are left alone.
 *
 * Errors: UNKNOWN_FORMAT, ODD_BIT_COUNT, PARTIAL_WORD, BUFFER_TOO_SMALL.
 */
CRSEQ_API
crseq_status crseq_fill_as(crseq_generator *g,
                           uint32_t format,
                           size_t bit_count,
                           void *buffer,
                           size_t size);

/**
 * Gives the number of bytes that `bit_count` bits take in `format`.
 *
 * Errors: UNKNOWN_FORMAT, ODD_BIT_COUNT, PARTIAL_WORD, SIZE_OVERFLOW.
 */
CRSEQ_API crseq_status crseq_format_size(uint32_t format, size_t bit_count, size_t *size);

/** Inverts the output if `inverted` is not 0. Windows and positions stay as they are. */
CRSEQ_API crseq_status crseq_set_inverted(crseq_generator *g, int32_t inverted);

/**
 * Writes the window: the next `order` bits before inversion, packed MSB first.
 *
 * It takes (order + 7) / 8 bytes, padded with zeros. With the order, rule and join it is the whole
 * saved state, and it resumes the same stream in every later version.
 *
 * Errors: BUFFER_TOO_SMALL.
 */
CRSEQ_API crseq_status crseq_get_window(const crseq_generator *g, uint8_t *bits, size_t size);

/**
 * Continues from a window, which is the first `order` bits of `bits`. Every window is valid,
 * but for that of all zeros under the PRBS rule.
 *
 * Under the balanced rule, the next read costs as much as `crseq_locate`.
 *
 * Errors: BUFFER_TOO_SMALL, ZERO_WINDOW.
 */
CRSEQ_API crseq_status crseq_set_window(crseq_generator *g, const uint8_t *bits, size_t size);

/**
 * Returns the instruction set in use: "portable", "avx2", "avx512" or "neon".
 *
 * With NULL it names the one that a new generator would use. The string is static.
 */
CRSEQ_API const char *crseq_kernel_name(const crseq_generator *g);

/**
 * Forces a kernel by name, for tests and benchmarks. Every kernel gives the same bits.
 *
 * Errors: UNKNOWN_KERNEL, KERNEL_UNAVAILABLE.
 */
CRSEQ_API crseq_status crseq_set_kernel(crseq_generator *g, const char *name);

/* ==== Bus words, symbols, and comparing with no lock ========================================== */

/**
 * Gives a format for words of `width` bits, 1 to 64. It works wherever a `CRSEQ_FORMAT_` does.
 *
 * Each word lies `shift` bits up in a host-order integer of `word_size` bytes: 1, 2, 4 or 8. Its
 * first bit is its highest, or its lowest if `lsb_first` is not 0. The integer's other bits are
 * written as zeros and ignored when read, so a width of 1 picks one lane of a bus. A bit count
 * must be a multiple of the width.
 *
 * The number never changes. From its lowest, its bytes are the width, the shift, the word size, and
 * 1 for `lsb_first`.
 *
 * Errors: WORD_SIZE, WORD_DOES_NOT_FIT.
 */
CRSEQ_API
crseq_status crseq_word_format(uint32_t width,
                               uint32_t shift,
                               size_t word_size,
                               int32_t lsb_first,
                               uint32_t *format);

/**
 * Writes the next `bit_count` bits as entries of a table.
 *
 * The table is 2^symbol_bits entries of one size, which may be any. Each `symbol_bits` bits, 1 to
 * 8 with the first highest, choose the entry to copy. With `symbol_bits` 1, the int16_t table
 * {-900, -900, 900, 900} holds each bit for two samples. With 2, {-3, -1, 3, 1} is Gray-coded PAM4.
 * The bytes after the last entry written are left alone.
 *
 * Errors: SYMBOL_BITS, TABLE_SIZE, PARTIAL_WORD, BUFFER_TOO_SMALL, BUFFERS_OVERLAP.
 */
CRSEQ_API
crseq_status crseq_fill_symbols(crseq_generator *g,
                                uint32_t symbol_bits,
                                const void *table,
                                size_t table_size,
                                size_t bit_count,
                                void *buffer,
                                size_t size);

/**
 * Counts the bits of `data` that differ from the generator's next bits, and moves past them.
 *
 * It needs no lock, so it suits packets that each start at a known place: reset or seek, and then
 * compare. Every bit counts. It follows `crseq_set_inverted`, and finds neither polarity nor slips.
 * It reads `data` as `crseq_checker_feed` does.
 *
 * Errors: those of `crseq_checker_feed`.
 */
CRSEQ_API
crseq_status crseq_compare(crseq_generator *g,
                           uint32_t format,
                           size_t bit_count,
                           const void *data,
                           size_t size,
                           uint64_t *errors);

/* ==== Positions and parallel fills ============================================================ */

/**
 * Moves to `position`, taken modulo the period.
 *
 * It is quick up to order 63, except under PCR4. There it walks up to a quarter of the period, up
 * to order 31. At any order, `crseq_set_window` resumes a stream.
 *
 * Errors: POSITION_LIMIT.
 */
CRSEQ_API crseq_status crseq_seek(crseq_generator *g, uint64_t position);

/**
 * Gives the position of the next bit, which is below the period.
 *
 * The first call after `crseq_set_window` has the cost and the limits of `crseq_locate`. Any other
 * costs nothing, and works wherever `crseq_seek` does.
 *
 * Errors: POSITION_LIMIT.
 */
CRSEQ_API crseq_status crseq_tell(const crseq_generator *g, uint64_t *position);

/**
 * Gives the position of the first of `bit_count` bits, packed MSB first and not inverted.
 *
 * `bits` has (bit_count + 7) / 8 bytes. The first `order` bits give the position, and any further
 * bits must continue the sequence. The generator does not move. Its limits are those of
 * `crseq_seek`, but a PRBS locates only up to order 32. Under PCR4 it walks up to half of the period.
 *
 * Errors: POSITION_LIMIT, TOO_FEW_BITS, NOT_IN_SEQUENCE, ZERO_WINDOW.
 */
CRSEQ_API
crseq_status crseq_locate(const crseq_generator *g,
                          const uint8_t *bits,
                          size_t bit_count,
                          uint64_t *position);

#if defined(CRSEQ_HOSTED)
/**
 * As `crseq_fill_buffer`, with the same bytes and the same final state, on up to `threads` threads.
 *
 * 0 means all cores. No other call starts a thread, and these end before it returns. It stays on
 * the calling thread under PCR4, above order 63, and where no thread can start. Each
 * thread needs 4 MiB of the buffer, or 32 MiB above order 31.
 */
CRSEQ_API
crseq_status crseq_fill_parallel(crseq_generator *g,
                                 uint32_t threads,
                                 uint8_t *buffer,
                                 size_t size);
#endif

/* ==== A generator in the caller's storage ===================================================== */

/**
 * Static storage of this size holds a generator of any order, in this and every later version.
 * `crseq_storage_size` gives the exact need.
 */
#define CRSEQ_MAX_STORAGE_SIZE 16384

/** As `CRSEQ_MAX_STORAGE_SIZE`, but enough only for the firmware build. */
#define CRSEQ_FIRMWARE_STORAGE_SIZE 3072

/**
 * Returns the bytes that `crseq_init_in` needs at any alignment, or 0 if no rule has that order.
 */
CRSEQ_API size_t crseq_storage_size(uint32_t order);

/**
 * As `crseq_init`, but in the caller's storage, which needs no alignment.
 *
 * The storage must stay in place and untouched while the handle is in use. Use the handle given in
 * `out`, which may differ from `storage`. Nothing has to be released.
 *
 * Errors: those of `crseq_init`, with STORAGE_TOO_SMALL in place of OUT_OF_MEMORY, and in firmware
 * RULE_NOT_BUILT.
 */
CRSEQ_API
crseq_status crseq_init_in(void *storage,
                           size_t size,
                           uint32_t order,
                           uint32_t rule,
                           const char *join,
                           crseq_generator **out);

/* ==== Checking a received stream ============================================================== */

/** Static storage of this size holds a checker of any order, in this and every later version. */
#define CRSEQ_MAX_CHECKER_STORAGE_SIZE 16384

/** As `CRSEQ_MAX_CHECKER_STORAGE_SIZE`, but enough only for the firmware build. */
#define CRSEQ_FIRMWARE_CHECKER_STORAGE_SIZE 5120

/** The least size of a report, in bytes: its fields up to `lock_losses`. */
#define CRSEQ_MIN_REPORT_SIZE 56

/**
 * Locks onto a received stream in either polarity, and counts its errors and slips. No call on it
 * allocates, except to make a handle.
 */
typedef struct crseq_checker crseq_checker;

/**
 * What a checker has seen since it was made, reset or cleared. Fields are only ever appended.
 *
 * Errors are counted at once. If they turn out to come from a slip or a dead line, they are taken
 * back with the bits among which they fell, so the counts of bits checked, errors and bursts can go
 * down.
 */
typedef struct crseq_report {
  /**
   * 1 while the checker is following the pattern, else 0.
   */
  uint64_t locked;
  /**
   * 1 if the pattern was inverted at the last lock, else 0.
   */
  uint64_t inverted;
  /**
   * All bits fed.
   */
  uint64_t bits_seen;
  /**
   * The bits that were compared with the pattern. The error rate is `bit_errors` over this.
   */
  uint64_t bits_checked;
  /**
   * The checked bits that were wrong.
   */
  uint64_t bit_errors;
  /**
   * The times that bits were dropped, inserted or repeated.
   */
  uint64_t slips;
  /**
   * The times that the pattern vanished or changed polarity. A loss to noise becomes a slip if
   * the pattern goes on from where it stopped within 10,000 bits.
   */
  uint64_t lock_losses;
  /**
   * The bits that slips dropped.
   */
  uint64_t bits_dropped;
  /**
   * The bits that slips inserted or repeated.
   */
  uint64_t bits_inserted;
  /**
   * The slips that were too long to measure, which those two totals leave out.
   */
  uint64_t unsized_slips;
  /**
   * The groups of two or more errors with fewer than 32 right bits between neighbours.
   */
  uint64_t bursts;
  /**
   * The greatest length of a burst, from its first error to its last.
   */
  uint64_t longest_burst;
  /**
   * No error before this index will be added or taken back.
   */
  uint64_t bits_settled;
  /**
   * The checked bits before `bits_settled`. It never falls, except at a reset or a clear.
   */
  uint64_t settled_checked;
  /**
   * The wrong bits among those. It never falls either. A slip or a dead line adds none, so a
   * second is error-free only if all its bits were checked, with no new slip or lock loss.
   */
  uint64_t settled_errors;
  /**
   * The idle bits before the first checked one, or 0 until the first lock. To allow no preamble
   * and no noise there, require that `bits_checked + idle_bits` is `bits_seen`.
   */
  uint64_t idle_bits;
} crseq_report;

#if defined(CRSEQ_HOSTED)
/**
 * Makes a checker for the sequence that `crseq_init` makes from the same arguments, with malloc.
 *
 * Release it with `crseq_checker_free`. Errors: those of `crseq_init`.
 */
CRSEQ_API
crseq_status crseq_checker_init(uint32_t order,
                                uint32_t rule,
                                const char *join,
                                crseq_checker **out);
#endif

/**
 * Returns the bytes that `crseq_checker_init_in` needs at any alignment, or 0 if no rule has that
 * order.
 */
CRSEQ_API size_t crseq_checker_storage_size(uint32_t order);

/** As `crseq_checker_init`, but in the caller's storage, on the terms of `crseq_init_in`. */
CRSEQ_API
crseq_status crseq_checker_init_in(void *storage,
                                   size_t size,
                                   uint32_t order,
                                   uint32_t rule,
                                   const char *join,
                                   crseq_checker **out);

#if defined(CRSEQ_HOSTED)
/**
 * Makes an independent copy of a checker, with malloc. Release it with `crseq_checker_free`.
 *
 * Errors: OUT_OF_MEMORY.
 */
CRSEQ_API
crseq_status crseq_checker_clone(const crseq_checker *c,
                                 crseq_checker **out);
#endif

/**
 * Releases a checker. It does nothing with NULL, a generator, or a handle from
 * `crseq_checker_init_in`.
 */
CRSEQ_API void crseq_checker_free(crseq_checker *c);

/**
 * Drops the lock and zeroes the counters. What comes before the next lock is a lead-in again, even
 * a dead line. To go on testing a link, use `crseq_checker_clear`.
 */
CRSEQ_API crseq_status crseq_checker_reset(crseq_checker *c);

/**
 * Starts the counts and the verdict again, and keeps the lock.
 *
 * No later bit is a lead-in, and no earlier bit is counted or taken back. A slip counts where it is
 * found, which may be just after the clear. During an outage the new counts start with that lock
 * loss, so they fail. Indices start again at 0, so start a new list of errors.
 *
 * Errors: NOT_LOCKED before the first lock.
 */
CRSEQ_API crseq_status crseq_checker_clear(crseq_checker *c);

/**
 * Checks the next `bit_count` bits of the stream, in any format that `crseq_fill_as` takes.
 *
 * The report does not depend on how the stream is cut into calls. An NRZ sample is a one if it is
 * above zero. An invalid symbol, such as a byte of 2 or a NaN, refuses the whole call.
 *
 * Either polarity means that every bit may be inverted. A swapped pair on a PAM4 link inverts only
 * the first bit of each symbol, so it never locks. Feed 3 - level for such a link.
 *
 * Errors: UNKNOWN_FORMAT, ODD_BIT_COUNT, PARTIAL_WORD, BUFFER_TOO_SMALL, INVALID_SYMBOL.
 */
CRSEQ_API
crseq_status crseq_checker_feed(crseq_checker *c,
                                uint32_t format,
                                size_t bit_count,
                                const void *data,
                                size_t size);

/**
 * Writes the report. Pass `sizeof(crseq_report)` as `size`.
 *
 * A shorter struct gets its first fields, and fields that this version of the library does not
 * know are set to zero.
 *
 * Errors: BUFFER_TOO_SMALL if `size` is below `CRSEQ_MIN_REPORT_SIZE`, which is 56.
 */
CRSEQ_API
crseq_status crseq_checker_report(const crseq_checker *c,
                                  crseq_report *report,
                                  size_t size);

/**
 * Gives the position of the last bit checked, at the cost of `crseq_locate`.
 *
 * It needs a lock, an order up to 63 (32 for a PRBS), and any rule but PCR4. A slip shows in it
 * once the report counts the slip.
 *
 * Errors: CHECKER_POSITION_LIMIT, NOT_LOCKED.
 */
CRSEQ_API crseq_status crseq_checker_position(const crseq_checker *c, uint64_t *position);

/**
 * Gives the size of the last slip: positive for dropped bits, negative for inserted or repeated.
 *
 * It is the least such number modulo the period. It needs an order up to 63 (32 for a PRBS), and
 * any rule but PCR4.
 *
 * Errors: CHECKER_POSITION_LIMIT, NO_SLIP.
 */
CRSEQ_API crseq_status crseq_checker_last_slip(const crseq_checker *c, int64_t *bits);

/* ==== The verdict on a link =================================================================== */

/** The checker has never locked. No other failure comes with this one. */
#define CRSEQ_FAIL_NOT_FOUND 1

/** The pattern vanished or changed polarity. */
#define CRSEQ_FAIL_LOCK_LOST 2

/** Bits were dropped, inserted or repeated. */
#define CRSEQ_FAIL_SLIPPED 4

/**
 * More than 256 bits before the pattern were neither checked nor an idle line. To allow a long
 * preamble, or noise before the transmitter starts, ignore this flag.
 */
#define CRSEQ_FAIL_UNCHECKED 8

/** The error rate is above the limit. */
#define CRSEQ_FAIL_ERRORS 16

/**
 * The error rate is within the limit, but its upper bound is not, or no bit has been checked since
 * a clear. More bits may mend that.
 */
#define CRSEQ_FAIL_TOO_SHORT 32

/**
 * Judges the bits fed so far. `*failures` is 0 for a pass, and else `CRSEQ_FAIL_` flags.
 *
 * A `max_error_rate` of 0 allows no error. With any other, up to 1, the bound of
 * `crseq_error_rate_bound` at this `confidence`, such as 0.95, must be within it. Either polarity
 * passes. A later version may add flags.
 *
 * A pass with no errors allowed means that the stream is exactly the pattern from some bit on. At
 * most 256 bits before that are not idle, and none lie in a stretch of the pattern of `order` + 24
 * bits, unless that is idle or nearly constant. docs/checker.md defines those words.
 *
 * Errors: ERROR_RATE_OUT_OF_RANGE, CONFIDENCE_OUT_OF_RANGE.
 */
CRSEQ_API
crseq_status crseq_checker_verdict(const crseq_checker *c,
                                   double max_error_rate,
                                   double confidence,
                                   uint32_t *failures);

/**
 * Returns a sentence for the lowest `CRSEQ_FAIL_` flag in `failures`, or "pass" for 0.
 *
 * `failures &= failures - 1` clears that flag. The string is static and never NULL.
 */
CRSEQ_API const char *crseq_failure_message(uint32_t failures);

/**
 * Gives the error rate that `errors` in `bits` stay below, with a confidence above 0 and below 1.
 *
 * It is the one-sided Poisson limit, and at most 1. It assumes that errors are independent, so it
 * is too low for a link whose errors come in bursts.
 *
 * Errors: CONFIDENCE_OUT_OF_RANGE, COUNT_OUT_OF_RANGE.
 */
CRSEQ_API
crseq_status crseq_error_rate_bound(uint64_t errors,
                                    uint64_t bits,
                                    double confidence,
                                    double *bound);

/* ==== Listing a stream's errors =============================================================== */

/** No checker finds an error more than this many bits before the bits that it is fed. */
#define CRSEQ_MAX_LOOK_BACK 65536

/**
 * As `crseq_checker_feed`, and keeps a list of the indices of the errors, in ascending order.
 *
 * An index counts the bits since the checker was made, reset or cleared, from 0. The list is the
 * first `*error_count` entries of `errors`, whose size in bytes is `errors_size`. Start with a
 * count of 0, and pass the same list to each call. A call appends the errors that it counts, and
 * removes from the end those that it takes back. Entries below `bits_settled` in the report are
 * final, and you may remove them.
 *
 * Errors that do not fit are counted but not listed. A call adds at most `bit_count` +
 * `CRSEQ_MAX_LOOK_BACK` entries.
 *
 * Errors: those of `crseq_checker_feed`, BUFFER_TOO_SMALL if the count exceeds the list's size,
 * and BUFFERS_OVERLAP.
 */
CRSEQ_API
crseq_status crseq_checker_feed_listing(crseq_checker *c,
                                        uint32_t format,
                                        size_t bit_count,
                                        const void *data,
                                        size_t size,
                                        uint64_t *errors,
                                        size_t errors_size,
                                        size_t *error_count);

/* ==== What a handle was made with ============================================================= */

/** Gives the generator's order. */
CRSEQ_API crseq_status crseq_get_order(const crseq_generator *g, uint32_t *order);

/** Gives the generator's rule, as one of the `CRSEQ_RULE_` values. */
CRSEQ_API crseq_status crseq_get_rule(const crseq_generator *g, uint32_t *rule);

/**
 * Gives the bits in a period: 2^order, or one fewer under the PRBS rule.
 *
 * Errors: PERIOD_OVERFLOW.
 */
CRSEQ_API crseq_status crseq_get_period(const crseq_generator *g, uint64_t *bits);

/** Gives 1 if the output is inverted, else 0. */
CRSEQ_API crseq_status crseq_get_inverted(const crseq_generator *g, int32_t *inverted);

/**
 * Writes the join as a string, which takes `order` bytes with its NUL. Under the plain rule the
 * string is empty. Under the PRBS rule it is the polynomial, such as "x^7+x^6+1", for which
 * `CRSEQ_MAX_POLYNOMIAL_SIZE` bytes are enough. `crseq_init` takes each of them back.
 *
 * Errors: BUFFER_TOO_SMALL.
 */
CRSEQ_API crseq_status crseq_get_join(const crseq_generator *g, char *join, size_t size);

/** Gives the checker's order. */
CRSEQ_API crseq_status crseq_checker_get_order(const crseq_checker *c, uint32_t *order);

/** Gives the checker's rule, as one of the `CRSEQ_RULE_` values. */
CRSEQ_API crseq_status crseq_checker_get_rule(const crseq_checker *c, uint32_t *rule);

/** As `crseq_get_period`, for a checker. */
CRSEQ_API crseq_status crseq_checker_get_period(const crseq_checker *c, uint64_t *bits);

/** As `crseq_get_join`, for a checker. */
CRSEQ_API crseq_status crseq_checker_get_join(const crseq_checker *c, char *join, size_t size);

/* ==== Questions about one period ============================================================== */
#if defined(CRSEQ_HOSTED)

/**
 * The largest order that the analysis functions take.
 *
 * Each of them takes one period as `bits`, packed MSB first and at any rotation, and its length
 * `bit_count`, which implies a size of (bit_count + 7) / 8 bytes. Windows wrap around the end.
 * Spare bits of the last byte are ignored on input and zero on output. No pointer may be NULL
 * unless its function says so, and none is kept. Time is linear in the length, and calls that
 * write to different buffers may run at once.
 *
 * A length of 0 gives `CRSEQ_ERROR_PERIOD_TOO_SHORT`. One above 2^33, or above 2^31 where `size_t`
 * has 32 bits, gives `CRSEQ_ERROR_PERIOD_TOO_LONG`. A function that allocates scratch says so, and
 * can also return `CRSEQ_ERROR_OUT_OF_MEMORY`.
 */
#define CRSEQ_MAX_ANALYSIS_ORDER 33

/**
 * Sets `*answer` to 1 if each window of n bits occurs once in the period of 2^n bits, else to 0.
 *
 * The least length is 2, and one that is no power of two gives `CRSEQ_ERROR_NOT_POWER_OF_TWO`.
 * Allocates up to 1.5 times the input. `CRSEQ_MAX_ANALYSIS_ORDER` has the rules for a period.
 */
CRSEQ_API crseq_status crseq_is_de_bruijn(const uint8_t *bits, size_t bit_count, int32_t *answer);

/**
 * Finds the first window that repeats an earlier one.
 *
 * Sets `*found` to 1, `*window` to the window as a number (first bit most significant), and
 * `*first` and `*second` to the positions where it starts. For a de Bruijn sequence all four are
 * set to 0. Lengths, errors and scratch are those of `crseq_is_de_bruijn`.
 */
CRSEQ_API
crseq_status crseq_find_repeated_window(const uint8_t *bits,
                                        size_t bit_count,
                                        int32_t *found,
                                        uint64_t *window,
                                        uint64_t *first,
                                        uint64_t *second);

/**
 * Sets `*answer` to 1 if some rotation of the period equals its complement-reverse, else to 0.
 *
 * The period may have any length, and need not be de Bruijn.
 */
CRSEQ_API crseq_status crseq_is_cr(const uint8_t *bits, size_t bit_count, int32_t *answer);

/**
 * Sets `*complexity` to the length of the shortest LFSR that repeats the period for ever.
 *
 * A length that is no power of two gives `CRSEQ_ERROR_NOT_POWER_OF_TWO`. Allocates 1/32 of the
 * input. A high complexity does not make a sequence a keystream.
 */
CRSEQ_API
crseq_status crseq_linear_complexity(const uint8_t *bits,
                                     size_t bit_count,
                                     uint64_t *complexity);

/**
 * The subparity test: sets `*answer` to 1 if the linear complexity is bit_count - 1, else to 0.
 *
 * That is the most that a de Bruijn sequence of order 2 or more can have. The least length is 2,
 * and one that is no power of two gives `CRSEQ_ERROR_NOT_POWER_OF_TWO`.
 */
CRSEQ_API
crseq_status crseq_has_max_complexity(const uint8_t *bits,
                                      size_t bit_count,
                                      int32_t *answer);

/**
 * Counts the ones of a period of any length, and finds the extremes of its running sum.
 *
 * The sum starts at 0, and adds 1 for a one and -1 for a zero. Its range is
 * `*max_sum - *min_sum`. The period is balanced if `*ones` is half of `bit_count`.
 */
CRSEQ_API
crseq_status crseq_balance(const uint8_t *bits,
                           size_t bit_count,
                           uint64_t *ones,
                           int64_t *min_sum,
                           int64_t *max_sum);

/**
 * Sets `*answer` to 1 if one period is a rotation of the other, else to 0.
 *
 * The periods may have any lengths, and may overlap. Different lengths give the answer 0.
 */
CRSEQ_API
crseq_status crseq_is_equivalent(const uint8_t *bits,
                                 size_t bit_count,
                                 const uint8_t *other,
                                 size_t other_bit_count,
                                 int32_t *answer);

/**
 * Sets `*offset` to the first position at which the lexicographically least rotation starts.
 *
 * The period may have any length. `crseq_canonicalize` performs that rotation.
 */
CRSEQ_API
crseq_status crseq_canonical_offset(const uint8_t *bits,
                                    size_t bit_count,
                                    uint64_t *offset);

/**
 * Tells whether a period is a valid half for `crseq_join_half`, and if not, why and where.
 *
 * A half of odd order n has 2^(n-1) bits; another length gives `CRSEQ_ERROR_HALF_LENGTH`. For a
 * valid half, `*flaw` is set to `CRSEQ_OK` and both positions to 0. Otherwise `*first` and
 * `*second` are set to the positions of the first two windows of n bits that clash, and `*flaw` to
 * `CRSEQ_ERROR_HALF_REPEATS_WINDOW` if they are equal, or `CRSEQ_ERROR_HALF_HOLDS_MIRROR` if each
 * is the complement-reverse of the other. Allocates up to 1.5 times the input.
 */
CRSEQ_API
crseq_status crseq_find_half_flaw(const uint8_t *half,
                                  size_t half_bit_count,
                                  crseq_status *flaw,
                                  uint64_t *first,
                                  uint64_t *second);

#endif

/* ==== Functions that change a period or make a new one ======================================== */
#if defined(CRSEQ_HOSTED)

/** The paper's operator c: inverts every bit, in place. The period may have any length. */
CRSEQ_API crseq_status crseq_complement(uint8_t *bits, size_t bit_count);

/** The paper's operator r: reverses the period, in place. It may have any length. */
CRSEQ_API crseq_status crseq_reverse(uint8_t *bits, size_t bit_count);

/** The paper's operator cr: reverses and inverts the period, in place. It may have any length. */
CRSEQ_API crseq_status crseq_complement_reverse(uint8_t *bits, size_t bit_count);

/**
 * The paper's operator z: exchanges the runs of n and n - 2 zeros, in place.
 *
 * The bits between the two runs move by two places, and the others stay. The period must be a de
 * Bruijn sequence of order n, from 3. It is verified first, with the errors and scratch of
 * `crseq_is_de_bruijn`, and may be refused with `CRSEQ_ERROR_NOT_DE_BRUIJN`.
 */
CRSEQ_API crseq_status crseq_swap_zero_runs(uint8_t *bits, size_t bit_count);

/** The paper's operator u: as `crseq_swap_zero_runs`, for the runs of n and n - 2 ones. */
CRSEQ_API crseq_status crseq_swap_one_runs(uint8_t *bits, size_t bit_count);

/**
 * The paper's operator d: deletes two bits from the run of `order` zeros and two from the run of
 * `order` ones, in place, and sets `*new_bit_count` to the length that is left.
 *
 * The period need not be de Bruijn, but must be longer than `order`. A run that it lacks is passed
 * over, so a half loses two bits. The bits that fall free are zeroed. An order outside 3 to
 * `CRSEQ_MAX_ANALYSIS_ORDER` gives `CRSEQ_ERROR_RUN_ORDER`. A longer run, or a second one, gives
 * `CRSEQ_ERROR_RUN_NOT_UNIQUE`.
 */
CRSEQ_API
crseq_status crseq_shorten_runs(uint8_t *bits,
                                size_t bit_count,
                                uint32_t order,
                                size_t *new_bit_count);

/** Rotates a period of any length, in place, to start at `offset` (taken modulo the length). */
CRSEQ_API crseq_status crseq_rotate_left(uint8_t *bits, size_t bit_count, uint64_t offset);

/**
 * Turns a period of any length, in place, into its lexicographically least rotation.
 *
 * Equivalent periods then have equal bytes, and a de Bruijn sequence starts with n zeros.
 */
CRSEQ_API crseq_status crseq_canonicalize(uint8_t *bits, size_t bit_count);

/**
 * Splits a CR de Bruijn sequence of order n into its half S and its join (the paper's Lemma 3.1).
 *
 * `half` receives bit_count / 2 bits: the half that holds n zeros, starting in the middle of the
 * join. `join` receives n - 1 characters and a NUL, so `CRSEQ_MAX_ANALYSIS_ORDER` bytes always
 * suffice. Every rotation of a sequence gives the same result.
 *
 * The period is verified first, with the errors and scratch of `crseq_is_de_bruijn`, and may be
 * refused with `CRSEQ_ERROR_EVEN_ORDER`, `CRSEQ_ERROR_NOT_CR` or `CRSEQ_ERROR_NOT_DE_BRUIJN`.
 * Unfit buffers give `CRSEQ_ERROR_BUFFER_TOO_SMALL` or `CRSEQ_ERROR_BUFFERS_OVERLAP`.
 */
CRSEQ_API
crseq_status crseq_split(const uint8_t *bits,
                         size_t bit_count,
                         uint8_t *half,
                         size_t half_size,
                         char *join,
                         size_t join_size);

/**
 * Joins a half with its complement-reverse into a CR de Bruijn sequence (Lemmas 3.2 and 3.3).
 *
 * The half has 2^(n-1) bits, for an odd order n, and may be at any rotation. `join` is any join of
 * that order, with the errors of `crseq_init`, or NULL for the default. `out` receives
 * 2 * half_bit_count bits: the half, rotated to start in the middle of the join, and then its
 * complement-reverse.
 *
 * The half is verified first, and may be refused with `CRSEQ_ERROR_HALF_LENGTH`,
 * `CRSEQ_ERROR_HALF_REPEATS_WINDOW` or `CRSEQ_ERROR_HALF_HOLDS_MIRROR`; `crseq_find_half_flaw`
 * then tells where. An unfit `out` gives `CRSEQ_ERROR_BUFFER_TOO_SMALL` or
 * `CRSEQ_ERROR_BUFFERS_OVERLAP`. Allocates up to 1.5 times the half.
 */
CRSEQ_API
crseq_status crseq_join_half(const uint8_t *half,
                             size_t half_bit_count,
                             const char *join,
                             uint8_t *out,
                             size_t size);

#endif

/* ==== Limits, joins and the version =========================================================== */

/** The largest order of any rule. */
#define CRSEQ_MAX_ORDER 4095

/** Bytes that hold a window of any order. */
#define CRSEQ_MAX_WINDOW_SIZE 512

/** Bytes that hold any polynomial as a string, with its NUL. */
#define CRSEQ_MAX_POLYNOMIAL_SIZE 320

/** Returns the library's version, such as "1.2.3". The string is static. */
CRSEQ_API const char *crseq_version(void);

/**
 * Writes join number `index` as a string, which takes `order` bytes with its NUL.
 *
 * The first half of the join is `index` in binary. An order has 2^((order - 1) / 2) joins, and
 * number 0 is the default.
 *
 * Errors: ORDER_OUT_OF_RANGE, EVEN_ORDER, JOIN_INDEX, BUFFER_TOO_SMALL.
 */
CRSEQ_API
crseq_status crseq_join_from_index(uint32_t order,
                                   uint64_t index,
                                   char *join,
                                   size_t size);

/* ==== Status codes ============================================================================ */

/** A pointer that must not be NULL was NULL. */
#define CRSEQ_ERROR_NULL_POINTER -1

/** The order is below 3 (2 for the plain rule) or above `CRSEQ_MAX_ORDER`. */
#define CRSEQ_ERROR_ORDER_OUT_OF_RANGE -2

/** A CR rule was given an even order. Only the plain rule takes one. */
#define CRSEQ_ERROR_EVEN_ORDER -3

/** The rule is none of the `CRSEQ_RULE_` values. */
#define CRSEQ_ERROR_UNKNOWN_RULE -4

/** The join does not have order - 1 characters. */
#define CRSEQ_ERROR_JOIN_LENGTH -5

/** The join holds a character other than '0' and '1'. */
#define CRSEQ_ERROR_JOIN_CHARACTER -6

/** The join differs from its complement-reverse. */
#define CRSEQ_ERROR_JOIN_NOT_CR -7

/** A join was given with the plain rule. */
#define CRSEQ_ERROR_JOIN_WITH_PLAIN -8

/** The number of a join is 2^((order - 1) / 2) or more. */
#define CRSEQ_ERROR_JOIN_INDEX -9

/** The format is none of the `CRSEQ_FORMAT_` values, and not from `crseq_word_format`. */
#define CRSEQ_ERROR_UNKNOWN_FORMAT -10

/** A buffer is smaller than the call needs. */
#define CRSEQ_ERROR_BUFFER_TOO_SMALL -11

/** A size, given or implied, overflows or exceeds PTRDIFF_MAX. */
#define CRSEQ_ERROR_SIZE_OVERFLOW -12

/** PAM4 was given an odd number of bits. */
#define CRSEQ_ERROR_ODD_BIT_COUNT -13

/** Allocation failed. */
#define CRSEQ_ERROR_OUT_OF_MEMORY -14

/** The storage cannot hold a handle. */
#define CRSEQ_ERROR_STORAGE_TOO_SMALL -15

/** No kernel has that name. */
#define CRSEQ_ERROR_UNKNOWN_KERNEL -16

/** The processor or the build lacks that kernel. */
#define CRSEQ_ERROR_KERNEL_UNAVAILABLE -17

/** A bug in crseq was caught at the C boundary. Any call can return this; discard its handle. */
#define CRSEQ_ERROR_INTERNAL -18

/** The order is above 63, or 31 under PCR4. Or a PRBS above 32, which can seek, had to locate. */
#define CRSEQ_ERROR_POSITION_LIMIT -19

/** Fewer bits than one window were given. */
#define CRSEQ_ERROR_TOO_FEW_BITS -20

/** The bits after the first window do not continue the sequence. */
#define CRSEQ_ERROR_NOT_IN_SEQUENCE -21

/** The data holds a symbol that its format lacks. */
#define CRSEQ_ERROR_INVALID_SYMBOL -22

/** The checker is not locked. */
#define CRSEQ_ERROR_NOT_LOCKED -23

/** The checker has seen no slip. */
#define CRSEQ_ERROR_NO_SLIP -24

/** The checker has no positions under PCR4, or above order 63, or above 32 under PRBS. */
#define CRSEQ_ERROR_CHECKER_POSITION_LIMIT -25

/** A period has no bits, or fewer than the function needs. */
#define CRSEQ_ERROR_PERIOD_TOO_SHORT -26

/** A period is longer than 2^33 bits, or 2^31 where `size_t` has 32 bits. */
#define CRSEQ_ERROR_PERIOD_TOO_LONG -27

/** The function needs a period of 2^n bits. */
#define CRSEQ_ERROR_NOT_POWER_OF_TWO -28

/** The function needs a de Bruijn sequence, and a window repeats. */
#define CRSEQ_ERROR_NOT_DE_BRUIJN -29

/** The function needs a CR sequence. */
#define CRSEQ_ERROR_NOT_CR -30

/** The runs to shorten have an order outside 3 to `CRSEQ_MAX_ANALYSIS_ORDER`. */
#define CRSEQ_ERROR_RUN_ORDER -31

/** The window of zeros, or that of ones, occurs more than once. */
#define CRSEQ_ERROR_RUN_NOT_UNIQUE -32

/** A half's length is not 2^(n-1) for an odd order n from 3. */
#define CRSEQ_ERROR_HALF_LENGTH -33

/** A window occurs twice in a half. */
#define CRSEQ_ERROR_HALF_REPEATS_WINDOW -34

/** A half holds both a window and its complement-reverse. */
#define CRSEQ_ERROR_HALF_HOLDS_MIRROR -35

/** An output buffer overlaps another buffer of the same call. */
#define CRSEQ_ERROR_BUFFERS_OVERLAP -36

/** `crseq_next_bits` was asked for no bits, or for more than 64. */
#define CRSEQ_ERROR_BIT_COUNT_OUT_OF_RANGE -37

/** The balanced rule was given an order that is even, below 9 or above 63. */
#define CRSEQ_ERROR_BALANCED_ORDER -38

/** The firmware library was built with a `CRSEQ_RULES` that lacks the rule. */
#define CRSEQ_ERROR_RULE_NOT_BUILT -39

/** The limit on the error rate is below 0, above 1 or a NaN. */
#define CRSEQ_ERROR_ERROR_RATE_OUT_OF_RANGE -40

/** The confidence is not above 0 and below 1. */
#define CRSEQ_ERROR_CONFIDENCE_OUT_OF_RANGE -41

/** A bound was asked for no bits, or for more errors than bits. */
#define CRSEQ_ERROR_COUNT_OUT_OF_RANGE -42

/** The PRBS rule was given an order below 3 or above 63. */
#define CRSEQ_ERROR_PRBS_ORDER -43

/** No call returns this, since the PRBS rule has a default polynomial at every order. */
#define CRSEQ_ERROR_NO_STANDARD_POLYNOMIAL -44

/** The polynomial is not terms x^k, x and 1 with + between them, each once. */
#define CRSEQ_ERROR_POLYNOMIAL_SYNTAX -45

/** The polynomial's highest exponent is not the order. */
#define CRSEQ_ERROR_POLYNOMIAL_DEGREE -46

/** The polynomial does not give the full period of 2^order - 1 bits. */
#define CRSEQ_ERROR_POLYNOMIAL_NOT_PRIMITIVE -47

/** A PRBS was given a window of all zeros, which it lacks. */
#define CRSEQ_ERROR_ZERO_WINDOW -48

/** The period was asked for above order 63, where a `uint64_t` cannot hold it. */
#define CRSEQ_ERROR_PERIOD_OVERFLOW -49

/** A generator was passed as a checker, or a checker as a generator. */
#define CRSEQ_ERROR_WRONG_HANDLE -50

/** The integer for a word does not have 1, 2, 4 or 8 bytes. */
#define CRSEQ_ERROR_WORD_SIZE -51

/** A word has no bits, or its width and shift add up to more than its integer has. */
#define CRSEQ_ERROR_WORD_DOES_NOT_FIT -52

/** The bit count is no multiple of the bits in a word or a symbol. */
#define CRSEQ_ERROR_PARTIAL_WORD -53

/** A symbol was given no bits, or more than 8. */
#define CRSEQ_ERROR_SYMBOL_BITS -54

/** A table of symbols is empty, or its size is no multiple of 2^symbol_bits. */
#define CRSEQ_ERROR_TABLE_SIZE -55

/**
 * Returns a sentence that names the cause of `status` and its cure.
 *
 * The string is static and never NULL, even for an unknown status. Do not free it.
 */
CRSEQ_API const char *crseq_status_message(crseq_status status);

/** The version of this header. `crseq_version` gives the library's. */
#define CRSEQ_VERSION_MAJOR 0
#define CRSEQ_VERSION_MINOR 4
#define CRSEQ_VERSION_PATCH 0
#define CRSEQ_VERSION_STRING "0.4.0"

#ifdef __cplusplus
}
#endif

#endif /* CRSEQ_H */
