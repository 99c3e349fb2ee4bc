/* The test runner that cutest.mk links. Like CUTest's, it runs all tests in one process. */
#undef _GNU_SOURCE
#define _GNU_SOURCE
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "compare.h"
#include "cutest.h"
#include "show.h"

/* From mocks.h, which differs for each suite. */
void objmock_reset(void);
void objmock_passthrough(void);
extern void (*objmock_on_failure)(const char *message);

enum verdict { NOT_RUN, PASSED, FAILED, CRASHED, SKIPPED, VERDICTS };

static const struct { char mark; const char *word, *element; } STYLES[VERDICTS] = {
    {0, 0, 0}, {'.', "PASS", 0}, {'F', "FAIL", "failure"}, {'E', "ERROR", "error"}, {'S', "SKIP", "skipped"},
};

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

struct result {
    enum verdict verdict;
    char *text;
    size_t length;
    double seconds;
};

int (*const objmock_no_comparator)() = 0;

static int options[OPTIONS], totals[VERDICTS];
static struct result *current;
static FILE *notes;
static sigjmp_buf end_of_test;

static void begin_failure(const struct objmock_place *place)
{
    current->verdict = FAILED;
    fprintf(notes, "%s:%d: %s failed", place->file, place->line, place->check);
}

void objmock_report_failure(const struct objmock_place *place, const struct objmock_value *expected,
                            const struct objmock_value *actual)
{
    begin_failure(place);
    if (expected && actual) {
        fputs(": expected ", notes);
        objmock_show_value(notes, expected);
        fputs(", got ", notes);
        objmock_show_value(notes, actual);
    }
    fputc('\n', notes);
}

void objmock_cutest_comparison(const struct objmock_place *place, const char *output)
{
    begin_failure(place);
    fprintf(notes, ": %.*s\n", CUTEST_OUTPUT_BYTES, output);
}

/* CUTest converts the actual value to the type of the expected one, even where that cuts it down. */
void objmock_cutest_equal(const struct objmock_place *place, struct objmock_value expected, struct objmock_value actual)
{
    const int are_scalars = expected.kind != OBJMOCK_MEMORY && actual.kind != OBJMOCK_MEMORY;
    if (are_scalars && expected.kind != OBJMOCK_REAL) {
        if (actual.kind == OBJMOCK_REAL) {
            actual.integer = (unsigned long long)(long long)actual.real;
            actual.kind = OBJMOCK_SIGNED;
        }
        if (expected.kind == OBJMOCK_CHARACTER)
            actual.integer = (unsigned long long)(char)actual.integer;
        if (expected.kind == OBJMOCK_POINTER || actual.kind == OBJMOCK_POINTER) {
            expected.integer = (__UINTPTR_TYPE__)expected.integer;
            actual.integer = (__UINTPTR_TYPE__)actual.integer;
            expected.upper = 0;
        }
        actual.upper = expected.upper;
    }
    if (!objmock_are_equal(&expected, &actual))
        objmock_report_failure(place, &expected, &actual);
}

/* Without lenient asserts, strings are only addresses. */
void objmock_cutest_unequal(const struct objmock_place *place, struct objmock_value expected, struct objmock_value actual)
{
    if (expected.kind == OBJMOCK_STRING || actual.kind == OBJMOCK_STRING)
        expected.kind = actual.kind = OBJMOCK_POINTER;
    objmock_report_failure(place, &expected, &actual);
}

void objmock_report_skip(const char *reason)
{
    if (current->verdict == PASSED)
        current->verdict = SKIPPED;
    fprintf(notes, "%s\n", reason);
}

static void on_mock_failure(const char *message)
{
    fprintf(notes, "%s\n", message);
    siglongjmp(end_of_test, -1);
}

static void on_signal(int number)
{
    siglongjmp(end_of_test, number);
}

static void recover_from_crashes(void)
{
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    static char spare_stack[1 << 16];
    const stack_t stack = {.ss_sp = spare_stack, .ss_size = sizeof spare_stack};
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_ONSTACK};
    size_t index;
    sigaltstack(&stack, NULL);
    for (index = 0; index < sizeof signals / sizeof signals[0]; index++)
        sigaction(signals[index], &action, NULL);
}

static double now(void)
{
    struct timespec moment;
    clock_gettime(CLOCK_MONOTONIC, &moment);
    return (double)moment.tv_sec + (double)moment.tv_nsec / 1e9;
}

static void run_case(const struct objmock_case *one, struct result *result)
{
    int ending;
    current = result;
    notes = open_memstream(&result->text, &result->length);
    result->verdict = PASSED;
    result->seconds = now();
    objmock_reset();
    objmock_on_failure = on_mock_failure;
    if (one->passes_through)
        objmock_passthrough();

    ending = sigsetjmp(end_of_test, 1);
    if (ending == 0)
        one->run();
    else
        result->verdict = ending < 0 ? FAILED : CRASHED;
    if (ending > 0)
        fprintf(notes, "%s:%d: %s crashed: %s\n", one->file, one->line, one->name, strsignal(ending));
    result->seconds = now() - result->seconds;
    fclose(notes);
    totals[result->verdict]++;
}

