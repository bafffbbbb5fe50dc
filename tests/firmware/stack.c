/* Measures the stack that each call needs, and fails above the limits that the docs give. */
#include "board.h"
#include "rules.h"

enum call {
    INIT, FILL, FILL_AS, FILL_SYMBOLS, COMPARE, SET_WINDOW, SEEK, LOCATE, CHECKER_INIT, CHECKER_FEED,
    CHECKER_CLEAR, CHECKER_VERDICT, CALLS
};
enum { PAINT = 0xa5, SPAN = 48 * 1024, FRAME = 512, BANDS = 3 };

static const char *const names[CALLS] = {
    "init", "fill_buffer", "fill_as", "fill_symbols", "compare", "set_window", "seek", "locate",
    "checker_init", "checker_feed", "checker_clear", "checker_verdict"};

/* Firmware is slow at high orders, and runs the same code at all of them. */
#ifdef CRSEQ_FIRMWARE
enum { TOP_ORDER = 65 };
static const uint32_t limits_in_kib[BANDS] = {3, 3, 3}, position_limits_in_kib[BANDS] = {6, 36};
static const uint32_t feed_limits_in_kib[BANDS] = {4, 4, 5}, symbol_limits_in_kib[BANDS] = {3, 3, 3};
static const uint32_t compare_limits_in_kib[BANDS] = {3, 3, 3};
#else
enum { TOP_ORDER = CRSEQ_MAX_ORDER };
static const uint32_t limits_in_kib[BANDS] = {8, 8, 32}, position_limits_in_kib[BANDS] = {8, 40};
/* It locates to size a far slip. */
static const uint32_t feed_limits_in_kib[BANDS] = {14, 14, 32};
/* These copy the table to the stack, and pack large pieces there. */
static const uint32_t symbol_limits_in_kib[BANDS] = {14, 14, 32};
static const uint32_t compare_limits_in_kib[BANDS] = {26, 26, 40};
#endif

static uint8_t generator_storage[CRSEQ_MAX_STORAGE_SIZE];
static uint8_t checker_storage[CRSEQ_MAX_CHECKER_STORAGE_SIZE];
static uint8_t frame[FRAME], bits[8 * FRAME];
/* Enough for the full library to take its ways for large buffers. */
static uint8_t samples[16 * FRAME];

/* Static, so that the measuring function has next to no frame of its own. */
static crseq_generator *generator;
static crseq_checker *checker;
static const char *polynomial;
static uint32_t order, rule, format, word_format, failures;
static size_t bit_count, listed;
static uint64_t position, errors[8];

/* The most that each call took. */
static uint32_t depths[CALLS][BANDS];
static int failed;
static volatile uintptr_t painted;

__attribute__((noinline)) static void paint(void)
{
    volatile uint8_t area[SPAN];
    for (size_t i = 0; i < SPAN; i++) area[i] = PAINT;
    painted = (uintptr_t)area;
}

static crseq_status run(enum call call)
{
    switch (call) {
    case INIT:
        return crseq_init_in(generator_storage, sizeof generator_storage, order, rule, polynomial,
                             &generator);
    case FILL:
        return crseq_fill_buffer(generator, frame, FRAME);
    case FILL_AS:
        return crseq_fill_as(generator, format, FRAME / 2, samples, sizeof samples);
    case FILL_SYMBOLS:
        return crseq_fill_symbols(generator, 4, frame, 16 * 16, 4 * FRAME, samples, sizeof samples);
    case COMPARE:
        if (format == word_format) return crseq_compare(generator, format, FRAME, samples, FRAME, errors);
        return crseq_compare(generator, CRSEQ_FORMAT_PACKED_LSB, 40 * FRAME, samples, sizeof samples, errors);
    case SET_WINDOW:
        return crseq_set_window(generator, frame, FRAME);
    case SEEK:
        return crseq_seek(generator, position);
    case LOCATE:
        return crseq_locate(generator, frame, 8 * FRAME, &position);
    case CHECKER_INIT:
        return crseq_checker_init_in(checker_storage, sizeof checker_storage, order, rule, polynomial,
                                     &checker);
    case CHECKER_CLEAR:
        return crseq_checker_clear(checker);
    case CHECKER_VERDICT:
        /* The error rate is within this limit, so the bound is worked out too. */
        return crseq_checker_verdict(checker, 1, 0.95, &failures);
    default:
        if (format == CRSEQ_FORMAT_PACKED_MSB) {
            return crseq_checker_feed(checker, format, bit_count, frame, FRAME);
        }
        listed = 0;
        return crseq_checker_feed_listing(checker, format, bit_count, bits, sizeof bits, errors,
                                          sizeof errors, &listed);
    }
}

