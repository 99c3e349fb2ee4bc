/* CUTest's words for what happens to a test. */

/* What is said of the test that is running. It is printed when that has finished. */
static FILE *notes;

void objmock_cutest_comparison(const struct objmock_place *place, const char *output)
{
    objmock_result->failures++;
    fprintf(notes, "%s:%d: %s failed: %.*s\n", place->file, place->line, place->check, CUTEST_OUTPUT_BYTES, output);
}

static void note_failure(const struct objmock_place *place, const struct objmock_value *expected,
                         const struct objmock_value *actual)
{
    fprintf(notes, "%s:%d: %s failed", place->file, place->line, place->check);
    if (expected && actual) {
        fputs(": expected ", notes);
        show_value(notes, expected);
        fputs(", got ", notes);
        show_value(notes, actual);
    }
    fputc('\n', notes);
}

static void note_skip(const char *reason)
{
    fprintf(notes, "%s\n", reason);
}

static void note_stop(const char *how, const char *detail, void *const *addresses, int count)
{
    const struct objmock_case *test = objmock_result->test;
    const int is_exit = strcmp(how, "exit") == 0;
    /* If the program ends here, nobody will print the notes. */
    FILE *to = is_exit || (objmock_result->signal != 0 && !options[RECOVER]) ? stderr : notes;
    (void)addresses, (void)count;
    if (strcmp(how, "mock") == 0) {
        fprintf(to, "%s\n", detail);
        return;
    }
    fprintf(to, "%s:%d: %s ", test->file, test->line, test->name);
    if (is_exit)
        fputs("called exit, so the tests after it did not run\n", to);
    else if (strcmp(how, "timeout") == 0)
        fputs("timed out\n", to);
    else
        fprintf(to, "crashed: %s\n", strsignal(objmock_result->signal));
}

const struct objmock_dialect objmock_dialect = {.failed = note_failure, .skipped = note_skip, .stopped = note_stop};
