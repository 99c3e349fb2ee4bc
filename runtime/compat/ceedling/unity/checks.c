/* The checks behind Unity's assertions, with its rules and its wording. unity.c includes this. */

#define LETTER_OF(style) ((char)((style) & 0xff))
#define BYTES_OF(style) ((size_t)((style) >> 8))

static int is_signed(unsigned long style)
{
    return LETTER_OF(style) == 'i' || LETTER_OF(style) == 'c';
}

static void print_integer(unsigned long style, unsigned long long number)
{
    size_t digit = 2 * BYTES_OF(style);
    if (LETTER_OF(style) == 'x') {
        UnityPrint("0x");
        while (digit-- > 0)
            objmock_unity_put("0123456789ABCDEF"[(number >> 4 * digit) & 15]);
    } else if (LETTER_OF(style) == 'c') {
        print(number >= ' ' && number < 0x7f ? "'%c'" : "'\\x%02X'", (unsigned char)number);
    } else if (is_signed(style)) {
        UnityPrintNumber((long long)number);
    } else {
        UnityPrintNumberUnsigned(number);
    }
}

static void print_real(unsigned long style, double number)
{
    print("%.*g", BYTES_OF(style) == sizeof(float) ? 7 : 15, number);
}

static void print_string(const char *text, size_t most)
{
    UnityPrint(text ? "'" : "NULL");
    if (text) {
        print_escaped(text, most);
        UnityPrint("'");
    }
}

static const char *words_for(int allowed)
{
    switch (allowed) {
    case OBJMOCK_UNITY_LESS: return " to be less than ";
    case OBJMOCK_UNITY_GREATER: return " to be greater than ";
    case OBJMOCK_UNITY_LESS | OBJMOCK_UNITY_EQUAL: return " to be less than or equal to ";
    case OBJMOCK_UNITY_GREATER | OBJMOCK_UNITY_EQUAL: return " to be greater than or equal to ";
    case OBJMOCK_UNITY_EQUAL: return " Was ";
    default: return " to be not equal to ";
    }
}

/* One of the three relations. Numbers that are at most `delta` apart are equal. */
static int relation_of_integers(unsigned long style, unsigned long long delta, unsigned long long expected,
                                unsigned long long actual)
{
    const int is_less = is_signed(style) ? (long long)actual < (long long)expected : actual < expected;
    if ((is_less ? expected - actual : actual - expected) <= delta)
        return OBJMOCK_UNITY_EQUAL;
    return is_less ? OBJMOCK_UNITY_LESS : OBJMOCK_UNITY_GREATER;
}

static int reals_are_within(unsigned long style, double delta, double expected, double actual)
{
    const int is_float = BYTES_OF(style) == sizeof(float);
    const double distance = __builtin_fabs(is_float ? (float)(actual - expected) : actual - expected);
    if (__builtin_isnan(expected) || __builtin_isnan(actual))
        return __builtin_isnan(expected) && __builtin_isnan(actual);
    if (__builtin_isinf(distance) || __builtin_isinf(expected))
        return OBJMOCK_REALS_ARE_EQUAL(expected, actual);
    return distance <= __builtin_fabs(is_float ? (float)delta : delta);
}

void objmock_unity_integer(unsigned long style, int allowed, unsigned long long delta, unsigned long long expected,
                           unsigned long long actual, UNITY_LINE_TYPE line, const char *message)
{
    const int is_equality = allowed == OBJMOCK_UNITY_EQUAL;
    leave_if_decided();
    if (relation_of_integers(style, delta, expected, actual) & allowed)
        return;
    begin_failure(line);
    if (delta > 0) {
        UnityPrint(" Values Not Within Delta ");
        print_integer(style, delta);
    }
    UnityPrint(" Expected ");
    print_integer(style, is_equality ? expected : actual);
    UnityPrint(words_for(allowed));
    print_integer(style, is_equality ? actual : expected);
    end_failure(":", message);
}

/* The tolerance serves equality, and never weakens "less" or "greater". */
void objmock_unity_real(unsigned long style, int allowed, double delta, double expected, double actual,
                        UNITY_LINE_TYPE line, const char *message)
{
    const int is_equality = allowed == OBJMOCK_UNITY_EQUAL;
    const int is_within = reals_are_within(style, delta, expected, actual);
    const int order = actual < expected ? OBJMOCK_UNITY_LESS : actual > expected ? OBJMOCK_UNITY_GREATER : 0;
    const int is_inequality = allowed == (OBJMOCK_UNITY_LESS | OBJMOCK_UNITY_GREATER);
    leave_if_decided();
    if (is_inequality ? !is_within : (order & allowed) || (is_within && (allowed & OBJMOCK_UNITY_EQUAL)))
        return;
    begin_failure(line);
    UnityPrint(" Expected ");
    print_real(style, is_equality ? expected : actual);
    UnityPrint(words_for(allowed));
    print_real(style, is_equality ? actual : expected);
    end_failure(":", message);
}

/* The trait is "Infinity", "Negative Infinity", "NaN" or "Determinate". */
void objmock_unity_trait(const char *trait, int is_wanted, double actual, UNITY_LINE_TYPE line, const char *message)
{
    const char *own = __builtin_isnan(actual)  ? "NaN"
                    : !__builtin_isinf(actual) ? "Determinate"
                    : actual > 0               ? "Infinity"
                                               : "Negative Infinity";
    leave_if_decided();
    if (objmock_texts_are_equal(trait, own) == is_wanted)
        return;
    begin_failure(line);
    print(" Expected %s%s Was %g", is_wanted ? "" : "Not ", trait, actual);
    end_failure(":", message);
}

