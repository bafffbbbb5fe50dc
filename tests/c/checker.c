/* What the header promises of a checker: its storage, its report, its verdict and its refusals. */
#include "check.h"
#include <math.h>
#include <stddef.h>
#include <string.h>

static uint8_t line[4000];

static void null_is_reported(crseq_checker *c) {
    crseq_report report;
    uint64_t position;
    int64_t slip;
    uint32_t failures;
    size_t count = 0;
    const crseq_status statuses[] = {
        crseq_checker_init(5, CRSEQ_RULE_PCR3, NULL, NULL),
        crseq_checker_init_in(NULL, CRSEQ_MAX_CHECKER_STORAGE_SIZE, 5, CRSEQ_RULE_PCR3, NULL, &c),
        crseq_checker_clone(NULL, &c), crseq_checker_clone(c, NULL), crseq_checker_reset(NULL),
        crseq_checker_feed(NULL, CRSEQ_FORMAT_BYTE, 1, line, 1),
        crseq_checker_feed(c, CRSEQ_FORMAT_BYTE, 1, NULL, 1),
        crseq_checker_feed_listing(NULL, CRSEQ_FORMAT_BYTE, 1, line, 1, &position, 8, &count),
        crseq_checker_feed_listing(c, CRSEQ_FORMAT_BYTE, 1, NULL, 1, &position, 8, &count),
        crseq_checker_feed_listing(c, CRSEQ_FORMAT_BYTE, 1, line, 1, NULL, 8, &count),
        crseq_checker_feed_listing(c, CRSEQ_FORMAT_BYTE, 1, line, 1, &position, 8, NULL),
        crseq_checker_report(NULL, &report, sizeof report), crseq_checker_report(c, NULL, sizeof report),
        crseq_checker_position(NULL, &position), crseq_checker_position(c, NULL),
        crseq_checker_last_slip(NULL, &slip), crseq_checker_last_slip(c, NULL),
        crseq_checker_verdict(NULL, 0, 0.95, &failures), crseq_checker_verdict(c, 0, 0.95, NULL),
        crseq_error_rate_bound(0, 1, 0.95, NULL),
    };
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) {
        CHECK_STATUS(statuses[i], CRSEQ_ERROR_NULL_POINTER);
    }
    CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_BYTE, 0, NULL, 0));
    crseq_checker_free(NULL);
}

/* A program built with an earlier header passes a shorter report, and a later one a longer. */
static void the_report_fits_its_size(const crseq_checker *c) {
    struct {
        crseq_report report;
        uint64_t later_field;
    } longer;
    memset(&longer, 0xff, sizeof longer);
    CHECK_STATUS(crseq_checker_report(c, &longer.report, 55), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK(longer.report.locked == UINT64_MAX);
    CHECK(offsetof(crseq_report, bits_dropped) == 56);
    CHECK_OK(crseq_checker_report(c, &longer.report, 56));
    CHECK(longer.report.slips == 1 && longer.report.bits_dropped == UINT64_MAX);
    CHECK_OK(crseq_checker_report(c, &longer.report, sizeof longer.report));
    CHECK(longer.later_field == UINT64_MAX);
    CHECK_OK(crseq_checker_report(c, &longer.report, sizeof longer));
    CHECK(longer.report.locked == 1 && longer.later_field == 0);
}

static crseq_status feed_listing(crseq_checker *c, size_t start, size_t end, uint64_t *errors,
                                 size_t size, size_t *count) {
    return crseq_checker_feed_listing(c, CRSEQ_FORMAT_BYTE, end - start, line + start, end - start,
                                      errors, size, count);
}

/* The line has errors at 0, 700 and 720. Its bits 2000 to 2022 get dropped. */
static void errors_are_listed(crseq_checker *c) {
    uint64_t *errors = malloc(64 * sizeof *errors);
    size_t count = 0, size = 64 * sizeof *errors;
    crseq_report report;

    CHECK_OK(feed_listing(c, 0, 2000, errors, size, &count));
    CHECK_OK(feed_listing(c, 2023, 2123, errors, size, &count));
    CHECK_OK(crseq_checker_report(c, &report, sizeof report));
    CHECK(count > 3 && count == report.bit_errors && report.bits_settled == errors[3]);
    CHECK_OK(feed_listing(c, 2123, 4000, errors, size, &count));
    CHECK(count == 3 && errors[0] == 0 && errors[1] == 700 && errors[2] == 720);

    CHECK_STATUS(feed_listing(c, 0, 8, errors, 23, &count), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_STATUS(crseq_checker_feed_listing(c, CRSEQ_FORMAT_PACKED_MSB, 8, errors + 9, 1, errors, size, &count),
                 CRSEQ_ERROR_BUFFERS_OVERLAP);
    /* The part of a buffer that holds no bits counts too. */
    CHECK_STATUS(crseq_checker_feed_listing(c, CRSEQ_FORMAT_PACKED_MSB, 8, errors, 80, errors + 9, 80, &count),
                 CRSEQ_ERROR_BUFFERS_OVERLAP);
    CHECK_OK(crseq_checker_report(c, &report, sizeof report));
    CHECK(count == 3 && report.bits_seen == 3977);

    /* A full list keeps the first errors. */
    CHECK_OK(crseq_checker_reset(c));
    count = 0;
    errors[2] = 99;
    CHECK_OK(feed_listing(c, 0, 2000, errors, 23, &count));
    CHECK(count == 2 && errors[1] == 700 && errors[2] == 99);
    count = 0;
    CHECK_OK(feed_listing(c, 2023, 2123, NULL, 0, &count));
    CHECK(count == 0);
    free(errors);
}

/* Each letter of `script` sends something: Pattern, an Error, a Slip or Noise. */
static uint32_t failures_of(const char *script, double max_error_rate, double confidence) {
    crseq_generator *g;
    crseq_checker *c;
    uint8_t bytes[1250];
    uint32_t noise = 1, failures = UINT32_MAX;
    CHECK_OK(crseq_init(31, CRSEQ_RULE_BALANCED, NULL, &g));
    CHECK_OK(crseq_checker_init(31, CRSEQ_RULE_BALANCED, NULL, &c));
    for (; *script; script++) {
        if (*script == 'S') CHECK(crseq_next_bit(g) >= 0);
        CHECK_OK(crseq_fill_buffer(g, bytes, sizeof bytes));
        if (*script == 'E') bytes[600] ^= 1;
        for (size_t i = 0; *script == 'N' && i < sizeof bytes; i++) {
            noise = 1664525 * noise + 1013904223;
            bytes[i] = (uint8_t)(noise >> 24);
        }
        CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_PACKED_MSB, 8 * sizeof bytes, bytes, sizeof bytes));
    }
    CHECK_OK(crseq_checker_verdict(c, max_error_rate, confidence, &failures));
    crseq_checker_free(c);
    crseq_free(g);
    return failures;
}

