/* Test cases and values: the part that all of objmock's test APIs share. It needs no libc. */
#ifndef OBJMOCK_CHECK_H
#define OBJMOCK_CHECK_H

/* These macros take values of any type, which is not the test's fault to be warned of. */
#pragma GCC system_header

/* The project may have macros of these names. They come back at the end, and our macros use none of them. */
#pragma push_macro("name")
#undef name
#pragma push_macro("file")
#undef file
#pragma push_macro("line")
#undef line
#pragma push_macro("passes_through")
#undef passes_through
#pragma push_macro("run")
#undef run
#pragma push_macro("kind")
#undef kind
#pragma push_macro("integer")
#undef integer
#pragma push_macro("real")
#undef real
#pragma push_macro("bytes")
#undef bytes
#pragma push_macro("size")
#undef size
#pragma push_macro("upper")
#undef upper
#pragma push_macro("check")
#undef check
#pragma push_macro("message")
#undef message

struct objmock_case {
    const char *name;
    const char *file;
    int line;
    int passes_through;
    void (*run)(void);
};

/* The linker gathers the cases in one section. `objmock test` finds their lines in the symbol names. */
#define OBJMOCK_CASE(function, name, line, passes_through) OBJMOCK_CASE_AT(function, name, line, passes_through)
#define OBJMOCK_CASE_AT(function, name, line, passes_through)                                           \
    static void function(void);                                                                         \
    static const struct objmock_case function##_case = {name, __FILE__, line, passes_through, function}; \
    static const struct objmock_case *function##_at_line_##line OBJMOCK_IN_CASE_LIST = &function##_case;     \
    static void function(void)
#define OBJMOCK_IN_CASE_LIST __attribute__((__used__, __section__("objmock_cases"))) OBJMOCK_RETAINED

/* With --gc-sections, lld drops a section that only __start_ and __stop_ refer to. */
#if defined __has_attribute && (defined __linux__ || defined __clang__)
#if __has_attribute(__retain__)
#define OBJMOCK_RETAINED __attribute__((__retain__))
#endif
#endif
#ifndef OBJMOCK_RETAINED
#define OBJMOCK_RETAINED
#endif

extern const struct objmock_case *__start_objmock_cases[] __attribute__((__weak__));
extern const struct objmock_case *__stop_objmock_cases[] __attribute__((__weak__));

/* The letters are what a runner sends to `objmock test`. */
enum objmock_kind {
    OBJMOCK_SIGNED = 'i',
    OBJMOCK_UNSIGNED = 'u',
    OBJMOCK_CHARACTER = 'c',
    OBJMOCK_REAL = 'f',
    OBJMOCK_POINTER = 'p',
    OBJMOCK_STRING = 's',
    OBJMOCK_MEMORY = 'm'
};

struct objmock_value {
    enum objmock_kind kind;
    unsigned long long integer; /* also the address in a pointer or a string */
    long double real;
    const volatile void *bytes;
    __SIZE_TYPE__ size;
    unsigned long long upper; /* bits 64 to 127 of an integer, with its sign extended */
};

struct objmock_place {
    const char *file;
    int line;
    const char *check;   /* as the test wrote it */
    const char *message; /* or NULL */
};

#define OBJMOCK_HERE(check, message) (__extension__ &(const struct objmock_place){__FILE__, __LINE__, check, message})

/* Each runner defines these. A failure has an expected and an actual value, or NULL for both.
   Only traced mocks call the last, with their name, their return address and their arguments. */
void objmock_report_failure(const struct objmock_place *, const struct objmock_value *, const struct objmock_value *);
void objmock_report_skip(const char *);
void objmock_trace(const char *, void *, const struct objmock_value *, int);

/* Which sort of type `x` has. A float is passed as a long double, or -Wdouble-promotion would warn of the call. */
#define OBJMOCK_CLASS_OF(x) \
    __builtin_classify_type(__builtin_choose_expr(__builtin_types_compatible_p(__typeof__(x), float), 0.0L, x))
#define OBJMOCK_IS_INTEGER ((objmock_class >= 1 && objmock_class <= 4) || objmock_is_bit_precise)
#define OBJMOCK_IS_POINTER (objmock_class == 5)
#define OBJMOCK_IS_REAL (objmock_class == 8)

