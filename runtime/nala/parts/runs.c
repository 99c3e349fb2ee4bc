/* The program's tests, each with what became of it. */

enum result { SKIPPED, PASSED, FAILED };
static const char *const result_names[] = {"SKIPPED", "PASSED", "FAILED"};

struct run {
    const struct nala_case *test;
    char *full_name;
    enum result result;
    pid_t process; /* zero unless it is running */
    long started, milliseconds;
    int *progress; /* in memory that the test shares */
};

static struct run *runs;
static size_t run_count;

/* `file::name`, or only the name in main.c. */
static char *full_name_of(const struct objmock_case *test)
{
    const char *slash = strrchr(test->file, '/');
    const char *file = slash ? slash + 1 : test->file;
    const char *dot = strrchr(file, '.');
    const size_t stem_length = dot ? (size_t)(dot - file) : strlen(file);
    if (strcmp(file, "main.c") == 0)
        return formatted("%s", test->name);
    return formatted("%.*s::%s", (int)stem_length, file, test->name);
}

static bool is_later_in_file(const struct objmock_case *test, const struct objmock_case *other)
{
    return strcmp(test->file, other->file) == 0 && test->line > other->line;
}

/* Files keep the order of the link. Within one, an optimiser may have reordered the tests. */
static void collect_tests(void)
{
    size_t index, place;
    run_count = (size_t)(__stop_objmock_cases - __start_objmock_cases);
    /* For no items, calloc may return NULL. */
    runs = required(calloc(run_count + 1, sizeof *runs), "calloc");
    for (index = 0; index < run_count; index++) {
        const struct objmock_case *test = __start_objmock_cases[index];
        for (place = index; place > 0 && is_later_in_file(&runs[place - 1].test->common, test); place--)
            runs[place] = runs[place - 1];
        runs[place].test = (const struct nala_case *)test;
        runs[place].full_name = full_name_of(test);
    }
}

/* With ^ and $ put around the name, a plain search gives them their meaning in the pattern. */
static bool is_chosen(const struct run *run)
{
    char *anchored = formatted("^%s$", run->full_name);
    const bool matches = strstr(anchored, settings.pattern) != NULL;
    free(anchored);
    return matches;
}

static size_t count_with(enum result result)
{
    size_t index, count = 0;
    for (index = 0; index < run_count; index++) {
        if (runs[index].result == result)
            count++;
    }
    return count;
}
