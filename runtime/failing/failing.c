/* Counts a test's calls that may fail, and makes the chosen one do so. */
#undef _GNU_SOURCE
#define _GNU_SOURCE
#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <unwind.h>

#include "../runner/runner.h"
#include "failing.h"

/* <errno.h> is often missing for -m32. */
int *__errno_location(void);
#define errno (*__errno_location())

#define MOST_CALLERS 32

extern const char __start_objmock_test_code[] __attribute__((__weak__));
extern const char __stop_objmock_test_code[] __attribute__((__weak__));
void __asan_init(void) __attribute__((__weak__));

static int is_active, has_failed;
/* Calls count from 1. With 0 none fails, and each is reported. */
static unsigned long chosen_call, calls;

/* From a call up to the test's line that led to it. The test's mocks and fakes may be among the frames between. */
struct stack {
    int count;
    unsigned long long callers[MOST_CALLERS];
    uintptr_t test_site;  /* where the test called the unit, or 0 */
    uintptr_t test_frame; /* the lowest address of the test's own variables, or 0 */
};

struct walk {
    struct stack *stack;
    uintptr_t start;
    int depth, test_depth, was_in_test;
};

static _Unwind_Reason_Code add_frame(struct _Unwind_Context *context, void *given)
{
    struct walk *const walk = given;
    struct stack *const stack = walk->stack;
    const uintptr_t address = _Unwind_GetIP(context);
    const int is_in_test = address - (uintptr_t)__start_objmock_test_code
                         < (uintptr_t)(__stop_objmock_test_code - __start_objmock_test_code);
    if (walk->depth == 0 && address != walk->start)
        return _URC_NO_REASON;
    if (walk->depth < MOST_CALLERS)
        stack->callers[walk->depth] = address;
    walk->depth++;
    if (is_in_test && !walk->was_in_test) {
        walk->test_depth = walk->depth;
        stack->test_site = address;
        stack->test_frame = _Unwind_GetCFA(context);
    }
    walk->was_in_test = is_in_test;
    return _URC_NO_REASON;
}

static void read_stack(struct stack *stack, void *site)
{
    struct walk walk = {stack, (uintptr_t)site, 0, 0, 0};
    stack->test_site = stack->test_frame = 0;
    _Unwind_Backtrace(add_frame, &walk);
    stack->count = stack->test_site ? walk.test_depth : walk.depth;
    if (stack->count > MOST_CALLERS)
        stack->count = MOST_CALLERS;
    if (stack->test_site)
        stack->callers[stack->count - 1] = stack->test_site;
}

static struct stack failing_stack;

/* The second uses the first. */
#include "blocks.c"
#include "leaks.c"

int objmock_before_call(const struct objmock_fallible *function, const uintptr_t *arguments, void *site, int *fails)
{
    /* A size of zero asks for nothing, and realloc then frees. */
    const int asks_nothing = function->effect == OBJMOCK_REALLOCATES && arguments[1] == 0;
    const unsigned long number = is_active && function->may_fail && !asks_nothing ? __atomic_add_fetch(&calls, 1, __ATOMIC_RELAXED) : 0;
    const int old_errno = errno;
    *fails = number != 0 && number == chosen_call;
    if (number != 0 && chosen_call == 0) {
        const unsigned long long fields[] = {number, (uintptr_t)site};
        objmock_report_texts("point", function->name, function->rule, fields, 2);
    }
    if (*fails) {
        read_stack(&failing_stack, site);
        has_failed = 1;
        note_test_frame(&failing_stack, 1);
        objmock_report_texts("failing", function->name, "", failing_stack.callers, failing_stack.count);
    }
    /* AddressSanitizer does this better. */
    if (function->effect == OBJMOCK_FREES && has_failed && is_active && !__asan_init && withhold(function, arguments[0], site))
        return 0;
    /* Before the call, since another thread may get the same address as soon as it is free. */
    if (function->effect == OBJMOCK_FREES || function->effect == OBJMOCK_CLOSES_STREAM)
        forget(arguments[0], 0);
    if (function->effect == OBJMOCK_REALLOCATES_THROUGH && !*fails && arguments[0])
        forget(*(const uintptr_t *)arguments[0], 0);
    if (function->effect == OBJMOCK_CLOSES_FILE)
        forget((uintptr_t)(int)arguments[0], 1);
    errno = old_errno;
    /* A file is closed even if that fails. */
    return !*fails || function->effect == OBJMOCK_CLOSES_STREAM || function->effect == OBJMOCK_CLOSES_FILE;
}

long long objmock_after_call(const struct objmock_fallible *function, const uintptr_t *arguments, void *site, long long result, int fails)
{
    const int old_errno = errno;
    if (!fails)
        note_effect(function, arguments, site, (uintptr_t)result);
    errno = fails && function->error != 0 ? function->error : old_errno;
    return fails ? function->failure : result;
}

/* The test runs below this room, so that what comes after it does not overwrite its variables. */
static __attribute__((__noinline__)) void run_lower_down(void (*run)(void))
{
    volatile char room[2048];
    room[0] = 0;
    stack_top = (uintptr_t)room;
    run();
    room[1] = 0;
}

void objmock_run_watched(void (*run)(void))
{
    if (!is_active)
        return run();
    run_lower_down(run);
    keep_test_frame(&at_end);
}

void objmock_fail_call(unsigned long number, int checks_end_tests)
{
    is_active = 1;
    chosen_call = number;
    may_skip_clean_up = checks_end_tests;
}

int objmock_has_failed_call(void)
{
    return has_failed;
}

/* A check may end the test in the middle of the unit, which then has no chance to free anything. */
static void report_jump(const char *kind, void *site)
{
    struct stack stack;
    read_stack(&stack, site);
    objmock_report_texts(kind, "", "", stack.callers, stack.count);
}

/* A framework that is not ours ends a test by one of these. */
void siglongjmp(void *, int) __attribute__((__noreturn__));
__attribute__((__weak__)) void longjmp(void *landing, int value)
{
    if (is_active && has_failed)
        report_jump("jump", __builtin_return_address(0));
    siglongjmp(landing, value);
}
void __longjmp_chk(void *, int) __attribute__((__weak__, __alias__("longjmp")));

void objmock_check_leaks(int is_test_running)
{
    if (!is_active)
        return;
    is_active = 0;
    if (is_test_running) {
        keep_test_frame(&at_end);
        report_jump("cut", __builtin_return_address(0));
    }
    if (chosen_call == 0)
        report_unfreed();
    if (has_failed || chosen_call == 0)
        report_leaks(is_test_running || (may_skip_clean_up && objmock_result->failures > 0));
    /* A leak checker of the user's would blame the unit for what the test has not freed. */
    _exit(0);
}
