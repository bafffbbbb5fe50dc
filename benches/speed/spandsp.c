/* spandsp BITS prints the nanoseconds that libspandsp takes to make so many bits of PRBS23, which is
   its longest pattern. */
#include "clock.h"
#include <spandsp.h>

int main(int argc, char **argv) {
    bert_state_t *sender = bert_init(NULL, 0, BERT_PATTERN_ITU_O151_23, 300, 20);
    int statuses = 0;
    if (argc != 2 || !sender) return EXIT_FAILURE;

    long long count = atoll(argv[1]), start = nanoseconds();
    while (count-- > 0) statuses |= bert_get_bit(sender);
    printf("%lld\n", nanoseconds() - start);
    bert_free(sender);
    return statuses < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
