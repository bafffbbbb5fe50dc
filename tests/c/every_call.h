/* Calls every function of the header, with each output in memory fresh from malloc, and digests
 * what they write. A test of the ABI fails if a function is missing here. */
#ifndef EVERY_CALL_H
#define EVERY_CALL_H

#include "check.h"
#include <string.h>

enum { UNINITIALISED = -1, MAX_BLOCKS = 64, SPARE = 99 };

typedef struct {
    /* The byte that fresh memory holds, or UNINITIALISED. */
    int filler;
    uint64_t digest;
    size_t block_count;
    struct {
        uint8_t *bytes;
        size_t size;
    } blocks[MAX_BLOCKS];
} outputs;

/* Memory that is not digested, such as a handle's storage. */
static void *fresh(const outputs *o, size_t size) {
    void *block = malloc(size);
    CHECK(block != NULL);
    return o->filler == UNINITIALISED ? block : memset(block, o->filler, size);
}

/* Memory that a call must write whole. It lasts until `digest_outputs`. */
static void *output(outputs *o, size_t size) {
    CHECK(o->block_count < MAX_BLOCKS);
    o->blocks[o->block_count].size = size;
    return o->blocks[o->block_count++].bytes = fresh(o, size);
}

#define OUT(type) ((type *)output(o, sizeof(type)))

/* A copy of an input, which SPARE fresh bytes follow. It lasts as long as an output. */
static void *with_spare(outputs *o, const void *input, size_t size) {
    void *copy = output(o, size + SPARE);
    o->blocks[o->block_count - 1].size = size;
    return memcpy(copy, input, size);
}

/* Any unwritten byte changes the digest, or under valgrind leaves it undefined. */
static void digest_outputs(outputs *o) {
    for (size_t block = 0; block < o->block_count; block++) {
        for (size_t i = 0; i < o->blocks[block].size; i++) {
            o->digest = (o->digest ^ o->blocks[block].bytes[i]) * UINT64_C(0x100000001b3);
        }
        free(o->blocks[block].bytes);
    }
    o->block_count = 0;
}

/* Exact, since an output must be written whole. Each PRBS here has a text of this length. */
static size_t join_size(uint32_t order, uint32_t rule) {
    return rule == CRSEQ_RULE_PRBS ? sizeof "x^31+x^28+1" : order;
}

static int has_positions(uint32_t order, uint32_t rule) {
    return order <= (rule == CRSEQ_RULE_PRBS ? 32 : 63);
}

static void call_fills(outputs *o, crseq_generator *g) {
    static const size_t bit_counts[] = {2, 70, 1030, 20002};
    for (size_t i = 0; i < sizeof bit_counts / sizeof *bit_counts; i++) {
        size_t count = bit_counts[i];
        for (uint32_t format = 0; format <= CRSEQ_FORMAT_PAM4_GRAY; format++) {
            size_t *size = OUT(size_t);
            CHECK_OK(crseq_format_size(format, count, size));
            CHECK_OK(crseq_fill_as(g, format, count, output(o, *size), *size));
        }
        *OUT(int32_t) = crseq_next_bit(g);
        CHECK_OK(crseq_next_bits(g, 1 + 21 * (uint32_t)i, OUT(uint64_t)));
        CHECK_OK(crseq_fill_buffer(g, output(o, count), count));
        CHECK_OK(crseq_set_inverted(g, i % 2 == 0));
        digest_outputs(o);
    }
}

/* The larger count makes a fill work in the buffer itself, and widen a table of symbols. */
static void call_words_and_symbols(outputs *o, crseq_generator *g) {
    static const uint32_t words[][3] = {{1, 7, 1}, {10, 3, 2}, {20, 0, 4}, {63, 1, 8}};
    static const uint32_t symbols[][2] = {{1, 2}, {2, 1}, {3, 5}, {8, 4}};
    static const uint8_t table[4 << 8] = {1, 2, 3, 4, 5, 6, 7};
    for (size_t i = 0; i < 8; i++) {
        const uint32_t *word = words[i / 2], *symbol = symbols[i / 2];
        size_t count = i % 2 ? 40001 / word[0] : 3, size = count * word[2];
        uint32_t *format = OUT(uint32_t);
        void *data = output(o, size);
        CHECK_OK(crseq_word_format(word[0], word[1], word[2], i % 3 == 0, format));
        CHECK_OK(crseq_fill_as(g, *format, count * word[0], data, size));
        CHECK_OK(crseq_compare(g, *format, count * word[0], with_spare(o, data, size), size + SPARE,
                               OUT(uint64_t)));
        CHECK_OK(crseq_compare(g, CRSEQ_FORMAT_PACKED_MSB, 8 * size - 3, data, size, OUT(uint64_t)));

        count = i % 2 ? 40001 / symbol[0] : 3;
        size = count * symbol[1];
        CHECK_OK(crseq_fill_symbols(g, symbol[0], table, symbol[1] << symbol[0], count * symbol[0],
                                    output(o, size), size));
        digest_outputs(o);
    }
}

