/* What a CUTest suite has before its first line. */
#include "libc.h"
#include "objmock_mocks.h"

#include <stdarg.h>

#define cutest_mock objmock
#define main MAIN
#define VARIADIC
