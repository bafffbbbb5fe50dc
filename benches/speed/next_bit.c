/* next_bit CALLS BITS makes so many calls: to crseq_next_bit if BITS is 1, and else to
   crseq_next_bits. */
#include <crseq.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    crseq_generator *g;
    int32_t statuses = 0;
    if (argc != 3 || crseq_init(31, CRSEQ_RULE_PCR3, NULL, &g) != CRSEQ_OK) return EXIT_FAILURE;

    uint32_t width = (uint32_t)atoi(argv[2]);
    uint64_t bits;
    long long count = atoll(argv[1]);
    if (width == 1) {
        while (count-- > 0) statuses |= crseq_next_bit(g);
    } else {
        while (count-- > 0) statuses |= crseq_next_bits(g, width, &bits);
    }
    crseq_free(g);
    return statuses < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
