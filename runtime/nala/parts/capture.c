/* CAPTURE_OUTPUT. It redirects descriptors, so it also gets what child processes write. */

struct capture {
    struct capture *outer;
    pid_t owner;
    FILE *files[2];
    int originals[2];
};

static struct capture *innermost_capture;

int nala_start_capture(void)
{
    struct capture *capture;
    int index;
    suspend_mocks();
    fflush(NULL);
    capture = required(malloc(sizeof *capture), "malloc");
    capture->outer = innermost_capture;
    capture->owner = getpid();
    for (index = 0; index < 2; index++) {
        capture->files[index] = required(tmpfile(), "tmpfile");
        capture->originals[index] = dup(STDOUT_FILENO + index);
        dup2(fileno(capture->files[index]), STDOUT_FILENO + index);
    }
    innermost_capture = capture;
    resume_mocks();
    return 1;
}

int nala_end_capture(char **output, char **errors)
{
    struct capture *capture = innermost_capture;
    char **const texts[] = {output, errors};
    size_t size;
    int index;
    suspend_mocks();
    fflush(NULL);
    for (index = 0; index < 2; index++) {
        dup2(capture->originals[index], STDOUT_FILENO + index);
        close(capture->originals[index]);
        *texts[index] = take_content(capture->files[index], &size);
        nala_auto_free(*texts[index]);
    }
    innermost_capture = capture->outer;
    free(capture);
    resume_mocks();
    return 0;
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
