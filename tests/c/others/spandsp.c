/* The bit error tester of spandsp at one end of a line, and crseq at the other. */
#include "../check.h"
#include <spandsp/telephony.h>

#include <spandsp/bert.h>

/* spandsp hunts again if a fifth of 300 bits are wrong. */
enum { BITS = 1000000, RESYNC_BITS = 300, RESYNC_PERCENT = 20, ERRORS = 2 * (BITS / 1000 - 1) };

typedef struct {
    uint32_t order;
    int name, inverted;
} pattern;

/* spandsp counts nothing until it has locked, so the first 1,000 bits are clean. */
static int is_wrong(int index) { return index >= 1000 && index % 1000 < 2; }

static void spandsp_checks_crseq(pattern p, uint64_t start) {
    bert_state_t *tester = bert_init(NULL, 0, p.name, RESYNC_BITS, RESYNC_PERCENT);
    bert_results_t results;
    crseq_generator *g;
    CHECK(tester != NULL);
    CHECK_OK(crseq_init(p.order, CRSEQ_RULE_PRBS, NULL, &g));
    CHECK_OK(crseq_set_inverted(g, p.inverted));
    CHECK_OK(crseq_seek(g, start));
    for (int i = 0; i < BITS; i++) bert_put_bit(tester, crseq_next_bit(g) ^ is_wrong(i));
    bert_result(tester, &results);
    CHECK(results.total_bits > BITS - 1000 && results.bad_bits == ERRORS && results.resyncs == 0);
    crseq_free(g);
    bert_free(tester);
}

static void crseq_checks_spandsp(pattern p) {
    static uint8_t line[BITS];
    bert_state_t *tester = bert_init(NULL, 0, p.name, RESYNC_BITS, RESYNC_PERCENT);
    crseq_checker *c;
    crseq_report report;
    uint64_t position, period;
    CHECK(tester != NULL);
    for (int i = 0; i < BITS; i++) line[i] = (uint8_t)(bert_get_bit(tester) ^ is_wrong(i));
    CHECK_OK(crseq_checker_init(p.order, CRSEQ_RULE_PRBS, NULL, &c));
    CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_BYTE, BITS, line, sizeof line));
    CHECK_OK(crseq_checker_report(c, &report, sizeof report));
    CHECK(report.locked && report.inverted == (uint64_t)p.inverted && report.bits_checked == BITS);
    CHECK(report.bit_errors == ERRORS && report.slips == 0 && report.lock_losses == 0);
    /* So spandsp started at position 0. */
    CHECK_OK(crseq_checker_position(c, &position));
    CHECK_OK(crseq_checker_get_period(c, &period));
    CHECK(position == (BITS - 1) % period);
    crseq_checker_free(c);
    bert_free(tester);
}

int main(void) {
    static const pattern patterns[] = {
        {9, BERT_PATTERN_ITU_O153_9, 0},
        {11, BERT_PATTERN_ITU_O152_11, 0},
        {15, BERT_PATTERN_ITU_O151_15, 1},
        {23, BERT_PATTERN_ITU_O151_23, 1},
    };
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        spandsp_checks_crseq(patterns[i], 0);
        spandsp_checks_crseq(patterns[i], 1234567890);
        crseq_checks_spandsp(patterns[i]);
    }
    return 0;
}
