/* The shared vectors through the C interface, with no help from a C library. */
#include "board.h"
#include "rules.h"

/* One vector is longer than the least that C99 promises for a string. */
#pragma GCC diagnostic ignored "-Woverlength-strings"

struct vector {
    uint32_t line, order, rule;
    const char *join;
    int has_position;
    uint64_t position;
    size_t length;
    const char *bits;
};

static const struct vector vectors[] = {
#include "vectors.inc"
};

#define REQUIRE(condition) \
    if (!(condition)) return #condition
#define REQUIRE_OK(call) REQUIRE((call) == CRSEQ_OK)

enum { MAX_LENGTH = 3 * CRSEQ_MAX_ORDER, PIECE = 64, SAMPLE_FORMATS = 5 };

static uint8_t generator_storage[CRSEQ_MAX_STORAGE_SIZE];
static uint8_t checker_storage[CRSEQ_MAX_CHECKER_STORAGE_SIZE];
static uint8_t packed[MAX_LENGTH / 8 + 1];

static int packed_bit(const uint8_t *bytes, size_t index)
{
    return bytes[index / 8] >> (7 - index % 8) & 1;
}

static void pack(const struct vector *v)
{
    for (size_t i = 0; i < v->length; i++) {
        if (i % 8 == 0) packed[i / 8] = 0;
        packed[i / 8] |= (uint8_t)((v->bits[i] - '0') << (7 - i % 8));
    }
}

static crseq_status go_to_start(const struct vector *v, crseq_generator *g)
{
    if (!v->has_position) return crseq_set_window(g, packed, sizeof packed);
    return v->position == 0 ? crseq_reset(g) : crseq_seek(g, v->position);
}

/* Each piece is read in another format, which shows up a wrong byte order. */
static const char *check_fills(const struct vector *v, crseq_generator *g)
{
    static const uint32_t formats[SAMPLE_FORMATS] = {
        CRSEQ_FORMAT_PACKED_MSB, CRSEQ_FORMAT_NRZ_I16, CRSEQ_FORMAT_NRZ_F32, CRSEQ_FORMAT_ASCII,
        CRSEQ_FORMAT_PACKED_LSB};
    /* As integers, so that no soft-float library is needed. */
    static const uint32_t float_levels[] = {0xbf800000, 0x3f800000};
    union {
        uint8_t bytes[PIECE];
        int16_t shorts[PIECE];
        uint32_t floats[PIECE];
    } out;

    for (size_t done = 0, turn = v->line; done < v->length; turn++) {
        uint32_t format = formats[turn % SAMPLE_FORMATS];
        size_t count = v->length - done < PIECE ? v->length - done : PIECE - turn % 9;
        REQUIRE_OK(crseq_fill_as(g, format, count, &out, sizeof out));
        for (size_t i = 0; i < count; i++, done++) {
            int bit = v->bits[done] - '0';
            REQUIRE(format != CRSEQ_FORMAT_PACKED_MSB || packed_bit(out.bytes, i) == bit);
            REQUIRE(format != CRSEQ_FORMAT_PACKED_LSB || packed_bit(out.bytes, i ^ 7) == bit);
            REQUIRE(format != CRSEQ_FORMAT_ASCII || out.bytes[i] == '0' + bit);
            REQUIRE(format != CRSEQ_FORMAT_NRZ_I16 || out.shorts[i] == 2 * bit - 1);
            REQUIRE(format != CRSEQ_FORMAT_NRZ_F32 || out.floats[i] == float_levels[bit]);
        }
    }
    return NULL;
}

