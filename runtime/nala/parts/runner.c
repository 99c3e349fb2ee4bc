/* main: runs each test in a process of its own. */
#include <errno.h>
#include <time.h>

/* Prints file:function of the one test that matches, and returns the exit status. */
static int print_location(void)
{
    const struct run *run, *found = NULL;
    int count = 0;
    for (run = runs; run < runs + run_count; run++) {
        if (is_chosen(run)) {
            found = run;
            count++;
        }
    }
    if (count == 1)
        write_to(stdout, "%s:%s\n", found->test->common.file, found->test->common.name);
    else
        write_to(stderr, "error: '%s' matches %d tests, and must match one\n", settings.pattern, count);
    return count != 1;
}

/* Only differences count, so the seconds wrap soon enough for a long of 32 bits. */
static long now_in_milliseconds(void)
{
    const long seconds_to_wrap = 1000000;
    const long nanoseconds_in_millisecond = 1000000;
    struct timespec moment;
    clock_gettime(CLOCK_MONOTONIC, &moment);
    return (long)(moment.tv_sec % seconds_to_wrap) * 1000 + moment.tv_nsec / nanoseconds_in_millisecond;
}

static void start(struct run *run)
{
    fflush(NULL);
    run->started = now_in_milliseconds();
    run->test->before_fork();
    run->process = fork();
    if (run->process < 0)
        give_up("fork");
    if (run->process == 0) {
        run->test->common.run();
        exit(0);
    }
}

static struct run *run_in(pid_t process)
{
    struct run *run;
    for (run = runs; run < runs + run_count; run++) {
        if (run->process == process)
            return run;
    }
    return NULL;
}

/* Waits until any test ends. Other children, such as a constructor's, are passed over. */
static enum result await_one(void)
{
    struct run *run = NULL;
    int status = 0;
    while (!run) {
        const pid_t ended = wait(&status);
        if (ended < 0 && errno != EINTR)
            give_up("wait");
        run = run_in(ended);
    }
    run->process = 0;
    run->milliseconds = now_in_milliseconds() - run->started;
    run->result = WIFEXITED(status) && WEXITSTATUS(status) == 0 ? PASSED : FAILED;
    if (WIFSIGNALED(status))
        write_to(stdout, "Terminated by signal %d (%s).\n", WTERMSIG(status), strsignal(WTERMSIG(status)));
    write_to(stdout, "%s %s (%ldms)\n", result_names[run->result], run->full_name, run->milliseconds);
    return run->result;
}

static void run_tests(void)
{
    struct run *next = runs;
    long running = 0;
    bool is_stopping = false;
    for (;;) {
        for (; !is_stopping && running < settings.jobs && next < runs + run_count; next++) {
            if (is_chosen(next)) {
                start(next);
                running++;
            }
        }
        if (running == 0)
            return;
        if (await_one() == FAILED && !settings.continues_on_failure)
            is_stopping = true;
        running--;
    }
}

int main(int argc, char **argv)
{
    suspend_mocks();
    /* What a test printed is then not lost when it crashes. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    read_arguments(argc, argv);
    collect_tests();
    if (settings.prints_location)
        return print_location();

    run_tests();
    print_summary();
    write_report();
    return count_with(FAILED) > 0;
}
