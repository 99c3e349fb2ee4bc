/* What a test for `objmock test` includes: its unit's declarations and mocks, and the macros below. */
#ifndef OBJMOCK_H
#define OBJMOCK_H

#pragma GCC system_header

#ifdef __cplusplus
#include "../cpp/before-test.h"
#else
#include "objmock_assertions.h"
#include "objmock_registers.h"
#endif

/* A test that includes its unit gets this header after that line. */
#ifndef OBJMOCK_TEST_INCLUDES_UNIT
#include "objmock_unit.h"
#endif

/* In a test(), every call that the unit makes goes to a stub. In a module_test(), to the real function. */
#define objmock_test(name) OBJMOCK_CASE(objmock_test_##name, #name, __LINE__, 0)
#undef module_test
#define module_test(name) OBJMOCK_CASE(objmock_test_##name, #name, __LINE__, 1)
#ifndef OBJMOCK_PROJECT_HAS_test
#undef test
#define test(name) OBJMOCK_CASE(objmock_test_##name, #name, __LINE__, 0)
#endif

/* assert_eq(condition), assert_eq(expected, actual) or assert_eq(expected, actual, "message").
   A failure is recorded, and the test carries on. */
#undef assert_eq
#define assert_eq(...) \
    do { OBJMOCK_ASSERT_EQ(OBJMOCK_EQUAL, "assert_eq(" #__VA_ARGS__ ")", __VA_ARGS__) } while (0)

#undef assert_mem_eq
#define assert_mem_eq(expected, actual, size) \
    objmock_check_memory(OBJMOCK_HERE("assert_mem_eq(" #expected ", " #actual ", " #size ")", 0), expected, actual, size)

/* The values may be `tolerance` apart. In the second form that is a part of the expected value: 0.01 is 1 %. */
#define objmock_assert_near(expected, actual, tolerance) \
    OBJMOCK_NEAR("assert_near(" #expected ", " #actual ", " #tolerance ")", expected, actual, tolerance, 0)
#define objmock_assert_near_rel(expected, actual, tolerance) \
    OBJMOCK_NEAR("assert_near_rel(" #expected ", " #actual ", " #tolerance ")", expected, actual, tolerance, 1)

#define objmock_skip(reason) OBJMOCK_SKIP(reason)

/* The short names are left to a project that has its own. */
#ifndef OBJMOCK_PROJECT_HAS_assert_near
#define assert_near objmock_assert_near
#endif
#ifndef OBJMOCK_PROJECT_HAS_assert_near_rel
#define assert_near_rel objmock_assert_near_rel
#endif
#ifndef OBJMOCK_PROJECT_HAS_skip
#undef skip
#define skip(reason) objmock_skip(reason)
#endif

#endif