/* Bytes that XML cannot hold, and those that may not be UTF-8, are written as in C. */
static void write_xml_text(FILE *to, const char *text)
{
    for (; *text; text++) {
        const unsigned char byte = (unsigned char)*text;
        if (strchr("<>&\"\n", byte))
            fprintf(to, "&#%d;", byte);
        else
            fprintf(to, byte < ' ' || byte > '~' ? "\\%03o" : "%c", byte);
    }
}

/* A file beside the test's source, and with its name. */
static FILE *open_report(const char *extension)
{
    char path[4096];
    FILE *file;
    snprintf(path, sizeof path, "%s%s", OBJMOCK_SUITE_PATH, extension);
    file = fopen(path, "w");
    if (!file) {
        perror(path);
        exit(1);
    }
    return file;
}

static void write_junit(const struct objmock_case **cases, const struct result *results, int count)
{
    const char *suite = strrchr(OBJMOCK_SUITE_PATH, '/') + 1;
    const time_t moment = time(NULL);
    FILE *to = open_report(".junit_report.xml");
    char stamp[32];
    int index;

    strftime(stamp, sizeof stamp, "%Y-%m-%dT%H:%M:%S", gmtime(&moment));
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"", to);
    write_xml_text(to, suite);
    fprintf(to, "\" errors=\"%d\" tests=\"%d\" failures=\"%d\" skipped=\"%d\" timestamp=\"%s\">\n", totals[CRASHED],
            count - totals[NOT_RUN], totals[FAILED], totals[SKIPPED], stamp);
    for (index = 0; index < count; index++) {
        const char *element = STYLES[results[index].verdict].element;
        if (results[index].verdict == NOT_RUN)
            continue;
        fputs("    <testcase classname=\"", to);
        write_xml_text(to, suite);
        fprintf(to, "\" name=\"%s\" time=\"%.6f\">", cases[index]->name, results[index].seconds);
        if (element) {
            fprintf(to, "<%s message=\"", element);
            write_xml_text(to, results[index].text);
            fputs("\"/>", to);
        }
        fputs("</testcase>\n", to);
    }
    fputs("  </testsuite>\n</testsuites>\n", to);
    fclose(to);
}

static int is_bad(const struct result *result)
{
    return result->verdict == FAILED || result->verdict == CRASHED;
}

static void print_summary(const struct objmock_case **cases, const struct result *results, int count)
{
    FILE *to = options[LOG_ERRORS] ? open_report(".log") : stdout;
    int index;
    if (options[VERBOSE])
        printf("%d passed, %d failed, %d skipped\n", totals[PASSED], totals[FAILED] + totals[CRASHED], totals[SKIPPED]);
    else if (!options[NO_LINEFEED] || (to == stdout && totals[FAILED] + totals[CRASHED] > 0))
        putchar('\n');
    for (index = 0; index < count; index++)
        if (is_bad(&results[index]) && (options[LOG_ERRORS] || !options[VERBOSE]))
            fprintf(to, "%s:\n%s", cases[index]->name, results[index].text);
    fflush(to);
}

/* Marks the tests that the arguments name. Returns how many they name, or -1 for a name that no test has. */
static int read_arguments(char **words, const struct objmock_case **cases, int count, char *is_named)
{
    int named = 0;
    for (; *words; words++) {
        int option = 0, index = 0;
        while (option < OPTIONS && strcmp(*words, OPTION_TEXT[option].letter) && strcmp(*words, OPTION_TEXT[option].word))
            option++;
        while (index < count && strcmp(*words, cases[index]->name))
            index++;
        if (option == OPTIONS && index == count) {
            fprintf(stderr, "error: there is no test or option called %s; see --print-tests and --help\n", *words);
            return -1;
        }
        if (option < OPTIONS)
            options[option] = 1;
        else
            is_named[index] = 1, named++;
    }
    return named;
}

int main(int argc, char **argv)
{
    const struct objmock_case **cases;
    const int count = objmock_sorted_cases(&cases);
    struct result *results;
    char *is_named;
    int named, index;

    (void)argc;
    results = calloc((size_t)count + 1, sizeof *results);
    is_named = calloc((size_t)count + 1, 1);
    named = read_arguments(argv + 1, cases, count, is_named);
    if (options[HELP])
        printf("usage: %s [options] [test names]\n", argv[0]);
    for (index = 0; options[HELP] && index < OPTIONS; index++)
        printf("  %s, %-20s %s\n", OPTION_TEXT[index].letter, OPTION_TEXT[index].word, OPTION_TEXT[index].help);
    for (index = 0; options[PRINT_TESTS] && index < count; index++)
        puts(cases[index]->name);
    if (named < 0 || options[HELP] || options[PRINT_TESTS])
        return named < 0;

    if (options[RECOVER])
        recover_from_crashes();
    for (index = 0; index < count; index++) {
        struct result *result = &results[index];
        if (named > 0 && !is_named[index]) {
            totals[NOT_RUN]++;
            continue;
        }
        run_case(cases[index], result);
        if (options[VERBOSE])
            printf("[%s]: %s\n%s", STYLES[result->verdict].word, cases[index]->name, result->text);
        else
            putchar(STYLES[result->verdict].mark);
        fflush(stdout);
    }
    print_summary(cases, results, count);
    if (options[JUNIT])
        write_junit(cases, results, count);

    for (index = 0; index < count; index++)
        free(results[index].text);
    objmock_reset();
    free(results);
    free(is_named);
    return totals[FAILED] + totals[CRASHED] > 0;
}
