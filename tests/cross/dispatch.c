/* Usage: dispatch KERNEL. That kernel must be the one chosen, and must agree with the portable one. */
#include "check.h"
#include <string.h>

enum { SIZE = 1 << 16 };

static void fill(uint32_t order, uint32_t rule, const char *kernel, uint8_t *buffer)
{
    crseq_generator *g;
    CHECK_OK(crseq_init(order, rule, NULL, &g));
    CHECK_OK(crseq_set_kernel(g, kernel));
    CHECK_OK(crseq_fill_buffer(g, buffer, SIZE));
    crseq_free(g);
}

static void compare(uint32_t order, uint32_t rule, const char *kernel)
{
    static uint8_t expected[SIZE], actual[SIZE];
    fill(order, rule, "portable", expected);
    fill(order, rule, kernel, actual);
    CHECK(memcmp(expected, actual, SIZE) == 0);
}

int main(int argc, char **argv)
{
    static const char *const kernels[] = {"avx512", "avx2", "neon", "portable"};
    static const uint32_t prbs_orders[] = {7, 9, 11, 13, 15, 20, 23, 29, 31, 58};
    crseq_generator *g;

    CHECK(argc == 2);
    CHECK(strcmp(crseq_kernel_name(NULL), argv[1]) == 0);

    /* The kernels above the chosen one are refused, rather than run into an illegal instruction. */
    CHECK_OK(crseq_init(31, CRSEQ_RULE_PCR3, NULL, &g));
    for (size_t i = 0; strcmp(kernels[i], argv[1]) != 0; i++) {
        CHECK_STATUS(crseq_set_kernel(g, kernels[i]), CRSEQ_ERROR_KERNEL_UNAVAILABLE);
    }
    crseq_free(g);

    for (uint32_t order = 3; order <= 65; order++) {
        compare(order, order % 2 ? CRSEQ_RULE_PCR3 : CRSEQ_RULE_PLAIN, argv[1]);
    }
    for (uint32_t order = 9; order <= 63; order += 2) compare(order, CRSEQ_RULE_BALANCED, argv[1]);
    for (size_t i = 0; i < sizeof prbs_orders / sizeof *prbs_orders; i++) {
        compare(prbs_orders[i], CRSEQ_RULE_PRBS, argv[1]);
    }
    compare(1023, CRSEQ_RULE_PCR3, argv[1]);
    printf("kernel %s is chosen, and agrees\n", argv[1]);
    return 0;
}
