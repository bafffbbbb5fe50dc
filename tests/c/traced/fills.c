/* Fills of every kind, for loads.awk to watch. Each first names itself and its buffer. */
#include "../check.h"

#include <inttypes.h>

/* Enough for an engine to work in the buffer itself. */
enum { BITS = 8 * 9001 };

static void fill(crseq_generator *g, const char *name, uint32_t format, size_t bit_count) {
    size_t size;
    uint8_t *buffer;
    CHECK_OK(crseq_format_size(format, bit_count, &size));
    CHECK((buffer = malloc(size)) != NULL);
    fprintf(stderr, "fill %" PRIxPTR " %zu %s, format %" PRIu32 "\n", (uintptr_t)buffer, size, name,
            format);
    CHECK_OK(crseq_fill_as(g, format, bit_count, buffer, size));
    fputs("filled\n", stderr);
    free(buffer);
}

int main(void) {
    static const struct {
        uint32_t rule, order, last_format;
    } cases[] = {
        {CRSEQ_RULE_BALANCED, 15, CRSEQ_FORMAT_PACKED_LSB},
        {CRSEQ_RULE_BALANCED, 17, CRSEQ_FORMAT_PACKED_LSB},
        {CRSEQ_RULE_BALANCED, 23, CRSEQ_FORMAT_PACKED_LSB},
        {CRSEQ_RULE_BALANCED, 31, CRSEQ_FORMAT_PAM4_GRAY},
        {CRSEQ_RULE_BALANCED, 63, CRSEQ_FORMAT_PACKED_LSB},
        {CRSEQ_RULE_PRBS, 7, CRSEQ_FORMAT_PACKED_LSB},
        {CRSEQ_RULE_PRBS, 13, CRSEQ_FORMAT_PACKED_LSB},
        {CRSEQ_RULE_PRBS, 31, CRSEQ_FORMAT_BYTE},
        {CRSEQ_RULE_PRBS, 58, CRSEQ_FORMAT_PACKED_LSB},
        {CRSEQ_RULE_PCR3, 9, CRSEQ_FORMAT_PACKED_LSB},
        {CRSEQ_RULE_PCR3, 127, CRSEQ_FORMAT_PACKED_LSB},
        {CRSEQ_RULE_PCR4, 31, CRSEQ_FORMAT_PACKED_MSB},
        {CRSEQ_RULE_PLAIN, 32, CRSEQ_FORMAT_BYTE},
    };
    size_t i;
    int is_portable;
    uint32_t format;
    for (i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (is_portable = 0; is_portable < 2; is_portable++) {
            char name[64];
            crseq_generator *g;
            CHECK_OK(crseq_init(cases[i].order, cases[i].rule, NULL, &g));
            if (is_portable) CHECK_OK(crseq_set_kernel(g, "portable"));
            sprintf(name, "rule %" PRIu32 ", order %" PRIu32 "%s", cases[i].rule, cases[i].order,
                    is_portable ? ", portable" : "");
            for (format = 0; format <= cases[i].last_format; format++) {
                /* A reset empties the stage, and one bit takes the fill off the edge of a byte. */
                CHECK_OK(crseq_reset(g));
                if (format % 2) CHECK(crseq_next_bit(g) >= 0);
                fill(g, name, format, BITS + 2 * format);
            }
            crseq_free(g);
        }
    }
    fputs("done\n", stderr);
    return 0;
}
