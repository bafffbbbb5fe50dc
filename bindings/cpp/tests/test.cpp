// Built under several standards, and with and without exceptions. Usage: test VECTORS_FILE

#include <crseq.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <fstream>
#include <numeric>
#include <random>
#include <sstream>
#if __cplusplus >= 202002L
#include <ranges>
#include <span>
#endif

#include "check.h"

using crseq::Checker;
using crseq::Format;
using crseq::Generator;
using crseq::Rule;
using Bytes = std::vector<std::uint8_t>;

// `call` names its last argument `on_error`, and is tried with each way to report a failure.
#define CHECK_ERROR_CODE(call, expected)                                           \
    do {                                                                           \
        std::error_code on_error;                                                  \
        (void)call;                                                                \
        CHECK(on_error == std::error_code(expected, crseq::error_category()));     \
    } while (0)

#ifdef __cpp_exceptions
#define CHECK_REFUSED(call, expected)                                              \
    do {                                                                           \
        CHECK_ERROR_CODE(call, expected);                                          \
        try {                                                                      \
            const crseq::detail::OnError on_error;                                 \
            (void)call;                                                            \
            CHECK(!"an exception");                                                \
        } catch (const crseq::Error &error) {                                      \
            CHECK(error.status() == (expected));                                   \
            CHECK(error.what() == crseq::error_category().message(expected));      \
        }                                                                          \
    } while (0)
#else
#define CHECK_REFUSED CHECK_ERROR_CODE
#endif

static_assert(std::is_nothrow_move_constructible<Generator>::value, "");
static_assert(std::is_nothrow_move_assignable<Checker>::value, "");
static_assert(!std::is_constructible<Generator, double>::value, "a fraction would be lost");
static_assert(!std::is_convertible<int, Generator>::value, "");
static_assert(!std::is_convertible<const Bytes &, crseq::detail::Output>::value, "");
static_assert(!std::is_convertible<const std::string &, crseq::detail::Output>::value, "");
static_assert(!std::is_convertible<std::vector<double> &, crseq::detail::Input>::value, "");
static_assert(!std::is_convertible<std::vector<std::uint32_t> &, crseq::detail::Input>::value,
              "words need a format");
static_assert(!std::is_convertible<std::vector<int> &, crseq::detail::Slice<float>>::value, "");

static const std::string ORDER_5 = "11111011010111001100010100100000";

static std::string read_text(Generator &generator, std::size_t bit_count) {
    std::string text(bit_count, '?');
    generator.fill(text);
    return text;
}

static Bytes pack(const std::string &text) {
    Bytes bytes((text.size() + 7) / 8);
    for (std::size_t i = 0; i < text.size(); i++) {
        if (text[i] == '1') bytes[i / 8] |= static_cast<std::uint8_t>(0x80u >> i % 8);
    }
    return bytes;
}

template <class Sample> static void check_samples(Generator copy, const std::string &bits) {
    std::vector<Sample> samples(bits.size());
    copy.fill(samples);
    for (std::size_t i = 0; i < bits.size(); i++) CHECK(samples[i] == (bits[i] == '1' ? 1 : -1));
}

