/* Puts crseq behind a legacy PRBS15 interface. Neither its callers nor the far end need change: the
 * bits are those of the shift register that it replaces. docs/prbs.md has the other conventions. */
#include "must.h"

static uint8_t storage[CRSEQ_MAX_STORAGE_SIZE];
static crseq_generator *pattern;

/* The seed is the register, which holds the last 15 bits sent, the newest lowest. A window is the
 * next 15, so the seed's own bits are skipped. A seed of zero, which would hang a register, is refused. */
static void prbs_init(uint16_t seed) {
    const uint8_t window[2] = {(uint8_t)(seed >> 7), (uint8_t)(seed << 1)};
    uint64_t skipped;
    must(crseq_init_in(storage, sizeof storage, 15, CRSEQ_RULE_PRBS, "x^15+x^14+1", &pattern));
    must(crseq_set_window(pattern, window, sizeof window));
    must(crseq_next_bits(pattern, 15, &skipped));
}

static int prbs_next_bit(void) {
    return crseq_next_bit(pattern);
}

/* The old checker at the far end. It predicts each bit from those that it has received, so it locks
 * within 15 bits, and at once if its register starts as the sender's did. */
static unsigned count_errors(unsigned shift_register, unsigned bits_to_lock) {
    unsigned errors = 0;
    for (unsigned i = 0; i < 100000; i++) {
        const unsigned bit = (unsigned)prbs_next_bit();
        const unsigned predicted = (shift_register >> 14 ^ shift_register >> 13) & 1;
        shift_register = (shift_register << 1 | bit) & 0x7fff;
        /* A dead line obeys the prediction too. */
        errors += i >= bits_to_lock && (bit != predicted || shift_register == 0);
    }
    return errors;
}

int main(void) {
    prbs_init(0x1234);
    const unsigned from_the_seed = count_errors(0x1234, 0), in_mid_stream = count_errors(0, 15);
    printf("an LFSR checker finds %u errors from the seed, and %u after it locks in mid-stream\n",
           from_the_seed, in_mid_stream);
    return from_the_seed + in_mid_stream == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
