/* The runner's command line. */

enum option { VERBOSE, JUNIT, RECOVER, NO_LINEFEED, LOG_ERRORS, PRINT_TESTS, HELP, OPTIONS };

static const struct { const char *letter, *word, *help; } OPTION_TEXT[OPTIONS] = {
    {"-v", "--verbose", "print a line for each test"},
    {"-j", "--junit", "write X_test.junit_report.xml beside the test's source"},
    {"-s", "--segfault-recovery", "carry on after a test that crashes"},
    {"-n", "--no-linefeed", "do not end the line of marks"},
    {"-l", "--log-errors", "write failures to X_test.log"},
    {"-p", "--print-tests", "print the names of the tests"},
    {"-h", "--help", "print this"},
};

static int options[OPTIONS];

static int option_called(const char *word)
{
    int option = 0;
    while (option < OPTIONS && strcmp(word, OPTION_TEXT[option].letter) && strcmp(word, OPTION_TEXT[option].word))
        option++;
    return option;
}

static struct objmock_entry *test_called(const struct objmock_schedule *schedule, const char *word)
{
    int index = 0;
    while (index < schedule->count && strcmp(word, schedule->entries[index].result.test->name))
        index++;
    return index < schedule->count ? &schedule->entries[index] : NULL;
}

/* If any test is named, the others are left out. Says whether every word was understood. */
static int read_arguments(char **words, struct objmock_schedule *schedule)
{
    int has_names = 0, index;
    for (; *words; words++) {
        struct objmock_entry *named = test_called(schedule, *words);
        if (option_called(*words) < OPTIONS) {
            options[option_called(*words)] = 1;
        } else if (named) {
            for (index = 0; !has_names && index < schedule->count; index++)
                schedule->entries[index].is_left_out = 1;
            has_names = 1;
            named->is_left_out = 0;
        } else {
            fprintf(stderr, "error: there is no test or option called %s; see --print-tests and --help\n", *words);
            return 0;
        }
    }
    return 1;
}

static void print_help(const char *program)
{
    int index;
    printf("usage: %s [options] [test names]\n", program);
    for (index = 0; index < OPTIONS; index++)
        printf("  %s, %-20s %s\n", OPTION_TEXT[index].letter, OPTION_TEXT[index].word, OPTION_TEXT[index].help);
}
