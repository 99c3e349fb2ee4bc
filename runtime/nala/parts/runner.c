/* main: runs each test in a process of its own, and reports. */
#include <errno.h>
#include <getopt.h>
#include <pwd.h>
#include <sys/utsname.h>
#include <time.h>

enum result { SKIPPED, PASSED, FAILED };
static const char *const result_names[] = {"SKIPPED", "PASSED", "FAILED"};

struct run {
    const struct nala_case *test;
    char *full_name;
    enum result result;
    pid_t process;
    long started, milliseconds;
};

static struct run *runs;
static size_t run_count;

static struct {
    bool continues, prints_location;
    const char *report, *pattern;
    long jobs;
} settings = {false, false, "report.json", "", 1};

static void print_call(const char *function)
{
    suspend_mocks();
    write_to(stdout, "%s()\n", function);
    resume_mocks();
}

static __attribute__((__noreturn__)) void print_usage(const char *program, int status)
{
    write_to(stdout,
             "usage: %s [-h] [-v] [-c] [-a] [-r FILE] [-f] [-j N] [<test-pattern>]\n\n"
             "Runs the tests whose names contain the pattern. ^ and $ anchor it.\n\n"
             "  -h, --help                   print this text\n"
             "  -v, --version                print the version\n"
             "  -c, --continue-on-failure    do not stop at the first failure\n"
             "  -a, --print-all-calls        print each call of a mock\n"
             "  -r, --report-json-file FILE  write the report here, not to report.json\n"
             "  -f, --print-test-file-func   print file:function of the one test that matches\n"
             "  -j, --jobs N                 run N tests at once\n",
             program);
    exit(status);
}

static void read_arguments(int argc, char **argv)
{
    static const struct option options[] = {
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {"continue-on-failure", no_argument, NULL, 'c'},
        {"print-all-calls", no_argument, NULL, 'a'},
        {"report-json-file", required_argument, NULL, 'r'},
        {"print-test-file-func", no_argument, NULL, 'f'},
        {"jobs", required_argument, NULL, 'j'},
        {NULL, 0, NULL, 0},
    };
    int option;
    while ((option = getopt_long(argc, argv, "hvcar:fj:", options, NULL)) != -1) {
        switch (option) {
        case 'v': puts(NALA_VERSION); exit(0);
        case 'c': settings.continues = true; break;
        case 'a': on_mock_call = print_call; break;
        case 'r': settings.report = optarg; break;
        case 'f': settings.prints_location = true; break;
        case 'j': settings.jobs = strtol(optarg, NULL, 10); break;
        default: print_usage(argv[0], option != 'h');
        }
    }
    if (settings.jobs < 1) {
        puts("error: -j needs a number of at least 1");
        exit(1);
    }
    if (optind < argc)
        settings.pattern = argv[optind];
    /* The code under test may call getopt too. */
    optind = 0;
}

/* `file::name`, or only the name in main.c. */
static char *full_name_of(const struct objmock_case *test)
{
    const char *slash = strrchr(test->file, '/'), *file = slash ? slash + 1 : test->file;
    const char *dot = strrchr(file, '.');
    if (strcmp(file, "main.c") == 0)
        return formatted("%s", test->name);
    return formatted("%.*s::%s", (int)(dot ? (size_t)(dot - file) : strlen(file)), file, test->name);
}

static bool is_chosen(const struct run *run)
{
    char *anchored = formatted("^%s$", run->full_name);
    const bool matches = strstr(anchored, settings.pattern) != NULL;
    free(anchored);
    return matches;
}

/* Files keep the order of the link. Within one, an optimiser may have reordered the tests. */
static void collect_tests(void)
{
    size_t index, place;
    run_count = (size_t)(__stop_objmock_cases - __start_objmock_cases);
    runs = required(calloc(run_count + 1, sizeof *runs), "calloc");
    for (index = 0; index < run_count; index++) {
        const struct objmock_case *test = __start_objmock_cases[index];
        for (place = index; place > 0; place--) {
            const struct objmock_case *before = &runs[place - 1].test->common;
            if (strcmp(before->file, test->file) != 0 || before->line <= test->line)
                break;
            runs[place] = runs[place - 1];
        }
        runs[place].test = (const struct nala_case *)test;
        runs[place].full_name = full_name_of(test);
    }
}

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