static void each_fault_has_its_flag_and_message(void) {
    static const struct {
        const char *script;
        double limit, confidence;
        uint32_t failures;
        const char *message;
    } cases[] = {
        {"P", 0, 0.95, 0, "pass"},
        {"P", 3e-4, 0.95, 0, "pass"},
        {"P", 2.9e-4, 0.9, 0, "pass"},
        {"E", 4.8e-4, 0.95, 0, "pass"},
        {"", 0, 0.95, CRSEQ_FAIL_NOT_FOUND, "the pattern was not found"},
        {"N", 1, 0.95, CRSEQ_FAIL_NOT_FOUND, "the pattern was not found"},
        {"PN", 1, 0.95, CRSEQ_FAIL_LOCK_LOST, "the lock was lost"},
        {"PS", 0, 0.95, CRSEQ_FAIL_SLIPPED, "the stream slipped"},
        {"NP", 1, 0.95, CRSEQ_FAIL_UNCHECKED, "more than 256 bits before the pattern"},
        {"E", 0, 0.95, CRSEQ_FAIL_ERRORS, "more bits are wrong"},
        {"P", 2.9e-4, 0.95, CRSEQ_FAIL_TOO_SHORT, "too few bits"},
        {"ES", 0, 0.95, CRSEQ_FAIL_SLIPPED | CRSEQ_FAIL_ERRORS, "the stream slipped"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        uint32_t failures = failures_of(cases[i].script, cases[i].limit, cases[i].confidence);
        CHECK(failures == cases[i].failures);
        CHECK(strncmp(crseq_failure_message(failures), cases[i].message, strlen(cases[i].message)) == 0);
    }
    CHECK(strstr(crseq_failure_message(UINT32_C(1) << 31), "unknown failure") != NULL);
}

static void bad_limits_leave_the_outputs_alone(const crseq_checker *c) {
    const double rates[] = {NAN, -1e-9, 1.1, INFINITY}, confidences[] = {NAN, 0, 1, 95};
    uint32_t failures = 99;
    double bound = 99;
    for (size_t i = 0; i < sizeof rates / sizeof *rates; i++) {
        CHECK_STATUS(crseq_checker_verdict(c, rates[i], 0.95, &failures), CRSEQ_ERROR_ERROR_RATE_OUT_OF_RANGE);
        CHECK_STATUS(crseq_checker_verdict(c, 0, confidences[i], &failures), CRSEQ_ERROR_CONFIDENCE_OUT_OF_RANGE);
        CHECK_STATUS(crseq_error_rate_bound(0, 1, confidences[i], &bound), CRSEQ_ERROR_CONFIDENCE_OUT_OF_RANGE);
    }
    CHECK_STATUS(crseq_checker_verdict(NULL, 0, 0.95, &failures), CRSEQ_ERROR_NULL_POINTER);
    CHECK_STATUS(crseq_error_rate_bound(0, 0, 0.95, &bound), CRSEQ_ERROR_COUNT_OUT_OF_RANGE);
    CHECK_STATUS(crseq_error_rate_bound(3, 2, 0.95, &bound), CRSEQ_ERROR_COUNT_OUT_OF_RANGE);
    CHECK(failures == 99 && bound == 99);
}

static void the_bound_is_the_poisson_limit(void) {
    double bound;
    CHECK_OK(crseq_error_rate_bound(0, UINT64_C(1000000000000), 0.95, &bound));
    CHECK(2.995732e-12 < bound && bound < 2.995733e-12);
    CHECK_OK(crseq_error_rate_bound(10, 1000, 0.99, &bound));
    CHECK(0.02014468 < bound && bound < 0.02014469);
    CHECK_OK(crseq_error_rate_bound(1, 2, 0.95, &bound));
    CHECK(bound == 1);
}

/* The dead line is longer than the history of any build. */
static void a_dead_line_is_idle_only_if_no_pattern_came_before_it(void) {
    static const uint8_t dead[3750] = {0};
    uint8_t bytes[125];
    for (size_t early = 0; early <= 144; early += 144) {
        crseq_generator *g;
        crseq_checker *c;
        crseq_report report;
        uint32_t failures;
        CHECK_OK(crseq_init(31, CRSEQ_RULE_PCR3, NULL, &g));
        CHECK_OK(crseq_checker_init(31, CRSEQ_RULE_PCR3, NULL, &c));
        CHECK_OK(crseq_fill_buffer(g, bytes, sizeof bytes));
        CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_PACKED_MSB, early, bytes, sizeof bytes));
        CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_PACKED_MSB, 8 * sizeof dead, dead, sizeof dead));
        CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_PACKED_MSB, 8 * sizeof bytes, bytes, sizeof bytes));
        CHECK_OK(crseq_checker_report(c, &report, sizeof report));
        CHECK_OK(crseq_checker_verdict(c, 0, 0.95, &failures));
        CHECK(failures == (early ? CRSEQ_FAIL_LOCK_LOST : 0));
        CHECK(early || report.bits_checked + report.idle_bits == report.bits_seen);
        crseq_checker_free(c);
        crseq_free(g);
    }
}

