/* The C library's <assert.h>. In the test's own code, NDEBUG does not empty assert. */
#pragma GCC system_header
#undef __assert_fail
#include_next <assert.h>
#include "objmock_assert.h"
