/* ASSERT_EQ and its kind. The expected value is converted to the type of the actual one. */

static const char *const complaints[] = {
    [NALA_EQ] = "is not equal to",
    [NALA_NE] = "is equal to",
    [NALA_LT] = "is not less than",
    [NALA_LE] = "is not less than or equal to",
    [NALA_GT] = "is not greater than",
    [NALA_GE] = "is not greater than or equal to",
};

static bool satisfies(const struct objmock_value *actual, enum nala_relation relation,
                      const struct objmock_value *expected)
{
    const enum objmock_order order = objmock_order_of(actual, expected);
    const bool verdicts[] = {
        [NALA_EQ] = order == OBJMOCK_SAME,
        [NALA_NE] = order != OBJMOCK_SAME,
        [NALA_LT] = order == OBJMOCK_LESS,
        [NALA_LE] = order == OBJMOCK_LESS || order == OBJMOCK_SAME,
        [NALA_GT] = order == OBJMOCK_GREATER,
        [NALA_GE] = order == OBJMOCK_GREATER || order == OBJMOCK_SAME,
    };
    return verdicts[relation];
}

/* printf has no way to show 128 bits. These texts live until the test ends. */
static const char *in_decimal(struct objmock_value number)
{
    enum { MOST_DIGITS = 40, HALF_BITS = 32 };
    const bool is_negative = objmock_is_negative(&number);
    char *start = (char *)nala_alloc(MOST_DIGITS + 2) + MOST_DIGITS + 1;
    if (is_negative) {
        number.upper = ~number.upper + (number.integer == 0);
        number.integer = 0 - number.integer;
    }
    *start = 0;
    do {
        /* Long division by ten, with the lower half in two steps so that nothing overflows. */
        const unsigned long long middle = number.upper % 10 << HALF_BITS | number.integer >> HALF_BITS;
        const unsigned long long low = middle % 10 << HALF_BITS | (number.integer & 0xFFFFFFFF);
        number.upper /= 10;
        number.integer = middle / 10 << HALF_BITS | low / 10;
        *--start = (char)('0' + low % 10);
    } while (number.upper != 0 || number.integer != 0);
    if (is_negative)
        *--start = '-';
    return start;
}

static const char *in_hexadecimal(struct objmock_value number)
{
    struct objmock_value same_size = number, bits;
    char *text;
    same_size.kind = OBJMOCK_UNSIGNED;
    bits = objmock_converted(&number, &same_size);
    text = bits.upper ? formatted("0x%llx%016llx", bits.upper, bits.integer) : formatted("0x%llx", bits.integer);
    nala_auto_free(text);
    return text;
}

static __attribute__((__noreturn__)) void fail_on_values(struct objmock_value actual, enum nala_relation relation,
                                                         struct objmock_value expected)
{
    const char *complaint = complaints[relation];
    const char *left = OBJMOCK_TEXT_IN(actual), *right = OBJMOCK_TEXT_IN(expected);
    if (actual.kind == OBJMOCK_STRING && relation == NALA_EQ && left && right)
        fail_on_texts("The strings are not equal.", left, right);
    if (actual.kind == OBJMOCK_STRING)
        fail_with("\"%s\" %s \"%s\"", printable(left), complaint, printable(right));
    if (actual.kind == OBJMOCK_POINTER)
        fail_with("%p %s %p", (const void *)left, complaint, (const void *)right);
    if (actual.kind == OBJMOCK_REAL)
        fail_with("%.17Lg %s %.17Lg", actual.real, complaint, expected.real);
    fail_with("%s %s %s (%s, %s)", in_decimal(actual), complaint, in_decimal(expected), in_hexadecimal(actual),
              in_hexadecimal(expected));
}

/* A change of sign alone loses nothing, as when an unsigned is compared with -1. */
static bool loses_digits(const struct objmock_value *expected, size_t size)
{
    static const struct objmock_value widest = {OBJMOCK_SIGNED, 0, 0, NULL, 16, 0};
    const struct objmock_value whole = expected->kind == OBJMOCK_REAL ? objmock_converted(expected, &widest) : *expected;
    return objmock_order_of(&whole, expected) != OBJMOCK_SAME || (size < widest.size && !objmock_fits_in(&whole, size));
}

static long double as_long_double(const struct objmock_value *number)
{
    static const struct objmock_value like = {OBJMOCK_REAL, 0, 0, NULL, sizeof(long double), 0};
    return objmock_converted(number, &like).real;
}

/* The two numbers themselves would fail. Nala's runner keeps Nala's verdict, and warns.
   `objmock test` does not show what a passing test prints, so there the check fails. */
static void report_conversion(const char *file, int line, long double actual, long double expected)
{
    static const char remedy[] = "put the actual value first, and cast one of them to the type that you mean";
    static __thread const char *latest_file;
    static __thread int latest_line;
    char *message;
    if (file == latest_file && line == latest_line)
        return; /* once is enough for a loop */
    latest_file = file;
    latest_line = line;
    message = formatted("this check of %.20Lg against %.20Lg holds only because the second value is cut down "
                        "to the type of the first", actual, expected);
    if (is_under_objmock_test || warn("narrowed-value", file, line, message, remedy))
        nala_fail(message);
    free(message);
}

void nala_compare(struct objmock_value actual, enum nala_relation relation, struct objmock_value expected,
                  const char *file, int line)
{
    const bool is_integer = actual.kind != OBJMOCK_STRING && actual.kind != OBJMOCK_REAL;
    struct objmock_value converted;
    suspend_mocks();
    if (actual.kind == OBJMOCK_MEMORY || expected.kind == OBJMOCK_MEMORY)
        nala_fail("Only numbers, pointers and strings can be compared this way. Use ASSERT_MEMORY_EQ.");
    converted = objmock_converted(&expected, &actual);
    if (!satisfies(&actual, relation, &converted))
        fail_on_values(actual, relation, converted);
    if (is_integer && loses_digits(&expected, actual.size) && !satisfies(&actual, relation, &expected))
        report_conversion(file, line, as_long_double(&actual), as_long_double(&expected));
    resume_mocks();
}
