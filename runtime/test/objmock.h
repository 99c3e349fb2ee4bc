/* What a test for `objmock test` includes: its unit's declarations and mocks, and the macros below. */
#ifndef OBJMOCK_H
#define OBJMOCK_H

#include "mocks.h"
#include "objmock_check.h"

/* In a test(), every call that the unit makes goes to a stub. In a module_test(), to the real function. */
#define test(name) OBJMOCK_CASE(objmock_test_##name, #name, __LINE__, 0)
#define module_test(name) OBJMOCK_CASE(objmock_test_##name, #name, __LINE__, 1)

/* assert_eq(condition), assert_eq(expected, actual) or assert_eq(expected, actual, "message").
   A failure is recorded, and the test carries on. */
#define assert_eq(...) \
    do OBJMOCK_ASSERT_EQ(OBJMOCK_EQUAL, "assert_eq(" #__VA_ARGS__ ")", __VA_ARGS__) while (0)

#define assert_mem_eq(expected, actual, size) \
    objmock_check_memory(OBJMOCK_HERE("assert_mem_eq(" #expected ", " #actual ", " #size ")", 0), expected, actual, size)

#define skip(reason) OBJMOCK_SKIP(reason)

#endif
