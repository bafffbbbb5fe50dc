/* A bit error test with no heap and no C library: send the pattern through a link, and judge it. */
#include "board.h"
#include <crseq.h>

enum { ORDER = 31, FRAMES = 1000, FRAMES_PER_ERROR = 100 };
static const double MAX_ERROR_RATE = 1e-4, CONFIDENCE = 0.95;

static uint8_t generator_storage[CRSEQ_FIRMWARE_STORAGE_SIZE];
static uint8_t checker_storage[CRSEQ_FIRMWARE_CHECKER_STORAGE_SIZE];

/* Put a UART or an SPI loop here. This link damages one bit now and then. */
static void send_and_receive(uint8_t *frame, int number)
{
    if (number % FRAMES_PER_ERROR == FRAMES_PER_ERROR / 2) frame[7] ^= 0x10;
}

static crseq_status test_link(crseq_report *report, uint32_t *failures)
{
    crseq_generator *generator;
    crseq_checker *checker;
    uint8_t frame[64];

    crseq_status status = crseq_init_in(generator_storage, sizeof generator_storage, ORDER,
                                        CRSEQ_RULE_BALANCED, NULL, &generator);
    if (status != CRSEQ_OK) return status;
    status = crseq_checker_init_in(checker_storage, sizeof checker_storage, ORDER,
                                   CRSEQ_RULE_BALANCED, NULL, &checker);
    if (status != CRSEQ_OK) return status;

    for (int number = 0; number < FRAMES; number++) {
        status = crseq_fill_buffer(generator, frame, sizeof frame);
        if (status != CRSEQ_OK) return status;
        send_and_receive(frame, number);
        status = crseq_checker_feed(checker, CRSEQ_FORMAT_PACKED_MSB, 8 * sizeof frame, frame,
                                    sizeof frame);
        if (status != CRSEQ_OK) return status;
    }
    status = crseq_checker_verdict(checker, MAX_ERROR_RATE, CONFIDENCE, failures);
    if (status != CRSEQ_OK) return status;
    return crseq_checker_report(checker, report, sizeof *report);
}

int main(void)
{
    crseq_report report;
    uint32_t failures;
    crseq_status status = test_link(&report, &failures);
    if (status != CRSEQ_OK) {
        board_print(crseq_status_message(status));
        board_print("\n");
        return 1;
    }
    board_print_number((uint32_t)report.bit_errors);
    board_print(" planted errors found in ");
    board_print_number((uint32_t)report.bits_checked);
    board_print(" bits: ");
    board_print(crseq_failure_message(failures));
    board_print("\n");
    return failures == 0 ? 0 : 1;
}