static void call_generator(outputs *o, uint32_t order, uint32_t rule) {
    size_t size = crseq_storage_size(order), window_size = (order + 7) / 8;
    void *storage = fresh(o, size);
    crseq_generator *g, *copy;
    CHECK_OK(crseq_init_in(storage, size, order, rule, NULL, &g));
    CHECK_OK(crseq_get_order(g, OUT(uint32_t)));
    CHECK_OK(crseq_get_rule(g, OUT(uint32_t)));
    CHECK_OK(crseq_get_inverted(g, OUT(int32_t)));
    CHECK_OK(crseq_get_join(g, output(o, join_size(order, rule)), join_size(order, rule)));
    if (order <= 63) CHECK_OK(crseq_get_period(g, OUT(uint64_t)));
    call_fills(o, g);
    call_words_and_symbols(o, g);
    CHECK_OK(crseq_clone(g, &copy));
    CHECK_OK(crseq_set_kernel(copy, "portable"));
    CHECK(strcmp(crseq_kernel_name(copy), "portable") == 0);
    call_fills(o, copy);
    if (order == 31) call_words_and_symbols(o, copy);

    uint8_t *window = output(o, window_size);
    CHECK_OK(crseq_get_window(copy, window, window_size));
    CHECK_OK(crseq_reset(g));
    CHECK_OK(crseq_set_window(g, with_spare(o, window, window_size), window_size + SPARE));
    if (has_positions(order, rule)) {
        CHECK_OK(crseq_tell(g, OUT(uint64_t)));
        CHECK_OK(crseq_seek(g, 1234567));
        CHECK_OK(crseq_locate(g, window, order, OUT(uint64_t)));
    }
    CHECK_OK(crseq_fill_buffer(g, output(o, 99), 99));
    digest_outputs(o);
    crseq_free(copy);
    free(storage);
}

/* Large enough for a second thread to start. */
static void call_parallel_fill(outputs *o, uint32_t rule, uint32_t threads) {
    const size_t size = (8 << 20) + 5;
    crseq_generator *g;
    CHECK_OK(crseq_init(31, rule, NULL, &g));
    CHECK(crseq_next_bit(g) >= 0);
    CHECK_OK(crseq_fill_parallel(g, threads, output(o, size), size));
    digest_outputs(o);
    crseq_free(g);
}

/* The line has errors, a slip and an outage. */
static void call_checker(outputs *o, uint32_t order, uint32_t rule) {
    static uint8_t line[4000];
    size_t size = crseq_checker_storage_size(order);
    void *storage = fresh(o, size);
    crseq_generator *g;
    crseq_checker *checkers[3];
    CHECK_OK(crseq_init(order, rule, NULL, &g));
    CHECK_OK(crseq_fill_buffer(g, line, sizeof line));
    crseq_free(g);
    line[300] ^= 1;
    line[3900] ^= 1;
    memset(line + 1500, 0, 1000);

    CHECK_OK(crseq_checker_init_in(storage, size, order, rule, NULL, &checkers[0]));
    CHECK_OK(crseq_checker_init(order, rule, NULL, &checkers[1]));
    CHECK_OK(crseq_checker_clone(checkers[0], &checkers[2]));
    for (size_t i = 0; i < 3; i++) {
        crseq_checker *c = checkers[i];
        CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_PACKED_MSB, 8 * 700 - 3, with_spare(o, line, 700),
                                    700 + SPARE));
        const void *rest = with_spare(o, line + 700, 3300);
        uint64_t *errors = output(o, 99 * sizeof *errors);
        size_t count = 0;
        CHECK_OK(crseq_checker_feed_listing(c, CRSEQ_FORMAT_PACKED_MSB, 8 * 3300, rest, 3300 + SPARE,
                                            errors, 99 * sizeof *errors, &count));
        CHECK(count > 0);
        o->blocks[o->block_count - 1].size = count * sizeof *errors;
        CHECK_OK(crseq_checker_report(c, output(o, sizeof(crseq_report) + 8), sizeof(crseq_report) + 8));
        CHECK_OK(crseq_checker_verdict(c, 0.5, 0.95, OUT(uint32_t)));
        if (has_positions(order, rule) && rule != CRSEQ_RULE_PCR4) {
            CHECK_OK(crseq_checker_position(c, OUT(uint64_t)));
            CHECK_OK(crseq_checker_last_slip(c, OUT(int64_t)));
        }
        CHECK_OK(crseq_checker_get_order(c, OUT(uint32_t)));
        CHECK_OK(crseq_checker_get_rule(c, OUT(uint32_t)));
        CHECK_OK(crseq_checker_get_join(c, output(o, join_size(order, rule)), join_size(order, rule)));
        if (order <= 63) CHECK_OK(crseq_checker_get_period(c, OUT(uint64_t)));
        uint32_t *bytes = OUT(uint32_t);
        CHECK_OK(crseq_word_format(8, 0, 1, 0, bytes));
        CHECK_OK(crseq_checker_clear(c));
        CHECK_OK(crseq_checker_feed(c, *bytes, 8 * 700, line, 700));
        CHECK_OK(crseq_checker_report(c, OUT(crseq_report), sizeof(crseq_report)));
        CHECK_OK(crseq_checker_reset(c));
        crseq_checker_free(c);
    }
    digest_outputs(o);
    free(storage);
}