static const char *check_words(const struct vector *v, crseq_generator *g)
{
    uint32_t words[3], format;
    for (uint32_t done = 0, turn = v->line; done + 3 * 32 <= v->length; turn++) {
        const uint32_t width = 1 + turn % 32, shift = (32 - width) / 2, lsb_first = turn / 3 % 2;
        REQUIRE_OK(crseq_word_format(width, shift, sizeof *words, (int32_t)lsb_first, &format));
        REQUIRE_OK(crseq_fill_as(g, format, 3 * width, words, sizeof words));
        for (size_t word = 0; word < 3; word++) {
            uint32_t expected = 0;
            for (uint32_t i = 0; i < width; i++) {
                expected |= (uint32_t)(v->bits[done++] - '0') << (lsb_first ? i : width - 1 - i);
            }
            REQUIRE(words[word] == expected << shift);
        }
    }
    return NULL;
}

/* Each entry spells its symbol, so the output spells the vector. */
static const char *check_symbols(const struct vector *v, crseq_generator *g)
{
    static char text[MAX_LENGTH];
    const size_t count = v->length / 3 * 3;
    REQUIRE_OK(crseq_fill_symbols(g, 3, "000001010011100101110111", 3 * 8, count, text, sizeof text));
    for (size_t i = 0; i < count; i++) REQUIRE(text[i] == v->bits[i]);
    return NULL;
}

static const char *check_compare(const struct vector *v, crseq_generator *g)
{
    uint64_t errors;
    REQUIRE_OK(crseq_compare(g, CRSEQ_FORMAT_ASCII, v->length, v->bits, v->length, &errors));
    REQUIRE(errors == 0);
    REQUIRE_OK(go_to_start(v, g));
    REQUIRE_OK(crseq_set_inverted(g, 1));
    REQUIRE_OK(crseq_compare(g, CRSEQ_FORMAT_PACKED_MSB, v->length, packed, sizeof packed, &errors));
    REQUIRE(errors == v->length);
    REQUIRE_OK(crseq_set_inverted(g, 0));
    return NULL;
}

static const char *check_bits_and_window(const struct vector *v, crseq_generator *g)
{
    uint8_t window[CRSEQ_MAX_WINDOW_SIZE];
    REQUIRE_OK(crseq_get_window(g, window, sizeof window));
    for (size_t i = 0; i < v->length; i++) {
        REQUIRE(crseq_next_bit(g) == v->bits[i] - '0');
        REQUIRE(i >= v->order || packed_bit(window, i) == v->bits[i] - '0');
    }
    return NULL;
}

static const char *check_numbers(const struct vector *v, crseq_generator *g)
{
    uint64_t number;
    for (uint32_t done = 0, count = 64; done < v->length; done += count, count = 1 + done % 64) {
        uint64_t expected = 0;
        if (count > v->length - done) count = (uint32_t)v->length - done;
        for (uint32_t i = 0; i < count; i++) expected = 2 * expected + (v->bits[done + i] == '1');
        REQUIRE_OK(crseq_next_bits(g, count, &number));
        REQUIRE(number == expected);
    }
    return NULL;
}

static const char *check_description(const struct vector *v, crseq_generator *g)
{
    static char join[CRSEQ_MAX_ORDER];
    uint32_t order, rule;
    uint64_t period;
    REQUIRE_OK(crseq_get_order(g, &order));
    REQUIRE_OK(crseq_get_rule(g, &rule));
    REQUIRE_OK(crseq_get_join(g, join, sizeof join));
    REQUIRE(order == v->order && rule == v->rule);
    for (size_t i = 0; v->join != NULL && (i == 0 || join[i - 1]); i++) REQUIRE(join[i] == v->join[i]);
    if (order > 63) return NULL;
    REQUIRE_OK(crseq_get_period(g, &period));
    REQUIRE(period == (UINT64_C(1) << order) - (rule == CRSEQ_RULE_PRBS));
    return NULL;
}

static const char *check_position(const struct vector *v, crseq_generator *g)
{
    uint64_t position;
    if (!v->has_position || !has_quick_positions(v->order, v->rule)) return NULL;
    REQUIRE_OK(crseq_locate(g, packed, v->length, &position));
    REQUIRE(position == v->position);
    return NULL;
}

