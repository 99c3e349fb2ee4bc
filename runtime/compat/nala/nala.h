/* Nala's test API, on objmock. */
#ifndef NALA_H
#define NALA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "../../test/objmock_check.h"

/* The release of Nala whose API this is. */
#define NALA_VERSION "0.180.0"

/* The buffer is freed after the test. */
void *nala_alloc(size_t size);
void nala_auto_free(void *buffer);

/* Ends the test as if it had returned. The status is ignored. */
void nala_exit(int status) __attribute__((__noreturn__));

/* The functions from here on serve the macros below. */

struct nala_case {
    struct objmock_case common;
    void (*before_fork)(void);
};

enum nala_relation { NALA_EQ, NALA_NE, NALA_LT, NALA_LE, NALA_GT, NALA_GE };

void nala_run_case(void (*body)(void));
void nala_fail(const char *message) __attribute__((__noreturn__));
void nala_compare(struct objmock_value actual, enum nala_relation relation, struct objmock_value expected,
                  const char *file, int line);
void nala_check(bool holds, const char *complaint);
void nala_check_substring(const char *haystack, const char *needle, bool is_wanted);
void nala_check_memory(const void *actual, const void *expected, size_t size, size_t item_size);
void nala_check_files(const char *actual, const char *expected);
int nala_start_capture(void);
int nala_end_capture(char **output, char **errors);
int nala_push_message(const char *format, ...) __attribute__((__format__(__printf__, 1, 2)));
int nala_pop_message(void);

/* The runner calls name_before_fork, so that `make gdb` has a place to start following the child.
   `objmock test` finds the test's line in the name of the last variable. */
#define TEST(name) NALA_TEST_AT(name, __LINE__)
#define NALA_TEST_AT(name, line) NALA_TEST_AT_LINE(name, line)
#define NALA_TEST_AT_LINE(name, line)                                      \
    static void name(void);                                                \
    static void nala_run_##name(void) { nala_run_case(name); }             \
    static void name##_before_fork(void) {}                                \
    static const struct nala_case nala_case_##name = {                     \
        {#name, __FILE__, line, 0, nala_run_##name}, name##_before_fork};  \
    static const struct objmock_case *objmock_test_##name##_at_line_##line \
        OBJMOCK_IN_CASE_LIST = &nala_case_##name.common;                   \
    static void name(void)

/* The actual value's type decides how to compare. */
#define NALA_COMPARE(actual, relation, expected)                                         \
    do {                                                                                 \
        OBJMOCK_HOLD(nala_actual, actual);                                               \
        OBJMOCK_HOLD(nala_expected, expected);                                           \
        nala_compare(OBJMOCK_VALUE(nala_actual), relation, OBJMOCK_VALUE(nala_expected), \
                     __FILE__, __LINE__);                                                \
    } while (0)

#define ASSERT_EQ(actual, expected) NALA_COMPARE(actual, NALA_EQ, expected)
#define ASSERT_NE(actual, expected) NALA_COMPARE(actual, NALA_NE, expected)
#define ASSERT_LT(actual, expected) NALA_COMPARE(actual, NALA_LT, expected)
#define ASSERT_LE(actual, expected) NALA_COMPARE(actual, NALA_LE, expected)
#define ASSERT_GT(actual, expected) NALA_COMPARE(actual, NALA_GT, expected)
#define ASSERT_GE(actual, expected) NALA_COMPARE(actual, NALA_GE, expected)
#define ASSERT_FUNCTION_POINTER_EQ(actual, expected) NALA_COMPARE(actual, NALA_EQ, expected)
#define ASSERT_FUNCTION_POINTER_NE(actual, expected) NALA_COMPARE(actual, NALA_NE, expected)
#define ASSERT_TRUE(actual) nala_check(!!(actual), "false != true")
#define ASSERT_FALSE(actual) nala_check(!(actual), "true != false")
#define ASSERT(condition) nala_check(!!(condition), "The condition does not hold: " #condition)
#define ASSERT_SUBSTRING(haystack, needle) nala_check_substring(haystack, needle, true)
#define ASSERT_NOT_SUBSTRING(haystack, needle) nala_check_substring(haystack, needle, false)
#define ASSERT_MEMORY_EQ(actual, expected, size) nala_check_memory(actual, expected, size, 0)
#define ASSERT_ARRAY_EQ(actual, expected, size) nala_check_memory(actual, expected, size, sizeof((actual)[0]))
#define ASSERT_FILE_EQ(actual, expected) nala_check_files(actual, expected)
#define FAIL(message) nala_fail(message)

/* Each of these two is a loop that runs the block after it once. */
#define CAPTURE_OUTPUT(output, errors)                                      \
    char *output = NULL, *errors = NULL;                                    \
    for (int nala_into_##output = nala_start_capture(); nala_into_##output; \
         nala_into_##output = nala_end_capture(&output, &errors))

#define WITH_MESSAGE(...) NALA_WITH_MESSAGE(NALA_JOIN(nala_message_, __COUNTER__), __VA_ARGS__)
#define NALA_WITH_MESSAGE(is_open, ...) \
    for (int is_open = nala_push_message(__VA_ARGS__); is_open; is_open = nala_pop_message())
#define NALA_JOIN(left, right) NALA_JOIN_WORDS(left, right)
#define NALA_JOIN_WORDS(left, right) left##right

#if defined(NALA_INCLUDE_NALA_MOCKS_H) && !defined(NALA_GENERATE_MOCKS)
#include "nala_mocks.h"
#endif

#endif
