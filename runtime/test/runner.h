/* Between the runner and the code for its platform: a Unix host, or a board's start-up code. */
#ifndef OBJMOCK_RUNNER_H
#define OBJMOCK_RUNNER_H

/* The one thing that a board must provide. The default writes to file descriptor 1. */
void objmock_output(const char *bytes, __SIZE_TYPE__ count);

/* A platform may define this, to report crashes and to stop a test that takes too long. 0 is no limit. */
void objmock_watch(unsigned long milliseconds) __attribute__((__weak__));

/* A platform may define this, to end the program once the test has been reported on. */
void objmock_leave(void) __attribute__((__weak__));

/* A platform may define this, to say that this process is a child that the test has forked. */
int objmock_is_forked(void) __attribute__((__weak__));

/* A platform may define this, to run when the test has returned. */
void objmock_after_test(void) __attribute__((__weak__));

/* A sanitizer has found something, which fails the test. `file` may be NULL. */
void objmock_report_finding(const char *file, unsigned line, const char *message);

/* Says that the test ends early. `how` is "crash", "timeout" or "exit". The addresses are
   that of the instruction that was running, and then return addresses. */
void objmock_report_stop(const char *how, const char *detail, void *const *addresses, int count);

#endif
