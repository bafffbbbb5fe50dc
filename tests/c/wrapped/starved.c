/* The library with no memory and no threads to be had. The linker sends its requests here. */
#define _GNU_SOURCE
#include "../check.h"
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <string.h>

static int starving, allocations, thread_requests, threads_left, cores;
static pthread_mutex_t thread_lock = PTHREAD_MUTEX_INITIALIZER;

static int refused(void) {
    allocations++;
    return starving;
}

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
int __real_posix_memalign(void **out, size_t alignment, size_t size);
int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

void *__wrap_malloc(size_t size) { return refused() ? NULL : __real_malloc(size); }
void *__wrap_calloc(size_t count, size_t size) { return refused() ? NULL : __real_calloc(count, size); }
void *__wrap_realloc(void *old, size_t size) { return refused() ? NULL : __real_realloc(old, size); }

int __wrap_posix_memalign(void **out, size_t alignment, size_t size) {
    return refused() ? ENOMEM : __real_posix_memalign(out, alignment, size);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *argument) {
    pthread_mutex_lock(&thread_lock);
    int allowed = threads_left-- > 0;
    thread_requests++;
    pthread_mutex_unlock(&thread_lock);
    return allowed ? __real_pthread_create(thread, attributes, start, argument) : EAGAIN;
}

int __wrap_sched_getaffinity(pid_t process, size_t size, cpu_set_t *set) {
    CHECK(process == 0);
    CPU_ZERO_S(size, set);
    for (int core = 0; core < cores; core++) CPU_SET_S(2 * core, size, set);
    return 0;
}

static uint8_t expected[16 << 20], buffer[sizeof expected];

/* Returns the number of threads that the fill asked for. */
static int fill_with(crseq_generator *g, uint32_t threads, int available, size_t size) {
    threads_left = available;
    thread_requests = 0;
    memset(buffer, 0, size);
    CHECK_OK(crseq_reset(g));
    CHECK_OK(crseq_fill_parallel(g, threads, buffer, size));
    CHECK(memcmp(buffer, expected, size) == 0);
    return thread_requests;
}

/* Only making a handle on the heap allocates, under any rule. */
static void use_without_a_heap(uint32_t order, uint32_t rule) {
    static uint8_t storage[2][CRSEQ_MAX_STORAGE_SIZE];
    crseq_generator *g;
    crseq_checker *c;
    uint64_t position;
    CHECK_OK(crseq_init_in(storage[0], sizeof storage[0], order, rule, NULL, &g));
    CHECK_OK(crseq_checker_init_in(storage[1], sizeof storage[1], order, rule, NULL, &c));
    CHECK_OK(crseq_fill_as(g, CRSEQ_FORMAT_NRZ_F32, 99999, buffer, sizeof buffer));
    CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_NRZ_F32, 99999, buffer, sizeof buffer));
    CHECK_OK(crseq_fill_buffer(g, buffer, 9999));
    CHECK_OK(crseq_checker_feed(c, CRSEQ_FORMAT_PACKED_MSB, 9999, buffer + 1, 9998));
    if (order > 63) return;
    CHECK_OK(crseq_checker_position(c, &position));
    CHECK_OK(crseq_seek(g, position));
    CHECK_OK(crseq_locate(g, buffer, 999, &position));
}

int main(void) {
    crseq_generator *g, *no_generator = NULL;
    crseq_checker *c, *no_checker = NULL;
    CHECK_OK(crseq_init(31, CRSEQ_RULE_PCR3, NULL, &g));
    CHECK_OK(crseq_checker_init(31, CRSEQ_RULE_PCR3, NULL, &c));
    CHECK(allocations == 2);

    starving = 1;
    CHECK_STATUS(crseq_init(31, CRSEQ_RULE_PCR3, NULL, &no_generator), CRSEQ_ERROR_OUT_OF_MEMORY);
    CHECK_STATUS(crseq_clone(g, &no_generator), CRSEQ_ERROR_OUT_OF_MEMORY);
    CHECK_STATUS(crseq_checker_init(31, CRSEQ_RULE_PCR3, NULL, &no_checker), CRSEQ_ERROR_OUT_OF_MEMORY);
    CHECK_STATUS(crseq_checker_clone(c, &no_checker), CRSEQ_ERROR_OUT_OF_MEMORY);
    CHECK(no_generator == NULL && no_checker == NULL);

    allocations = 0;
    CHECK_OK(crseq_fill_buffer(g, expected, sizeof expected));
    use_without_a_heap(31, CRSEQ_RULE_PCR3);
    use_without_a_heap(1023, CRSEQ_RULE_PCR3);
    use_without_a_heap(65, CRSEQ_RULE_PCR4);
    use_without_a_heap(43, CRSEQ_RULE_BALANCED);
    use_without_a_heap(31, CRSEQ_RULE_PRBS);
    CHECK(thread_requests == 0);

    CHECK(fill_with(g, 4, 9, sizeof buffer) == 3);
    CHECK(fill_with(g, 4, 1, sizeof buffer) == 3);
    CHECK(fill_with(g, 4, 0, sizeof buffer) == 1);
    for (cores = 1; cores <= 3; cores++) CHECK(fill_with(g, 0, 9, sizeof buffer) == cores - 1);
    CHECK(fill_with(g, 1, 9, sizeof buffer) == 0);
    CHECK(fill_with(g, 4, 9, 1 << 20) == 0);
    CHECK(allocations == 0);

    crseq_checker_free(c);
    crseq_free(g);
    return 0;
}
