/* How a test fails: the report, with what WITH_MESSAGE adds to it. */

struct message {
    struct message *outer;
    char *text;
};

static __thread struct message *innermost_message;

int nala_push_message(const char *format, ...)
{
    struct message *message;
    va_list values;
    suspend_mocks();
    message = required(malloc(sizeof *message), "malloc");
    va_start(values, format);
    message->text = formatted_list(format, values);
    va_end(values);
    message->outer = innermost_message;
    innermost_message = message;
    resume_mocks();
    return 1;
}

int nala_pop_message(void)
{
    struct message *message = innermost_message;
    suspend_mocks();
    innermost_message = message->outer;
    free(message->text);
    free(message);
    resume_mocks();
    return 0;
}

/* `objmock test` puts the report in files too, where colours do not belong. */
static bool has_colours(void)
{
    return !is_under_objmock_test || objmock_is_forked();
}

static __attribute__((__noreturn__)) void end_with(const char *report)
{
    if (is_under_objmock_test && !objmock_is_forked()) {
        objmock_report_stop("mock", report, NULL, 0);
        objmock_leave();
    }
    write_to(stdout, "\n%s\n", report);
    exit(1);
}

/* `names_parameter` is false if the text does not start with the mock's parameter yet. */
static __attribute__((__noreturn__)) void fail_test(const char *text, bool names_parameter)
{
    static char *report; /* static, so that a leak checker still finds it at exit */
    const struct objmock_checking *checking = &objmock_thread.checking;
    const struct message *message;
    size_t size;
    FILE *stream;
    suspend_mocks();
    note_failure();
    abandon_captures();
    flush_output();

    stream = required(open_memstream(&report, &size), "open_memstream");
    if (checking->parameter && !names_parameter)
        write_to(stream, "Mocked %s(%s): ", checking->function, checking->parameter);
    write_to(stream, "%s\n", text);
    for (message = innermost_message; message; message = message->outer)
        write_to(stream, "  with message: %s\n", message->text);
    write_traceback(stream);
    if (checking->file)
        write_to(stream, "\nMock traceback (most recent call first):\n  at %s:%d\n", checking->file,
                 checking->line);
    fclose(stream);
    end_with(report);
}

void nala_fail(const char *message)
{
    fail_test(message, false);
}

static void mock_failed(const char *message)
{
    suspend_mocks();
    fail_test(objmock_with_diff && has_colours() ? objmock_with_diff(message) : message, true);
}
