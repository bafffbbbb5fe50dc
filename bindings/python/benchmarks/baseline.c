/* The C side of speed.py: prints the seconds that COUNT calls on BITS bits take at order 31. */

#define _POSIX_C_SOURCE 199309L

#include <crseq.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void require(crseq_status status) {
    if (status != CRSEQ_OK) {
        fprintf(stderr, "%s\n", crseq_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static uint8_t *allocate(size_t size) {
    uint8_t *buffer = malloc(size);
    require(buffer ? CRSEQ_OK : CRSEQ_ERROR_OUT_OF_MEMORY);
    return buffer;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 5) {
        fputs("usage: baseline fill|allocate|feed|complexity FORMAT BITS COUNT\n", stderr);
        return EXIT_FAILURE;
    }
    uint32_t format = (uint32_t)strtoul(argv[2], NULL, 10);
    size_t bits = strtoul(argv[3], NULL, 10), count = strtoul(argv[4], NULL, 10), size;
    int feeds = strcmp(argv[1], "feed") == 0, allocates = strcmp(argv[1], "allocate") == 0;
    int fills = allocates || strcmp(argv[1], "fill") == 0;
    crseq_generator *generator;
    crseq_checker *checker;
    uint64_t complexity;
    require(crseq_format_size(format, bits, &size));
    require(crseq_init(31, CRSEQ_RULE_PCR3, NULL, &generator));
    require(crseq_checker_init(31, CRSEQ_RULE_PCR3, NULL, &checker));
    size_t pieces = feeds ? count : 1;
    uint8_t *buffer = allocate(size * pieces);
    require(crseq_fill_as(generator, format, bits * pieces, buffer, size * pieces));
    require(crseq_reset(generator));

    double start = now();
    for (size_t i = 0; i < count; i++) {
        if (allocates) {
            free(buffer);
            buffer = allocate(size);
        }
        require(fills   ? crseq_fill_as(generator, format, bits, buffer, size)
                : feeds ? crseq_checker_feed(checker, format, bits, buffer + i * size, size)
                        : crseq_linear_complexity(buffer, bits, &complexity));
    }
    printf("%.9f\n", now() - start);

    free(buffer);
    crseq_checker_free(checker);
    crseq_free(generator);
    return EXIT_SUCCESS;
}
