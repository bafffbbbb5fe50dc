// The cores against the C library, under Verilator. Usage: cores short|long|every-width
//
// It tests each pair of order and width that the model has. CRSEQ_TEST_SEED gives other inputs.

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>
#include <vector>

#include "Vcores_under_test.h"
#include "crseq.h"

namespace {

// Bit 0 is the first, as on the ports.
using Word = std::array<uint32_t, 8>;
enum class Line { clean, one_percent, inverted, zeros, ones, noise };

Vcores_under_test *core;
crseq_generator *source;
std::mt19937_64 random_bits;
uint64_t order, width, period;

#define REQUIRE(condition) require(condition, #condition, __LINE__)

void require(bool holds, const char *condition, int line) {
    if (holds) return;
    std::fprintf(stderr, "order %" PRIu64 ", width %" PRIu64 ", line %d: %s\n", order, width, line,
                 condition);
    std::exit(1);
}

uint64_t below(uint64_t limit) { return random_bits() % limit; }

void seek(uint64_t position) { REQUIRE(crseq_seek(source, position % period) == CRSEQ_OK); }

Word next_bits(uint64_t count) {
    Word word{};
    REQUIRE(crseq_fill_as(source, CRSEQ_FORMAT_PACKED_LSB, count, &word, sizeof word) == CRSEQ_OK);
    return word;
}

void tick(bool enable) {
    core->enable = enable;
    for (bool clk : {true, false}) {
        core->clk = clk;
        core->eval();
    }
}

// A clock with one control input high.
void pulse(uint8_t &input, bool enable = false) {
    input = 1;
    tick(enable);
    input = 0;
}

void put(const Word &word) { std::copy(word.begin(), word.end(), core->received.data()); }

void load_count(uint64_t count) {
    put({uint32_t(count), uint32_t(count >> 32)});
    pulse(core->load_count);
}

// The generator.

uint64_t position;

void restart() {
    pulse(core->rst, below(2));
    seek(position = 0);
}

void compare_up_to(uint64_t stop, bool has_pauses = true) {
    for (; position < stop; position += width) {
        while (has_pauses && below(4) == 0) tick(false);
        REQUIRE(std::memcmp(core->sent.data(), next_bits(width).data(), sizeof(Word)) == 0);
        tick(true);
    }
}

// Moves the counter over a part of the period that has no lone edge, lets it flush the pipeline,
// and takes the register from the library.
void jump_to(uint64_t place, uint64_t beat) {
    const uint64_t held = std::max(beat, order - 5);
    load_count(place);
    for (uint64_t bits = 0; bits < 3 * beat; bits += width) tick(true);
    seek(place + beat - held);
    put(next_bits(held));
    pulse(core->load_bits);
    tick(false);
    seek(position = place);
}

// A wrong constant moves an edge to where the library has none. A place that differs from an edge
// in one bit finds a comparison that misses the bit, and the hubs of other rounds.
void test_every_pulse() {
    const uint64_t beat = std::max<uint64_t>(width, 16), near = 8 * beat;
    restart();
    std::vector<uint64_t> places{period};
    for (int edge = 0; edge < 14; edge++) {
        places.push_back(core->edges[edge]);
        for (uint64_t bit = beat; bit < period; bit *= 2) places.push_back(core->edges[edge] ^ bit);
    }
    for (int i = 0; i < 50; i++) places.push_back(below(period));
    std::sort(places.begin(), places.end());
    for (uint64_t place : places) {
        place -= place % beat;
        if (place > position + near) jump_to(place - near, beat);
        compare_up_to(place + near);
    }
}

void test_a_whole_period(bool has_pauses) {
    restart();
    compare_up_to(period + 4096, has_pauses);
}

void test_the_library_checks_the_generator() {
    crseq_checker *checker;
    REQUIRE(crseq_checker_init(core->order, CRSEQ_RULE_BALANCED, nullptr, &checker) == CRSEQ_OK);
    restart();
    for (uint64_t bits = 0; bits < 4096; bits += width, tick(true))
        REQUIRE(crseq_checker_feed(checker, CRSEQ_FORMAT_PACKED_LSB, width, core->sent.data(),
                                   sizeof(Word)) == CRSEQ_OK);
    crseq_report report;
    REQUIRE(crseq_checker_report(checker, &report, sizeof report) == CRSEQ_OK);
    REQUIRE(report.bits_checked == 4096 && report.bit_errors == 0 && !report.inverted);
    crseq_checker_free(checker);
}

// The checker.

uint64_t words_sent, errors_sent;
bool was_locked;

// The short wait that the manual promises, in bits.
uint64_t wait() { return std::max<uint64_t>(4096, 100 * width); }

bool is_flipped(Line line, bool bit) {
    if (line == Line::one_percent) return below(100) == 0;
    if (line == Line::noise) return below(2) == 0;
    return line == Line::inverted || line == (bit ? Line::zeros : Line::ones);
}

// Sends whole words, with pauses between them that carry other bits.
void send(Line line, uint64_t count) {
    was_locked = false;
    for (uint64_t bits = 0; bits < count; bits += width, words_sent++) {
        Word word = next_bits(width);
        for (uint64_t i = 0; line != Line::clean && i < width; i++) {
            const bool flips = is_flipped(line, word[i / 32] >> i % 32 & 1);
            word[i / 32] ^= uint32_t(flips) << i % 32;
            errors_sent += flips;
        }
        for (; below(8) == 0; was_locked |= core->locked) {
            put({uint32_t(random_bits()), uint32_t(random_bits())});
            tick(false);
        }
        put(word);
        tick(true);
        was_locked |= core->locked;
    }
}

bool counts_are(uint64_t words, uint64_t errors, uint64_t losses) {
    return core->words_checked == words && core->bit_errors == errors &&
           core->lock_losses == losses;
}

void start_at(uint64_t place) {
    pulse(core->rst, below(2));
    REQUIRE(!core->locked && counts_are(0, 0, 0));
    seek(place);
}

// Every bit that was sent before reaches the counters.
void settle() {
    send(Line::clean, 64);
    for (int i = 0; i < 24; i++) tick(false);
}

void start_counting() {
    settle();
    pulse(core->clear);
    REQUIRE(core->locked && counts_are(0, 0, 0));
    words_sent = errors_sent = 0;
}

void require_counts(Line line, uint64_t count) {
    start_counting();
    send(line, count);
    settle();
    REQUIRE(core->locked && counts_are(words_sent, errors_sent, 0));
}

// At order 15 the stream goes on as it is. At the others it jumps to the end of a period.
void require_lock() {
    if (order > 15) seek(period - 1 - below(500));
    send(Line::clean, (order > 15 ? 500 : period) + wait());
    REQUIRE(core->locked);
}

void require_loss(Line line, uint64_t slip) {
    start_counting();
    uint64_t place;
    REQUIRE(crseq_tell(source, &place) == CRSEQ_OK);
    seek(place + slip);
    send(line, wait());
    // At order 15 a sync word may have brought the lock back already.
    REQUIRE(core->lock_losses == 1 && (!core->locked || (order == 15 && line == Line::clean)));
}

void test_every_alignment() {
    for (uint64_t alignment = 0; alignment < width; alignment++) {
        start_at(period - alignment - width * below(3));
        for (uint64_t bits = 0; bits < wait() && !core->locked; bits += width) send(Line::clean, 1);
        REQUIRE(core->locked && core->bit_errors == 0);
        require_counts(Line::one_percent, 4 * width);
    }
}

// A sender that is held in reset repeats word 0, and only the last of those is the true start.
void test_false_starts() {
    for (int i = 0; i < 8; i++) {
        start_at(0);
        for (uint64_t held = below(30); held > 0; held--, seek(0)) send(Line::clean, 1);
        send(Line::clean, wait());
        REQUIRE(core->locked && core->bit_errors == 0);
    }
}

void test_bad_lines() {
    start_at(1);  // just too late for the sync word
    require_lock();
    require_counts(Line::one_percent, 30000);
    require_counts(Line::inverted, std::max<uint64_t>(512, 8 * width));

    // A slip by a multiple of the linear part's period changes the fewest bits.
    const uint64_t linear_period = (uint64_t(1) << (order - 5) / 2) - 1;
    for (uint64_t slip : {uint64_t(1), period - width, linear_period * (1 + below(15))}) {
        require_loss(Line::clean, slip);
        require_lock();
    }

    for (Line line : {Line::inverted, Line::noise, Line::zeros, Line::ones}) {
        require_loss(line, 0);
        send(line, order == 15 ? period : 2048);
        REQUIRE(!was_locked && core->lock_losses == 1);
        // The checker is still in step unless it saw a sync word, which starts with ones.
        if (line == Line::zeros) send(Line::clean, wait());
        else require_lock();
        REQUIRE(core->locked);
    }
}

void test_the_counters_carry_and_stop() {
    const uint64_t top = (uint64_t(1) << 48) - 1;
    for (int bits : {16, 32, 48}) {
        const uint64_t start = (uint64_t(1) << bits) - 2;
        start_counting();
        load_count(start);
        for (int i = 0; i < 3; i++) tick(false);
        for (int i = 0; i < 100; i++) {
            send(i < 4 ? Line::inverted : Line::clean, 1);
            REQUIRE(core->words_checked - start <= words_sent);
            REQUIRE(core->bit_errors - start <= errors_sent);
        }
        settle();
        REQUIRE(counts_are(std::min(start + words_sent, top), std::min(start + errors_sent, top),
                           0xfffe));
    }
    for (int i = 0; i < 2; i++) {
        send(Line::clean, wait());
        send(Line::zeros, wait());
        REQUIRE(was_locked && !core->locked && core->lock_losses == 0xffff);
    }
}

bool choose(bool is_checker) {
    core->order = uint32_t(order);
    core->width = uint32_t(width);
    core->is_checker = is_checker;
    tick(false);
    return core->exists;
}

}  // namespace

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    const bool is_long = std::strcmp(argv[1], "long") == 0;
    const char *text = std::getenv("CRSEQ_TEST_SEED");
    const int seed = 1 + (text ? std::atoi(text) : 0);
    random_bits.seed(uint64_t(seed));
    // Registers start with random values, so one that lacks a reset shows.
    VerilatedContext context;
    context.randReset(2);
    context.randSeed(seed);
    Vcores_under_test model(&context);
    core = &model;
    core->clk = core->rst = core->clear = core->load_count = core->load_bits = 0;
    core->eval();

    for (order = 15; order <= (is_long ? 31 : 63); order += 2) {
        period = uint64_t(1) << order;
        REQUIRE(crseq_init(uint32_t(order), CRSEQ_RULE_BALANCED, nullptr, &source) == CRSEQ_OK);
        int widths = 0;
        for (width = 1; width <= 256; width *= 2) {
            if (!choose(false)) continue;
            widths++;
            test_the_library_checks_the_generator();
            if (is_long || order == 15) test_a_whole_period(!is_long);
            if (is_long) continue;
            test_every_pulse();
            REQUIRE(choose(true));
            test_every_alignment();
            test_false_starts();
            test_bad_lines();
            test_the_counters_carry_and_stop();
        }
        REQUIRE(widths > 0);
        crseq_free(source);
    }
    std::printf("test the cores, %s ... ok\n", argv[1]);
}
