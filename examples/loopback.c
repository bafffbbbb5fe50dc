/* A bit error rate test over a loopback that flips three bits and drops 31. */
#include "must.h"
#include <inttypes.h>

enum { ORDER = 31, FRAMES = 100, FRAME_BITS = 10000, DROPPED = 31 };
static const double MAX_ERROR_RATE = 1e-5, CONFIDENCE = 0.95;

int main(void) {
    static int8_t samples[FRAME_BITS];
    crseq_generator *transmitter;
    crseq_checker *receiver;
    crseq_report report;
    uint64_t position;
    uint64_t errors[10];
    size_t listed = 0;
    uint32_t failures;
    double bound;

    must(crseq_init(ORDER, CRSEQ_RULE_BALANCED, NULL, &transmitter));
    must(crseq_checker_init(ORDER, CRSEQ_RULE_BALANCED, NULL, &receiver));
    must(crseq_seek(transmitter, 500000000));

    for (int frame = 0; frame < FRAMES; frame++) {
        must(crseq_fill_as(transmitter, CRSEQ_FORMAT_NRZ_I8, FRAME_BITS, samples, sizeof samples));
        if (frame % 25 == 0 && frame > 0) samples[1234] = (int8_t)-samples[1234];
        size_t received = frame == 60 ? FRAME_BITS - DROPPED : FRAME_BITS;
        must(crseq_checker_feed_listing(receiver, CRSEQ_FORMAT_NRZ_I8, received, samples,
                                        sizeof samples, errors, sizeof errors, &listed));
    }

    must(crseq_checker_report(receiver, &report, sizeof report));
    must(crseq_checker_position(receiver, &position));
    must(crseq_error_rate_bound(report.bit_errors, report.bits_checked, CONFIDENCE, &bound));
    must(crseq_checker_verdict(receiver, MAX_ERROR_RATE, CONFIDENCE, &failures));
    printf("this link flips 3 bits and drops %d on purpose, and the checker found:\n", DROPPED);
    printf("%" PRIu64 " errors in %" PRIu64 " bits checked, a rate below %.1e at %g%% confidence\n",
           report.bit_errors, report.bits_checked, bound, 100 * CONFIDENCE);
    for (size_t i = 0; i < listed; i++) printf("  at bit %" PRIu64 "\n", errors[i]);
    printf("%" PRIu64 " slip that dropped %" PRIu64 " bits; the last bit was at position %" PRIu64 "\n",
           report.slips, report.bits_dropped, position);
    if (failures == 0) puts("pass");
    for (uint32_t rest = failures; rest != 0; rest &= rest - 1) {
        printf("fail: %s\n", crseq_failure_message(rest));
    }

    crseq_checker_free(receiver);
    crseq_free(transmitter);
    /* This link is meant to fail by its slip alone. A real test wants `failures == 0`. */
    return failures == CRSEQ_FAIL_SLIPPED ? EXIT_SUCCESS : EXIT_FAILURE;
}
