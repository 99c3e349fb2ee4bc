/* ASSERT_EQ and its kind. The expected value is converted to the type of the actual one. */
#include <limits.h>

#ifdef __SIZEOF_INT128__
__extension__ typedef __int128 widest_signed;
__extension__ typedef unsigned __int128 widest_unsigned;
#else
typedef long long widest_signed;
typedef unsigned long long widest_unsigned;
#endif

static const char *const complaints[] = {
    [NALA_EQ] = "is not equal to",
    [NALA_NE] = "is equal to",
    [NALA_LT] = "is not less than",
    [NALA_LE] = "is not less than or equal to",
    [NALA_GT] = "is not greater than",
    [NALA_GE] = "is not greater than or equal to",
};

/* With a NaN, none of the three is true. */
static bool satisfies(enum nala_relation relation, bool is_less, bool is_equal, bool is_greater)
{
    const bool verdicts[] = {
        [NALA_EQ] = is_equal,
        [NALA_NE] = !is_equal,
        [NALA_LT] = is_less,
        [NALA_LE] = is_less || is_equal,
        [NALA_GT] = is_greater,
        [NALA_GE] = is_greater || is_equal,
    };
    return verdicts[relation];
}

static const char *as_string(struct objmock_value value)
{
    return (const char *)(uintptr_t)value.integer;
}

static bool is_signed(struct objmock_value value)
{
    return value.kind == OBJMOCK_SIGNED || (value.kind == OBJMOCK_CHARACTER && CHAR_MIN < 0);
}

/* A negative number is extended with its sign. */
static widest_unsigned as_integer(struct objmock_value value)
{
    if (value.kind == OBJMOCK_REAL)
        return value.real < 0 ? (widest_unsigned)(widest_signed)value.real : (widest_unsigned)value.real;
    if (value.size > sizeof value.integer)
        return *(const volatile widest_unsigned *)value.bytes;
    return is_signed(value) ? (widest_unsigned)(long long)value.integer : value.integer;
}

static long double as_real(struct objmock_value value)
{
    if (value.kind == OBJMOCK_REAL)
        return value.real;
    return is_signed(value) ? (long double)(widest_signed)as_integer(value) : (long double)as_integer(value);
}

/* So that a float equals the constant 0.1, which is a double. */
static long double rounded_to_size(long double real, size_t size)
{
    if (size == sizeof(float))
        return (long double)(float)real;
    if (size == sizeof(double))
        return (long double)(double)real;
    return real;
}

/* NULL comes before every string. */
static void compare_strings(const char *actual, enum nala_relation relation, const char *expected)
{
    const bool has_both = actual && expected;
    const int order = has_both ? strcmp(actual, expected) : (actual != NULL) - (expected != NULL);
    if (satisfies(relation, order < 0, order == 0, order > 0))
        return;
    if (relation == NALA_EQ && has_both)
        fail_on_texts("The strings are not equal.", actual, expected);
    fail_with("\"%s\" %s \"%s\"", printable(actual), complaints[relation], printable(expected));
}

static bool reals_satisfy(long double actual, enum nala_relation relation, long double expected)
{
    /* This is ==, in a form that -Wfloat-equal accepts. */
    const bool is_equal = actual <= expected && actual >= expected;
    return satisfies(relation, actual < expected, is_equal, actual > expected);
}

static void compare_reals(long double actual, enum nala_relation relation, long double expected)
{
    if (!reals_satisfy(actual, relation, expected))
        fail_with("%.17Lg %s %.17Lg", actual, complaints[relation], expected);
}

static widest_unsigned top_bit_of(struct objmock_value value)
{
    return (widest_unsigned)1 << (CHAR_BIT * value.size - 1);
}

static widest_unsigned mask_of(struct objmock_value value)
{
    return top_bit_of(value) | (top_bit_of(value) - 1);
}

/* printf has no way to show 128 bits. The text lives until the test ends. */
static const char *digits_of(widest_unsigned number, unsigned base)
{
    const size_t room = CHAR_BIT * sizeof number;
    char *start = (char *)nala_alloc(room + 1) + room;
    *start = 0;
    do {
        *--start = "0123456789abcdef"[number % base];
        number /= base;
    } while (number != 0);
    return start;
}

static void compare_integers(struct objmock_value value, enum nala_relation relation, widest_unsigned other)
{
    const widest_unsigned mask = mask_of(value);
    const widest_unsigned actual = as_integer(value) & mask;
    const widest_unsigned expected = other & mask;
    /* With the sign bit flipped, signed numbers have the order of unsigned ones. */
    const widest_unsigned sign = is_signed(value) ? top_bit_of(value) : 0;
    const widest_unsigned left = actual ^ sign;
    const widest_unsigned right = expected ^ sign;
    const char *complaint = complaints[relation];

    if (satisfies(relation, left < right, left == right, left > right))
        return;
    if (value.kind == OBJMOCK_POINTER)
        fail_with("%p %s %p", (void *)(uintptr_t)actual, complaint, (void *)(uintptr_t)expected);
    fail_with("%s%s %s %s%s (0x%s, 0x%s)",
              left < sign ? "-" : "", digits_of(left < sign ? sign - left : left - sign, 10), complaint,
              right < sign ? "-" : "", digits_of(right < sign ? sign - right : right - sign, 10),
              digits_of(actual, 16), digits_of(expected, 16));
}

/* A change of sign alone loses nothing, as when an unsigned is compared with -1. */
static bool loses_digits(struct objmock_value expected, struct objmock_value actual)
{
    const widest_unsigned integer = as_integer(expected);
    const bool fits = integer <= mask_of(actual) || ~integer < top_bit_of(actual);
    if (expected.kind == OBJMOCK_REAL)
        return !fits || !reals_satisfy(expected.real, NALA_EQ, (long double)(widest_signed)integer);
    return !fits;
}

/* The two numbers themselves would fail. Nala's runner keeps Nala's verdict, and warns.
   `objmock test` does not show what a passing test prints, so there the check fails. */
static void report_conversion(const char *file, int line, long double actual, long double expected)
{
    static __thread const char *latest_file;
    static __thread int latest_line;
    char *message;
    if (file == latest_file && line == latest_line)
        return; /* once is enough for a loop */
    latest_file = file;
    latest_line = line;
    message = formatted("this check of %.20Lg against %.20Lg holds only because the second value is cut down "
                        "to the type of the first", actual, expected);
    if (is_under_objmock_test)
        nala_fail(message);
    warn(file, line, message, "put the actual value first, and cast one of them to the type that you mean");
    free(message);
}

void nala_compare(struct objmock_value actual, enum nala_relation relation, struct objmock_value expected,
                  const char *file, int line)
{
    suspend_mocks();
    if (actual.kind == OBJMOCK_MEMORY || expected.kind == OBJMOCK_MEMORY)
        nala_fail("Only numbers, pointers and strings can be compared this way. Use ASSERT_MEMORY_EQ.");
    if (actual.kind == OBJMOCK_STRING) {
        compare_strings(as_string(actual), relation, as_string(expected));
    } else if (actual.kind == OBJMOCK_REAL) {
        compare_reals(actual.real, relation, rounded_to_size(as_real(expected), actual.size));
    } else {
        compare_integers(actual, relation, as_integer(expected));
        if (loses_digits(expected, actual) && !reals_satisfy(as_real(actual), relation, as_real(expected)))
            report_conversion(file, line, as_real(actual), as_real(expected));
    }
    resume_mocks();
}
