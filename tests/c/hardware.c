/* Bus words, symbols, compare and clear. Words are compared as integers, in any byte order. */
#include "check.h"
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define NUMBER(width, shift, size, lsb_first) \
    ((uint32_t)(width) | (uint32_t)(shift) << 8 | (uint32_t)(size) << 16 | (uint32_t)(lsb_first) << 24)

enum { BUS = NUMBER(20, 0, 4, 0), WORDS = 500, BITS = 20 * WORDS, UNTOUCHED = 0xa5 };

/* PN9, which starts ff83df17 32094ed1 e7cd8a91 c6d5c4c4. */
static crseq_generator *g;
static crseq_checker *c;

static crseq_report report(void) {
    crseq_report r;
    CHECK_OK(crseq_checker_report(c, &r, sizeof r));
    return r;
}

static uint32_t verdict(void) {
    uint32_t failures;
    CHECK_OK(crseq_checker_verdict(c, 0, 0.95, &failures));
    return failures;
}

static void check_words(uint32_t width, uint32_t shift, size_t word_size, int32_t lsb_first,
                        const void *two_words) {
    const size_t size = 2 * word_size;
    uint32_t format;
    size_t needed;
    CHECK_OK(crseq_word_format(width, shift, word_size, lsb_first, &format));
    CHECK(format == NUMBER(width, shift, word_size, lsb_first != 0));
    CHECK_OK(crseq_format_size(format, 2 * width, &needed));
    CHECK(needed == size);
    for (size_t offset = 1; offset <= 8; offset++) {
        uint8_t buffer[32], *words = buffer + offset;
        uint64_t errors;
        memset(buffer, UNTOUCHED, sizeof buffer);
        CHECK_OK(crseq_reset(g));
        CHECK_OK(crseq_fill_as(g, format, 2 * width, words, size + 1));
        CHECK(memcmp(words, two_words, size) == 0 && words[-1] == UNTOUCHED && words[size] == UNTOUCHED);
        /* This flips the spare bits too, which must not count. */
        for (size_t i = 0; i < word_size; i++) words[i] ^= 0xff;
        CHECK_OK(crseq_reset(g));
        CHECK_OK(crseq_compare(g, format, 2 * width, words, size, &errors));
        CHECK(errors == width);
    }
}

static void words_have_known_values(void) {
    check_words(5, 0, 1, 0, (uint8_t[]){0x1f, 0x1e});
    check_words(8, 0, 1, 1, (uint8_t[]){0xff, 0xc1});
    check_words(12, 4, 2, 0, (uint16_t[]){0xff80, 0x3df0});
    check_words(10, 0, 2, -7, (uint16_t[]){0x1ff, 0x2f0});
    check_words(20, 0, 4, 0, (uint32_t[]){0xff83d, 0xf1732});
    check_words(20, 8, 4, 1, (uint32_t[]){0xbc1ff00, 0x4ce8f00});
    check_words(1, 63, 8, 0, (uint64_t[]){0x8000000000000000, 0x8000000000000000});
    check_words(40, 0, 8, 1, (uint64_t[]){0x4ce8fbc1ff, 0xb3e78b7290});
    check_words(64, 0, 8, 0, (uint64_t[]){0xff83df1732094ed1, 0xe7cd8a91c6d5c4c4});
}

static void symbols_have_known_values(void) {
    static const int16_t pam4[] = {-3, -1, 3, 1}, levels[] = {1, 1, 1, 1, 3, -3, -3, 1};
    uint8_t table[1 + sizeof pam4], buffer[2 + sizeof levels];
    char text[] = "............";
    memcpy(table + 1, pam4, sizeof pam4);
    memset(buffer, UNTOUCHED, sizeof buffer);
    CHECK_OK(crseq_reset(g));
    CHECK_OK(crseq_fill_symbols(g, 2, table + 1, sizeof pam4, 16, buffer + 1, sizeof buffer - 1));
    CHECK(memcmp(buffer + 1, levels, sizeof levels) == 0);
    CHECK(buffer[0] == UNTOUCHED && buffer[sizeof buffer - 1] == UNTOUCHED);
    CHECK_OK(crseq_fill_symbols(g, 1, "lo hi ", 6, 3, text, sizeof text));
    CHECK(strcmp(text, "hi hi lo ...") == 0);
}

static void compare_counts_both_ends_and_follows_inversion(void) {
    static const uint8_t packet[] = {0xff ^ 0x80, 0x83, 0xdf ^ 0x01};
    uint64_t errors, position;
    for (int32_t inverted = 1; inverted >= 0; inverted--) {
        CHECK_OK(crseq_reset(g));
        CHECK_OK(crseq_set_inverted(g, inverted));
        CHECK_OK(crseq_compare(g, CRSEQ_FORMAT_PACKED_MSB, 24, packet, sizeof packet, &errors));
        CHECK_OK(crseq_tell(g, &position));
        CHECK(errors == (inverted ? 22 : 2) && position == 24);
    }
    CHECK_OK(crseq_compare(g, BUS, 0, NULL, 0, &errors));
    CHECK(errors == 0);
}

