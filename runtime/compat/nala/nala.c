/* Nala's runtime, as the one file that a project compiles.

   The test may have mocked any libc function, so the parts suspend their thread's mocks while they use libc.
   They also keep to functions without `...`, whose mocks always have a real function. */
#undef _GNU_SOURCE
#define _GNU_SOURCE
#undef NALA_INCLUDE_NALA_MOCKS_H
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* As in nala_mocks.h, so that both agree even under -ffreestanding. */
#define OBJMOCK_HAS_THREAD_STORAGE 1
#include "../../mock/threads.h"
#include "../../expect/state.h"
#include "nala.h"
#include "parts/core.h"

/* From nala_mocks.c, which a suite without mocks need not have. */
extern struct objmock_expectations objmock_expectations __attribute__((__weak__));
void objmock_suspend(void) __attribute__((__weak__));
const char *objmock_with_diff(const char *complaint) __attribute__((__weak__));

/* Each part uses those before it. */
#include "parts/support.c"
#include "parts/threads.c"
#include "parts/capture.c"
#include "parts/traceback.c"
#include "parts/failure.c"
#include "parts/assertions.c"
#include "parts/comparisons.c"
#include "parts/case.c"

/* `objmock test` has a main of its own. */
#ifndef NALA_UNDER_OBJMOCK_TEST
#include "parts/options.c"
#include "parts/names.c"
#include "parts/report.c"
#include "parts/main.c"
#endif
