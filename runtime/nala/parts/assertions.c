/* The ASSERT_ macros. */

#define BYTES_IN_ROW 16

static __attribute__((__format__(__printf__, 1, 2), __noreturn__)) void fail_with(const char *format, ...)
{
    static char *text;
    va_list values;
    suspend_mocks();
    va_start(values, format);
    nala_fail(vasprintf(&text, format, values) < 0 ? format : text);
}

void nala_check(bool holds, const char *complaint)
{
    if (!holds)
        nala_fail(complaint);
}

static const char *const complaints[] = {
    "is not equal to", "is equal to", "is not less than", "is not less than or equal to",
    "is not greater than", "is not greater than or equal to",
};

static bool satisfies(enum nala_relation relation, bool is_less, bool is_equal, bool is_greater)
{
    const bool verdicts[] = {is_equal, !is_equal, is_less, is_less || is_equal, is_greater, is_greater || is_equal};
    return verdicts[relation];
}

/* Shows the first line in which two texts differ. */
static __attribute__((__noreturn__)) void fail_on_texts(const char *summary, const char *actual, const char *expected)
{
    size_t same, start = 0, line = 1;
    for (same = 0; actual[same] && actual[same] == expected[same]; same++) {
        if (actual[same] == '\n') {
            start = same + 1;
            line++;
        }
    }
    fail_with("%s See diff for details.\n  line %zu, column %zu:\n  - expected \"%.*s\"\n  + actual   \"%.*s\"", summary, line,
              same - start + 1, (int)strcspn(expected + start, "\n"), expected + start, (int)strcspn(actual + start, "\n"), actual + start);
}

static void compare_strings(const char *actual, enum nala_relation relation, const char *expected)
{
    const int order = actual && expected ? strcmp(actual, expected) : (actual != NULL) - (expected != NULL);
    if (satisfies(relation, order < 0, order == 0, order > 0))
        return;
    if (relation == NALA_EQ && actual && expected)
        fail_on_texts("The strings are not equal.", actual, expected);
    fail_with("\"%s\" %s \"%s\"", actual ? actual : "(null)", complaints[relation], expected ? expected : "(null)");
}

static long double as_real(struct objmock_value value, size_t size)
{
    long double real = value.real;
    if (value.kind != OBJMOCK_REAL)
        real = value.kind == OBJMOCK_UNSIGNED ? (long double)value.integer : (long double)(long long)value.integer;
    if (size == sizeof(float))
        return (long double)(float)real;
    return size == sizeof(double) ? (long double)(double)real : real;
}

static void compare_reals(long double actual, enum nala_relation relation, long double expected)
{
    if (!satisfies(relation, actual < expected, actual <= expected && actual >= expected, actual > expected))
        fail_with("%.17Lg %s %.17Lg", actual, complaints[relation], expected);
}

static void compare_integers(struct objmock_value value, enum nala_relation relation, struct objmock_value other)
{
    const unsigned long long sign = 1ull << (8 * (value.size < 8 ? value.size : 8) - 1), mask = sign | (sign - 1);
    const bool is_signed = value.kind == OBJMOCK_SIGNED || (value.kind == OBJMOCK_CHARACTER && (char)-1 < 1);
    const unsigned long long actual = value.integer & mask;
    const unsigned long long expected = (other.kind == OBJMOCK_REAL ? (unsigned long long)(long long)other.real : other.integer) & mask;
    /* With the sign bit flipped, signed numbers have the order of unsigned ones. */
    const unsigned long long flip = is_signed ? sign : 0, left = actual ^ flip, right = expected ^ flip;
    if (satisfies(relation, left < right, left == right, left > right))
        return;
    if (value.kind == OBJMOCK_POINTER)
        fail_with("%p %s %p", (void *)(uintptr_t)actual, complaints[relation], (void *)(uintptr_t)expected);
    if (is_signed)
        fail_with("%lld %s %lld (0x%llx, 0x%llx)", (long long)(left - flip), complaints[relation], (long long)(right - flip), actual, expected);
    fail_with("%llu %s %llu (0x%llx, 0x%llx)", actual, complaints[relation], expected, actual, expected);
}

void nala_compare(struct objmock_value actual, enum nala_relation relation, struct objmock_value expected)
{
    suspend_mocks();
    if (actual.kind == OBJMOCK_MEMORY || expected.kind == OBJMOCK_MEMORY)
        nala_fail("Only numbers, pointers and strings can be compared this way. Use ASSERT_MEMORY_EQ.");
    if (actual.kind == OBJMOCK_STRING)
        compare_strings((const char *)(uintptr_t)actual.integer, relation, (const char *)(uintptr_t)expected.integer);
    else if (actual.kind == OBJMOCK_REAL)
        compare_reals(actual.real, relation, as_real(expected, actual.size));
    else
        compare_integers(actual, relation, expected);
    resume_mocks();
}

void nala_check_substring(const char *haystack, const char *needle, bool is_wanted)
{
    suspend_mocks();
    if (!haystack || !needle)
        fail_with("The %s is NULL.", haystack ? "needle" : "haystack");
    if ((strstr(haystack, needle) != NULL) != is_wanted)
        fail_with("The haystack %s the needle.\n  haystack \"%s\"\n  needle   \"%s\"", is_wanted ? "doesn't contain" : "contains", haystack, needle);
    resume_mocks();
}

static void spell_row(char *row, const unsigned char *bytes, size_t from, size_t size)
{
    size_t index;
    for (index = from; index < size && index < from + BYTES_IN_ROW; index++) {
        *row++ = ' ';
        *row++ = "0123456789abcdef"[bytes[index] >> 4];
        *row++ = "0123456789abcdef"[bytes[index] & 15];
    }
    *row = 0;
}

/* `item_size` is that of an array's items, or 0 for plain memory. */
void nala_check_memory(const void *actual, const void *expected, size_t size, size_t item_size)
{
    const unsigned char *left = actual, *right = expected;
    char rows[2][3 * BYTES_IN_ROW + 1];
    size_t same = 0, from;
    if (!actual || !expected)
        fail_with("%s memory pointer is NULL.", actual ? "Expected" : "Actual");
    while (same < size && left[same] == right[same])
        same++;
    if (same == size)
        return;
    suspend_mocks();
    from = same - same % BYTES_IN_ROW;
    spell_row(rows[0], right, from, size);
    spell_row(rows[1], left, from, size);
    fail_with("%s See diff for details.\n  from byte %zu:\n  - expected%s\n  + actual  %s",
              item_size ? formatted("The arrays differ at index %zu.", same / item_size) : "Memory mismatch.", from, rows[0], rows[1]);
}

static char *content_of(const char *path, size_t *size)
{
    FILE *file = path ? fopen(path, "rb") : NULL;
    char *content;
    if (!file)
        fail_with("The file '%s' cannot be opened.", path ? path : "(null)");
    content = take_content(file, size);
    nala_auto_free(content);
    return content;
}

void nala_check_files(const char *actual, const char *expected)
{
    size_t sizes[2];
    const char *left, *right;
    suspend_mocks();
    left = content_of(actual, &sizes[0]);
    right = content_of(expected, &sizes[1]);
    if (strcmp(left, right) != 0)
        fail_on_texts("The files are not equal.", left, right);
    if (sizes[0] != sizes[1])
        fail_with("The files are not equal: one has %zu bytes, and the other %zu.", sizes[0], sizes[1]);
    nala_check_memory(left, right, sizes[0], 0);
    resume_mocks();
}
