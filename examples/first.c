#include <crseq.h>
#include <stdio.h>

int main(void) {
    crseq_generator *g;
    uint8_t first = 0, rest[3];
    if (crseq_init(31, CRSEQ_RULE_BALANCED, NULL, &g) != CRSEQ_OK) return 1;
    for (int i = 0; i < 8; i++) first = (uint8_t)(2 * first + crseq_next_bit(g));
    crseq_fill_buffer(g, rest, sizeof rest); /* goes on from the ninth bit */
    printf("%02x%02x%02x%02x\n", first, rest[0], rest[1], rest[2]); /* ffffc8ff */
    crseq_free(g);
}
