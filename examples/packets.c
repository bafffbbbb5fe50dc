/* Packets that are lost, repeated and reordered. Each carries the next stretch of one pattern, so
 * its payload is its sequence number. crseq_locate places it, and crseq_compare counts its errors
 * from the first bit to the last. */
#include "must.h"
#include <inttypes.h>
#include <string.h>

enum { ORDER = 31, SENT = 10, SIZE = 64, BITS = 8 * SIZE, PIECE_BITS = 64, UNKNOWN = -1 };
/* At a wrong place half of the bits differ. The chance that only an eighth do is below 1e-70. */
enum { MAX_ERRORS = BITS / 8 };

/* Returns the packet's number. A piece with a wrong bit has no place or a false one, so the whole
 * packet must agree, and else the next piece is tried. */
static int identify(crseq_generator *pattern, const uint8_t packet[SIZE], uint64_t *errors) {
    for (size_t offset = 0; offset < BITS; offset += PIECE_BITS) {
        uint64_t position;
        if (crseq_locate(pattern, packet + offset / 8, PIECE_BITS, &position) != CRSEQ_OK) continue;
        if (position % BITS != offset || position / BITS >= SENT) continue;
        must(crseq_seek(pattern, position - offset));
        must(crseq_compare(pattern, CRSEQ_FORMAT_PACKED_MSB, BITS, packet, SIZE, errors));
        if (*errors <= MAX_ERRORS) return (int)(position / BITS);
    }
    return UNKNOWN;
}

int main(void) {
    /* The network loses 2 and 9, repeats 3, delays 5, blanks 8, and flips both end bits of 1. */
    static const int arrivals[] = {0, 1, 3, 3, 4, 6, 7, 5, 8};
    uint8_t packets[SENT][SIZE];
    int copies[SENT] = {0}, newest = 0, lost = 0, repeated = 0, reordered = 0, unreadable = 0;
    int surprises = 0;
    uint64_t bit_errors = 0;
    crseq_generator *pattern;
    must(crseq_init(ORDER, CRSEQ_RULE_BALANCED, NULL, &pattern));
    for (int i = 0; i < SENT; i++) must(crseq_fill_buffer(pattern, packets[i], SIZE));
    packets[1][0] ^= 0x80;
    packets[1][SIZE - 1] ^= 0x01;
    memset(packets[8], 0, SIZE);

    for (size_t i = 0; i < sizeof arrivals / sizeof *arrivals; i++) {
        uint64_t errors;
        const int number = identify(pattern, packets[arrivals[i]], &errors);
        surprises += number != (arrivals[i] == 8 ? UNKNOWN : arrivals[i]);
        if (number == UNKNOWN) {
            unreadable++;
            continue;
        }
        bit_errors += errors;
        if (copies[number]++ > 0) repeated++;
        else if (number < newest) reordered++;
        else newest = number;
    }
    /* Only the number sent shows that the last packets are missing. An unreadable one is lost too. */
    for (int number = 0; number < SENT; number++) lost += copies[number] == 0;

    printf("%d lost, %d repeated, %d reordered, %d unreadable, and %" PRIu64 " wrong bits in the rest\n",
           lost, repeated, reordered, unreadable, bit_errors);
    surprises += lost != 3 || repeated != 1 || reordered != 1 || unreadable != 1 || bit_errors != 2;
    crseq_free(pattern);
    return surprises == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
