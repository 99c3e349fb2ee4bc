/* The runner's platform where there is a C library: output, and on Unix crashes, hangs and early exits. */
#undef _GNU_SOURCE
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "runner.h"

static int output_file = 1;

static void write_all(const char *bytes, size_t count)
{
    while (count > 0) {
        const ssize_t written = write(output_file, bytes, count);
        if (written > 0) {
            bytes += written;
            count -= (size_t)written;
        } else if (written == 0 || (errno != EINTR && errno != EAGAIN)) {
            return;
        }
    }
}

#ifdef __unix__
/* A record goes out in one write, so that no other thread or process can write into the middle of it. */
__attribute__((__weak__)) void objmock_output(const char *bytes, size_t count)
{
    static __thread char line[1024];
    static __thread size_t length;
    for (; count > 0; count--, bytes++) {
        line[length++] = *bytes;
        if (*bytes == '\n' || length == sizeof line) {
            write_all(line, length);
            length = 0;
        }
    }
}
#else
__attribute__((__weak__)) void objmock_output(const char *bytes, size_t count)
{
    write_all(bytes, count);
}
#endif

void objmock_leave(void)
{
    fflush(NULL);
    _exit(1);
}

#ifdef __unix__
#include <fcntl.h>
#include <signal.h>
#include <time.h>

#ifdef __GLIBC__
#include <execinfo.h>
#else
#define backtrace(addresses, most) 0
#endif

#define MOST_FRAMES 32
/* Not SIGALRM, which the code under test may use. */
#define TIMEOUT_SIGNAL SIGXCPU

static pid_t test_process;

int objmock_is_forked(void)
{
    return getpid() != test_process;
}

/* `inner` is where the caller returns to. The frames up to that one are our own. */
static void report(const char *how, const char *detail, void *inner)
{
    void *addresses[MOST_FRAMES];
    const int count = backtrace(addresses, MOST_FRAMES);
    int first = 0;
    while (first < count && addresses[first++] != inner)
        continue;
    /* A child that the test forked may end as it likes. */
    if (!objmock_is_forked())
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

/* The handler is reset on entry, so raising the signal again ends the program. */
static void on_signal(int number)
{
    report(number == TIMEOUT_SIGNAL ? "timeout" : "crash", signal_name(number), __builtin_return_address(0));
    raise(number == TIMEOUT_SIGNAL ? SIGKILL : number);
}

static void on_exit_too_early(void)
{
    report("exit", "", __builtin_return_address(0));
}

void objmock_watch(unsigned long milliseconds)
{
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, TIMEOUT_SIGNAL};
    /* A stack overflow leaves no stack for its own report. */
    static char spare_stack[1 << 16];
    const stack_t stack = {.ss_sp = spare_stack, .ss_size = sizeof spare_stack};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)(SA_ONSTACK | SA_RESETHAND)};
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = TIMEOUT_SIGNAL};
    const struct itimerspec limit = {.it_value = {(time_t)(milliseconds / 1000), (long)(milliseconds % 1000) * 1000000}};
    struct sigaction old_action;
    stack_t old_stack;
    timer_t timer;
    size_t index;

    /* The test may redirect or close its standard output, and expect the lowest descriptors to be free. */
    output_file = fcntl(1, F_DUPFD_CLOEXEC, 100);
    if (output_file < 0)
        output_file = 1;
    setvbuf(stdout, NULL, _IONBF, 0);
    test_process = getpid();
    atexit(on_exit_too_early);

    /* A sanitizer has its own stack and handlers, and writes a better report. */
    if (sigaltstack(NULL, &old_stack) == 0 && (old_stack.ss_flags & SS_DISABLE))
        sigaltstack(&stack, NULL);
    for (index = 0; index < sizeof signals / sizeof signals[0]; index++)
        if (sigaction(signals[index], NULL, &old_action) == 0 && old_action.sa_handler == SIG_DFL)
            sigaction(signals[index], &action, NULL);
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) == 0)
        timer_settime(timer, 0, &limit, NULL);
}
#endif
