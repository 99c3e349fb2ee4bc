/* main: runs each test in a process of its own. */
#include <errno.h>
#include <sys/mman.h>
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

/* A test may end by calling exit(0). The calls that it expected must have come all the same. */
static void verify_at_exit(void)
{
    suspend_mocks();
    if (getpid() == test_process && !is_reporting)
        verify_test();
    resume_mocks();
}

static void start(struct run *run)
{
    run->progress = mmap(NULL, sizeof *run->progress, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (run->progress == MAP_FAILED)
        give_up("mmap");
    flush_output();
    run->started = now_in_milliseconds();
    run->test->before_fork();
    run->process = fork();
    if (run->process < 0)
        give_up("fork");
    if (run->process == 0) {
        progress = run->progress;
        atexit(verify_at_exit);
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

static enum result result_of(const struct run *run, int status)
{
    if (!WIFEXITED(status) || WEXITSTATUS(status) != 0 || *run->progress == HAS_FAILED)
        return FAILED;
    if (*run->progress == IS_RUNNING)
        warn(run->test->common.file, run->test->common.line,
             "the test ended early with status 0, so nothing checked that the calls it expected came",
             "end it with exit(0) or nala_exit(0), and not with _exit or exec");
    return PASSED;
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
    run->result = result_of(run, status);
    munmap(run->progress, sizeof *run->progress);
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

/* The pattern ^$ is Nala's way to build without running. */
static void warn_if_nothing_ran(const char *program)
{
    if (count_with(SKIPPED) < run_count || strcmp(settings.pattern, "^$") == 0)
        return;
    if (run_count == 0)
        write_to(stderr, "%s: warning: there are no tests\n  link the files that have TEST(...)\n", program);
    else
        write_to(stderr, "%s: warning: no test matches '%s'\n  give a part of a name, as in file::test\n",
                 program, settings.pattern);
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
    warn_if_nothing_ran(argv[0]);
    print_summary();
    write_report();
    return count_with(FAILED) > 0;
}