int main(void) {
    size_t size = crseq_checker_storage_size(23);
    uint8_t *storage = malloc(1 + size);
    crseq_generator *g;
    crseq_checker *c, *copy;
    crseq_report report;
    uint64_t position;
    int64_t slip;

    CHECK_OK(crseq_init(23, CRSEQ_RULE_PCR3, NULL, &g));
    CHECK_OK(crseq_set_inverted(g, -1));
    CHECK_OK(crseq_fill_as(g, CRSEQ_FORMAT_BYTE, sizeof line, line, sizeof line));
    crseq_free(g);

    CHECK(crseq_checker_storage_size(0) == 0 && size <= CRSEQ_MAX_CHECKER_STORAGE_SIZE);
    CHECK_STATUS(crseq_checker_init_in(storage, size - 1, 23, CRSEQ_RULE_PCR3, NULL, &c), CRSEQ_ERROR_STORAGE_TOO_SMALL);
    CHECK_OK(crseq_checker_init_in(storage + 1, size, 23, CRSEQ_RULE_PCR3, NULL, &c));
    null_is_reported(c);
    CHECK_STATUS(crseq_checker_position(c, &position), CRSEQ_ERROR_NOT_LOCKED);
    CHECK_STATUS(crseq_checker_last_slip(c, &slip), CRSEQ_ERROR_NO_SLIP);
    CHECK_STATUS(crseq_checker_feed(c, CRSEQ_FORMAT_ASCII, 9, line, 9), CRSEQ_ERROR_INVALID_SYMBOL);
    CHECK_STATUS(crseq_checker_feed(c, CRSEQ_FORMAT_BYTE, 9, line, 8), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_STATUS(crseq_checker_feed(c, 8, 9, line, 9), CRSEQ_ERROR_UNKNOWN_FORMAT);

    line[0] ^= 1;
    line[700] ^= 1;
    line[720] ^= 1;
    CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_BYTE, 2000, line, 2000));
    CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_BYTE, 1977, line + 2023, 1977));
    the_report_fits_its_size(c);
    CHECK_OK(crseq_checker_clone(c, &copy));
    CHECK_OK(crseq_checker_reset(c));
    CHECK_OK(crseq_checker_report(c, &report, sizeof report));
    CHECK(report.locked == 0 && report.bits_seen == 0);
    errors_are_listed(c);
    crseq_checker_free(c);
    free(storage);

    CHECK_OK(crseq_checker_report(copy, &report, sizeof report));
    CHECK(report.locked == 1 && report.inverted == 1 && report.bits_seen == 3977);
    CHECK(report.bits_checked == 3977 && report.bits_settled == 3977);
    CHECK(report.bit_errors == 3 && report.slips == 1 && report.lock_losses == 0);
    CHECK(report.bits_dropped == 23 && report.bits_inserted == 0 && report.unsized_slips == 0);
    CHECK(report.bursts == 1 && report.longest_burst == 21);
    CHECK_OK(crseq_checker_position(copy, &position));
    CHECK_OK(crseq_checker_last_slip(copy, &slip));
    CHECK(position == 3999 && slip == 23);
    bad_limits_leave_the_outputs_alone(copy);
    crseq_checker_free(copy);

    each_fault_has_its_flag_and_message();
    a_dead_line_is_idle_only_if_no_pattern_came_before_it();
    the_bound_is_the_poisson_limit();
    return 0;
}
