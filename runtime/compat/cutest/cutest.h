/* CUTest's test API, on objmock. cutest.mk has put the unit's declarations before the test file's first line. */
#ifndef CUTEST_H
#define CUTEST_H

#include "objmock_check.h"

#pragma GCC system_header

#define CUTEST_VERSION "1.0.3"

#define test(name) OBJMOCK_CASE(objmock_test_##name, #name, __LINE__, 0)
#define module_test(name) OBJMOCK_CASE(objmock_test_##name, #name, __LINE__, 1)

/* These two are whole statements, because suites leave the semicolon out. */
#define assert_eq(...) OBJMOCK_ASSERT_EQ(CUTEST_EQUAL, "assert_eq(" #__VA_ARGS__ ")", __VA_ARGS__)
#define skip(reason) OBJMOCK_SKIP(reason);

#ifndef CUTEST_MY_OWN_EQ_COMPARATORS
#define CUTEST_MY_OWN_EQ_COMPARATORS(expected, actual)
#endif

#define CUTEST_OUTPUT_BYTES 1024

/* It stands where no comparator is registered, and is never called. */
#if __STDC_VERSION__ > 202000L
extern int (*const objmock_no_comparator)(...);
#else
extern int (*const objmock_no_comparator)();
#endif

#define CUTEST_COMPARATOR(otherwise) \
    __extension__ _Generic(objmock_expected, CUTEST_MY_OWN_EQ_COMPARATORS(objmock_expected, objmock_actual) default: otherwise)

#ifdef CUTEST_LENIENT_ASSERTS
#define CUTEST_COMPARE(text, message)                                                                     \
    if (__builtin_types_compatible_p(__typeof__(CUTEST_COMPARATOR(0)), int)) {                            \
        objmock_cutest_equal(OBJMOCK_HERE(text, message), OBJMOCK_VALUE(objmock_expected),                \
                             OBJMOCK_VALUE(objmock_actual));                                              \
    } else {                                                                                              \
        char objmock_output[CUTEST_OUTPUT_BYTES] = "";                                                    \
        if (CUTEST_COMPARATOR(objmock_no_comparator)(objmock_expected, objmock_actual, objmock_output))    \
            objmock_cutest_comparison(OBJMOCK_HERE(text, message), objmock_output);                        \
    }
#else
#define CUTEST_COMPARE(text, message)       \
    if (objmock_expected != objmock_actual) \
        objmock_cutest_unequal(OBJMOCK_HERE(text, message), OBJMOCK_VALUE(objmock_expected), OBJMOCK_VALUE(objmock_actual));
#endif

#define CUTEST_EQUAL(text, expected, actual, message) \
    {                                                 \
        OBJMOCK_HOLD(objmock_expected, expected);     \
        OBJMOCK_HOLD(objmock_actual, actual);         \
        CUTEST_COMPARE(text, message)                 \
    }

/* The values are the expected and the actual one. The text is what a comparator wrote. */
void objmock_cutest_equal(const struct objmock_place *, struct objmock_value, struct objmock_value);
void objmock_cutest_unequal(const struct objmock_place *, struct objmock_value, struct objmock_value);
void objmock_cutest_comparison(const struct objmock_place *, const char *);

#endif
