/* The runner's command line. */
#include <getopt.h>

static struct {
    bool continues_on_failure;
    bool prints_location;
    const char *report_file;
    const char *pattern;
    long jobs;
} settings = {.report_file = "report.json", .pattern = "", .jobs = 1};

/* A warning has counted as an error. */
static bool has_error;

/* It frees the message. */
static void warn_of_run(const char *code, const char *program, char *message, const char *remedy)
{
    has_error |= warn(code, program, 0, message, remedy);
    free(message);
}

static void print_call(const char *function)
{
    suspend_mocks();
    write_to(stdout, "%s()\n", function);
    resume_mocks();
}

static __attribute__((__noreturn__)) void exit_with_usage(const char *program, int status)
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
        case 'h':
            exit_with_usage(argv[0], 0);
        case 'v':
            puts(NALA_VERSION);
            exit(0);
        case 'c':
            settings.continues_on_failure = true;
            break;
        case 'a':
            on_mock_call = print_call;
            break;
        case 'r':
            settings.report_file = optarg;
            break;
        case 'f':
            settings.prints_location = true;
            break;
        case 'j':
            settings.jobs = strtol(optarg, NULL, 10);
            break;
        default:
            exit_with_usage(argv[0], 1);
        }
    }
    if (settings.jobs < 1) {
        puts("error: -j needs a number of at least 1");
        exit(1);
    }
    if (optind < argc)
        settings.pattern = argv[optind];
    while (++optind < argc)
        warn_of_run("no-effect", argv[0], formatted("'%s' has no effect", argv[optind]),
                    "only the first pattern chooses tests");
    /* The code under test may call getopt too. */
    optind = 0;
}
