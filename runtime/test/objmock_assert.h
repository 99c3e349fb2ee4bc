/* Gives the test an assert that checks, where the project's is empty. NDEBUG itself stays, since the
   unit's types may depend on it. Like <assert.h>, this has no include guard. */
#if defined OBJMOCK_IN_TEST_CODE && defined assert && (defined NDEBUG || defined OBJMOCK_PROJECT_EMPTIES_ASSERT)
#include "objmock_assertions.h"
#undef assert
#define assert(...) ((__VA_ARGS__) ? (void)0 : objmock_assert_failed(OBJMOCK_HERE("assert(" #__VA_ARGS__ ")", 0)))
#endif
