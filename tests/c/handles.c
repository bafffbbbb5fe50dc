/* What a binding relies on: a handle of the wrong kind is refused, and saved state is taken back. */
#include "check.h"
#include <string.h>

static void the_wrong_kind_is_refused_and_left_alone(crseq_generator *generator, crseq_checker *checker) {
    crseq_generator *g = (crseq_generator *)checker, *g_copy = NULL;
    crseq_checker *c = (crseq_checker *)generator, *c_copy = NULL;
    uint8_t bytes[64] = {0};
    uint64_t wide = 0;
    int64_t slip;
    uint32_t number;
    int32_t flag;
    size_t count = 0;
    crseq_report report;
    const crseq_status statuses[] = {
        crseq_next_bit(g), crseq_next_bits(g, 8, &wide), crseq_fill_buffer(g, bytes, 8),
        crseq_fill_as(g, CRSEQ_FORMAT_BYTE, 8, bytes, 8), crseq_fill_parallel(g, 1, bytes, 8),
        crseq_fill_symbols(g, 1, "01", 2, 8, bytes, 8), crseq_compare(g, CRSEQ_FORMAT_BYTE, 8, bytes, 8, &wide),
        crseq_clone(g, &g_copy), crseq_reset(g), crseq_set_inverted(g, 1), crseq_set_kernel(g, "portable"),
        crseq_get_window(g, bytes, 8), crseq_set_window(g, bytes, 8),
        crseq_seek(g, 1), crseq_tell(g, &wide), crseq_locate(g, bytes, 31, &wide),
        crseq_get_order(g, &number), crseq_get_rule(g, &number), crseq_get_period(g, &wide),
        crseq_get_inverted(g, &flag), crseq_get_join(g, (char *)bytes, 64),
        crseq_checker_feed(c, CRSEQ_FORMAT_BYTE, 8, bytes, 8),
        crseq_checker_feed_listing(c, CRSEQ_FORMAT_BYTE, 8, bytes, 8, &wide, 8, &count),
        crseq_checker_clone(c, &c_copy), crseq_checker_reset(c), crseq_checker_clear(c),
        crseq_checker_report(c, &report, sizeof report), crseq_checker_verdict(c, 0, 0.95, &number),
        crseq_checker_position(c, &wide), crseq_checker_last_slip(c, &slip),
        crseq_checker_get_order(c, &number), crseq_checker_get_rule(c, &number),
        crseq_checker_get_period(c, &wide), crseq_checker_get_join(c, (char *)bytes, 64),
    };
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) {
        CHECK_STATUS(statuses[i], CRSEQ_ERROR_WRONG_HANDLE);
    }
    CHECK(g_copy == NULL && c_copy == NULL && wide == 0);
    crseq_free(g);
    crseq_checker_free(c);
    CHECK_OK(crseq_tell(generator, &wide));
    CHECK_OK(crseq_checker_report(checker, &report, sizeof report));
    CHECK(wide == 0 && report.bits_seen == 0);
}

static void saved_state_resumes(uint32_t rule) {
    crseq_generator *g, *resumed;
    crseq_checker *c;
    char join[CRSEQ_MAX_ORDER];
    uint8_t window[2], expected[40], actual[40];
    CHECK_OK(crseq_init(11, rule, NULL, &g));
    CHECK_OK(crseq_fill_buffer(g, expected, sizeof expected));
    CHECK_OK(crseq_get_join(g, join, sizeof join));
    CHECK_OK(crseq_get_window(g, window, sizeof window));
    CHECK_OK(crseq_init(11, rule, join, &resumed));
    CHECK_OK(crseq_checker_init(11, rule, join, &c));
    CHECK_OK(crseq_set_window(resumed, window, sizeof window));
    CHECK_OK(crseq_fill_buffer(g, expected, sizeof expected));
    CHECK_OK(crseq_fill_buffer(resumed, actual, sizeof actual));
    CHECK(memcmp(actual, expected, sizeof actual) == 0);
    crseq_checker_free(c);
    crseq_free(resumed);
    crseq_free(g);
}

static void a_short_report_is_told_the_least_size(const crseq_checker *c) {
    crseq_report report;
    crseq_status status = crseq_checker_report(c, &report, CRSEQ_MIN_REPORT_SIZE - 1);
    CHECK_STATUS(status, CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK(CRSEQ_MIN_REPORT_SIZE == 56 && strstr(crseq_status_message(status), "56 bytes") != NULL);
    CHECK_OK(crseq_checker_report(c, &report, CRSEQ_MIN_REPORT_SIZE));
}

int main(void) {
    static uint8_t storage[CRSEQ_MAX_STORAGE_SIZE];
    crseq_generator *g, *stored;
    crseq_checker *c;
    for (uint32_t rule = 0; rule <= CRSEQ_RULE_PRBS; rule++) saved_state_resumes(rule);
    CHECK_OK(crseq_init(31, CRSEQ_RULE_PCR3, NULL, &g));
    CHECK_OK(crseq_init_in(storage, sizeof storage, 31, CRSEQ_RULE_PRBS, NULL, &stored));
    CHECK_OK(crseq_checker_init(31, CRSEQ_RULE_PCR3, NULL, &c));
    the_wrong_kind_is_refused_and_left_alone(g, c);
    the_wrong_kind_is_refused_and_left_alone(stored, c);
    a_short_report_is_told_the_least_size(c);
    crseq_checker_free(c);
    crseq_free(g);
    return 0;
}
