/* What the header promises of a generator: its storage, its buffers and its refusals. */
#include "check.h"
#include <string.h>

static void bad_parameters_leave_the_output_alone(void) {
    static char long_join[5000];
    static const struct {
        uint32_t order, rule;
        const char *join;
        crseq_status status;
    } cases[] = {
        {0, CRSEQ_RULE_PLAIN, NULL, CRSEQ_ERROR_ORDER_OUT_OF_RANGE},
        {CRSEQ_MAX_ORDER + 2, CRSEQ_RULE_PCR3, NULL, CRSEQ_ERROR_ORDER_OUT_OF_RANGE},
        {UINT32_MAX, CRSEQ_RULE_PCR3, NULL, CRSEQ_ERROR_ORDER_OUT_OF_RANGE},
        {8, CRSEQ_RULE_PCR4, NULL, CRSEQ_ERROR_EVEN_ORDER},
        {7, CRSEQ_RULE_BALANCED, NULL, CRSEQ_ERROR_BALANCED_ORDER},
        {65, CRSEQ_RULE_BALANCED, NULL, CRSEQ_ERROR_BALANCED_ORDER},
        {5, 99, NULL, CRSEQ_ERROR_UNKNOWN_RULE},
        {5, CRSEQ_RULE_PCR3, "01", CRSEQ_ERROR_JOIN_LENGTH},
        {CRSEQ_MAX_ORDER, CRSEQ_RULE_PCR3, long_join, CRSEQ_ERROR_JOIN_LENGTH},
        {5, CRSEQ_RULE_PCR3, "00\xff" "1", CRSEQ_ERROR_JOIN_CHARACTER},
        {5, CRSEQ_RULE_PCR3, "0110", CRSEQ_ERROR_JOIN_NOT_CR},
        {5, CRSEQ_RULE_PLAIN, "0011", CRSEQ_ERROR_JOIN_WITH_PLAIN},
        {2, CRSEQ_RULE_PRBS, "x^2+x+1", CRSEQ_ERROR_PRBS_ORDER},
        {64, CRSEQ_RULE_PRBS, NULL, CRSEQ_ERROR_PRBS_ORDER},
        {7, CRSEQ_RULE_PRBS, "", CRSEQ_ERROR_POLYNOMIAL_SYNTAX},
        {7, CRSEQ_RULE_PRBS, "0xc1", CRSEQ_ERROR_POLYNOMIAL_SYNTAX},
        {7, CRSEQ_RULE_PRBS, "x^7+x^6+x^6+1", CRSEQ_ERROR_POLYNOMIAL_SYNTAX},
        {7, CRSEQ_RULE_PRBS, long_join, CRSEQ_ERROR_POLYNOMIAL_SYNTAX},
        {7, CRSEQ_RULE_PRBS, "x^9+x^5+1", CRSEQ_ERROR_POLYNOMIAL_DEGREE},
        {7, CRSEQ_RULE_PRBS, "x^4294967303+x^6+1", CRSEQ_ERROR_POLYNOMIAL_DEGREE},
        {7, CRSEQ_RULE_PRBS, "x^7+x^6", CRSEQ_ERROR_POLYNOMIAL_NOT_PRIMITIVE},
        {4, CRSEQ_RULE_PRBS, "x^4+x^3+x^2+x+1", CRSEQ_ERROR_POLYNOMIAL_NOT_PRIMITIVE},
    };
    memset(long_join, '0', sizeof long_join - 1);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        crseq_generator *g = NULL;
        crseq_checker *c = NULL;
        CHECK_STATUS(crseq_init(cases[i].order, cases[i].rule, cases[i].join, &g), cases[i].status);
        CHECK_STATUS(crseq_checker_init(cases[i].order, cases[i].rule, cases[i].join, &c), cases[i].status);
        CHECK(g == NULL && c == NULL);
    }
    CHECK(strstr(crseq_status_message(CRSEQ_ERROR_EVEN_ORDER), "plain") != NULL);
    CHECK(strstr(crseq_status_message(12345), "unknown") != NULL);
}

