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

#define MOST_CALLERS 24

extern const char __start_objmock_test_code[] __attribute__((__weak__));
extern const char __stop_objmock_test_code[] __attribute__((__weak__));
void objmock_reset(void) __attribute__((__weak__));

static int is_active, has_failed;
/* Calls count from 1. With 0 none fails, and each is reported. */
static unsigned long chosen_call, calls;

struct stack {
    int count;
    unsigned long long callers[MOST_CALLERS];
    uintptr_t test_frame; /* the lowest address of the test's own variables, or 0 */
};

static _Unwind_Reason_Code add_frame(struct _Unwind_Context *context, void *given)
{
    struct stack *const stack = given;
    const uintptr_t address = _Unwind_GetIP(context);
    const int is_in_test = address - (uintptr_t)__start_objmock_test_code
                         < (uintptr_t)(__stop_objmock_test_code - __start_objmock_test_code);
    if (stack->count < MOST_CALLERS)
        stack->callers[stack->count++] = address;
    if (is_in_test && stack->test_frame == 0)
        stack->test_frame = _Unwind_GetCFA(context);
    return is_in_test ? _URC_END_OF_STACK : _URC_NO_REASON;
}

static void read_stack(struct stack *stack)
{
    stack->count = 0;
    stack->test_frame = 0;
    _Unwind_Backtrace(add_frame, stack);
}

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
        struct stack stack;
        read_stack(&stack);
        has_failed = 1;
        note_test_frame(&stack, 1);
        objmock_report_texts("failing", function->name, "", stack.callers, stack.count);
    }
    /* Before the call, since another thread may get the same address as soon as it is free. */
    if (function->effect == OBJMOCK_FREES || function->effect == OBJMOCK_CLOSES_STREAM)
        forget(arguments[0], 0);
    if (function->effect == OBJMOCK_CLOSES_FILE)
        forget((uintptr_t)(int)arguments[0], 1);
    errno = old_errno;
    /* A file is closed even if that fails. */
    return !*fails || function->effect == OBJMOCK_CLOSES_STREAM || function->effect == OBJMOCK_CLOSES_FILE;
}

long long objmock_after_call(const struct objmock_fallible *function, const uintptr_t *arguments, long long result, int fails)
{
    const int old_errno = errno;
    if (!fails)
        note_effect(function, arguments, (uintptr_t)result);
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

void objmock_check_leaks(int is_test_running)
{
    if (!is_active)
        return;
    is_active = 0;
    if (is_test_running)
        keep_test_frame(&at_end);
    /* The mocks' records have pointers to much that is lost. */
    if (objmock_reset)
        objmock_reset();
    if (has_failed || chosen_call == 0)
        report_leaks();
    objmock_report_texts("checked", "", "", 0, 0);
    /* A leak checker of the user's would blame the unit for what the test has not freed. */
    _exit(0);
}
