/* How a test fails: the message, what WITH_MESSAGE adds, and tracebacks. */
#include <elf.h>

#ifdef __GLIBC__
#include <execinfo.h>
#else
#define backtrace(addresses, most) 0
#endif

#define MOST_FRAMES 64

struct message {
    struct message *outer;
    char *text;
};

static struct message *innermost_message;
static pid_t test_process;

int nala_push_message(const char *format, ...)
{
    struct message *message;
    va_list values;
    suspend_mocks();
    message = required(malloc(sizeof *message), "malloc");
    va_start(values, format);
    if (vasprintf(&message->text, format, values) < 0)
        required(NULL, "vasprintf");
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

/* What addr2line says of the callers: a line for each. It is empty if addr2line is not installed. */
static FILE *describe_callers(void)
{
    extern const Elf32_Ehdr __executable_start;
    const uintptr_t base = __executable_start.e_type == ET_DYN ? (uintptr_t)&__executable_start : 0;
    void *addresses[MOST_FRAMES];
    const int count = backtrace(addresses, MOST_FRAMES);
    FILE *answer = required(tmpfile(), "tmpfile");
    const pid_t parent = getpid(), child = fork();
    if (child == 0) {
        char *command[MOST_FRAMES + 4] = {formatted("addr2line"), formatted("-fpe"), formatted("/proc/%d/exe", (int)parent)};
        int index;
        for (index = 0; index < count; index++)
            command[3 + index] = formatted("%lx", (unsigned long)((uintptr_t)addresses[index] - base - 1));
        dup2(fileno(answer), STDOUT_FILENO);
        execvp(command[0], command);
        _exit(1);
    }
    waitpid(child, NULL, 0);
    rewind(answer);
    return answer;
}

static void write_traceback(FILE *report)
{
    FILE *callers = describe_callers();
    char line[1024];
    fputs("\nAssert traceback (most recent call first):\n", report);
    while (fgets(line, sizeof line, callers) && strncmp(line, "nala_run_case ", strlen("nala_run_case ")) != 0)
        if (!strstr(line, "??") && !strstr(line, "/nala/parts/") && !strstr(line, "nala_mocks.c:"))
            write_to(report, "  in %s", line);
    fclose(callers);
}

#ifdef NALA_UNDER_OBJMOCK_TEST
#include "../../test/runner.h"
#endif

static __attribute__((__noreturn__)) void end_with(const char *report)
{
#ifdef NALA_UNDER_OBJMOCK_TEST
    if (getpid() == test_process) {
        objmock_report_stop("mock", report, NULL, 0);
        objmock_leave();
    }
#endif
    write_to(stdout, "\n%s\n", report);
    exit(1);
}

/* `names_parameter` is false if the text does not start with the mock's parameter yet. */
static __attribute__((__noreturn__)) void fail_test(const char *text, bool names_parameter)
{
    static char *report;
    const struct objmock_checking *checking = &objmock_expectations ? &objmock_expectations.checking : NULL;
    const struct message *message;
    size_t size;
    FILE *stream;
    suspend_mocks();
    abandon_captures();
    fflush(NULL);

    stream = required(open_memstream(&report, &size), "open_memstream");
    if (checking && checking->parameter && !names_parameter)
        write_to(stream, "Mocked %s(%s): ", checking->function, checking->parameter);
    write_to(stream, "%s\n", text);
    for (message = innermost_message; message; message = message->outer)
        write_to(stream, "  with message: %s\n", message->text);
    write_traceback(stream);
    if (checking && checking->file)
        write_to(stream, "\nMock traceback (most recent call first):\n  at %s:%d\n", checking->file, checking->line);
    fclose(stream);
    end_with(report);
}

void nala_fail(const char *message)
{
    fail_test(message, false);
}

static void mock_failed(const char *message)
{
    fail_test(message, true);
}