/* Everything that a refused call is given to write. */
static struct {
    uint8_t buffer[64];
    uint64_t errors;
    size_t size, listed;
    uint32_t format;
} out, out_before;

#define CHECK_REFUSED(call, error)                                     \
    do {                                                               \
        uint64_t position;                                             \
        CHECK_STATUS(call, CRSEQ_ERROR_##error);                       \
        CHECK_OK(crseq_tell(g, &position));                            \
        CHECK(position == 0 && report().bits_seen == 0);               \
        CHECK(memcmp(&out, &out_before, sizeof out) == 0);             \
    } while (0)

#define CHECK_READS_REFUSED(format, count, data, size, error)                                     \
    do {                                                                                          \
        CHECK_REFUSED(crseq_compare(g, format, count, data, size, &out.errors), error);           \
        CHECK_REFUSED(crseq_checker_feed(c, format, count, data, size), error);                   \
        CHECK_REFUSED(crseq_checker_feed_listing(c, format, count, data, size, &out.errors, 8,    \
                                                 &out.listed), error);                            \
    } while (0)

#define CHECK_ALL_REFUSED(format, count, data, size, error)                \
    do {                                                                   \
        CHECK_REFUSED(crseq_fill_as(g, format, count, data, size), error); \
        CHECK_READS_REFUSED(format, count, data, size, error);             \
    } while (0)

static void bad_words_are_refused(void) {
    static const uint32_t made_up[] = {
        8, 20, NUMBER(0, 0, 4, 0), NUMBER(33, 0, 4, 0), NUMBER(20, 13, 4, 0), NUMBER(20, 0, 3, 0),
        NUMBER(20, 0, 16, 0), NUMBER(20, 0, 4, 2), NUMBER(20, 0, 4, 128), NUMBER(2, 255, 8, 0), UINT32_MAX};
    static const size_t bad_sizes[] = {0, 3, 16, 256 + 4, SIZE_MAX / 2 + 1 + 4};
    static const uint32_t misfits[][2] = {{0, 0}, {33, 0}, {20, 13}, {256 + 1, 0}, {1, 256}, {2, UINT32_MAX}};
    for (size_t i = 0; i < COUNT(made_up); i++) {
        CHECK_REFUSED(crseq_format_size(made_up[i], 0, &out.size), UNKNOWN_FORMAT);
        CHECK_ALL_REFUSED(made_up[i], 20, out.buffer, 64, UNKNOWN_FORMAT);
    }
    for (size_t i = 0; i < COUNT(bad_sizes); i++) {
        CHECK_REFUSED(crseq_word_format(1, 0, bad_sizes[i], 0, &out.format), WORD_SIZE);
    }
    for (size_t i = 0; i < COUNT(misfits); i++) {
        CHECK_REFUSED(crseq_word_format(misfits[i][0], misfits[i][1], 4, 0, &out.format), WORD_DOES_NOT_FIT);
    }
    CHECK_REFUSED(crseq_word_format(20, 0, 4, 0, NULL), NULL_POINTER);
    CHECK_REFUSED(crseq_format_size(BUS, 41, &out.size), PARTIAL_WORD);
    CHECK_REFUSED(crseq_format_size(NUMBER(1, 0, 8, 0), SIZE_MAX / 8, &out.size), SIZE_OVERFLOW);
    CHECK_ALL_REFUSED(BUS, 41, out.buffer, 64, PARTIAL_WORD);
    CHECK_ALL_REFUSED(BUS, 40, out.buffer, 7, BUFFER_TOO_SMALL);
    CHECK_ALL_REFUSED(BUS, 40, NULL, 8, NULL_POINTER);
    CHECK_ALL_REFUSED(NUMBER(1, 0, 8, 0), SIZE_MAX / 8 + 2, out.buffer, 64, SIZE_OVERFLOW);
}

static void bad_symbols_are_refused(void) {
    static const uint8_t table[512] = {0};
    uint8_t *buffer = out.buffer;
    CHECK_REFUSED(crseq_fill_symbols(g, 0, table, 4, 8, buffer, 64), SYMBOL_BITS);
    CHECK_REFUSED(crseq_fill_symbols(g, 9, table, 512, 9, buffer, 64), SYMBOL_BITS);
    CHECK_REFUSED(crseq_fill_symbols(g, 2, NULL, 0, 8, buffer, 64), TABLE_SIZE);
    CHECK_REFUSED(crseq_fill_symbols(g, 2, table, 6, 8, buffer, 64), TABLE_SIZE);
    CHECK_REFUSED(crseq_fill_symbols(g, 2, table, 4, 7, buffer, 64), PARTIAL_WORD);
    CHECK_REFUSED(crseq_fill_symbols(g, 2, table, 8, 8, buffer, 7), BUFFER_TOO_SMALL);
    CHECK_REFUSED(crseq_fill_symbols(g, 1, table, 8, SIZE_MAX / 4 + 2, buffer, 64), SIZE_OVERFLOW);
    CHECK_REFUSED(crseq_fill_symbols(g, 2, buffer, 4, 8, buffer + 3, 4), BUFFERS_OVERLAP);
    CHECK_REFUSED(crseq_fill_symbols(g, 2, buffer + 3, 4, 8, buffer, 4), BUFFERS_OVERLAP);
    CHECK_REFUSED(crseq_fill_symbols(NULL, 2, table, 4, 8, buffer, 64), NULL_POINTER);
    CHECK_REFUSED(crseq_fill_symbols(g, 2, NULL, 4, 8, buffer, 64), NULL_POINTER);
    CHECK_REFUSED(crseq_fill_symbols(g, 2, table, 4, 8, NULL, 64), NULL_POINTER);
    CHECK_OK(crseq_fill_symbols(g, 2, table, 4, 0, NULL, 0));
}

static void refusals_change_nothing(void) {
    CHECK_OK(crseq_reset(g));
    memset(&out, UNTOUCHED, sizeof out);
    out.listed = 0;
    memcpy(&out_before, &out, sizeof out);
    bad_words_are_refused();
    bad_symbols_are_refused();
    CHECK_READS_REFUSED(CRSEQ_FORMAT_BYTE, 4, "\1\1\1\2", 4, INVALID_SYMBOL);
    CHECK_ALL_REFUSED(CRSEQ_FORMAT_PAM4_GRAY, 3, out.buffer, 64, ODD_BIT_COUNT);
    CHECK_REFUSED(crseq_compare(NULL, BUS, 20, out.buffer, 4, &out.errors), NULL_POINTER);
    CHECK_REFUSED(crseq_compare(g, BUS, 20, out.buffer, 4, NULL), NULL_POINTER);
    CHECK_REFUSED(crseq_checker_clear(NULL), NULL_POINTER);
    CHECK_REFUSED(crseq_checker_clear(c), NOT_LOCKED);
    /* Buffers that only touch do not overlap. */
    CHECK_OK(crseq_fill_symbols(g, 2, out.buffer, 4, 8, out.buffer + 4, 4));
}

/* Flips the last bit of one word, and the spare bits of all. */
static void feed_with_an_error(size_t word) {
    uint32_t words[WORDS];
    uint64_t errors[2], start = report().bits_seen;
    size_t listed = 0;
    CHECK_OK(crseq_fill_as(g, BUS, BITS, words, sizeof words));
    for (size_t i = 0; i < WORDS; i++) words[i] ^= 0xfff00000 | (i == word);
    CHECK_OK(crseq_checker_feed_listing(c, BUS, BITS, words, sizeof words, errors, sizeof errors, &listed));
    CHECK(listed == 1 && errors[0] == start + 20 * word + 19);
}

static void a_clear_keeps_the_lock_and_errors_settle(void) {
    crseq_report r;
    feed_with_an_error(100);
    r = report();
    CHECK(r.bits_settled == BITS && r.settled_checked == BITS && r.settled_errors == 1);

    CHECK_OK(crseq_checker_clear(c));
    r = report();
    CHECK(memcmp(&r, &(crseq_report){.locked = 1}, sizeof r) == 0);
    CHECK(verdict() == CRSEQ_FAIL_TOO_SHORT);

    /* An error in the last bit may yet be the start of a slip. */
    feed_with_an_error(WORDS - 1);
    r = report();
    CHECK(r.bit_errors == 1 && r.settled_errors == 0);
    CHECK(r.bits_settled < BITS && r.settled_checked == r.bits_settled);
    feed_with_an_error(100);
    r = report();
    CHECK(r.settled_checked == 2 * BITS && r.settled_errors == 2 && verdict() == CRSEQ_FAIL_ERRORS);
}

static void a_clear_excuses_no_dead_line(void) {
    static const uint32_t dead[WORDS] = {0};
    /* The first clear comes before the outage, and the second during it. */
    for (int i = 0; i < 2; i++) {
        CHECK_OK(crseq_checker_clear(c));
        CHECK_OK(crseq_checker_feed(c, BUS, BITS, dead, sizeof dead));
        CHECK(report().lock_losses == 1 && report().settled_errors == 0);
        CHECK(verdict() & CRSEQ_FAIL_LOCK_LOST);
    }
}

int main(void) {
    CHECK_OK(crseq_init(9, CRSEQ_RULE_PRBS, NULL, &g));
    CHECK_OK(crseq_checker_init(9, CRSEQ_RULE_PRBS, NULL, &c));
    words_have_known_values();
    symbols_have_known_values();
    compare_counts_both_ends_and_follows_inversion();
    refusals_change_nothing();
    a_clear_keeps_the_lock_and_errors_settle();
    a_clear_excuses_no_dead_line();
    crseq_checker_free(c);
    crseq_free(g);
    return 0;
}