/* `x` is a variable. Each branch of __builtin_choose_expr must compile for any type, so it only picks operands. */
#define OBJMOCK_ONLY_IF(condition, x) __builtin_choose_expr(condition, x, 0)
#define OBJMOCK_VALUE(x)                                                                                     \
    (__extension__({                                                                                         \
        enum { objmock_class = OBJMOCK_CLASS_OF(x) };                                                        \
        enum { objmock_is_bit_precise = objmock_class == 18 && sizeof(__typeof__(x)) <= 16 };                \
        const __typeof__(OBJMOCK_ONLY_IF(OBJMOCK_IS_INTEGER, x)) objmock_integer =                           \
            OBJMOCK_ONLY_IF(OBJMOCK_IS_INTEGER, x);                                                          \
        (struct objmock_value){                                                                              \
            _Generic(x, char: OBJMOCK_CHARACTER, char *: OBJMOCK_STRING, __const char *: OBJMOCK_STRING,     \
                     default: OBJMOCK_IS_POINTER ? OBJMOCK_POINTER                                           \
                            : OBJMOCK_IS_REAL ? OBJMOCK_REAL                                                 \
                            : !OBJMOCK_IS_INTEGER ? OBJMOCK_MEMORY                                           \
                            : (__typeof__(objmock_integer))-1 < 1 ? OBJMOCK_SIGNED : OBJMOCK_UNSIGNED),      \
            (unsigned long long)objmock_integer + (__UINTPTR_TYPE__)OBJMOCK_ONLY_IF(OBJMOCK_IS_POINTER, x),  \
            (long double)OBJMOCK_ONLY_IF(OBJMOCK_IS_REAL, x), &x, sizeof(__typeof__(x)),                     \
            (unsigned long long)((0LL + objmock_integer) >> 32 >> 32) + OBJMOCK_QUADRUPLE_MARK(x)};          \
    }))

/* A __float128 has more digits than x86's long double. This in `upper` says that `bytes` has them all. */
#define OBJMOCK_IS_QUADRUPLE 1
#ifdef __SIZEOF_FLOAT128__
#define OBJMOCK_QUADRUPLE_MARK(x) __builtin_types_compatible_p(__typeof__(x), __float128)
#else
#define OBJMOCK_QUADRUPLE_MARK(x) 0
#endif

/* A test may hand a mock any address, so a traced string is never read. */
#define OBJMOCK_ARGUMENT(x) objmock_unread(OBJMOCK_VALUE(x))
static __inline__ struct objmock_value objmock_unread(struct objmock_value objmock_argument)
{
    if (objmock_argument.kind == OBJMOCK_STRING)
        objmock_argument.kind = OBJMOCK_POINTER;
    return objmock_argument;
}

/* Evaluates the expression once. The comma makes arrays pointers, and lets a bit-field through. */
#define OBJMOCK_HOLD(name, ...) __typeof__(((void)0, (__VA_ARGS__))) name = (__VA_ARGS__)

/* Picks the form of assert_eq by the number of arguments. Each is a block. */
#define OBJMOCK_ASSERT_EQ(equal, text, ...) \
    OBJMOCK_FOURTH(__VA_ARGS__, OBJMOCK_WITH_MESSAGE, OBJMOCK_WITH_VALUES, OBJMOCK_WITH_CONDITION, 0)(equal, text, __VA_ARGS__)
#define OBJMOCK_FOURTH(first, second, third, fourth, ...) fourth
#define OBJMOCK_WITH_MESSAGE(equal, text, expected, actual, message) equal(text, expected, actual, message)
#define OBJMOCK_WITH_VALUES(equal, text, expected, actual) equal(text, expected, actual, 0)
#define OBJMOCK_WITH_CONDITION(equal, text, condition) \
    { if (!(condition)) objmock_report_failure(OBJMOCK_HERE(text, 0), 0, 0); }

#define OBJMOCK_SKIP(reason) do { objmock_report_skip(reason); return; } while (0)

#pragma pop_macro("name")
#pragma pop_macro("file")
#pragma pop_macro("line")
#pragma pop_macro("passes_through")
#pragma pop_macro("run")
#pragma pop_macro("kind")
#pragma pop_macro("integer")
#pragma pop_macro("real")
#pragma pop_macro("bytes")
#pragma pop_macro("size")
#pragma pop_macro("upper")
#pragma pop_macro("check")
#pragma pop_macro("message")

#endif
