/* objmock's runner and comparisons. A project compiles them with its own warning flags, which are not meant for them. */
#pragma GCC system_header

#include "../../../compare/order.c"
#include "../../../runner/runner.h"
#include "../../../runner/warnings.c"

/* `objmock test` compiles the rest by itself. */
#ifdef NALA_UNDER_OBJMOCK_TEST
extern void (*objmock_on_failure)(const char *message) __attribute__((__weak__));
void objmock_verify(void) __attribute__((__weak__));
#else
#include "../../../compare/compare.c"
#include "../../../runner/case.c"
#include "../../../runner/schedule.c"
#endif
