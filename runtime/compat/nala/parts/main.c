/* main, and what Nala's rules are for the runner. Each test runs in a process of its own. */

/* Prints file:function of the one test that matches, and returns the exit status. */
static int print_location(const struct objmock_schedule *schedule)
{
    const struct objmock_case *found = NULL;
    int index, count = 0;
    for (index = 0; index < schedule->count; index++) {
        if (!schedule->entries[index].is_left_out) {
            found = schedule->entries[index].result.test;
            count++;
        }
    }
    if (count == 1)
        write_to(stdout, "%s:%s\n", found->file, found->name);
    else
        write_to(stderr, "error: '%s' matches %d tests, and must match one\n", settings.pattern, count);
    return count != 1;
}

/* A test may end by calling exit(0). The calls that it expected must have come all the same. */
static void verify_at_exit(void)
{
    suspend_mocks();
    if (!objmock_is_forked() && !is_reporting) {
        verify_test();
        objmock_result->has_ended = 1;
    }
    resume_mocks();
}

/* The parent tells of a crash. Nala's assertions end the test by themselves, so they report nothing here. */
static void print_stop(const char *how, const char *detail, void *const *addresses, int count)
{
    (void)detail, (void)addresses, (void)count;
    if (strcmp(how, "timeout") == 0)
        write_to(stdout, "The test timed out.\n");
}

const struct objmock_dialect objmock_dialect = {
    .stopped = print_stop,
    .exiting = verify_at_exit,
    .interrupted = suspend_mocks,
    .has_own_mock_life_cycle = 1,
};

static void before_fork(struct objmock_entry *entry)
{
    ((const struct nala_case *)entry->result.test)->before_fork();
}

static void print_result(struct objmock_entry *entry)
{
    const struct objmock_result *result = &entry->result;
    if (entry->status == OBJMOCK_PASSED && !result->has_ended
        && warn("unverified-exit", result->test->file, result->test->line,
                "the test ended early with status 0, so nothing checked that the calls it expected came",
                "end it with exit(0) or nala_exit(0), and not with _exit or exec"))
        entry->status = OBJMOCK_FAILED;
    if (result->signal != 0)
        write_to(stdout, "Terminated by signal %d (%s).\n", result->signal, strsignal(result->signal));
    write_to(stdout, "%s %s (%ldms)\n", result_names[entry->status], (char *)entry->notes, milliseconds_of(entry));
}

/* The pattern ^$ is Nala's way to build without running. */
static void warn_if_nothing_ran(const struct objmock_schedule *schedule, const char *program)
{
    if (objmock_count_with(schedule, OBJMOCK_NOT_RUN) < schedule->count || strcmp(settings.pattern, "^$") == 0)
        return;
    if (schedule->count == 0)
        warn_of_run("no-tests", program, formatted("there are no tests"), "link the files that have TEST(...)");
    else
        warn_of_run("no-effect", program, formatted("no test matches '%s'", settings.pattern),
                    "give a part of a name, as in file::test");
}

int main(int argc, char **argv)
{
    static struct objmock_schedule schedule = {.forks = 1, .starting = before_fork, .finished = print_result};
    suspend_mocks();
    /* What a test printed is then not lost when it crashes. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    read_arguments(argc, argv);
    objmock_list_tests(&schedule);
    name_and_choose_tests(&schedule);
    if (settings.prints_location)
        return print_location(&schedule);

    schedule.jobs = settings.jobs;
    schedule.stops_at_failure = !settings.continues_on_failure;
    objmock_run_tests(&schedule);
    warn_if_nothing_ran(&schedule, argv[0]);
    print_summary(&schedule);
    write_report(&schedule);
    return count_failed(&schedule) > 0 || has_error;
}