static void null_is_reported(crseq_generator *g) {
    uint8_t byte[4] = {0};
    uint64_t position;
    uint32_t number;
    int32_t flag;
    char join[31];
    const crseq_status statuses[] = {
        crseq_init(5, CRSEQ_RULE_PCR3, NULL, NULL),
        crseq_init_in(NULL, CRSEQ_MAX_STORAGE_SIZE, 5, CRSEQ_RULE_PCR3, NULL, &g),
        crseq_clone(NULL, &g), crseq_clone(g, NULL),
        crseq_reset(NULL), crseq_next_bit(NULL), crseq_set_inverted(NULL, 1),
        crseq_next_bits(NULL, 1, &position), crseq_next_bits(g, 1, NULL),
        crseq_get_order(NULL, &number), crseq_get_order(g, NULL),
        crseq_get_rule(NULL, &number), crseq_get_rule(g, NULL),
        crseq_get_period(NULL, &position), crseq_get_period(g, NULL),
        crseq_get_inverted(NULL, &flag), crseq_get_inverted(g, NULL),
        crseq_get_join(NULL, join, sizeof join), crseq_get_join(g, NULL, sizeof join),
        crseq_fill_buffer(NULL, byte, 1), crseq_fill_buffer(g, NULL, 1),
        crseq_fill_parallel(NULL, 1, byte, 1), crseq_fill_parallel(g, 1, NULL, 1),
        crseq_fill_as(NULL, CRSEQ_FORMAT_BYTE, 1, byte, 1), crseq_fill_as(g, CRSEQ_FORMAT_BYTE, 1, NULL, 1),
        crseq_get_window(NULL, byte, 4), crseq_get_window(g, NULL, 4),
        crseq_set_window(NULL, byte, 4), crseq_set_window(g, NULL, 4),
        crseq_set_kernel(NULL, "portable"), crseq_set_kernel(g, NULL),
        crseq_seek(NULL, 0), crseq_tell(NULL, &position), crseq_tell(g, NULL),
        crseq_locate(NULL, byte, 31, &position), crseq_locate(g, NULL, 31, &position),
        crseq_locate(g, byte, 31, NULL),
        crseq_join_from_index(5, 0, NULL, 5), crseq_format_size(CRSEQ_FORMAT_BYTE, 1, NULL),
    };
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) {
        CHECK_STATUS(statuses[i], CRSEQ_ERROR_NULL_POINTER);
    }
    CHECK_OK(crseq_fill_buffer(g, NULL, 0));
    CHECK_OK(crseq_fill_parallel(g, 0, NULL, 0));
    CHECK_OK(crseq_fill_as(g, CRSEQ_FORMAT_NRZ_F32, 0, NULL, 0));
    crseq_free(NULL);
}