static const char *check_checker(const struct vector *v, crseq_generator *g)
{
    crseq_checker *checker;
    crseq_report report;
    uint8_t frame[PIECE];
    uint32_t format;
    uint64_t errors[2];
    size_t listed = 0;
    const size_t frames = 16 + v->order / 8;

#ifdef CRSEQ_FIRMWARE
    /* The stream for a lock at the top order would take an emulated board many minutes. */
    if (v->order > 256) return NULL;
#endif
    REQUIRE_OK(crseq_checker_init_in(checker_storage + 1, crseq_checker_storage_size(v->order),
                                     v->order, v->rule, v->join, &checker));
    for (size_t i = 0; i < frames; i++) {
        REQUIRE_OK(crseq_fill_buffer(g, frame, sizeof frame));
        frame[3] ^= i == frames / 2;
        REQUIRE_OK(crseq_checker_feed_listing(checker, CRSEQ_FORMAT_PACKED_MSB, 8 * sizeof frame,
                                              frame, sizeof frame, errors, sizeof errors, &listed));
    }
    REQUIRE_OK(crseq_checker_report(checker, &report, sizeof report));
    REQUIRE(report.locked && report.bits_seen == 8 * sizeof frame * frames);
    REQUIRE(report.bit_errors == 1 && report.slips == 0 && report.lock_losses == 0);
    REQUIRE(report.bits_checked == report.bits_seen);
    REQUIRE(listed == 1 && errors[0] == 8 * sizeof frame * (frames / 2) + 31);

    REQUIRE_OK(crseq_checker_clear(checker));
    REQUIRE_OK(crseq_word_format(10, 3, 2, 1, &format));
    for (size_t i = 0; i < frames; i++) {
        REQUIRE_OK(crseq_fill_as(g, format, 10 * PIECE / 2, frame, sizeof frame));
        REQUIRE_OK(crseq_checker_feed(checker, format, 10 * PIECE / 2, frame, sizeof frame));
    }
    REQUIRE_OK(crseq_checker_report(checker, &report, sizeof report));
    REQUIRE(report.settled_checked == 10 * PIECE / 2 * frames && report.bit_errors == 0);
    return NULL;
}

static const char *check_refusal(const struct vector *v)
{
    crseq_generator *g;
    crseq_checker *c;
    REQUIRE(crseq_init_in(generator_storage, sizeof generator_storage, v->order, v->rule, v->join,
                          &g) == CRSEQ_ERROR_RULE_NOT_BUILT);
    REQUIRE(crseq_checker_init_in(checker_storage, sizeof checker_storage, v->order, v->rule,
                                  v->join, &c) == CRSEQ_ERROR_RULE_NOT_BUILT);
    return NULL;
}

/* Returns the condition that failed, or NULL. */
static const char *check(const struct vector *v)
{
    static const char *(*const checks[])(const struct vector *, crseq_generator *) = {
        check_fills, check_words, check_symbols, check_compare, check_bits_and_window, check_numbers,
        check_description, check_position, check_checker};
    crseq_generator *g;

    REQUIRE(v->length <= MAX_LENGTH);
    pack(v);
    /* The odd address shows up an access that needs alignment. */
    REQUIRE_OK(crseq_init_in(generator_storage + 1, crseq_storage_size(v->order), v->order, v->rule,
                             v->join, &g));
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++) {
        const char *failure;
        REQUIRE_OK(go_to_start(v, g));
        if ((failure = checks[i](v, g)) != NULL) return failure;
    }
    return NULL;
}

int main(void)
{
    const uint32_t count = sizeof vectors / sizeof *vectors;
    for (const struct vector *v = vectors; v != vectors + count; v++) {
        const char *failure = is_left_out(v->rule) ? check_refusal(v) : check(v);
        if (failure != NULL) {
            board_print("tests/vectors.txt:");
            board_print_number(v->line);
            board_print(": ");
            board_print(failure);
            board_print("\n");
            return 1;
        }
    }
    board_print_number(count);
    board_print(" vectors agree\n");
    return 0;
}
