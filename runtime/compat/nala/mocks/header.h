/* Nala's tests write callbacks for variadic functions without including this themselves. */
#include <stdarg.h>

/* The mocks share a thread's state with the runner, whatever flags each is compiled with. */
#define OBJMOCK_HAS_THREAD_STORAGE 1

/* The hooks for a variable argument. A test casts a function for its own type to one of these. */
typedef void (*nala_mock_in_assert_t)(const void *actual, const void *expected, __SIZE_TYPE__ size);
typedef void (*nala_mock_out_copy_t)(void *destination, const void *source, __SIZE_TYPE__ size);
