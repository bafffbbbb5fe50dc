// crseq for C++11 and later: an owning generator and checker. crseq.h has the details of each call.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Errors    A call that can fail takes a last, optional std::error_code. Given one, it sets or
//           clears it. Otherwise a failure throws crseq::Error or, with exceptions off, prints the
//           message and aborts. A failed call changes nothing, and returns zero or an empty value.
//           A failed verdict, bound or comparison returns one that cannot pass.
// Integers  Any integer type will do. A value that C could not hold is refused, never truncated.
// Ranges    A range is a C array, or anything with data() and size(), such as a vector or a span.
// Threads   Threads may share an object for const calls. Any other call needs it to itself.

#ifndef CRSEQ_HPP
#define CRSEQ_HPP

#include <crseq.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <memory>
#include <string>
#include <system_error>
#include <type_traits>
#include <utility>
#include <vector>

#if defined(__cpp_exceptions) || defined(__EXCEPTIONS) || defined(_CPPUNWIND)
#define CRSEQ_DETAIL_EXCEPTIONS
#endif

#if defined(__GNUC__)
#define CRSEQ_DETAIL_DEPRECATED(reason) __attribute__((deprecated(reason)))
#elif defined(_MSC_VER)
#define CRSEQ_DETAIL_DEPRECATED(reason) __declspec(deprecated(reason))
#else
#define CRSEQ_DETAIL_DEPRECATED(reason)
#endif

namespace crseq {

enum class Rule : std::uint32_t {
    Pcr3 = CRSEQ_RULE_PCR3,
    Pcr4 = CRSEQ_RULE_PCR4,
    Plain = CRSEQ_RULE_PLAIN,
    Balanced = CRSEQ_RULE_BALANCED,
    Prbs = CRSEQ_RULE_PRBS,
};

/// One of these, or a format for bus words from `word_format`.
enum class Format : std::uint32_t {
    PackedMsb = CRSEQ_FORMAT_PACKED_MSB,
    PackedLsb = CRSEQ_FORMAT_PACKED_LSB,
    Byte = CRSEQ_FORMAT_BYTE,
    Ascii = CRSEQ_FORMAT_ASCII,
    NrzI8 = CRSEQ_FORMAT_NRZ_I8,
    NrzI16 = CRSEQ_FORMAT_NRZ_I16,
    NrzF32 = CRSEQ_FORMAT_NRZ_F32,
    Pam4Gray = CRSEQ_FORMAT_PAM4_GRAY,
};

using Report = crseq_report;

/// One reason for which a link fails.
enum class Failure : std::uint32_t {
    NotFound = CRSEQ_FAIL_NOT_FOUND,
    LockLost = CRSEQ_FAIL_LOCK_LOST,
    Slipped = CRSEQ_FAIL_SLIPPED,
    Unchecked = CRSEQ_FAIL_UNCHECKED,
    Errors = CRSEQ_FAIL_ERRORS,
    TooShort = CRSEQ_FAIL_TOO_SHORT,
};

/// True only if the link passed.
class Verdict {
public:
    /// Takes CRSEQ_FAIL_ flags. The default is the verdict on no bits.
    explicit Verdict(std::uint32_t flags = CRSEQ_FAIL_NOT_FOUND) noexcept : flags_(flags) {}

    bool passed() const noexcept { return flags_ == 0; }
    explicit operator bool() const noexcept { return passed(); }
    std::uint32_t flags() const noexcept { return flags_; }

    bool has(Failure failure) const noexcept {
        return (flags_ & static_cast<std::uint32_t>(failure)) != 0;
    }

