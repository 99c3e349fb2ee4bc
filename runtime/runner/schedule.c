#include "schedule.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "unix.c"

#define MOST_SECONDS 1e6

static __attribute__((__noreturn__)) void fail_in_system(const char *what)
{
    perror(what);
    exit(1);
}

static int is_later_in_file(const struct objmock_case *test, const struct objmock_case *other)
{
    return strcmp(test->file, other->file) == 0 && test->line > other->line;
}

/* The linker keeps each file's tests together, but the compiler may have reordered them. */
void objmock_list_tests(struct objmock_schedule *schedule)
{
    const int count = (int)(__stop_objmock_cases - __start_objmock_cases);
    /* For no items, calloc may return NULL. */
    struct objmock_entry *entries = calloc((size_t)count + 1, sizeof *entries);
    int index, place;
    if (!entries)
        fail_in_system("calloc");
    for (index = 0; index < count; index++) {
        const struct objmock_case *test = __start_objmock_cases[index];
        for (place = index; place > 0 && is_later_in_file(entries[place - 1].result.test, test); place--)
            entries[place] = entries[place - 1];
        entries[place].result.test = test;
    }
    schedule->entries = entries;
    schedule->count = count;
}

int objmock_count_with(const struct objmock_schedule *schedule, enum objmock_status status)
{
    int index, count = 0;
    for (index = 0; index < schedule->count; index++)
        count += schedule->entries[index].status == status;
    return count;
}

static double seconds_now(void)
{
    struct timespec moment;
    clock_gettime(CLOCK_MONOTONIC, &moment);
    return (double)moment.tv_sec + (double)moment.tv_nsec / 1e9;
}

/* In milliseconds. 0 is none. */
static unsigned long time_limit_from_environment(void)
{
    const char *text = getenv("OBJMOCK_TIMEOUT");
    char *end;
    double seconds;
    if (!text || !*text)
        return 0;
    seconds = strtod(text, &end);
    if (*end || !(seconds > 0 && seconds <= MOST_SECONDS)) {
        fputs("error: OBJMOCK_TIMEOUT must be a number of seconds above 0, and at most a million\n", stderr);
        exit(1);
    }
    return (unsigned long)(1000 * seconds) + 1;
}

/* An exit status of 0 does not prove that it passed: one thread may exit while another reports a failure. */
static enum objmock_status status_of(const struct objmock_result *result, int exit_status)
{
    if (result->signal != 0)
        return OBJMOCK_CRASHED;
    if (exit_status != 0 || result->failures > 0 || result->is_stopped)
        return OBJMOCK_FAILED;
    if (!result->has_ended && !objmock_dialect.exiting)
        return OBJMOCK_FAILED;
    return result->is_skipped ? OBJMOCK_SKIPPED : OBJMOCK_PASSED;
}

static void start_entry(const struct objmock_schedule *schedule, struct objmock_entry *entry)
{
    entry->seconds = -seconds_now();
    schedule->starting(entry);
}

/* Says whether further tests are to start. */
static int finish_entry(const struct objmock_schedule *schedule, struct objmock_entry *entry, int exit_status)
{
    entry->seconds += seconds_now();
    entry->status = status_of(&entry->result, exit_status);
    schedule->finished(entry);
    return !schedule->stops_at_failure || entry->status == OBJMOCK_PASSED || entry->status == OBJMOCK_SKIPPED;
}

static void run_in_this_process(struct objmock_entry *entry, unsigned long time_limit)
{
    sigjmp_buf end_of_test;
    *objmock_result = entry->result;
    if (!sigsetjmp(end_of_test, 1)) {
        after_test = &end_of_test;
        limit_time(time_limit);
        objmock_run_case();
    }
    after_test = NULL;
    /* A child that the test forked must not go on to run the other tests too. */
    if (objmock_is_forked())
        _exit(objmock_result->failures > 0);
    limit_time(0);
    entry->result = *objmock_result;
}

static void run_one_after_another(const struct objmock_schedule *schedule, unsigned long time_limit)
{
    struct objmock_entry *entry;
    /* Until the first test starts, an exit is none of a test's. */
    objmock_result->has_ended = 1;
    watch_exit();
    watch_signals(schedule->survives_crashes);
    for (entry = schedule->entries; entry < schedule->entries + schedule->count; entry++) {
        if (entry->is_left_out)
            continue;
        start_entry(schedule, entry);
        run_in_this_process(entry, time_limit);
        if (!finish_entry(schedule, entry, 0))
            return;
    }
}

static void fork_test(const struct objmock_schedule *schedule, struct objmock_entry *entry, unsigned long time_limit)
{
    entry->shared = mmap(NULL, sizeof *entry->shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (entry->shared == MAP_FAILED)
        fail_in_system("mmap");
    *entry->shared = entry->result;
    fflush(stdout);
    fflush(stderr);
    start_entry(schedule, entry);
    entry->process = fork();
    if (entry->process < 0)
        fail_in_system("fork");
    if (entry->process > 0)
        return;

    objmock_result = entry->shared;
    watch_exit();
    /* The parent sees a crash by itself. */
    if (time_limit > 0)
        watch_signals(0);
    limit_time(time_limit);
    objmock_run_case();
    exit(0);
}

/* Waits until any test ends. Other children, such as a constructor's, are passed over. */
static struct objmock_entry *await_test(const struct objmock_schedule *schedule, int *wait_status)
{
    for (;;) {
        const pid_t ended = wait(wait_status);
        struct objmock_entry *entry;
        if (ended < 0 && errno != EINTR)
            fail_in_system("wait");
        for (entry = schedule->entries; entry < schedule->entries + schedule->count; entry++) {
            if (entry->process == ended)
                return entry;
        }
    }
}

static int finish_forked_test(const struct objmock_schedule *schedule)
{
    int wait_status = 0;
    struct objmock_entry *entry = await_test(schedule, &wait_status);
    entry->process = 0;
    entry->result = *entry->shared;
    munmap(entry->shared, sizeof *entry->shared);
    if (WIFSIGNALED(wait_status))
        entry->result.signal = WTERMSIG(wait_status);
    return finish_entry(schedule, entry, WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : 1);
}

static void run_in_own_processes(const struct objmock_schedule *schedule, unsigned long time_limit)
{
    struct objmock_entry *next = schedule->entries;
    long running = 0;
    int goes_on = 1;
    for (;;) {
        for (; goes_on && running < schedule->jobs && next < schedule->entries + schedule->count; next++) {
            if (!next->is_left_out) {
                fork_test(schedule, next, time_limit);
                running++;
            }
        }
        if (running == 0)
            return;
        goes_on &= finish_forked_test(schedule);
        running--;
    }
}

void objmock_run_tests(struct objmock_schedule *schedule)
{
    const unsigned long time_limit = time_limit_from_environment();
    if (schedule->forks)
        run_in_own_processes(schedule, time_limit);
    else
        run_one_after_another(schedule, time_limit);
}