static void check_vector(const std::string &line) {
    std::uint32_t order = 0, number = 0;
    std::string join, position, bits;
    CHECK(std::istringstream(line) >> order >> number >> join >> position >> bits);
    const Rule rule = static_cast<Rule>(number);
    Generator generator(order, rule, join == "-" ? nullptr : join.c_str());
    if (position == "-") {
        generator.set_window(pack(bits));
    } else if (position != "0") {
        generator.seek(std::stoull(position));
        CHECK(generator.tell() == std::stoull(position));
        CHECK(generator.locate(pack(bits), bits.size()) == generator.tell());
    }
    CHECK(generator.window() == pack(bits.substr(0, order)));

    Bytes packed((bits.size() + 7) / 8);
    Generator(generator).fill(packed, Format::PackedMsb, bits.size());
    CHECK(packed == pack(bits));
    check_samples<std::int8_t>(generator, bits);
    check_samples<std::int16_t>(generator, bits);
    check_samples<float>(generator, bits);

    const std::size_t count = std::min<std::size_t>(64, bits.size());
    CHECK(Generator(generator).next_bits(count) == std::stoull(bits.substr(0, count), nullptr, 2));

    std::string iterated;
    for (bool bit : generator.bits(bits.size())) iterated += bit ? '1' : '0';
    CHECK(iterated == bits);

    Checker checker(order, rule, join == "-" ? nullptr : join.c_str());
    CHECK(checker.order() == order && checker.rule() == rule && generator.rule() == rule);
    CHECK(checker.join() == generator.join() && (join == "-" || generator.join() == join));
    checker.feed(bits);
    checker.feed(read_text(generator, 16 * order + 128));
    CHECK(checker.report().locked && checker.report().bit_errors + checker.report().slips == 0);
}

static void test_vectors(const char *path) {
    std::ifstream file(path);
    int count = 0;
    for (std::string line; std::getline(file, line);) {
        if (line.empty() || line[0] == '#') continue;
        check_vector(line);
        count++;
    }
    CHECK(count > 50);
}

static void test_ranges() {
    Generator generator(5, Rule::Pcr3, std::string("1010"));
    CHECK(generator.order() == 5 && crseq_reset(generator.native_handle()) == CRSEQ_OK);
    generator = Generator(5);
    std::array<std::uint8_t, 4> array = {};
    std::uint8_t plain[4] = {};
    bool flags[32] = {};
    generator.fill(array);
    generator.fill(plain, Format::PackedLsb);
    generator.fill(flags);
    CHECK(Bytes(array.begin(), array.end()) == pack(ORDER_5));
    CHECK(plain[0] == 0xdf && flags[4] && !flags[5]);
    generator.fill({plain + 1, 2}, Format::Pam4Gray);
    CHECK(plain[0] == 0xdf && plain[1] == 2 && plain[3] == 0x04 && generator.tell() == 4);
    generator.fill(Bytes());
    generator.fill(std::vector<float>());
    CHECK(generator.tell() == 4);

    Bytes serial(9 << 20), parallel(serial.size());
    Generator(31).fill(serial);
    Generator(31).fill_parallel(parallel, 2);
    CHECK(serial == parallel);

    CHECK(generator.join() == "0011" && Checker(4, Rule::Plain).join().empty());
    CHECK(!generator.inverted());
    generator.set_inverted(true);
    CHECK(generator.inverted());
    generator.reset();
    CHECK(read_text(generator, 6) == "000001");

#if __cplusplus >= 202002L
    std::array<std::byte, 4> bytes = {};
    Generator(5).fill(std::span(bytes).subspan(1, 2));
    CHECK(bytes == (std::array{std::byte(0), std::byte(0xfb), std::byte(0x5c), std::byte(0)}));
    CHECK(generator.locate(std::span<const std::byte>(bytes).subspan(2), 8) == 8);
    static_assert(std::ranges::input_range<Generator::Bits>);
    CHECK(std::ranges::count(generator.bits(32), true) == 16);
#endif
}

static void test_the_iterator_takes_exactly_what_is_read() {
    Generator generator(5);
    std::vector<bool> flags;
    std::copy_n(generator.bits(100).begin(), 3, std::back_inserter(flags));
    CHECK(flags == std::vector<bool>(3, true) && generator.tell() == 3);

    const auto rest = generator.bits(29);
    auto zero = std::find(rest.begin(), rest.end(), false);
    CHECK(generator.tell() == 6 && !*zero && !*zero++ && *zero && generator.tell() == 7);
    std::advance(zero, 2);
    CHECK(generator.tell() == 8 && !*zero);

    const auto period = generator.bits(32);
    CHECK(std::accumulate(period.begin(), period.end(), 0) == 16 && generator.tell() == 9);
    CHECK(generator.bits(0).begin() == generator.bits(0).end());
}