__attribute__((noinline)) static void measure(enum call call)
{
    uint32_t depth = SPAN, *most = &depths[call][(order > 32) + (order > 63)];
    paint();
    failed |= run(call) != CRSEQ_OK;
    while (depth > 0 && *(volatile uint8_t *)(painted + SPAN - depth) == PAINT) depth--;
    if (depth > *most) *most = depth;
}

static void measure_positions(int can_locate)
{
    for (uint64_t i = 1; i <= 4; i++) {
        position = i * 0x9e3779b97f4a7c15u;
        measure(SEEK);
        measure(FILL);
        if (can_locate) measure(LOCATE);
    }
}

enum damage {
    NONE, ERRORS, DENSE_ERRORS, DROPPED, INSERTED, FAR_SLIP, NOISE, DEAD_LINE, POLARITY, DAMAGES
};

static uint8_t random_byte(void)
{
    static uint32_t state = 1;
    state = 1664525 * state + 1013904223;
    return (uint8_t)(state >> 24);
}

static void send_frame(enum damage damage)
{
    for (int i = 0; damage == FAR_SLIP && i < 4; i++) measure(FILL);
    measure(FILL);
    bit_count = 8 * FRAME - (damage == DROPPED);
    for (int i = 0; i < FRAME; i++) {
        if (damage == ERRORS && i % 50 == 0) frame[i] ^= 4;
        if (damage == NOISE) frame[i] = random_byte();
        if (damage == DENSE_ERRORS && random_byte() < 128) frame[i] ^= 1 << random_byte() % 8;
        if (damage == DEAD_LINE) frame[i] = 0;
    }
    for (int i = 0; i < 8 * FRAME; i++) bits[i] = frame[i / 8] >> (7 - i % 8) & 1;
    measure(CHECKER_FEED);
    if (damage == INSERTED) {
        bit_count = 3;
        measure(CHECKER_FEED);
    }
}

/* The checker is deepest where it locks again, so each damage is followed by enough to do that. */
static void measure_checker(void)
{
    const uint32_t recovery = 1 + order / 160;
    crseq_report report;
    measure(CHECKER_INIT);
    for (enum damage damage = NONE; damage < DAMAGES; damage++) {
        int is_outage = damage == NOISE || damage == DEAD_LINE;
        failed |= crseq_set_inverted(generator, damage == POLARITY) != CRSEQ_OK;
        for (uint32_t i = 0; i < (is_outage ? recovery + 1 : 1); i++) send_frame(damage);
        for (uint32_t i = 0; i < recovery; i++) send_frame(NONE);
    }
    measure(CHECKER_VERDICT);
    failed |= crseq_checker_report(checker, &report, sizeof report) != CRSEQ_OK;
    if (!report.locked || !report.bit_errors || !report.slips || !report.lock_losses) {
        board_print("the checker missed a path at order ");
        board_print_number(order);
        board_print("\n");
        failed = 1;
    }
    measure(CHECKER_CLEAR);
}

/* A read is deepest when it is the first from a window. */
static void measure_read(enum call call)
{
    for (int i = 0; i < FRAME; i++) frame[i] = random_byte();
    /* A PRBS has no window of zeros. */
    if (rule == CRSEQ_RULE_PRBS) frame[0] |= 0x80;
    measure(SET_WINDOW);
    measure(call);
}