    /// "pass", or the message of each failure.
    std::string message() const {
        std::string text = crseq_failure_message(flags_);
        for (std::uint32_t rest = flags_; (rest &= rest - 1) != 0;) {
            text.append("; ").append(crseq_failure_message(rest));
        }
        return text;
    }

private:
    std::uint32_t flags_;
};

/// The causes of failure that only C++ has. All others are the negative CRSEQ_ERROR_ codes.
enum : crseq_status {
    ErrorElementType = 1,
    ErrorThreadCount = 2,
};

/// The category of every error code from this header.
inline const std::error_category &error_category() noexcept {
    struct Category final : std::error_category {
        const char *name() const noexcept override { return "crseq"; }
        std::string message(int status) const override {
            switch (status) {
            case ErrorElementType:
                return "the elements do not suit the format; use int16_t for NrzI16, float for "
                       "NrzF32, integers of its own size for a word format, and uint8_t for the "
                       "others";
            case ErrorThreadCount:
                return "the thread count is negative or too large; give 0 for all cores";
            default:
                return crseq_status_message(status);
            }
        }
    };
    static const Category category{};
    return category;
}

class Error : public std::system_error {
public:
    explicit Error(crseq_status status) : std::system_error(status, error_category()) {}
    crseq_status status() const noexcept { return code().value(); }
};

// The classes differ without exceptions, so the linker must not merge the two kinds.
#ifndef CRSEQ_DETAIL_EXCEPTIONS
inline namespace no_exceptions {
#endif

namespace detail {

/// The last parameter of a call that can fail.
class OnError {
public:
    OnError() noexcept : code_(nullptr) {}
    OnError(std::error_code &code) noexcept : code_(&code) {}

    bool accept(crseq_status status) const {
        if (code_) {
            *code_ = status ? std::error_code(status, error_category()) : std::error_code();
        } else if (status != CRSEQ_OK) {
#ifdef CRSEQ_DETAIL_EXCEPTIONS
            throw Error(status);
#else
            std::fprintf(stderr, "crseq: %s\n", error_category().message(status).c_str());
            std::abort();
#endif
        }
        return status == CRSEQ_OK;
    }

private:
    std::error_code *code_;
};

/// An integer argument of any type, and whether `Unsigned` holds it.
template <class Unsigned> struct Checked {
    template <class T, class Promoted = decltype(+std::declval<const T &>()),
              class = typename std::enable_if<std::is_integral<Promoted>::value>::type>
    Checked(const T &given) noexcept : value(static_cast<Unsigned>(+given)) {
        using Wide = typename std::common_type<Promoted, std::uint64_t>::type;
        const Promoted number = +given;
        fits = number == 0 || (number > 0 && static_cast<Wide>(number) == static_cast<Wide>(value));
    }
    Unsigned value;
    bool fits;
};

using Uint32 = Checked<std::uint32_t>;
using Uint64 = Checked<std::uint64_t>;
using Size = Checked<std::size_t>;

/// A position of any integer type. A conversion to uint64_t would take it modulo 2^64, which the
/// period of a PRBS does not divide.
class Position {
public:
    template <class T, class Promoted = decltype(+std::declval<const T &>()),
              class = typename std::enable_if<std::is_integral<Promoted>::value>::type>
    Position(const T &given) noexcept {
        using Wide = typename std::common_type<Promoted, std::uint64_t>::type;
        const Promoted number = +given;
        from_end_ = number != 0 && !(number > 0);
        const Wide distance = static_cast<Wide>(from_end_ ? ~number : number);
        low_ = static_cast<std::uint64_t>(distance);
        high_ = static_cast<std::uint64_t>(distance >> 32 >> 32);
    }

    /// The product cannot overflow: for a period of 2^n or 2^n - 1, `wrap` is at most 2^(64 - n).
    std::uint64_t modulo(std::uint64_t period) const noexcept {
        const std::uint64_t wrap = (0 - period) % period;
        const std::uint64_t rest = (high_ % period * wrap % period + low_ % period) % period;
        return from_end_ ? period - 1 - rest : rest;
    }

private:
    bool from_end_;
    std::uint64_t low_, high_;
};

/// A join or polynomial as a C string, a std::string, or nullptr for the default.
struct Join {
    Join(const char *join = nullptr) noexcept : text(join), holds_nul(false) {}
    Join(const std::string &join) noexcept
        : text(join.c_str()), holds_nul(join.find('\0') != std::string::npos) {}
    const char *text;
    bool holds_nul;
};

/// The format that each type of element has unless another is given. Other types have none.
constexpr Format format_of(const unsigned char *) { return Format::PackedMsb; }
constexpr Format format_of(const char *) { return Format::Ascii; }
constexpr Format format_of(const bool *) { return Format::Byte; }
constexpr Format format_of(const signed char *) { return Format::NrzI8; }
constexpr Format format_of(const std::int16_t *) { return Format::NrzI16; }
constexpr Format format_of(const float *) { return Format::NrzF32; }
#ifdef __cpp_lib_byte
constexpr Format format_of(const std::byte *) { return Format::PackedMsb; }
#endif

/// A number that the library refuses. Zero would be PackedMsb.
constexpr Format no_format() { return static_cast<Format>(UINT32_MAX); }

/// The fields of a word format's number, which never changes. The other formats have a size of 0.
constexpr std::size_t word_width(Format f) { return static_cast<std::uint32_t>(f) & 0xff; }
constexpr std::size_t word_size(Format f) { return static_cast<std::uint32_t>(f) >> 16 & 0xff; }

/// Exists only for the elements that a call takes. An integer with no format of its own is taken
/// only where the call names one.
template <bool Named, class T> auto element_format(T *first, int) -> decltype(format_of(first)) {
    return format_of(first);
}

template <bool Named, class T>
typename std::enable_if<Named && std::is_integral<T>::value, Format>::type element_format(T *, long) {
    return no_format();
}

/// A range argument. `Void` is const for one that is only read. `Named` is whether the call names
/// a format.
template <class Void, bool Named = false> class Range {
    template <class T>
    using IfElement =
        typename std::enable_if<std::is_convertible<T, Void *>::value,
                                decltype(element_format<Named>(std::declval<T>(), 0))>::type;

public:
    template <class T, class = IfElement<T *>>
    Range(T *first, Size count) noexcept
        : data(first), size(count.value * sizeof(T)), format(element_format<Named>(first, 0)),
          element_size_(sizeof(T)),
          fits_(count.fits && count.value <= PTRDIFF_MAX / sizeof(T)) {}

    template <class T, std::size_t Count, class = IfElement<T *>>
    Range(T (&array)[Count]) noexcept : Range(array + 0, Count) {}

    template <class Container, class = IfElement<decltype(std::declval<Container &>().data())>>
    Range(Container &&container) : Range(container.data(), container.size()) {}

    // Its data() is const before C++17.
    Range(std::string &text) : Range(&text[0], text.size()) {}

    template <bool Other, class = typename std::enable_if<Named && !Other>::type>
    Range(const Range<Void, Other> &other) noexcept
        : data(other.data), size(other.size), format(other.format),
          element_size_(other.element_size_), fits_(other.fits_) {}

    /// Sets `bits` to the number that the whole range holds in `wanted`.
    crseq_status count_bits(Format wanted, std::size_t &bits) const noexcept {
        // Any format but that of words has 8 bits in a whole number of bytes.
        const std::size_t some_bits = word_size(wanted) ? word_width(wanted) : 8;
        std::size_t their_size = 0;
        const crseq_status status =
            crseq_format_size(static_cast<std::uint32_t>(wanted), some_bits, &their_size);
        if (status != CRSEQ_OK) return status;
        if (!suits(wanted)) return ErrorElementType;
        const std::size_t count = size / element_size_, each = some_bits * element_size_ / their_size;
        if (!fits_ || count > SIZE_MAX / each) return CRSEQ_ERROR_SIZE_OVERFLOW;
        bits = count * each;
        return CRSEQ_OK;
    }

    /// Whether the range holds `bit_count` bits in `wanted`.
    crseq_status check(Format wanted, Size bit_count) const noexcept {
        std::size_t bits = 0;
        const crseq_status status = count_bits(wanted, bits);
        if (status != CRSEQ_OK) return status;
        if (!bit_count.fits) return CRSEQ_ERROR_SIZE_OVERFLOW;
        return bit_count.value <= bits ? CRSEQ_OK : CRSEQ_ERROR_BUFFER_TOO_SMALL;
    }

    Void *data;
    std::size_t size;
    Format format;

private:
    friend class Range<Void, !Named>;

    bool suits(Format wanted) const noexcept {
        if (wanted == format) return true;
        if (format == Format::Byte || format == Format::NrzF32) return false;
        if (word_size(wanted)) return element_size_ == word_size(wanted);
        return element_size_ == 1 && wanted != Format::NrzI16 && wanted != Format::NrzF32;
    }

    std::size_t element_size_;
    bool fits_;
};

using Input = Range<const void>;
using Output = Range<void>;
using AnyInput = Range<const void, true>;
using AnyOutput = Range<void, true>;

/// A range of exactly `T`, which may be any type that can be copied as bytes.
template <class T> struct Slice {
    static_assert(std::is_trivially_copyable<T>::value, "symbols are copied as bytes");

    Slice(T *first, Size length) noexcept
        : data(first), count(length.value), fits(length.fits && count <= PTRDIFF_MAX / sizeof(T)) {}

    template <std::size_t Count> Slice(T (&array)[Count]) noexcept : Slice(array, Count) {}

    // Pointers to arrays convert only by gaining const, so a derived class is not taken for `T`.
    template <class Container,
              class U = typename std::remove_pointer<decltype(std::declval<Container &>().data())>::type,
              class = typename std::enable_if<std::is_convertible<U (*)[1], T (*)[1]>::value>::type>
    Slice(Container &&container) : Slice(container.data(), container.size()) {}

    template <class U = T, class = typename std::enable_if<std::is_same<U, char>::value>::type>
    Slice(std::string &text) : Slice(&text[0], text.size()) {}

    T *data;
    std::size_t count;
    bool fits;
};

template <class Table>
using ElementOf = typename std::decay<decltype(std::declval<const Table &>()[0])>::type;

/// An output whose elements are, or are not, bytes that `fill` takes for samples.
template <bool SampleBytes> struct OutputOf : Output {
    template <class T>
    using IfElement = typename std::enable_if<
        std::is_convertible<T, void *>::value &&
            (std::is_same<T, char *>::value || std::is_same<T, signed char *>::value) == SampleBytes,
        decltype(format_of(std::declval<T>()))>::type;

    template <class T, class = IfElement<T *>> OutputOf(T *first, Size count) : Output(first, count) {}

    template <class T, std::size_t Count, class = IfElement<T *>>
    OutputOf(T (&array)[Count]) : Output(array) {}

    template <class Container, class = IfElement<decltype(std::declval<Container &>().data())>>
    OutputOf(Container &&container) : Output(container.data(), container.size()) {}

    template <class T = char *, class = IfElement<T>> OutputOf(std::string &text) : Output(text) {}
};

struct GeneratorCalls {
    using Object = crseq_generator;
    static crseq_status init(std::uint32_t order, std::uint32_t rule, const char *join,
                             Object **out) {
        return crseq_init(order, rule, join, out);
    }
    static crseq_status clone(const Object *g, Object **out) { return crseq_clone(g, out); }
    static crseq_status order(const Object *g, std::uint32_t *out) { return crseq_get_order(g, out); }
    static crseq_status rule(const Object *g, std::uint32_t *out) { return crseq_get_rule(g, out); }
    static crseq_status join(const Object *g, char *out, std::size_t size) {
        return crseq_get_join(g, out, size);
    }
    static crseq_status period(const Object *g, std::uint64_t *out) {
        return crseq_get_period(g, out);
    }
    void operator()(Object *g) const noexcept { crseq_free(g); }
};

struct CheckerCalls {
    using Object = crseq_checker;
    static crseq_status init(std::uint32_t order, std::uint32_t rule, const char *join,
                             Object **out) {
        return crseq_checker_init(order, rule, join, out);
    }
    static crseq_status clone(const Object *c, Object **out) { return crseq_checker_clone(c, out); }
    static crseq_status order(const Object *c, std::uint32_t *out) {
        return crseq_checker_get_order(c, out);
    }
    static crseq_status rule(const Object *c, std::uint32_t *out) {
        return crseq_checker_get_rule(c, out);
    }
    static crseq_status join(const Object *c, char *out, std::size_t size) {
        return crseq_checker_get_join(c, out, size);
    }
    static crseq_status period(const Object *c, std::uint64_t *out) {
        return crseq_checker_get_period(c, out);
    }
    void operator()(Object *c) const noexcept { crseq_checker_free(c); }
};

/// What a generator and a checker have in common. A copy is independent of its original.
template <class Calls> class Owner {
    using Object = typename Calls::Object;

public:
    /// False if default-constructed, moved from, or left by a constructor that set an error code.
    /// Calls on such an object fail with CRSEQ_ERROR_NULL_POINTER.
    explicit operator bool() const noexcept { return handle_ != nullptr; }

    /// The number of bits in a window, or 0 in an empty object.
    std::uint32_t order() const noexcept {
        std::uint32_t bits = 0;
        Calls::order(native_handle(), &bits);
        return bits;
    }

    Rule rule(OnError on_error = {}) const {
        std::uint32_t number = 0;
        on_error.accept(Calls::rule(native_handle(), &number));
        return static_cast<Rule>(number);
    }

    /// The join, written out even if it is the default. It is empty under the plain rule, and the
    /// polynomial under Rule::Prbs.
    std::string join(OnError on_error = {}) const {
        char text[CRSEQ_MAX_ORDER];
        return on_error.accept(Calls::join(native_handle(), text, sizeof text)) ? text : "";
    }

    /// The polynomial, such as "x^7+x^6+1". It is empty under any rule but Rule::Prbs.
    std::string polynomial(OnError on_error = {}) const {
        return rule(on_error) == Rule::Prbs ? join(on_error) : "";
    }

    /// The bits in a period: 2^order, or one fewer under Rule::Prbs. It fails above order 63.
    std::uint64_t period(OnError on_error = {}) const {
        std::uint64_t bits = 0;
        on_error.accept(Calls::period(native_handle(), &bits));
        return bits;
    }

    /// The handle, for calls in crseq.h. This object still owns it.
    Object *native_handle() noexcept { return handle_.get(); }
    const Object *native_handle() const noexcept { return handle_.get(); }

protected:
    Owner() = default;

    Owner(Uint32 order, Rule rule, Join join, OnError on_error) {
        Object *made = nullptr;
        const crseq_status stray_character =
            rule == Rule::Prbs ? CRSEQ_ERROR_POLYNOMIAL_SYNTAX : CRSEQ_ERROR_JOIN_CHARACTER;
        on_error.accept(!order.fits      ? CRSEQ_ERROR_ORDER_OUT_OF_RANGE
                        : join.holds_nul ? stray_character
                                         : Calls::init(order.value, static_cast<std::uint32_t>(rule),
                                                       join.text, &made));
        handle_.reset(made);
    }

    Owner(const Owner &other, OnError on_error = {}) {
        Object *made = nullptr;
        on_error.accept(other ? Calls::clone(other.native_handle(), &made) : CRSEQ_OK);
        handle_.reset(made);
    }

    Owner(Owner &&) = default;
    Owner &operator=(Owner &&) = default;
    Owner &operator=(const Owner &other) { return *this = Owner(other); }
    ~Owner() = default;

private:
    std::unique_ptr<Object, Calls> handle_;
};

} // namespace detail

/// A format for words of `width` bits, each `shift` bits up in an integer of the size of `Word`.
/// A word's first bit is its highest, unless `lsb_first`. A failed call gives no valid format.
template <class Word>
Format word_format(detail::Uint32 width, detail::Uint32 shift = 0, bool lsb_first = false,
                   detail::OnError on_error = {}) {
    static_assert(std::is_integral<Word>::value, "a word lies in an integer");
    std::uint32_t number = static_cast<std::uint32_t>(detail::no_format());
    on_error.accept(width.fits && shift.fits
                        ? crseq_word_format(width.value, shift.value, sizeof(Word), lsb_first, &number)
                        : CRSEQ_ERROR_WORD_DOES_NOT_FIT);
    return static_cast<Format>(number);
}

/// An endless stream of one sequence. Any mix of reads gives one unbroken stream.
class Generator : public detail::Owner<detail::GeneratorCalls> {
public:
    class BitIterator;
    class Bits;

    Generator() = default;

    /// Starts at position 0. Under Rule::Prbs, `join` is the polynomial, such as "x^7+x^6+1".
    explicit Generator(detail::Uint32 order, Rule rule = Rule::Pcr3, detail::Join join = {},
                       detail::OnError on_error = {})
        : Owner(order, rule, join, on_error) {}

    Generator(detail::Uint32 order, std::error_code &code) : Owner(order, Rule::Pcr3, {}, code) {}

    /// A copy that can report a lack of memory without an exception.
    Generator(const Generator &other, std::error_code &code) : Owner(other, code) {}

    bool next_bit(detail::OnError on_error = {}) {
        const std::int32_t bit = crseq_next_bit(native_handle());
        return on_error.accept(bit < 0 ? bit : CRSEQ_OK) && bit == 1;
    }

    /// The next 1 to 64 bits as a number, whose highest bit is the first.
    std::uint64_t next_bits(detail::Uint32 count, detail::OnError on_error = {}) {
        std::uint64_t number = 0;
        on_error.accept(count.fits ? crseq_next_bits(native_handle(), count.value, &number)
                                   : CRSEQ_ERROR_BIT_COUNT_OUT_OF_RANGE);
        return number;
    }

    /// The next `count` bits, for a range-based loop or an algorithm. A fill is far faster.
    Bits bits(detail::Uint64 count, detail::OnError on_error = {}) &;

    /// Fills a range in the format of its elements: PackedMsb for uint8_t and std::byte, Ascii for
    /// char, Byte for bool, and NRZ for int8_t, int16_t and float. `{pointer, count}` is a range.
    void fill(detail::Output range, detail::OnError on_error = {}) {
        fill(range, range.format, on_error);
    }

    void fill(detail::AnyOutput range, Format format, detail::OnError on_error = {}) {
        std::size_t bit_count = 0;
        if (on_error.accept(range.count_bits(format, bit_count))) {
            fill(range, format, bit_count, on_error);
        }
    }

    /// Writes only `bit_count` bits. A last partial byte is padded with zeros.
    void fill(detail::AnyOutput range, Format format, detail::Size bit_count,
              detail::OnError on_error = {}) {
        if (on_error.accept(range.check(format, bit_count))) {
            on_error.accept(crseq_fill_as(native_handle(), static_cast<std::uint32_t>(format),
                                          bit_count.value, range.data, range.size));
        }
    }

    /// Fills a range with entries of a table that has the same type of element. The table is
    /// 2^symbol_bits entries of one length, and each `symbol_bits` bits, 1 to 8, choose one.
    template <class Table>
    void fill_symbols(detail::Slice<detail::ElementOf<Table>> range, detail::Uint32 symbol_bits,
                      const Table &table, detail::OnError on_error = {}) {
        const detail::Slice<const detail::ElementOf<Table>> entries(table);
        const std::size_t element_size = sizeof *range.data;
        std::size_t bit_count = 0;
        if (on_error.accept(count_symbol_bits(range, symbol_bits, entries.count, bit_count))) {
            on_error.accept(crseq_fill_symbols(native_handle(), symbol_bits.value, entries.data,
                                               entries.count * element_size, bit_count, range.data,
                                               range.count * element_size));
        }
    }

    /// Counts the bits that differ from the next ones, and moves past them. It needs no lock, and
    /// finds neither polarity nor slips. A failed call returns UINT64_MAX, which cannot pass.
    std::uint64_t compare(detail::Input range, detail::OnError on_error = {}) {
        return compare(range, range.format, on_error);
    }

    std::uint64_t compare(detail::AnyInput range, Format format, detail::OnError on_error = {}) {
        std::size_t bit_count = 0;
        if (!on_error.accept(range.count_bits(format, bit_count))) return UINT64_MAX;
        return compare(range, format, bit_count, on_error);
    }

    std::uint64_t compare(detail::AnyInput range, Format format, detail::Size bit_count,
                          detail::OnError on_error = {}) {
        std::uint64_t errors = UINT64_MAX;
        if (on_error.accept(range.check(format, bit_count))) {
            on_error.accept(crseq_compare(native_handle(), static_cast<std::uint32_t>(format),
                                          bit_count.value, range.data, range.size, &errors));
        }
        return errors;
    }

    /// Fills bytes, packed MSB first, on up to `threads` threads. 0 means all cores.
    void fill_parallel(detail::OutputOf<false> bytes, detail::Uint32 threads = 0,
                       detail::OnError on_error = {}) {
        fill_packed(bytes, threads, on_error);
    }

    CRSEQ_DETAIL_DEPRECATED("this writes packed bits, where fill writes a sample to each int8_t or "
                            "char; use fill for samples, or uint8_t for packed bits")
    void fill_parallel(detail::OutputOf<true> bytes, detail::Uint32 threads = 0,
                       detail::OnError on_error = {}) {
        fill_packed(bytes, threads, on_error);
    }

    void reset(detail::OnError on_error = {}) { on_error.accept(crseq_reset(native_handle())); }

    /// Inverts the output. Windows and positions stay as they are.
    void set_inverted(bool inverted, detail::OnError on_error = {}) {
        on_error.accept(crseq_set_inverted(native_handle(), inverted));
    }

    bool inverted(detail::OnError on_error = {}) const {
        std::int32_t flag = 0;
        on_error.accept(crseq_get_inverted(native_handle(), &flag));
        return flag != 0;
    }

    /// Moves to any integer modulo the period, so -1 is the last bit.
    void seek(detail::Position position, detail::OnError on_error = {}) {
        // Where there is no period to be had, the seek gives the reason.
        std::uint64_t bits = 1;
        crseq_get_period(native_handle(), &bits);
        on_error.accept(crseq_seek(native_handle(), position.modulo(bits)));
    }

    std::uint64_t tell(detail::OnError on_error = {}) const {
        std::uint64_t position = 0;
        on_error.accept(crseq_tell(native_handle(), &position));
        return position;
    }

    /// The position of the first of `bit_count` bits, packed MSB first and not inverted.
    std::uint64_t locate(detail::Input bytes, detail::Size bit_count,
                         detail::OnError on_error = {}) const {
        std::uint64_t position = 0;
        if (on_error.accept(check_packed(bytes, bit_count))) {
            on_error.accept(crseq_locate(native_handle(),
                                         static_cast<const std::uint8_t *>(bytes.data),
                                         bit_count.value, &position));
        }
        return position;
    }

    /// The next order() bits before inversion, packed MSB first. They resume a stream at any order.
    std::vector<std::uint8_t> window(detail::OnError on_error = {}) const {
        std::vector<std::uint8_t> bytes((order() + 7) / 8);
        on_error.accept(crseq_get_window(native_handle(), bytes.data(), bytes.size()));
        return bytes;
    }

    void set_window(detail::Input bytes, detail::OnError on_error = {}) {
        if (on_error.accept(check_packed(bytes, order()))) {
            on_error.accept(crseq_set_window(
                native_handle(), static_cast<const std::uint8_t *>(bytes.data), bytes.size));
        }
    }

private:
    // Text such as "0101" must not pass for packed bits.
    static crseq_status check_packed(detail::Input bytes, detail::Size bit_count) noexcept {
        if (bytes.format != Format::PackedMsb) return ErrorElementType;
        return bytes.check(Format::PackedMsb, bit_count);
    }

    // The library counts bytes, so it would let an entry end inside an element.
    template <class T>
    static crseq_status count_symbol_bits(detail::Slice<T> range, detail::Uint32 symbol_bits,
                                          std::size_t table_count, std::size_t &bits) noexcept {
        const std::uint32_t each = symbol_bits.value;
        if (!symbol_bits.fits || each < 1 || each > 8) return CRSEQ_ERROR_SYMBOL_BITS;
        const std::size_t entry = table_count >> each;
        if (entry == 0 || entry << each != table_count) return CRSEQ_ERROR_TABLE_SIZE;
        if (!range.fits || range.count / entry > SIZE_MAX / each) return CRSEQ_ERROR_SIZE_OVERFLOW;
        bits = range.count / entry * each;
        return range.count % entry == 0 ? CRSEQ_OK : CRSEQ_ERROR_PARTIAL_WORD;
    }

    void fill_packed(detail::Output bytes, detail::Uint32 threads, detail::OnError on_error) {
        if (on_error.accept(threads.fits ? bytes.check(Format::PackedMsb, 0) : ErrorThreadCount)) {
            on_error.accept(crseq_fill_parallel(native_handle(), threads.value,
                                                static_cast<std::uint8_t *>(bytes.data),
                                                bytes.size));
        }
    }
};

/// An input iterator. It takes from the generator exactly the bits that are read or stepped over,
/// each from where the generator then stands.
class Generator::BitIterator {
public:
    using iterator_category = std::input_iterator_tag;
    using value_type = bool;
    using difference_type = std::int64_t;
    using pointer = void;
    using reference = bool;

    /// The end of every range.
    BitIterator() = default;

    bool operator*() const {
        if (pass_->untaken == left_) {
            pass_->bit = pass_->generator->next_bit();
            --pass_->untaken;
        }
        return pass_->bit;
    }

    BitIterator &operator++() {
        **this;
        --left_;
        return *this;
    }

    BitIterator operator++(int) {
        const BitIterator before = *this;
        ++*this;
        return before;
    }

    friend bool operator==(const BitIterator &a, const BitIterator &b) noexcept {
        return a.left_ == b.left_;
    }

    friend bool operator!=(const BitIterator &a, const BitIterator &b) noexcept { return !(a == b); }

private:
    friend class Bits;

    // Algorithms read through copies of an iterator, so all the copies share the bit in hand.
    struct Pass {
        Generator *generator;
        std::uint64_t untaken;
        bool bit;
    };

    BitIterator(Generator *generator, std::uint64_t count)
        : pass_(std::make_shared<Pass>(Pass{generator, count, false})), left_(count) {}

    std::shared_ptr<Pass> pass_;
    std::uint64_t left_ = 0;
};

/// A single-pass range. It and its iterators are valid while their generator stays in place.
class Generator::Bits {
public:
    BitIterator begin() const { return BitIterator(generator_, count_); }
    BitIterator end() const noexcept { return BitIterator(); }

private:
    friend class Generator;

    Bits(Generator *generator, std::uint64_t count) noexcept
        : generator_(generator), count_(count) {}

    Generator *generator_;
    std::uint64_t count_;
};

inline Generator::Bits Generator::bits(detail::Uint64 count, detail::OnError on_error) & {
    const bool valid = on_error.accept(!*this        ? CRSEQ_ERROR_NULL_POINTER
                                       : !count.fits ? CRSEQ_ERROR_SIZE_OVERFLOW
                                                     : CRSEQ_OK);
    return Bits(this, valid ? count.value : 0);
}

/// The ascending indices of a checker's errors, from 0 at the first bit fed. Those from the
/// report's `bits_settled` on may yet be taken back.
class ErrorList {
public:
    /// Errors that find the list full are only counted.
    explicit ErrorList(std::size_t capacity) : indices_(capacity) {}

    // A list that was moved from keeps its count, but no indices.
    std::size_t size() const noexcept { return indices_.empty() ? 0 : count_; }
    const std::uint64_t *begin() const noexcept { return indices_.data(); }
    const std::uint64_t *end() const noexcept { return begin() + size(); }
    std::uint64_t operator[](std::size_t i) const noexcept { return indices_[i]; }

    /// Makes room in a long run. Give `bits_settled`, or less.
    void erase_below(std::uint64_t index) noexcept {
        const std::uint64_t *kept = std::lower_bound(begin(), end(), index);
        if (kept == begin()) return;
        count_ = static_cast<std::size_t>(std::copy(kept, end(), indices_.data()) - begin());
    }

    /// For when its checker is reset or cleared.
    void clear() noexcept { count_ = 0; }

private:
    friend class Checker;

    std::vector<std::uint64_t> indices_;
    std::size_t count_ = 0;
};

/// Locks onto a received stream in either polarity, and counts its errors and slips.
class Checker : public detail::Owner<detail::CheckerCalls> {
public:
    Checker() = default;

    /// Expects the sequence that a Generator makes from the same arguments.
    explicit Checker(detail::Uint32 order, Rule rule = Rule::Pcr3, detail::Join join = {},
                     detail::OnError on_error = {})
        : Owner(order, rule, join, on_error) {}

    Checker(detail::Uint32 order, std::error_code &code) : Owner(order, Rule::Pcr3, {}, code) {}

    /// A copy that can report a lack of memory without an exception.
    Checker(const Checker &other, std::error_code &code) : Owner(other, code) {}

    /// Checks the next bits of the stream. Ranges and formats are those of Generator::fill.
    void feed(detail::Input range, detail::OnError on_error = {}) {
        feed(range, range.format, on_error);
    }

    void feed(detail::AnyInput range, Format format, detail::OnError on_error = {}) {
        std::size_t bit_count = 0;
        if (on_error.accept(range.count_bits(format, bit_count))) {
            feed(range, format, bit_count, on_error);
        }
    }

    void feed(detail::AnyInput range, Format format, detail::Size bit_count,
              detail::OnError on_error = {}) {
        if (on_error.accept(range.check(format, bit_count))) {
            on_error.accept(crseq_checker_feed(native_handle(), static_cast<std::uint32_t>(format),
                                               bit_count.value, range.data, range.size));
        }
    }

    /// As `feed`, and keeps a list of the errors. Pass the same list to every call.
    void feed_listing(ErrorList &errors, detail::Input range, detail::OnError on_error = {}) {
        feed_listing(errors, range, range.format, on_error);
    }

    void feed_listing(ErrorList &errors, detail::AnyInput range, Format format,
                      detail::OnError on_error = {}) {
        std::size_t bit_count = 0;
        if (on_error.accept(range.count_bits(format, bit_count))) {
            feed_listing(errors, range, format, bit_count, on_error);
        }
    }

    void feed_listing(ErrorList &errors, detail::AnyInput range, Format format,
                      detail::Size bit_count, detail::OnError on_error = {}) {
        if (on_error.accept(range.check(format, bit_count))) {
            errors.count_ = errors.size();
            on_error.accept(crseq_checker_feed_listing(
                native_handle(), static_cast<std::uint32_t>(format), bit_count.value, range.data,
                range.size, errors.indices_.data(), errors.indices_.size() * sizeof(std::uint64_t),
                &errors.count_));
        }
    }

    Report report(detail::OnError on_error = {}) const {
        Report counters = Report();
        on_error.accept(crseq_checker_report(native_handle(), &counters, sizeof counters));
        return counters;
    }

    /// Judges the bits fed so far. A `max_error_rate` of 0 allows no error. With any other,
    /// `error_rate_bound` at this `confidence` must be within it.
    Verdict verdict(double max_error_rate = 0, double confidence = 0.95,
                    detail::OnError on_error = {}) const {
        std::uint32_t flags = CRSEQ_FAIL_NOT_FOUND;
        on_error.accept(crseq_checker_verdict(native_handle(), max_error_rate, confidence, &flags));
        return Verdict(flags);
    }

    /// The position of the last bit checked. It fails without a lock.
    std::uint64_t position(detail::OnError on_error = {}) const {
        std::uint64_t last = 0;
        on_error.accept(crseq_checker_position(native_handle(), &last));
        return last;
    }

    /// The bits dropped in the last slip, negative if inserted. It fails if there was no slip.
    std::int64_t last_slip(detail::OnError on_error = {}) const {
        std::int64_t bits = 0;
        on_error.accept(crseq_checker_last_slip(native_handle(), &bits));
        return bits;
    }

    void reset(detail::OnError on_error = {}) {
        on_error.accept(crseq_checker_reset(native_handle()));
    }

    /// Starts the counts and the verdict again, and keeps the lock. It fails before the first lock.
    void clear(detail::OnError on_error = {}) {
        on_error.accept(crseq_checker_clear(native_handle()));
    }

    /// Also empties the list that `feed_listing` keeps, since indices start again at 0.
    void clear(ErrorList &errors, detail::OnError on_error = {}) {
        if (on_error.accept(crseq_checker_clear(native_handle()))) errors.clear();
    }
};

/// The error rate that `errors` in `bits` stay below, if errors are independent.
inline double error_rate_bound(detail::Uint64 errors, detail::Uint64 bits, double confidence = 0.95,
                               detail::OnError on_error = {}) {
    double bound = 1;
    on_error.accept(errors.fits && bits.fits
                        ? crseq_error_rate_bound(errors.value, bits.value, confidence, &bound)
                        : CRSEQ_ERROR_COUNT_OUT_OF_RANGE);
    return bound;
}

#ifndef CRSEQ_DETAIL_EXCEPTIONS
} // namespace no_exceptions
#endif

} // namespace crseq

#undef CRSEQ_DETAIL_DEPRECATED
#undef CRSEQ_DETAIL_EXCEPTIONS

#endif // CRSEQ_HPP
