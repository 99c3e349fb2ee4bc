/* ASSERT_EQ and its kind. The expected value is converted to the type of the actual one. */
#include <limits.h>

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

static unsigned long long as_integer(struct objmock_value value)
{
    return value.kind == OBJMOCK_REAL ? (unsigned long long)(long long)value.real : value.integer;
}

static long double as_real(struct objmock_value value)
{
    if (value.kind == OBJMOCK_REAL)
        return value.real;
    if (value.kind == OBJMOCK_UNSIGNED)
        return (long double)value.integer;
    return (long double)(long long)value.integer;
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

static void compare_reals(long double actual, enum nala_relation relation, long double expected)
{
    /* This is ==, in a form that -Wfloat-equal accepts. */
    const bool is_equal = actual <= expected && actual >= expected;
    if (!satisfies(relation, actual < expected, is_equal, actual > expected))
        fail_with("%.17Lg %s %.17Lg", actual, complaints[relation], expected);
}

static void compare_integers(struct objmock_value value, enum nala_relation relation,
                             unsigned long long other)
{
    const bool is_signed = value.kind == OBJMOCK_SIGNED || (value.kind == OBJMOCK_CHARACTER && CHAR_MIN < 0);
    const size_t size = value.size < sizeof other ? value.size : sizeof other;
    const unsigned long long top_bit = 1ull << (CHAR_BIT * size - 1);
    const unsigned long long mask = top_bit | (top_bit - 1);
    const unsigned long long actual = value.integer & mask;
    const unsigned long long expected = other & mask;
    /* With the sign bit flipped, signed numbers have the order of unsigned ones. */
    const unsigned long long sign = is_signed ? top_bit : 0;
    const unsigned long long left = actual ^ sign;
    const unsigned long long right = expected ^ sign;
    const char *complaint = complaints[relation];

    if (satisfies(relation, left < right, left == right, left > right))
        return;
    if (value.kind == OBJMOCK_POINTER)
        fail_with("%p %s %p", (void *)(uintptr_t)actual, complaint, (void *)(uintptr_t)expected);
    if (is_signed)
        fail_with("%lld %s %lld (0x%llx, 0x%llx)", (long long)(left - sign), complaint,
                  (long long)(right - sign), actual, expected);
    fail_with("%llu %s %llu (0x%llx, 0x%llx)", actual, complaint, expected, actual, expected);
}

void nala_compare(struct objmock_value actual, enum nala_relation relation, struct objmock_value expected)
{
    suspend_mocks();
    if (actual.kind == OBJMOCK_MEMORY || expected.kind == OBJMOCK_MEMORY)
        nala_fail("Only numbers, pointers and strings can be compared this way. Use ASSERT_MEMORY_EQ.");
    if (actual.kind == OBJMOCK_STRING)
        compare_strings(as_string(actual), relation, as_string(expected));
    else if (actual.kind == OBJMOCK_REAL)
        compare_reals(actual.real, relation, rounded_to_size(as_real(expected), actual.size));
    else
        compare_integers(actual, relation, as_integer(expected));
    resume_mocks();
}