static void measure_sequence(void)
{
    static const char *const kernels[] = {"portable", "avx2", "avx512", "neon"};
    for (size_t i = 0; i < sizeof kernels / sizeof *kernels; i++) {
        measure(INIT);
        if (failed || crseq_set_kernel(generator, kernels[i]) != CRSEQ_OK) continue;
        format = CRSEQ_FORMAT_NRZ_I16;
        measure(FILL_AS);
        measure(FILL);
        const int can_locate = has_quick_positions(order, rule);
        if (can_locate || rule == CRSEQ_RULE_PRBS) measure_positions(can_locate);
        for (int j = 0; j < 2; j++, format = word_format) {
            measure_read(FILL_AS);
            measure_read(COMPARE);
        }
        measure_read(FILL_SYMBOLS);
        format = CRSEQ_FORMAT_PACKED_MSB;
        measure_checker();
        /* Samples are packed on the stack first, and these are fed with a list of errors. */
        format = CRSEQ_FORMAT_BYTE;
        measure_checker();
        format = word_format;
        measure_checker();
    }
}

static void measure_prbs(void)
{
    static const struct {
        uint32_t order;
        const char *polynomial;
    } patterns[] = {
        {7, NULL}, {13, NULL}, {29, NULL}, {31, NULL}, {31, "x^31+x^3+1"}, {32, "x^32+x^22+x^2+x+1"},
        {32, "x^32+x^26+x^23+x^22+x^16+x^12+x^11+x^10+x^8+x^7+x^5+x^4+x^2+x+1"},
        {58, NULL}, {63, "x^63+x+1"}};
    rule = CRSEQ_RULE_PRBS;
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        order = patterns[i].order;
        polynomial = patterns[i].polynomial;
        measure_sequence();
    }
}

int main(void)
{
    static const uint32_t orders[] = {3, 15, 31, 33, 43, 63, 65, 129, 513, CRSEQ_MAX_ORDER};
    failed |= crseq_word_format(1, 0, 1, 0, &word_format) != CRSEQ_OK;
    for (size_t i = 0; order < TOP_ORDER; i++) {
        order = orders[i];
        for (rule = CRSEQ_RULE_PCR3; rule <= CRSEQ_RULE_BALANCED; rule++) {
            int lacks_order = rule == CRSEQ_RULE_BALANCED && (order < 9 || order > 63);
            if (!lacks_order && !is_left_out(rule)) measure_sequence();
        }
    }
    if (!is_left_out(CRSEQ_RULE_PRBS)) measure_prbs();
    if (failed) board_print("a call failed\n");

    board_print("bytes of storage: generator ");
    board_print_number((uint32_t)crseq_storage_size(CRSEQ_MAX_ORDER));
    board_print(", checker ");
    board_print_number((uint32_t)crseq_checker_storage_size(CRSEQ_MAX_ORDER));
    board_print("\nbytes of stack, at orders up to 31 (32 under PRBS), up to 63 and above:\n");
    for (int call = 0; call < CALLS; call++) {
        int is_position = call == SEEK || call == LOCATE;
        const uint32_t *limits = is_position             ? position_limits_in_kib
                                 : call == CHECKER_FEED ? feed_limits_in_kib
                                 : call == FILL_SYMBOLS ? symbol_limits_in_kib
                                 : call == COMPARE      ? compare_limits_in_kib
                                                        : limits_in_kib;
        board_print(names[call]);
        for (int band = 0; band < BANDS; band++) {
            board_print(" ");
            board_print_number(depths[call][band]);
            if (depths[call][band] > 1024 * limits[band]) {
                board_print(" (over the limit)");
                failed = 1;
            }
            /* A clear may need no stack at all. */
            if (depths[call][band] == 0 && band == 0 && call != CHECKER_CLEAR) {
                board_print(" (not measured)");
                failed = 1;
            }
        }
        board_print("\n");
    }
    return failed;
}
