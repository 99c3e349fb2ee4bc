/* CAPTURE_OUTPUT. It redirects descriptors, so it also gets what child processes write. */

/* A descriptor that writes to a temporary file for now. */
struct redirection {
    int descriptor;
    int original;
    FILE *file;
};

struct capture {
    struct capture *outer;
    pid_t owner;
    struct redirection output, errors;
};

static struct capture *innermost_capture;

static void start_redirection(struct redirection *redirection, int descriptor)
{
    redirection->descriptor = descriptor;
    redirection->file = required(tmpfile(), "tmpfile");
    redirection->original = dup(descriptor);
    dup2(fileno(redirection->file), descriptor);
}

/* Returns what was written, which lives until the test ends. */
static char *end_redirection(const struct redirection *redirection)
{
    size_t size;
    char *text;
    dup2(redirection->original, redirection->descriptor);
    close(redirection->original);
    text = take_content(redirection->file, "CAPTURE_OUTPUT", &size);
    nala_auto_free(text);
    return text;
}

int nala_start_capture(void)
{
    struct capture *capture;
    suspend_mocks();
    flush_output();
    capture = required(malloc(sizeof *capture), "malloc");
    capture->outer = innermost_capture;
    capture->owner = getpid();
    start_redirection(&capture->output, STDOUT_FILENO);
    start_redirection(&capture->errors, STDERR_FILENO);
    innermost_capture = capture;
    resume_mocks();
    return 1;
}

int nala_end_capture(char **output, char **errors)
{
    struct capture *capture;
    suspend_mocks();
    yield_to_failure();
    capture = innermost_capture;
    flush_output();
    *output = end_redirection(&capture->output);
    *errors = end_redirection(&capture->errors);
    innermost_capture = capture->outer;
    free(capture);
    resume_mocks();
    return 0;
}

/* It goes past any capture, whose text the test may check. `line` may be 0. Says whether it counts as an error. */
static bool warn(const char *code, const char *file, int line, const char *message, const char *remedy)
{
    const enum objmock_level level = objmock_level_of(code);
    const struct capture *capture;
    int descriptor = STDERR_FILENO;
    char *place, *text;
    if (level == OBJMOCK_SILENT)
        return false;
    place = line > 0 ? formatted("%s:%d", file, line) : formatted("%s", file);
    text = formatted("%s: %s: %s\n  %s [%s]\n", place, level == OBJMOCK_ERROR ? "error" : "warning", message, remedy, code);
    for (capture = innermost_capture; capture; capture = capture->outer)
        descriptor = capture->errors.original;
    if (write(descriptor, text, strlen(text)) < 0)
        fputs(text, stdout);
    free(text);
    free(place);
    return level == OBJMOCK_ERROR;
}

/* So that a failure is seen. A parent's capture stays, since the parent wants what its child reports. */
static void abandon_captures(void)
{
    while (innermost_capture && innermost_capture->owner == getpid()) {
        char *output, *errors;
        nala_end_capture(&output, &errors);
        fputs(output, stdout);
        fputs(errors, stderr);
    }
}