/* Orders 3 and 5 have halves shorter than a word. */
static void call_analysis(outputs *o, uint32_t order) {
    size_t count = (size_t)1 << order, size = count / 8, half_size = (size + 1) / 2;
    uint8_t *bits = output(o, size), *half = output(o, half_size);
    char *join = output(o, order);
    crseq_generator *g;
    CHECK_OK(crseq_join_from_index(order, 1, join, order));
    CHECK_OK(crseq_init(order, CRSEQ_RULE_PCR3, join, &g));
    CHECK_OK(crseq_fill_buffer(g, bits, size));
    crseq_free(g);

    CHECK_OK(crseq_split(bits, count, half, half_size, output(o, order), order));
    CHECK_OK(crseq_join_half(half, count / 2, join, output(o, size), size));
    CHECK_OK(crseq_find_half_flaw(half, count / 2, OUT(crseq_status), OUT(uint64_t), OUT(uint64_t)));
    CHECK_OK(crseq_is_de_bruijn(bits, count, OUT(int32_t)));
    CHECK_OK(crseq_find_repeated_window(half, count / 2, OUT(int32_t), OUT(uint64_t), OUT(uint64_t), OUT(uint64_t)));
    CHECK_OK(crseq_is_cr(bits, count, OUT(int32_t)));
    CHECK_OK(crseq_linear_complexity(bits, count, OUT(uint64_t)));
    CHECK_OK(crseq_has_max_complexity(bits, count, OUT(int32_t)));
    CHECK_OK(crseq_balance(bits, count, OUT(uint64_t), OUT(int64_t), OUT(int64_t)));
    CHECK_OK(crseq_is_equivalent(bits, count, bits, count, OUT(int32_t)));
    CHECK_OK(crseq_canonical_offset(bits, count, OUT(uint64_t)));

    CHECK_OK(crseq_complement(bits, count));
    CHECK_OK(crseq_reverse(bits, count));
    CHECK_OK(crseq_complement_reverse(bits, count));
    CHECK_OK(crseq_swap_zero_runs(bits, count));
    CHECK_OK(crseq_swap_one_runs(bits, count));
    CHECK_OK(crseq_rotate_left(bits, count, 3));
    CHECK_OK(crseq_canonicalize(bits, count));
    CHECK_OK(crseq_shorten_runs(bits, count, order, OUT(size_t)));
    digest_outputs(o);
}

/* Nothing here is a cancellation point, unless a check fails. */
static uint64_t call_everything(int filler) {
    static const uint32_t sequences[][2] = {
        {15, CRSEQ_RULE_PCR3}, {31, CRSEQ_RULE_PCR3}, {63, CRSEQ_RULE_PCR3}, {129, CRSEQ_RULE_PCR3},
        {15, CRSEQ_RULE_PCR4}, {65, CRSEQ_RULE_PCR4}, {32, CRSEQ_RULE_PLAIN}, {64, CRSEQ_RULE_PLAIN},
        {15, CRSEQ_RULE_BALANCED}, {31, CRSEQ_RULE_BALANCED}, {43, CRSEQ_RULE_BALANCED}, {63, CRSEQ_RULE_BALANCED},
        {15, CRSEQ_RULE_PRBS}, {31, CRSEQ_RULE_PRBS}, {58, CRSEQ_RULE_PRBS},
    };
    outputs o = {filler, 1, 0, {{NULL, 0}}};
    CHECK(*crseq_version() != '\0' && *crseq_status_message(CRSEQ_OK) != '\0');
    CHECK(*crseq_failure_message(CRSEQ_FAIL_SLIPPED) != '\0');
    CHECK_OK(crseq_error_rate_bound(3, 1000, 0.95, output(&o, sizeof(double))));
    for (size_t i = 0; i < sizeof sequences / sizeof *sequences; i++) {
        call_generator(&o, sequences[i][0], sequences[i][1]);
        call_checker(&o, sequences[i][0], sequences[i][1]);
    }
    call_parallel_fill(&o, CRSEQ_RULE_PCR3, 2);
    call_parallel_fill(&o, CRSEQ_RULE_BALANCED, 2);
    call_parallel_fill(&o, CRSEQ_RULE_PRBS, 2);
    call_parallel_fill(&o, CRSEQ_RULE_PLAIN, 0);
    for (uint32_t order = 3; order <= 11; order += 2) call_analysis(&o, order);
    return o.digest;
}

#endif