static long now(void)
{
    struct timespec moment;
    clock_gettime(CLOCK_MONOTONIC, &moment);
    return (long)(moment.tv_sec % 1000000) * 1000 + moment.tv_nsec / 1000000;
}

static void start(struct run *run)
{
    fflush(NULL);
    run->started = now();
    run->test->before_fork();
    run->process = fork();
    if (run->process < 0)
        required(NULL, "fork");
    if (run->process == 0) {
        run->test->common.run();
        exit(0);
    }
}

static enum result await_one(void)
{
    struct run *run = runs + run_count;
    int status = 0;
    while (run == runs + run_count) {
        const pid_t ended = wait(&status);
        if (ended < 0 && errno != EINTR)
            required(NULL, "wait");
        for (run = runs; run < runs + run_count && run->process != ended; run++)
            continue;
    }
    run->process = 0;
    run->milliseconds = now() - run->started;
    run->result = WIFEXITED(status) && WEXITSTATUS(status) == 0 ? PASSED : FAILED;
    if (WIFSIGNALED(status))
        write_to(stdout, "Terminated by signal %d (%s).\n", WTERMSIG(status), strsignal(WTERMSIG(status)));
    write_to(stdout, "%s %s (%ldms)\n", result_names[run->result], run->full_name, run->milliseconds);
    return run->result;
}

static void run_tests(void)
{
    struct run *next = runs;
    long running = 0;
    bool stops = false;
    while (running > 0 || (!stops && next < runs + run_count)) {
        if (stops || next == runs + run_count || running == settings.jobs) {
            stops |= await_one() == FAILED && !settings.continues;
            running--;
        } else if (is_chosen(next++)) {
            start(next - 1);
            running++;
        }
    }
}

static void write_json_member(FILE *file, const char *name, const char *text)
{
    write_to(file, "\"%s\": \"", name);
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\')
            write_to(file, "\\u%04x", (unsigned)*text);
        else
            fputc(*text, file);
    }
    fputs("\", ", file);
}

static void write_report(void)
{
    FILE *file = required(fopen(settings.report, "w"), settings.report);
    const struct passwd *user = getpwuid(geteuid());
    const struct run *run;
    struct utsname system_names;
    fputs("{\"name\": \"-\", \"date\": \"-\", ", file);
    write_json_member(file, "node", uname(&system_names) == 0 ? system_names.nodename : "");
    write_json_member(file, "user", user ? user->pw_name : "");
    fputs("\"testcases\": [", file);
    for (run = runs; run < runs + run_count; run++) {
        fputs(run == runs ? "\n  {" : ",\n  {", file);
        write_json_member(file, "name", run->full_name);
        write_json_member(file, "result", result_names[run->result]);
        write_to(file, "\"description\": [], \"execution_time\": \"%ldms\"}", run->milliseconds);
    }
    fputs("\n]}\n", file);
    if (fclose(file) != 0)
        required(NULL, settings.report);
}

int main(int argc, char **argv)
{
    size_t counts[3] = {0, 0, 0}, index;
    suspend_mocks();
    /* What a test printed is then not lost when it crashes. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    read_arguments(argc, argv);
    collect_tests();
    if (settings.prints_location)
        return print_location();

    run_tests();
    for (index = 0; index < run_count; index++)
        counts[runs[index].result]++;
    write_to(stdout, "\nTests: %zu failed, %zu passed, %zu skipped, %zu total\n", counts[FAILED], counts[PASSED], counts[SKIPPED], run_count);
    write_report();
    return counts[FAILED] > 0;
}
