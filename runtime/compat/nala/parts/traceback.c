/* Where a test failed. Without glibc, addr2line or debug information, the traceback has no lines. */
#include <elf.h>

#ifdef __GLIBC__
#include <execinfo.h>
#elif !defined backtrace
#define backtrace(addresses, most) 0
#endif

#define MOST_CALLERS 64

/* What was added to the addresses in the program's file. e_type has one place in both ELF classes. */
static uintptr_t load_offset(void)
{
    extern const Elf32_Ehdr __executable_start;
    return __executable_start.e_type == ET_DYN ? (uintptr_t)&__executable_start : 0;
}

static __attribute__((__noreturn__)) void become_addr2line(pid_t program, void *const *addresses, int count)
{
    enum { FIXED_WORDS = 3 };
    char *command[FIXED_WORDS + MOST_CALLERS + 1] = {NULL};
    int index;
    command[0] = formatted("addr2line");
    command[1] = formatted("-fpe");
    command[2] = formatted("/proc/%d/exe", (int)program);
    for (index = 0; index < count; index++) {
        /* A return address may already be in the next line. The byte before it is in the call. */
        const uintptr_t call = (uintptr_t)addresses[index] - load_offset() - 1;
        command[FIXED_WORDS + index] = formatted("%lx", (unsigned long)call);
    }
    execvp(command[0], command);
    _exit(1);
}

/* A line for each caller, as "function at file:line". */
static FILE *describe_callers(void)
{
    void *addresses[MOST_CALLERS];
    const int count = backtrace(addresses, MOST_CALLERS);
    FILE *answer = required(tmpfile(), "tmpfile");
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child == 0) {
        dup2(fileno(answer), STDOUT_FILENO);
        become_addr2line(parent, addresses, count);
    }
    waitpid(child, NULL, 0);
    rewind(answer);
    return answer;
}

static bool is_users_frame(const char *line)
{
    return !strstr(line, "??") && !strstr(line, "/nala/parts/") && !strstr(line, "nala_mocks.c:");
}

static void write_traceback(FILE *report)
{
    static const char caller_of_test[] = "nala_run_case ";
    FILE *callers = describe_callers();
    char line[1024];
    fputs("\nAssert traceback (most recent call first):\n", report);
    while (fgets(line, sizeof line, callers) && strncmp(line, caller_of_test, strlen(caller_of_test)) != 0) {
        if (is_users_frame(line))
            write_to(report, "  in %s", line);
    }
    fclose(callers);
}
