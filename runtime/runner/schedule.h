/* Runs many tests in one start of a program, under Unix. */
#ifndef OBJMOCK_SCHEDULE_H
#define OBJMOCK_SCHEDULE_H

#include <sys/types.h>

#include "../test/objmock_check.h"
#include "runner.h"

/* A test of the program, with what became of it. */
struct objmock_entry {
    struct objmock_result result;
    enum objmock_status status;
    double seconds;
    int is_left_out;
    void *notes; /* for the dialect */

    /* While it runs in a process of its own. */
    pid_t process;
    struct objmock_result *shared;
};

struct objmock_schedule {
    struct objmock_entry *entries;
    int count;

    /* Each test gets a process of its own, `jobs` at a time. Otherwise they share this one, and its statics. */
    int forks;
    long jobs;
    /* In a shared process, the next test runs even after a crash. */
    int survives_crashes;
    int stops_at_failure;

    void (*starting)(struct objmock_entry *);
    void (*finished)(struct objmock_entry *);
};

/* Fills in the entries. Files keep the order of the link, and their tests that of their lines. */
void objmock_list_tests(struct objmock_schedule *schedule);

/* Runs those that are not left out. OBJMOCK_TIMEOUT in the environment gives each that many seconds. */
void objmock_run_tests(struct objmock_schedule *schedule);

int objmock_count_with(const struct objmock_schedule *schedule, enum objmock_status status);

#endif