static void test_a_loop_may_use_its_generator() {
    Generator generator(5);
    std::string text;
    const auto record = [&](bool bit) { text += bit ? '1' : '0'; };

    for (bool outer : generator.bits(4)) {
        record(outer);
        for (bool inner : generator.bits(3)) record(inner);
        record(generator.next_bit());
        text += read_text(generator, 3);
    }
    CHECK(text == ORDER_5);

    // find_if reads through a copy of its iterator.
    const auto four = generator.bits(4), seven = generator.bits(7);
    text.clear();
    CHECK(std::find_if(four.begin(), four.end(), [&](bool bit) {
              record(bit);
              std::for_each(seven.begin(), seven.end(), record);
              return false;
          }) == four.end());
    CHECK(text == ORDER_5);

    text.clear();
    for (bool outer : four) {
        record(outer);
        for (bool inner : four) record(inner);
    }
    CHECK(text == ORDER_5.substr(0, 20));

    text.clear();
    for (bool bit : four) {
        record(bit);
        generator = Generator(5);
        generator.seek(4 + text.size());
    }
    CHECK(text == "0011");
}

static void test_the_deprecated_parallel_fills_still_pack() {
    std::vector<std::int8_t> samples(4);
    std::string text(4, '?');
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    Generator(5).fill_parallel(samples);
    Generator(5).fill_parallel(text, 2);
#pragma GCC diagnostic pop
    CHECK(Bytes(samples.begin(), samples.end()) == pack(ORDER_5));
    CHECK(Bytes(text.begin(), text.end()) == pack(ORDER_5));
}

static void test_copies_and_moves() {
    Generator original(5);
    read_text(original, 3);
    Generator copy = original, assigned(7), empty;
    assigned = original;
    assigned = *&assigned;
    Generator moved = std::move(original);
    for (Generator *each : {&copy, &assigned, &moved}) {
        CHECK(each->order() == 5 && read_text(*each, 29) == ORDER_5.substr(3));
    }
    CHECK(!original && !empty && !Generator(empty) && original.order() == 0);
    CHECK_REFUSED(original.next_bit(on_error), CRSEQ_ERROR_NULL_POINTER);
    CHECK_REFUSED(original.bits(1, on_error), CRSEQ_ERROR_NULL_POINTER);
    CHECK_REFUSED(original.window(on_error), CRSEQ_ERROR_NULL_POINTER);
    CHECK_REFUSED(original.join(on_error), CRSEQ_ERROR_NULL_POINTER);
    original = std::move(moved);
    CHECK(original.next_bit());

    std::error_code code = std::make_error_code(std::errc::io_error);
    CHECK(Generator(original, code).tell() == 1 && !code);
    CHECK(Checker(Checker(5, code), code).order() == 5 && !code);
    CHECK(!Generator(6, code) && code.message() == crseq_status_message(CRSEQ_ERROR_EVEN_ORDER));
}

