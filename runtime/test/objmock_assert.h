/* Gives the test an assert that checks, where the project's is empty. NDEBUG itself stays, since the
   unit's types may depend on it. Like <assert.h>, this has no include guard. */
#if defined OBJMOCK_IN_TEST_CODE && defined assert && (defined NDEBUG || defined OBJMOCK_PROJECT_EMPTIES_ASSERT)
#include "objmock_assertions.h"
#undef assert
#define assert(...) ((__VA_ARGS__) ? (void)0 : objmock_assert_failed(OBJMOCK_HERE("assert(" #__VA_ARGS__ ")", 0)))
#elif defined OBJMOCK_IN_TEST_CODE && defined assert && defined __linux__ && !defined __assert_fail
#include "objmock_assertions.h"
#define __assert_fail(text, ...) \
    (objmock_assert_fails_in_child(OBJMOCK_HERE("assert", text)), (__assert_fail)(text, __VA_ARGS__))
#endif
