/* Notices crashes, hangs and early exits under Unix. host.c and schedule.c each include this. */
#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "runner.h"

#ifdef __GLIBC__
#include <execinfo.h>
#else
#define backtrace(addresses, most) 0
#endif

/* An older glibc has these in a library of their own. Without it, the runner sets no time limit. */
#if defined __GLIBC__ && __GLIBC__ == 2 && __GLIBC_MINOR__ < 34
#pragma weak timer_create
#pragma weak timer_settime
#define HAS_TIMERS (timer_create != NULL)
#else
#define HAS_TIMERS 1
#endif

#define MOST_FRAMES 32
/* Not SIGALRM, which the code under test may use. */
#define TIMEOUT_SIGNAL SIGXCPU

static pid_t test_process;
static const void *test_stack;

/* Where a test that is stopped goes, if the program has further tests to run. Otherwise NULL. */
static sigjmp_buf *after_test;
static int survives_crashes;

int objmock_is_forked(void)
{
    return getpid() != test_process;
}

void objmock_leave(void)
{
    if (after_test && !objmock_is_forked())
        siglongjmp(*after_test, 1);
    fflush(NULL);
    _exit(1);
}

/* `inner` is where the caller returns to. The frames up to that one are our own. */
static void report_with_callers(const char *how, const char *detail, void *inner)
{
    void *addresses[MOST_FRAMES];
    const int count = objmock_dialect.wants_addresses ? backtrace(addresses, MOST_FRAMES) : 0;
    int first = 0;
    while (first < count && addresses[first++] != inner)
        continue;
    objmock_report_stop(how, detail, addresses + first, count - first);
}

static const char *signal_name(int number)
{
    switch (number) {
    case SIGSEGV: return "SIGSEGV (invalid memory access)";
    case SIGBUS: return "SIGBUS (invalid memory access)";
    case SIGFPE: return "SIGFPE (arithmetic error)";
    case SIGILL: return "SIGILL (illegal instruction)";
    case SIGTRAP: return "SIGTRAP (trap)";
    default: return "SIGABRT (abort)";
    }
}

/* Whether the address, with the upper half of `known`, leads to memory near that. */
static int is_lower_half_near(uintptr_t address, const void *known)
{
    const uintptr_t near = 1 << 24, page_bytes = (uintptr_t)getpagesize();
    const uintptr_t whole = ((uintptr_t)known & ~(uintptr_t)UINT32_MAX) | (uint32_t)address;
    const int is_near = whole - (uintptr_t)known + near < 2 * near;
    return whole != address && is_near && msync((void *)(whole - whole % page_bytes), 1, MS_ASYNC) == 0;
}

int objmock_is_cut_pointer(uintptr_t address)
{
    const int old_errno = errno;
    const int has_32_bits = address == (uint32_t)address || address == (uintptr_t)(int32_t)address;
    const int is_cut = has_32_bits
                    && (is_lower_half_near(address, test_stack)
                        || is_lower_half_near(address, &test_process) || is_lower_half_near(address, sbrk(0)));
    errno = old_errno;
    return is_cut;
}

void objmock_report_fault(const void *address)
{
    const unsigned long long numbers[] = {(uintptr_t)address, (unsigned)objmock_is_cut_pointer((uintptr_t)address)};
    if (objmock_report_numbers)
        objmock_report_numbers("fault", numbers, 2);
}

/* A child that the test forked may end as it likes, here and in on_exit_of_test. */
static void on_signal(int number, siginfo_t *about, void *context)
{
    (void)context;
    if (objmock_dialect.interrupted)
        objmock_dialect.interrupted();
    if (!objmock_is_forked()) {
        objmock_result->signal = number;
        if (number == SIGSEGV)
            objmock_report_fault(about->si_addr);
        report_with_callers(number == TIMEOUT_SIGNAL ? "timeout" : "crash", signal_name(number),
                            __builtin_return_address(0));
        if (survives_crashes && after_test)
            objmock_leave();
    }
    signal(number, SIG_DFL);
    raise(number == TIMEOUT_SIGNAL ? SIGKILL : number);
}

static void on_exit_of_test(void)
{
    if (objmock_dialect.exiting) {
        objmock_dialect.exiting();
    } else if (!objmock_is_forked()) {
        report_with_callers("exit", "", __builtin_return_address(0));
        /* The tests after this one will not run, which a status of 0 would hide. */
        if (after_test) {
            fflush(NULL);
            _exit(1);
        }
    }
}

/* This process is the one that runs the test. */
static void watch_exit(void)
{
    test_process = getpid();
    test_stack = __builtin_frame_address(0);
    atexit(on_exit_of_test);
}

static void watch_signals(int is_to_survive)
{
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, TIMEOUT_SIGNAL};
    /* A stack overflow leaves no stack for its own report. */
    static char spare_stack[1 << 16];
    const stack_t stack = {.ss_sp = spare_stack, .ss_size = sizeof spare_stack};
    const struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_ONSTACK | SA_SIGINFO};
    struct sigaction old_action;
    stack_t old_stack;
    size_t index;

    survives_crashes = is_to_survive;
    /* A sanitizer has its own stack and handlers. It writes a better report, but then ends the program. */
    if (sigaltstack(NULL, &old_stack) == 0 && (old_stack.ss_flags & SS_DISABLE))
        sigaltstack(&stack, NULL);
    for (index = 0; index < sizeof signals / sizeof signals[0]; index++) {
        if (is_to_survive || (sigaction(signals[index], NULL, &old_action) == 0 && old_action.sa_handler == SIG_DFL))
            sigaction(signals[index], &action, NULL);
    }
}

/* The time counts from now. 0 ends the limit. */
static void limit_time(unsigned long milliseconds)
{
    static timer_t timer;
    static int has_timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = TIMEOUT_SIGNAL};
    const struct itimerspec limit = {.it_value = {(time_t)(milliseconds / 1000), (long)(milliseconds % 1000) * 1000000}};
    if (!has_timer && milliseconds > 0 && HAS_TIMERS)
        has_timer = timer_create(CLOCK_MONOTONIC, &event, &timer) == 0;
    if (has_timer)
        timer_settime(timer, 0, &limit, NULL);
}