static void bad_sizes_change_nothing(crseq_generator *g) {
    uint8_t buffer[3] = {7, 7, 7};
    uint64_t position = 7;
    CHECK_STATUS(crseq_fill_buffer(g, buffer, (size_t)PTRDIFF_MAX + 1), CRSEQ_ERROR_SIZE_OVERFLOW);
    CHECK_STATUS(crseq_fill_parallel(g, 2, buffer, SIZE_MAX), CRSEQ_ERROR_SIZE_OVERFLOW);
    CHECK_STATUS(crseq_fill_as(g, CRSEQ_FORMAT_NRZ_F32, SIZE_MAX / 4 + 1, buffer, 3), CRSEQ_ERROR_SIZE_OVERFLOW);
    CHECK_STATUS(crseq_fill_as(g, CRSEQ_FORMAT_PACKED_LSB, 25, buffer, 3), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_STATUS(crseq_fill_as(g, CRSEQ_FORMAT_PAM4_GRAY, 3, buffer, 3), CRSEQ_ERROR_ODD_BIT_COUNT);
    CHECK_STATUS(crseq_fill_as(g, 8, 1, buffer, 3), CRSEQ_ERROR_UNKNOWN_FORMAT);
    CHECK_STATUS(crseq_next_bits(g, 0, &position), CRSEQ_ERROR_BIT_COUNT_OUT_OF_RANGE);
    CHECK_STATUS(crseq_next_bits(g, 65, &position), CRSEQ_ERROR_BIT_COUNT_OUT_OF_RANGE);
    CHECK_STATUS(crseq_get_join(g, (char *)buffer, 3), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_STATUS(crseq_get_window(g, buffer, 3), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_STATUS(crseq_set_window(g, buffer, 3), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_STATUS(crseq_set_kernel(g, "sse"), CRSEQ_ERROR_UNKNOWN_KERNEL);
    CHECK_STATUS(crseq_locate(g, buffer, 24, &position), CRSEQ_ERROR_TOO_FEW_BITS);
    CHECK_STATUS(crseq_locate(g, buffer, SIZE_MAX, &position), CRSEQ_ERROR_SIZE_OVERFLOW);
    CHECK(memcmp(buffer, "\7\7\7", 3) == 0 && position == 7);
}

static void joins_and_sizes_are_written_only_on_success(void) {
    char join[8] = "unused!";
    size_t size = 0;
    CHECK_STATUS(crseq_join_from_index(7, 1, join, 6), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_STATUS(crseq_join_from_index(7, 8, join, 7), CRSEQ_ERROR_JOIN_INDEX);
    CHECK(strcmp(join, "unused!") == 0);
    CHECK_OK(crseq_join_from_index(7, 1, join, 7));
    CHECK(strcmp(join, "001011") == 0);
    CHECK_OK(crseq_format_size(CRSEQ_FORMAT_NRZ_I16, 9, &size));
    CHECK_STATUS(crseq_format_size(CRSEQ_FORMAT_PAM4_GRAY, 9, &size), CRSEQ_ERROR_ODD_BIT_COUNT);
    CHECK(size == 18);
}

static void handles_tell_how_they_were_made(uint32_t order, uint32_t rule, const char *given,
                                           const char *join, uint64_t period) {
    const size_t size = rule == CRSEQ_RULE_PRBS ? strlen(join) + 1 : order;
    char texts[2][CRSEQ_MAX_POLYNOMIAL_SIZE] = {"unused", "unused"};
    uint64_t periods[2];
    uint32_t orders[2], rules[2];
    int32_t before, after;
    crseq_generator *g;
    crseq_checker *c;
    CHECK_OK(crseq_init(order, rule, given, &g));
    CHECK_OK(crseq_checker_init(order, rule, given, &c));
    CHECK_STATUS(crseq_checker_get_order(c, NULL), CRSEQ_ERROR_NULL_POINTER);
    CHECK_STATUS(crseq_checker_get_rule(NULL, rules), CRSEQ_ERROR_NULL_POINTER);
    CHECK_STATUS(crseq_checker_get_period(c, NULL), CRSEQ_ERROR_NULL_POINTER);
    CHECK_STATUS(crseq_checker_get_join(c, texts[1], size - 1), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK(strcmp(texts[1], "unused") == 0);

    CHECK_OK(crseq_get_order(g, &orders[0]));
    CHECK_OK(crseq_get_rule(g, &rules[0]));
    CHECK_OK(crseq_get_join(g, texts[0], size));
    CHECK_OK(crseq_get_period(g, &periods[0]));
    CHECK_OK(crseq_checker_get_order(c, &orders[1]));
    CHECK_OK(crseq_checker_get_rule(c, &rules[1]));
    CHECK_OK(crseq_checker_get_join(c, texts[1], size));
    CHECK_OK(crseq_checker_get_period(c, &periods[1]));
    CHECK(periods[0] == period && periods[1] == period);
    for (int i = 0; i < 2; i++) CHECK(orders[i] == order && rules[i] == rule && strcmp(texts[i], join) == 0);

    CHECK_OK(crseq_get_inverted(g, &before));
    CHECK_OK(crseq_set_inverted(g, -5));
    CHECK_OK(crseq_get_inverted(g, &after));
    CHECK(before == 0 && after == 1);
    crseq_checker_free(c);
    crseq_free(g);
}

static void a_period_above_order_63_is_refused(void) {
    uint64_t period = 7;
    crseq_generator *g;
    crseq_checker *c;
    CHECK_OK(crseq_init(64, CRSEQ_RULE_PLAIN, NULL, &g));
    CHECK_OK(crseq_checker_init(64, CRSEQ_RULE_PLAIN, NULL, &c));
    CHECK_STATUS(crseq_get_period(g, &period), CRSEQ_ERROR_PERIOD_OVERFLOW);
    CHECK_STATUS(crseq_checker_get_period(c, &period), CRSEQ_ERROR_PERIOD_OVERFLOW);
    CHECK(period == 7);
    crseq_checker_free(c);
    crseq_free(g);
}

static void a_prbs_refuses_the_window_of_zeros_and_a_locate_at_a_high_order(void) {
    /* The one lies past the window. */
    const uint8_t zeros[1] = {1};
    uint8_t window[5];
    uint64_t position = 7;
    crseq_generator *g;
    CHECK_OK(crseq_init(7, CRSEQ_RULE_PRBS, NULL, &g));
    CHECK_OK(crseq_seek(g, 127 + 5));
    CHECK_STATUS(crseq_set_window(g, zeros, 1), CRSEQ_ERROR_ZERO_WINDOW);
    CHECK_STATUS(crseq_locate(g, zeros, 7, &position), CRSEQ_ERROR_ZERO_WINDOW);
    CHECK(position == 7);
    CHECK_OK(crseq_tell(g, &position));
    CHECK(position == 5);
    crseq_free(g);
    CHECK_OK(crseq_init(33, CRSEQ_RULE_PRBS, "x^33+x^20+1", &g));
    CHECK_OK(crseq_seek(g, (UINT64_C(1) << 33) + 8));
    CHECK_OK(crseq_tell(g, &position));
    CHECK(position == 9);
    CHECK_OK(crseq_get_window(g, window, sizeof window));
    CHECK_STATUS(crseq_locate(g, window, 33, &position), CRSEQ_ERROR_POSITION_LIMIT);
    CHECK_OK(crseq_set_window(g, window, sizeof window));
    CHECK_STATUS(crseq_tell(g, &position), CRSEQ_ERROR_POSITION_LIMIT);
    crseq_free(g);
}

/* Storage and buffers have their exact size on the heap, so that valgrind sees any overrun. */
static void storage_works_at_any_alignment(uint32_t order, uint32_t rule) {
    enum { SIZE = 20001 };
    size_t size = crseq_storage_size(order);
    uint8_t *expected = malloc(SIZE), *made = malloc(SIZE);
    crseq_generator *g, *copy;
    CHECK(size > 0 && size <= CRSEQ_MAX_STORAGE_SIZE);
    CHECK_OK(crseq_init(order, rule, NULL, &g));
    CHECK_OK(crseq_fill_buffer(g, expected, SIZE));
    crseq_free(g);
    for (size_t offset = 0; offset < 9; offset++) {
        uint8_t *storage = malloc(offset + size);
        CHECK_STATUS(crseq_init_in(storage + offset, size - 1, order, rule, NULL, &g), CRSEQ_ERROR_STORAGE_TOO_SMALL);
        CHECK_OK(crseq_init_in(storage + offset, size, order, rule, NULL, &g));
        CHECK_OK(crseq_fill_buffer(g, made, offset));
        CHECK_OK(crseq_clone(g, &copy));
        crseq_free(g);
        free(storage);
        CHECK_OK(crseq_fill_buffer(copy, made + offset, SIZE - offset));
        CHECK(memcmp(made, expected, SIZE) == 0);
        crseq_free(copy);
    }
    free(expected);
    free(made);
}

int main(void) {
    crseq_generator *g;
    uint64_t position;
    CHECK(strcmp(crseq_version(), CRSEQ_VERSION_STRING) == 0);
    CHECK(crseq_storage_size(1) == 0 && crseq_storage_size(CRSEQ_MAX_ORDER + 1) == 0);
    bad_parameters_leave_the_output_alone();
    joins_and_sizes_are_written_only_on_success();
    handles_tell_how_they_were_made(5, CRSEQ_RULE_PCR3, NULL, "0011", 32);
    handles_tell_how_they_were_made(7, CRSEQ_RULE_PCR4, "101010", "101010", 128);
    handles_tell_how_they_were_made(9, CRSEQ_RULE_BALANCED, NULL, "00001111", 512);
    handles_tell_how_they_were_made(8, CRSEQ_RULE_PLAIN, NULL, "", 256);
    handles_tell_how_they_were_made(63, CRSEQ_RULE_PLAIN, NULL, "", UINT64_C(1) << 63);
    handles_tell_how_they_were_made(13, CRSEQ_RULE_PRBS, NULL, "x^13+x^12+x^2+x+1", 8191);
    handles_tell_how_they_were_made(63, CRSEQ_RULE_PRBS, "1 + X^63 + x^1", "x^63+x+1", INT64_MAX);
    a_period_above_order_63_is_refused();
    a_prbs_refuses_the_window_of_zeros_and_a_locate_at_a_high_order();

    CHECK_OK(crseq_init(31, CRSEQ_RULE_PCR3, NULL, &g));
    CHECK_OK(crseq_seek(g, 12345));
    null_is_reported(g);
    bad_sizes_change_nothing(g);
    CHECK_OK(crseq_tell(g, &position));
    CHECK(position == 12345);
    crseq_free(g);

    storage_works_at_any_alignment(5, CRSEQ_RULE_PCR4);
    storage_works_at_any_alignment(31, CRSEQ_RULE_PCR3);
    storage_works_at_any_alignment(31, CRSEQ_RULE_BALANCED);
    storage_works_at_any_alignment(63, CRSEQ_RULE_BALANCED);
    storage_works_at_any_alignment(13, CRSEQ_RULE_PRBS);
    storage_works_at_any_alignment(58, CRSEQ_RULE_PRBS);
    storage_works_at_any_alignment(62, CRSEQ_RULE_PLAIN);
    storage_works_at_any_alignment(CRSEQ_MAX_ORDER, CRSEQ_RULE_PCR3);
    return 0;
}
