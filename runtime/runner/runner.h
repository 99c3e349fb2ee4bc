/* The one test runner. A program is made of three parts:

   a dialect    has main, and puts what happens into its own words: records.c, or one in compat/
   the runner   runs a test (case.c), and on Unix many of them (schedule.c)
   a platform   notices crashes, hangs and early exits: unix.c, or a board's start-up code

   The structs here have no padding between their members, since -fpack-struct applies to only some of these files. */
#ifndef OBJMOCK_RUNNER_H
#define OBJMOCK_RUNNER_H

struct objmock_case;
struct objmock_place;
struct objmock_value;

enum objmock_status { OBJMOCK_NOT_RUN, OBJMOCK_PASSED, OBJMOCK_FAILED, OBJMOCK_CRASHED, OBJMOCK_SKIPPED };

/* How far a test has come. */
struct objmock_result {
    const struct objmock_case *test;
    void *latest_site; /* where a traced mock was last called from */
    unsigned long failures;
    int signal; /* that ended it, or 0 */
    char is_skipped;
    char is_stopped; /* by a crash, a timeout, an early exit, or a mock that cannot go on */
    char has_ended;  /* it ran to its end, and the calls that it expected were checked */
};

/* That of the test that is running. */
extern struct objmock_result *objmock_result;

/* ---- The dialect defines objmock_dialect. ---- */

struct objmock_dialect {
    /* A check has failed, and the test carries on. The values are both NULL if it had none. */
    void (*failed)(const struct objmock_place *, const struct objmock_value *expected, const struct objmock_value *actual);
    void (*skipped)(const char *reason);
    /* As for objmock_report_stop. */
    void (*stopped)(const char *how, const char *detail, void *const *addresses, int count);
    /* If this is set, a test may end by calling exit, and this runs then. Otherwise that stops the test. */
    void (*exiting)(void);
    /* If this is set, it runs before the runner uses libc in a signal handler. */
    void (*interrupted)(void);
    /* Each test's `run` starts and verifies the mocks itself. */
    char has_own_mock_life_cycle;
    /* `stopped` has a use for the addresses. */
    char wants_addresses;
};

extern const struct objmock_dialect objmock_dialect;

/* ---- case.c ---- */

/* Runs objmock_result->test with its fixtures, and with mocks that start afresh. */
void objmock_run_case(void);

/* Says that the test ends early. `how` is "crash", "timeout", "exit", "mock", "assert", "exception" or "endless". The
   addresses are that of the instruction that was running, and then return addresses. */
void objmock_report_stop(const char *how, const char *detail, void *const *addresses, int count);

/* Fails the test at that line, and ends it. */
void objmock_stop_test(const char *file, int line, const char *check, const char *reason) __attribute__((__noreturn__));

/* ---- records.c ---- */

/* A record whose fields are all numbers. */
void objmock_report_numbers(const char *kind, const unsigned long long *numbers, int count) __attribute__((__weak__));

/* The same, after two texts. */
void objmock_report_texts(const char *kind, const char *, const char *, const unsigned long long *numbers, int count);

/* A sanitizer has found something, which fails the test. `file` may be NULL. */
void objmock_report_finding(const char *file, unsigned line, const char *message);

/* ---- The platform. The first is the one thing that a board must provide. ---- */

/* The default writes to file descriptor 1. */
void objmock_output(const char *bytes, __SIZE_TYPE__ count);

/* Starts to report crashes and early exits, and stops a test that takes too long. 0 is no limit. */
void objmock_watch(unsigned long milliseconds) __attribute__((__weak__));

/* Ends the test at once, after it has been reported on. */
void objmock_leave(void) __attribute__((__weak__));

/* Says whether this process is a child that the test has forked. */
int objmock_is_forked(void) __attribute__((__weak__));

/* Runs when the test has returned. */
void objmock_after_test(void) __attribute__((__weak__));

/* Whether the address is the lower half of a pointer into this program, as from a cast to uint32_t. */
int objmock_is_cut_pointer(__UINTPTR_TYPE__ address);

/* Sends the address of an access that crashes, and whether it is such a pointer. */
void objmock_report_fault(const void *address);

/* For runtime/hardware on a board: whether the address is in RAM, and whether interrupts still come to the runner. */
int objmock_is_ram(const void *address);
int objmock_has_own_vectors(void);

/* ---- runtime/failing ---- */

/* In the next test, the call with that number fails. With `checks_end_tests`, a failed check skips the test's clean-up. */
void objmock_fail_call(unsigned long number, int checks_end_tests) __attribute__((__weak__));
void objmock_run_watched(void (*test)(void)) __attribute__((__weak__));

/* After objmock_fail_call, it reports what was lost, and ends the program. */
void objmock_check_leaks(int is_test_running) __attribute__((__weak__));

/* ---- runtime/hardware ---- */

/* Sends the latest accesses of registers. */
void objmock_report_accesses(void) __attribute__((__weak__));

/* Between two tests in one start of the program: registers are zero again, with no script, hook or count. */
void objmock_forget_hardware(void) __attribute__((__weak__));

#endif
