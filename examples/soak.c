/* A soak test that counts errored seconds: lock, clear, and then take a report each second. It uses
 * the settled counts, since the others fall when errors turn out to be a slip or a dead line. */
#include "must.h"
#include <string.h>

enum { ORDER = 31, BITS_PER_SECOND = 100000, HALF = BITS_PER_SECOND / 2 };

/* A character for each second: a wrong bit (e), one in its last bit (l), a slip (s), a line that
 * goes dead (<), stays dead (_) and comes back (>), and a receiver that delivers nothing (0). */
static const char faults[]   = "..e..s..<_>..l...0..<_";
static const char expected[] = "..x..x..xxx..xx..x..xx";

/* No new errors is not enough, since a dead line has none. Every bit must be settled and checked.
 * So a fault at the very end of a second marks the next one too, where it settles. */
static int is_error_free(const crseq_report *before, const crseq_report *after) {
    const uint64_t checked = after->settled_checked - before->settled_checked;
    /* If your timer and the line have different clocks, allow for that in the least count. */
    return checked >= BITS_PER_SECOND && checked == after->bits_seen - before->bits_settled &&
           after->settled_errors == before->settled_errors && after->slips == before->slips &&
           after->lock_losses == before->lock_losses;
}

/* Stands in for a second of the link. */
static void receive(crseq_generator *transmitter, crseq_checker *receiver, char fault) {
    static uint8_t bits[BITS_PER_SECOND];
    must(crseq_fill_as(transmitter, CRSEQ_FORMAT_BYTE, HALF, bits, HALF));
    if (fault == 's') must(crseq_next_bit(transmitter));
    must(crseq_fill_as(transmitter, CRSEQ_FORMAT_BYTE, HALF, bits + HALF, HALF));
    bits[HALF] ^= fault == 'e';
    bits[BITS_PER_SECOND - 1] ^= fault == 'l';
    if (fault == '_' || fault == '>') memset(bits, 0, HALF);
    if (fault == '_' || fault == '<') memset(bits + HALF, 0, HALF);
    must(crseq_checker_feed(receiver, CRSEQ_FORMAT_BYTE, sizeof bits, bits, sizeof bits));
}

int main(void) {
    char found[sizeof faults] = "";
    crseq_generator *transmitter;
    crseq_checker *receiver;
    crseq_report before, after;
    must(crseq_init(ORDER, CRSEQ_RULE_PRBS, NULL, &transmitter));
    must(crseq_checker_init(ORDER, CRSEQ_RULE_PRBS, NULL, &receiver));

    /* The link comes up. A clear fails if it has not, whereas a reset would excuse a dead line. */
    receive(transmitter, receiver, '>');
    must(crseq_checker_clear(receiver));
    must(crseq_checker_report(receiver, &before, sizeof before));

    for (size_t second = 0; faults[second] != '\0'; second++, before = after) {
        if (faults[second] != '0') receive(transmitter, receiver, faults[second]);
        must(crseq_checker_report(receiver, &after, sizeof after));
        found[second] = is_error_free(&before, &after) ? '.' : 'x';
    }
    printf("faults put in:   %s\nerrored seconds: %s\n", faults, found);
    crseq_checker_free(receiver);
    crseq_free(transmitter);
    return strcmp(found, expected) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
