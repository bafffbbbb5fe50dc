/* Several threads make the const calls on one handle at once. Each trial starts from a window whose
 * position the handle has yet to work out. */
#include "check.h"
#include <pthread.h>
#include <string.h>

enum { THREADS = 4, TRIALS = 12, REPEATS = 3, SIZE = 1000, SLIP = 8 };

/* What the threads share, and what they must find. */
typedef struct {
    const crseq_generator *generator;
    const crseq_checker *checker;
    uint32_t order;
    uint64_t position, last_position;
    uint8_t bits[SIZE];
} scene;

static void ask_the_generator(const scene *s) {
    uint8_t window[CRSEQ_MAX_WINDOW_SIZE], bits[SIZE];
    uint64_t position;
    crseq_generator *copy;
    CHECK_OK(crseq_tell(s->generator, &position));
    CHECK(position == s->position);
    CHECK_OK(crseq_locate(s->generator, s->bits, 8 * SIZE, &position));
    CHECK(position == s->position);
    CHECK_OK(crseq_get_window(s->generator, window, sizeof window));
    CHECK(memcmp(window, s->bits, s->order / 8) == 0);
    CHECK_OK(crseq_clone(s->generator, &copy));
    CHECK_OK(crseq_tell(copy, &position));
    CHECK_OK(crseq_fill_buffer(copy, bits, SIZE));
    CHECK(position == s->position && memcmp(bits, s->bits, SIZE) == 0);
    crseq_free(copy);
}

static void ask_the_checker(const scene *s) {
    crseq_checker *copy;
    crseq_report report;
    uint64_t position;
    int64_t slip;
    uint32_t failures;
    CHECK_OK(crseq_checker_verdict(s->checker, 0.5, 0.95, &failures));
    CHECK(failures == CRSEQ_FAIL_SLIPPED);
    CHECK_OK(crseq_checker_position(s->checker, &position));
    CHECK_OK(crseq_checker_last_slip(s->checker, &slip));
    CHECK_OK(crseq_checker_report(s->checker, &report, sizeof report));
    CHECK(position == s->last_position && slip == SLIP && report.slips == 1);
    CHECK_OK(crseq_checker_clone(s->checker, &copy));
    CHECK_OK(crseq_checker_position(copy, &position));
    CHECK(position == s->last_position);
    crseq_checker_free(copy);
}

static void *ask(void *s) {
    for (int i = 0; i < REPEATS; i++) {
        ask_the_generator(s);
        ask_the_checker(s);
    }
    return NULL;
}

static void share(uint32_t order, uint32_t rule) {
    uint64_t period;
    crseq_generator *g;
    crseq_checker *c;
    CHECK_OK(crseq_init(order, rule, NULL, &g));
    CHECK_OK(crseq_checker_init(order, rule, NULL, &c));
    CHECK_OK(crseq_get_period(g, &period));
    for (uint64_t trial = 1; trial <= TRIALS; trial++) {
        const uint64_t position = trial * UINT64_C(0x9e3779b97f4a7c15) % period;
        scene s = {g, c, order, position, (position + 8 * SIZE - 1) % period, {0}};
        pthread_t threads[THREADS];
        CHECK_OK(crseq_seek(g, position));
        CHECK_OK(crseq_fill_buffer(g, s.bits, SIZE));
        CHECK_OK(crseq_set_window(g, s.bits, SIZE));
        CHECK_OK(crseq_checker_reset(c));
        CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_PACKED_MSB, 4 * SIZE - SLIP, s.bits, SIZE));
        CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_PACKED_MSB, 4 * SIZE, s.bits + SIZE / 2, SIZE / 2));
        for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, ask, &s) == 0);
        for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    }
    crseq_checker_free(c);
    crseq_free(g);
}

int main(void) {
    share(31, CRSEQ_RULE_PCR3);
    share(31, CRSEQ_RULE_BALANCED);
    share(63, CRSEQ_RULE_BALANCED);
    share(40, CRSEQ_RULE_PLAIN);
    share(31, CRSEQ_RULE_PRBS);
    return 0;
}
