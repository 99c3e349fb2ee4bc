/* What compiled C++ needs of its library, for a board's toolchain that has none.
   Reference: Itanium C++ ABI, chapter 3. */
#include <stddef.h>
#include <stdlib.h>

#include "../runner/runner.h"

#define WEAK __attribute__((__weak__))

/* The symbols of new and delete end in the type of size_t. */
#define WITH_EACH_SIZE_TYPE(define) define(j) define(m)

#define NEW(size)                                             \
    WEAK void *_Znw##size(size_t bytes) { return allocate(bytes); } \
    WEAK void *_Zna##size(size_t bytes) { return allocate(bytes); }
#define DELETE(size)                                          \
    WEAK void _ZdlPv##size(void *memory) { free(memory); }    \
    WEAK void _ZdaPv##size(void *memory) { free(memory); }

static void stop(const char *why)
{
    objmock_report_stop("crash", why, 0, 0);
    if (objmock_leave)
        objmock_leave();
    __builtin_trap();
}

static void *allocate(size_t bytes)
{
    void *const memory = malloc(bytes > 0 ? bytes : 1);
    if (!memory)
        stop("a full heap");
    return memory;
}

WITH_EACH_SIZE_TYPE(NEW)
WITH_EACH_SIZE_TYPE(DELETE)
DELETE()

WEAK void __cxa_pure_virtual(void)
{
    stop("a call of a pure virtual function");
}

/* These guard the start of a function's static variable. A board has one thread. */
WEAK int __cxa_guard_acquire(const char *guard)
{
    return !*guard;
}

WEAK void __cxa_guard_release(char *guard)
{
    *guard = 1;
}
