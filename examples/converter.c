/* A 12-bit DAC looped back to an ADC, at four samples for each bit. A table turns bits into codes,
 * and a word format of width 1 reads each code's sign, so no loop of ours has to slice them. */
#include "must.h"
#include <inttypes.h>

enum { ORDER = 15, BITS = 20000, SAMPLES_PER_BIT = 4, MID_BIT = 2 };
/* Offset binary, whose top bit is 1 from mid-scale up. Two's complement would read as inverted. */
enum { SIGN_BIT = 11, MID_SCALE = 1 << SIGN_BIT, LOW = MID_SCALE - 1500, HIGH = MID_SCALE + 1500 };
enum { GLITCHES = 3 };
static const uint64_t glitches[GLITCHES] = {777, 12345, BITS - 1};

/* Stands in for the hardware. It slows every edge, and throws a few bits across mid-scale. */
static void loop_back(uint16_t codes[SAMPLES_PER_BIT * BITS]) {
    for (int i = 1; i < SAMPLES_PER_BIT * BITS; i++) codes[i] = (codes[i - 1] + codes[i]) / 2;
    for (int i = 0; i < GLITCHES; i++) codes[SAMPLES_PER_BIT * glitches[i] + MID_BIT] ^= 0xfff;
}

int main(void) {
    static const uint16_t table[2][SAMPLES_PER_BIT] = {{LOW, LOW, LOW, LOW}, {HIGH, HIGH, HIGH, HIGH}};
    static uint16_t codes[SAMPLES_PER_BIT * BITS], centres[BITS];
    crseq_generator *transmitter;
    crseq_checker *receiver;
    crseq_report report;
    uint32_t sign, failures;
    uint64_t errors[GLITCHES];
    size_t listed = 0;
    must(crseq_init(ORDER, CRSEQ_RULE_PRBS, NULL, &transmitter));
    must(crseq_checker_init(ORDER, CRSEQ_RULE_PRBS, NULL, &receiver));

    must(crseq_fill_symbols(transmitter, 1, table, sizeof table, BITS, codes, sizeof codes));
    loop_back(codes);

    /* The converters share a clock, so the middle of a bit is always at the same sample. */
    for (int bit = 0; bit < BITS; bit++) centres[bit] = codes[SAMPLES_PER_BIT * bit + MID_BIT];
    must(crseq_word_format(1, SIGN_BIT, sizeof *centres, 0, &sign));
    must(crseq_checker_feed_listing(receiver, sign, BITS, centres, sizeof centres, errors,
                                    sizeof errors, &listed));
    must(crseq_checker_report(receiver, &report, sizeof report));
    must(crseq_checker_verdict(receiver, 0, 0.95, &failures));
    printf("%" PRIu64 " errors in %" PRIu64 " bits checked\n", report.bit_errors, report.bits_checked);

    /* The verdict excuses an idle start and either polarity. This test does not. */
    int surprises = report.bits_checked != BITS || report.inverted;
    /* It is meant to fail by its glitches alone. A real test wants `failures == 0`. */
    surprises += failures != CRSEQ_FAIL_ERRORS || report.bit_errors != GLITCHES || listed != GLITCHES;
    for (size_t i = 0; i < listed; i++) {
        printf("  at bit %" PRIu64 "\n", errors[i]);
        surprises += errors[i] != glitches[i];
    }
    crseq_checker_free(receiver);
    crseq_free(transmitter);
    return surprises == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
