/* Four lanes of 20-bit words, with a checker for each. Every lane sends its own stretch of one
 * pattern. So its position gives its skew to the bit, and crossed lanes show as a huge skew. */
#include "must.h"
#include <inttypes.h>

enum { ORDER = 31, LANES = 4, WIDTH = 20, WORDS = 1000, BITS = WIDTH * WORDS, FRAMES = 10 };
enum { LANE_SPACING = 1 << 28 };

/* The faults of this link. */
static const int64_t delays[LANES] = {0, 7, 43, -20};
enum { INVERTED_LANE = 1, NOISY_LANE = 2 };

int main(void) {
    int64_t first_lane_sent = 0;
    int surprises = 0;
    uint32_t format;
    must(crseq_word_format(WIDTH, 0, sizeof(uint32_t), 0, &format));

    for (int lane = 0; lane < LANES; lane++) {
        const int64_t start = (int64_t)(lane + 1) * LANE_SPACING;
        crseq_generator *transmitter;
        crseq_checker *receiver;
        crseq_report report;
        uint32_t words[WORDS], failures;
        uint64_t position;
        must(crseq_init(ORDER, CRSEQ_RULE_BALANCED, NULL, &transmitter));
        must(crseq_checker_init(ORDER, CRSEQ_RULE_BALANCED, NULL, &receiver));
        must(crseq_seek(transmitter, (uint64_t)(start - delays[lane])));
        must(crseq_set_inverted(transmitter, lane == INVERTED_LANE));

        /* Positions can be compared only if every lane is fed the words of the same clock cycles. */
        for (int frame = 0; frame < FRAMES; frame++) {
            must(crseq_fill_as(transmitter, format, BITS, words, sizeof words));
            if (lane == NOISY_LANE && frame == 5) words[123] ^= 1u << 19;
            must(crseq_checker_feed(receiver, format, BITS, words, sizeof words));
            /* The first frame is for the lock. After it, not even an idle line is excused. */
            if (frame == 0) must(crseq_checker_clear(receiver));
        }

        must(crseq_checker_report(receiver, &report, sizeof report));
        must(crseq_checker_verdict(receiver, 0, 0.95, &failures));
        must(crseq_checker_position(receiver, &position));
        const int64_t sent = (int64_t)position - start;
        if (lane == 0) first_lane_sent = sent;
        const int64_t skew = first_lane_sent - sent;
        printf("lane %d: %3" PRId64 " bits late%s: %s\n", lane, skew,
               report.inverted ? ", inverted" : "", crseq_failure_message(failures));

        /* The verdict passes any skew and either polarity, so a real test must limit those too. */
        surprises += skew != delays[lane] || report.inverted != (lane == INVERTED_LANE);
        surprises += report.bit_errors != (lane == NOISY_LANE);
        surprises += failures != (lane == NOISY_LANE ? CRSEQ_FAIL_ERRORS : 0);
        crseq_checker_free(receiver);
        crseq_free(transmitter);
    }
    return surprises == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
