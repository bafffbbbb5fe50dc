/* Fills of every kind, for loads.awk to watch. Each first names itself and its buffer. */
#include "../check.h"

#include <inttypes.h>

/* Enough for an engine to work in the buffer itself. */
enum { BITS = 8 * 9001 };

static uint8_t *announce(const char *name, const char *kind, uint32_t number, size_t size) {
    uint8_t *buffer = malloc(size);
    CHECK(buffer != NULL);
    fprintf(stderr, "fill %" PRIxPTR " %zu %s, %s %" PRIu32 "\n", (uintptr_t)buffer, size, name, kind,
            number);
    return buffer;
}

static void fill(crseq_generator *g, const char *name, uint32_t format, size_t bit_count) {
    size_t size;
    uint8_t *buffer;
    CHECK_OK(crseq_format_size(format, bit_count, &size));
    buffer = announce(name, "format", format, size);
    CHECK_OK(crseq_fill_as(g, format, bit_count, buffer, size));
    fputs("filled\n", stderr);
    free(buffer);
}

static void fill_words(crseq_generator *g, const char *name, uint32_t width, size_t word_size) {
    uint32_t format;
    CHECK_OK(crseq_word_format(width, 0, word_size, width % 2, &format));
    fill(g, name, format, BITS / width * width);
}

static void fill_symbols(crseq_generator *g, const char *name, uint32_t bits, size_t entry_size) {
    static const uint8_t table[2 << 8] = {0};
    const size_t count = BITS / bits, size = count * entry_size;
    uint8_t *buffer = announce(name, "symbol bits", bits, size);
    CHECK_OK(crseq_fill_symbols(g, bits, table, entry_size << bits, count * bits, buffer, size));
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
            /* Conversion is the same under every rule, so one serves. */
            if (cases[i].last_format == CRSEQ_FORMAT_PAM4_GRAY) {
                fill_words(g, name, 7, 1);
                fill_words(g, name, 10, 2);
                fill_words(g, name, 20, 4);
                fill_words(g, name, 63, 8);
                fill_symbols(g, name, 2, 1);
                fill_symbols(g, name, 5, 3);
                fill_symbols(g, name, 8, 2);
            }
            crseq_free(g);
        }
    }
    fputs("done\n", stderr);
    return 0;
}