static void print_bits(unsigned long long mask, unsigned long long bits)
{
    int bit = mask >> 32 ? 64 : 32;
    while (bit-- > 0)
        objmock_unity_put(mask >> bit & 1 ? '0' + (int)(bits >> bit & 1) : 'X');
}

void objmock_unity_bits(unsigned long long mask, unsigned long long expected, unsigned long long actual,
                        UNITY_LINE_TYPE line, const char *message)
{
    leave_if_decided();
    if ((mask & expected) == (mask & actual))
        return;
    begin_failure(line);
    UnityPrint(" Expected ");
    print_bits(mask, expected);
    UnityPrint(" Was ");
    print_bits(mask, actual);
    end_failure(":", message);
}

/* Neither needs an end within its first `most` characters. */
static int strings_are_equal(const char *expected, const char *actual, size_t most)
{
    if (!expected || !actual)
        return expected == actual;
    for (; most > 0 && (*expected || *actual); most--) {
        if (*expected++ != *actual++)
            return 0;
    }
    return 1;
}

static void print_strings(const char *expected, const char *actual, size_t most)
{
    UnityPrint(" Expected ");
    print_string(expected, most);
    UnityPrint(" Was ");
    print_string(actual, most);
}

void objmock_unity_string(const char *expected, const char *actual, size_t most, UNITY_LINE_TYPE line,
                          const char *message)
{
    leave_if_decided();
    if (strings_are_equal(expected, actual, most))
        return;
    begin_failure(line);
    print_strings(expected, actual, most);
    end_failure(":", message);
}

union element {
    unsigned char bytes[8];
    int8_t i8;
    int16_t i16;
    int32_t i32;
    int64_t i64;
    float single;
    double real;
    const char *string;
};

/* It need not be aligned. */
static union element element_at(const volatile char *address, size_t size)
{
    union element element = {{0}};
    while (size-- > 0)
        element.bytes[size] = (unsigned char)address[size];
    return element;
}

static unsigned long long integer_at(unsigned long style, const volatile char *address)
{
    const size_t size = BYTES_OF(style);
    const union element element = element_at(address, size);
    const long long number = size == 1 ? element.i8 : size == 2 ? element.i16 : size == 4 ? element.i32 : element.i64;
    return is_signed(style) ? (unsigned long long)number : (unsigned long long)number & ULLONG_MAX >> (64 - 8 * size);
}

static double real_at(unsigned long style, const volatile char *address)
{
    const union element element = element_at(address, BYTES_OF(style));
    return BYTES_OF(style) == sizeof(float) ? element.single : element.real;
}

#define STRING_AT(address) (element_at(address, sizeof(char *)).string)

/* For floating point, `tolerance` is a part of the expected value if it is negative. */
static int elements_match(unsigned long style, unsigned long long delta, double tolerance, const volatile char *expected,
                          const volatile char *actual)
{
    switch (LETTER_OF(style)) {
    case 'm':
        return objmock_common_bytes(expected, actual, BYTES_OF(style)) == BYTES_OF(style);
    case 's':
        return strings_are_equal(STRING_AT(expected), STRING_AT(actual), SIZE_MAX);
    case 'f':
        return reals_are_within(style, tolerance < 0 ? tolerance * real_at(style, expected) : tolerance,
                                real_at(style, expected), real_at(style, actual));
    default:
        return relation_of_integers(style, delta, integer_at(style, expected), integer_at(style, actual))
            == OBJMOCK_UNITY_EQUAL;
    }
}

static void print_elements(unsigned long style, const volatile char *expected, const volatile char *actual)
{
    size_t same;
    switch (LETTER_OF(style)) {
    case 'm':
        same = objmock_common_bytes(expected, actual, BYTES_OF(style));
        print(" Byte %lu Expected 0x%02X Was 0x%02X", (unsigned long)same, expected[same] & 0xff, actual[same] & 0xff);
        break;
    case 's':
        print_strings(STRING_AT(expected), STRING_AT(actual), SIZE_MAX);
        break;
    case 'f':
        UnityPrint(" Expected ");
        print_real(style, real_at(style, expected));
        UnityPrint(" Was ");
        print_real(style, real_at(style, actual));
        break;
    default:
        UnityPrint(" Expected ");
        print_integer(style, integer_at(style, expected));
        UnityPrint(" Was ");
        print_integer(style, integer_at(style, actual));
    }
}

/* If `is_one_for_all`, each actual element is compared with the first expected one. */
void objmock_unity_array(unsigned long style, unsigned long long delta, double tolerance, const volatile void *expected,
                         int is_one_for_all, const volatile void *actual, unsigned long count, UNITY_LINE_TYPE line,
                         const char *message)
{
    const size_t size = BYTES_OF(style);
    const int is_memory = LETTER_OF(style) == 'm';
    const char *problem = count == 0 || size == 0 ? " You Asked Me To Compare Nothing, Which Was Pointless."
                        : !expected && actual     ? " Expected pointer to be NULL"
                        : expected && !actual     ? " Actual pointer was NULL"
                                                  : NULL;
    unsigned long index;
    leave_if_decided();
    if (problem) {
        begin_failure(line);
        UnityPrint(problem);
        end_failure(":", message);
    }
    if (expected == actual && !is_one_for_all)
        return;
    for (index = 0; index < count; index++) {
        const volatile char *left = (const volatile char *)expected + (is_one_for_all ? 0 : index * size);
        const volatile char *right = (const volatile char *)actual + index * size;
        if (elements_match(style, delta, tolerance, left, right))
            continue;
        begin_failure(line);
        UnityPrint(is_memory ? " Memory Mismatch." : "");
        if (count > 1 || !is_memory)
            print(" Element %lu", index);
        print_elements(style, left, right);
        end_failure(":", message);
    }
}