static void test_the_checker() {
    Generator generator(31);
    Checker checker(31);
    CHECK_REFUSED(checker.position(on_error), CRSEQ_ERROR_NOT_LOCKED);
    std::vector<float> samples(4000);
    generator.fill(samples);
    samples[2000] = -samples[2000];
    checker.feed(samples);
    CHECK(checker.report().bit_errors == 1 && checker.position() == 3999);
    CHECK_REFUSED(checker.last_slip(on_error), CRSEQ_ERROR_NO_SLIP);
    samples.back() = NAN;
    CHECK_REFUSED(checker.feed(samples, on_error), CRSEQ_ERROR_INVALID_SYMBOL);
    CHECK_REFUSED(checker.feed(samples, Format::NrzI16, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(checker.feed(samples, Format::NrzF32, -1, on_error), CRSEQ_ERROR_SIZE_OVERFLOW);

    Checker copy = checker;
    checker.reset();
    generator.seek(4031);
    copy.feed(pack(read_text(generator, 2001)), Format::PackedMsb, 2001);
    const Checker moved = std::move(copy);
    CHECK(moved.report().bits_seen == 6001 && moved.report().slips == 1 && moved.last_slip() == 31);
    CHECK(checker.report().bits_seen == 0);
    CHECK_REFUSED(copy.report(on_error), CRSEQ_ERROR_NULL_POINTER);
}

static void test_prbs() {
    Generator generator(9, Rule::Prbs, std::string("1 + X^4 + x^9"));
    CHECK(generator.polynomial() == "x^9+x^4+1" && generator.period() == 511);
    CHECK(Checker(13, Rule::Prbs).polynomial() == "x^13+x^12+x^2+x+1");
    CHECK(Checker(58, Rule::Prbs).period() == (1ULL << 58) - 1);
    CHECK(Generator(63).polynomial().empty() && Generator(63).period() == 1ULL << 63);
    CHECK_REFUSED(Checker(65).period(on_error), CRSEQ_ERROR_PERIOD_OVERFLOW);
    CHECK_REFUSED(Generator().polynomial(on_error), CRSEQ_ERROR_NULL_POINTER);
    CHECK_REFUSED(generator.set_window(Bytes(2), on_error), CRSEQ_ERROR_ZERO_WINDOW);
    CHECK_REFUSED(Generator(58, Rule::Prbs).locate(Bytes(8, 1), 58, on_error),
                  CRSEQ_ERROR_POSITION_LIMIT);

    const auto reached = [&](crseq::detail::Position position) {
        generator.seek(position);
        return generator.tell();
    };
    // 2^63 is 1 modulo 511.
    CHECK(reached(511) == 0 && reached(-1) == 510 && reached(-511) == 0);
    CHECK(reached(INT64_MIN) == 510 && reached(UINT64_MAX) == 1);
#if defined(__SIZEOF_INT128__) && !defined(__STRICT_ANSI__)
    __extension__ const __int128 wide = static_cast<__int128>(1) << 100;
    CHECK(reached(wide + 5) == 7 && reached(-wide) == 509);
#endif

    generator = Generator(58, Rule::Prbs);
    CHECK(reached(-1) == (1ULL << 58) - 2);
#if defined(__SIZEOF_INT128__) && !defined(__STRICT_ANSI__)
    // The residues of its two halves add up to more than 2^64.
    CHECK(reached((((wide >> 42) - 2) << 64) + 1000) == 936);
#endif
}

static void test_the_list_of_errors() {
    using Indices = std::vector<std::uint64_t>;
    const Indices planted = {0, 77, 5000, 5009};
    std::vector<float> samples(20000);
    Generator(31, Rule::Balanced).fill(samples);
    for (std::uint64_t index : planted) samples[static_cast<std::size_t>(index)] *= -1;

    for (std::size_t capacity : {0u, 3u, 4u, 100u}) {
        Checker checker(31, Rule::Balanced);
        crseq::ErrorList errors(capacity);
        checker.feed_listing(errors, samples, Format::NrzF32, 5003);
        checker.feed_listing(errors, {samples.data() + 5003, samples.size() - 5003});
        CHECK(errors.size() == std::min(capacity, planted.size()));
        CHECK(std::equal(errors.begin(), errors.end(), planted.begin()));
        const crseq::Report report = checker.report();
        CHECK(report.bit_errors == 4 && report.bursts == 1 && report.longest_burst == 10);
        CHECK_REFUSED(checker.feed_listing(errors, samples, Format::Byte, on_error), crseq::ErrorElementType);

        errors.erase_below(5000);
        CHECK(capacity == 0 || (errors.size() == std::min<std::size_t>(capacity - 2, 2) && errors[0] == 5000));
        crseq::ErrorList moved = std::move(errors);
        moved.clear();
        CHECK(errors.size() == 0 && moved.size() == 0);
    }
}

static Checker fed(const std::string &bits) {
    Checker checker(31, Rule::Balanced);
    checker.feed(bits);
    return checker;
}

static void check_fails(crseq::Verdict verdict, crseq::Failure failure, const char *message) {
    CHECK(!verdict && !verdict.passed() && verdict.has(failure));
    CHECK(verdict.flags() == static_cast<std::uint32_t>(failure));
    CHECK(verdict.message().find(message) == 0);
}

static void test_the_verdict() {
    using crseq::Failure;
    Generator generator(31, Rule::Balanced);
    const std::string clean = read_text(generator, 100000);
    std::string wrong = clean, noise(5000, '?');
    wrong[7000] ^= 1;
    std::mt19937 random;
    for (char &bit : noise) bit = random() % 2 ? '1' : '0';

    const crseq::Verdict pass = fed(clean).verdict();
    CHECK(pass && pass.passed() && !pass.has(Failure::Errors) && pass.message() == "pass");
    CHECK(fed(clean).verdict(3e-5) && fed(clean).verdict(2.9e-5, 0.9) && fed(wrong).verdict(4.8e-5));
    check_fails(crseq::Verdict(), Failure::NotFound, "the pattern was not found");
    check_fails(fed(noise).verdict(1), Failure::NotFound, "the pattern was not found");
    check_fails(fed(clean + noise).verdict(1), Failure::LockLost, "the lock was lost");
    check_fails(fed(noise + clean).verdict(1), Failure::Unchecked, "more than 256 bits");
    check_fails(fed(wrong).verdict(), Failure::Errors, "more bits are wrong");
    check_fails(fed(clean).verdict(2.9e-5), Failure::TooShort, "too few bits");
    const Checker slipped = fed(wrong.erase(900, 3));
    check_fails(slipped.verdict(1), Failure::Slipped, "the stream slipped");
    CHECK(slipped.verdict().message() ==
          "the stream slipped; more bits are wrong than the limit on the error rate allows");

    const Checker good = fed(clean);
    for (double bad : {std::nan(""), -1e-9, 1.1}) {
        CHECK_REFUSED(good.verdict(bad, 0.95, on_error), CRSEQ_ERROR_ERROR_RATE_OUT_OF_RANGE);
        CHECK_REFUSED(good.verdict(0, bad, on_error), CRSEQ_ERROR_CONFIDENCE_OUT_OF_RANGE);
        std::error_code code;
        CHECK(!good.verdict(bad, 0.95, code));
    }
    CHECK_REFUSED(Checker().verdict(0, 0.95, on_error), CRSEQ_ERROR_NULL_POINTER);
}

static void test_the_bound() {
    using crseq::error_rate_bound;
    CHECK(std::abs(error_rate_bound(0, 1000000) - 2.99573227e-6) < 1e-13);
    CHECK(std::abs(error_rate_bound(10, 1000, 0.99) - 0.0201446802) < 1e-9);
    CHECK_REFUSED(error_rate_bound(0, 9, NAN, on_error), CRSEQ_ERROR_CONFIDENCE_OUT_OF_RANGE);
    CHECK_REFUSED(error_rate_bound(3, 2, 0.95, on_error), CRSEQ_ERROR_COUNT_OUT_OF_RANGE);
    CHECK_REFUSED(error_rate_bound(0, -1, 0.95, on_error), CRSEQ_ERROR_COUNT_OUT_OF_RANGE);
    CHECK_REFUSED(error_rate_bound(-1, UINT64_MAX, 0.95, on_error), CRSEQ_ERROR_COUNT_OUT_OF_RANGE);
    std::error_code code;
    CHECK(error_rate_bound(0, 0, 0.95, code) == 1 && code);
}

// x^9+x^5+1, written without the library.
static std::string prbs9(std::size_t bit_count) {
    std::string bits(9, '1');
    for (std::size_t i = 9; i < bit_count; i++) bits += bits[i - 9] == bits[i - 5] ? '0' : '1';
    return bits;
}

template <class Word> static void test_words(unsigned width, unsigned shift, bool lsb_first) {
    const std::string bits = prbs9(999 * width);
    std::vector<Word> expected(999), words(999, 1);
    for (std::size_t i = 0; i < bits.size(); i++) {
        const std::size_t place = shift + (lsb_first ? i % width : width - 1 - i % width);
        expected[i / width] |= static_cast<Word>(std::uint64_t(bits[i] == '1') << place);
    }
    const Format format = crseq::word_format<Word>(width, shift, lsb_first);
    Generator generator(9, Rule::Prbs);
    generator.fill({words.data(), 9}, format);
    generator.fill({words.data() + 9, 990}, format, 990 * width);
    CHECK(words == expected);

    words[700] ^= static_cast<Word>(1ULL << shift);
    if (shift) words[600] ^= 1;
    generator.reset();
    CHECK(generator.compare(words, format) == 1 && generator.tell() == bits.size() % 511);
    Checker checker(9, Rule::Prbs), lister = checker;
    crseq::ErrorList errors(9);
    checker.feed(words, format);
    lister.feed_listing(errors, words, format);
    CHECK(checker.report().bits_checked == bits.size() && checker.report().bit_errors == 1);
    CHECK(errors.size() == 1 && errors[0] == 700 * width + (lsb_first ? 0 : width - 1));
}

static void test_symbols() {
    // ORDER_5 begins 11 11 10 11 01 01.
    const std::array<float, 4> pam4 = {{-3, -1, 3, 1}};
    std::vector<float> levels(6);
    Generator(5).fill_symbols(levels, 2, pam4);
    CHECK(levels == std::vector<float>({1, 1, 3, 1, -1, -1}));

    using Point = std::complex<double>;
    Point points[6] = {};
    Generator(5).fill_symbols({points, 5}, 2, std::vector<Point>{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}});
    CHECK(points[2] == Point(-1, 1) && points[4] == Point(1, -1) && points[5] == Point());

    const char held[] = {'l', 'o', 'H', 'I'};
    std::string text(14, '?');
    Generator(5).fill_symbols(text, 1, held);
    CHECK(text == "HIHIHIHIHIloHI");
}

static void test_compare() {
    Generator generator(5);
    CHECK(generator.compare(std::string("11111000")) == 2);
    CHECK(generator.compare(Bytes{0x5f}, Format::PackedMsb, 7) == 1 && generator.tell() == 15);
    generator.reset();
    generator.set_inverted(true);
    CHECK(generator.compare(pack(ORDER_5)) == 32);
}

static void test_bad_words_and_symbols_change_nothing() {
    using crseq::word_format;
    Generator g(5);
    const Format bus = word_format<std::uint32_t>(20);
    std::vector<std::uint32_t> words(3, 7);
    std::uint16_t narrow[4] = {};
    std::vector<float> floats(3), six(6), four(4);
    CHECK_REFUSED(word_format<std::uint8_t>(8, 1, false, on_error), CRSEQ_ERROR_WORD_DOES_NOT_FIT);
    CHECK_REFUSED(word_format<int>((1LL << 32) + 8, 0, false, on_error), CRSEQ_ERROR_WORD_DOES_NOT_FIT);
    CHECK_REFUSED(word_format<int>(8, 1LL << 32, false, on_error), CRSEQ_ERROR_WORD_DOES_NOT_FIT);
    CHECK_REFUSED(g.fill(narrow, bus, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.fill(floats, bus, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.fill(narrow, Format::NrzI16, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.fill(words, Format::PackedMsb, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.fill(words, bus, 30, on_error), CRSEQ_ERROR_PARTIAL_WORD);
    CHECK_REFUSED(g.fill(words, bus, 80, on_error), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_REFUSED(g.compare(Bytes(8), bus, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.compare(std::string("012"), on_error), CRSEQ_ERROR_INVALID_SYMBOL);
    CHECK_REFUSED(Checker(5).feed(narrow, bus, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.fill_symbols(floats, 9, four, on_error), CRSEQ_ERROR_SYMBOL_BITS);
    CHECK_REFUSED(g.fill_symbols(floats, (1LL << 32) + 2, four, on_error), CRSEQ_ERROR_SYMBOL_BITS);
    CHECK_REFUSED(g.fill_symbols(floats, 2, six, on_error), CRSEQ_ERROR_TABLE_SIZE);
    CHECK_REFUSED(g.fill_symbols(floats, 1, four, on_error), CRSEQ_ERROR_PARTIAL_WORD);
    CHECK_REFUSED(g.fill_symbols({six.data(), -1}, 2, four, on_error), CRSEQ_ERROR_SIZE_OVERFLOW);
    CHECK_REFUSED(g.fill_symbols(four, 2, four, on_error), CRSEQ_ERROR_BUFFERS_OVERLAP);
    std::error_code code;
    const Format refused = word_format<std::uint32_t>(0, 0, false, code);
    CHECK(g.compare(words, refused, code) == UINT64_MAX && code.value() == CRSEQ_ERROR_UNKNOWN_FORMAT);
    CHECK(words == std::vector<std::uint32_t>(3, 7) && read_text(g, 32) == ORDER_5);
}

static void test_clear() {
    std::string bits = prbs9(9000);
    bits[1000] ^= 1;
    bits[4500] ^= 1;
    Checker checker(9, Rule::Prbs), unlocked = checker;
    crseq::ErrorList errors(9);
    checker.feed_listing(errors, bits.substr(0, 4000));
    CHECK_REFUSED(unlocked.clear(on_error), CRSEQ_ERROR_NOT_LOCKED);
    CHECK_REFUSED(unlocked.clear(errors, on_error), CRSEQ_ERROR_NOT_LOCKED);
    CHECK(errors.size() == 1);
    checker.clear(errors);
    checker.feed_listing(errors, bits.substr(4000));
    const crseq::Report report = checker.report();
    CHECK(errors.size() == 1 && errors[0] == 500 && report.bits_checked == 5000);
    CHECK(report.settled_errors == 1 && report.settled_checked == report.bits_settled);
    checker.clear();
    CHECK(checker.report().locked && checker.report().bit_errors == 0);
}

static void test_saved_state() {
    for (Rule rule : {Rule::Pcr3, Rule::Pcr4, Rule::Plain, Rule::Balanced, Rule::Prbs}) {
        Generator saved(17, rule);
        saved.next_bits(50);
        Generator resumed(saved.order(), saved.rule(), saved.join());
        resumed.set_window(saved.window());
        CHECK(read_text(resumed, 99) == read_text(saved, 99));
    }
}

template <class Object> static void test_bad_sequences() {
    const long long wraps_to_5 = (1LL << 32) + 5;
    const std::string with_nul("0011\0junk", 9);
    CHECK_REFUSED(Object(wraps_to_5, Rule::Pcr3, {}, on_error), CRSEQ_ERROR_ORDER_OUT_OF_RANGE);
    CHECK_REFUSED(Object(10 - wraps_to_5, Rule::Pcr3, {}, on_error), CRSEQ_ERROR_ORDER_OUT_OF_RANGE);
    CHECK_REFUSED(Object(7, Rule::Balanced, {}, on_error), CRSEQ_ERROR_BALANCED_ORDER);
    CHECK_REFUSED(Object(6, Rule::Pcr3, {}, on_error), CRSEQ_ERROR_EVEN_ORDER);
    CHECK_REFUSED(Object(5, static_cast<Rule>(99), {}, on_error), CRSEQ_ERROR_UNKNOWN_RULE);
    CHECK_REFUSED(Object(5, Rule::Pcr3, "0001", on_error), CRSEQ_ERROR_JOIN_NOT_CR);
    CHECK_REFUSED(Object(5, Rule::Pcr3, with_nul, on_error), CRSEQ_ERROR_JOIN_CHARACTER);
    CHECK_REFUSED(Object(5, Rule::Prbs, with_nul, on_error), CRSEQ_ERROR_POLYNOMIAL_SYNTAX);
    CHECK_REFUSED(Object(64, Rule::Prbs, {}, on_error), CRSEQ_ERROR_PRBS_ORDER);
}

static void test_bad_calls_change_nothing() {
    Generator g(5);
    Bytes bytes(4, 0x55);
    std::vector<float> floats(4);
    bool flags[8] = {};
    CHECK_REFUSED(g.fill({bytes.data(), -1}, on_error), CRSEQ_ERROR_SIZE_OVERFLOW);
    CHECK_REFUSED(g.fill({floats.data(), SIZE_MAX / 4 + 2}, on_error), CRSEQ_ERROR_SIZE_OVERFLOW);
    CHECK_REFUSED(g.fill(bytes, Format::Byte, -1, on_error), CRSEQ_ERROR_SIZE_OVERFLOW);
    CHECK_REFUSED(g.fill(bytes, Format::Byte, 5, on_error), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_REFUSED(g.fill(bytes, Format::Pam4Gray, 3, on_error), CRSEQ_ERROR_ODD_BIT_COUNT);
    CHECK_REFUSED(g.fill(bytes, static_cast<Format>(8), on_error), CRSEQ_ERROR_UNKNOWN_FORMAT);
    CHECK_REFUSED(g.fill(bytes, Format::NrzF32, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.fill(flags, Format::PackedMsb, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.fill_parallel(floats, 1, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.fill_parallel(bytes, -1, on_error), crseq::ErrorThreadCount);
    CHECK_REFUSED(g.next_bits(0, on_error), CRSEQ_ERROR_BIT_COUNT_OUT_OF_RANGE);
    CHECK_REFUSED(g.next_bits((1LL << 32) + 8, on_error), CRSEQ_ERROR_BIT_COUNT_OUT_OF_RANGE);
    CHECK_REFUSED(g.bits(-1, on_error), CRSEQ_ERROR_SIZE_OVERFLOW);
    CHECK_REFUSED(g.locate(bytes, 33, on_error), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_REFUSED(g.locate(bytes, 32, on_error), CRSEQ_ERROR_NOT_IN_SEQUENCE);
    CHECK_REFUSED(g.locate(ORDER_5, 5, on_error), crseq::ErrorElementType);
    CHECK_REFUSED(g.set_window(Bytes(), on_error), CRSEQ_ERROR_BUFFER_TOO_SMALL);
    CHECK_REFUSED(Generator(65).seek(1, on_error), CRSEQ_ERROR_POSITION_LIMIT);
    CHECK(bytes == Bytes(4, 0x55) && read_text(g, 32) == ORDER_5);
    g.seek(-1);
    CHECK(g.tell() == 31);
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    test_vectors(argv[1]);
    test_ranges();
    test_the_iterator_takes_exactly_what_is_read();
    test_a_loop_may_use_its_generator();
    test_the_deprecated_parallel_fills_still_pack();
    test_copies_and_moves();
    test_the_checker();
    test_prbs();
    test_the_list_of_errors();
    test_the_verdict();
    test_the_bound();
    test_words<std::uint8_t>(1, 5, false);
    test_words<std::int16_t>(12, 4, false);
    test_words<std::uint16_t>(10, 0, true);
    test_words<std::uint32_t>(20, 3, false);
    test_words<unsigned long long>(64, 0, true);
    test_symbols();
    test_compare();
    test_bad_words_and_symbols_change_nothing();
    test_clear();
    test_saved_state();
    test_bad_sequences<Generator>();
    test_bad_sequences<Checker>();
    test_bad_calls_change_nothing();
}
