/* The main of the programs that `objmock test` runs. Each test gets a process of its own, and so fresh state, unless
   its dialect lets a file's tests share one. It is one file to compile, since each further one would cost a start of
   the compiler. */
#include "case.c"
#include "records.c"

/* A board has no arguments, so `objmock test` writes these into a copy of the program. They are the
   time limit in milliseconds, 1 to report every call, a number that stands for this very run, and the
   test's name, with spaces between. In place of the name there may be # and ranges of tests. For --fail-each,
   ! and the two numbers for objmock_fail_call come first. */
static const volatile char order[256] = "\036objmock-order:";
#define ORDER_START (sizeof "\036objmock-order:" - 1)

int main(int argc, char **argv);

static int has_failing_call;
static unsigned long failing_call, checks_end_tests;

static unsigned long read_number(const volatile char **text)
{
    unsigned long number = 0;
    for (; **text >= '0' && **text <= '9'; ++*text)
        number = 10 * number + (unsigned long)(**text - '0');
    if (**text)
        ++*text;
    return number;
}

static const struct objmock_case *case_named(const volatile char *name)
{
    const struct objmock_case **each;
    for (each = __start_objmock_cases; each < __stop_objmock_cases; each++) {
        if (objmock_texts_are_equal(name, (*each)->name))
            return *each;
    }
    return 0;
}

/* Says whether the program is to go on. */
static int run_and_report(const struct objmock_case *test, unsigned long time_limit, unsigned long run_number, int is_last)
{
    /* Member by member, since a board need not have memset. */
    objmock_result->test = test;
    objmock_result->failures = 0;
    objmock_result->is_skipped = objmock_result->has_ended = 0;
    has_reported_accesses = 0;
    if (objmock_watch)
        objmock_watch(time_limit);
    /* The address of main lets `objmock test` undo the loader's choice of where the program is. */
    begin("start");
    number_field((__UINTPTR_TYPE__)main);
    put("\n");

    if (has_failing_call && is_last && objmock_fail_call)
        objmock_fail_call(failing_call, (int)checks_end_tests);
    objmock_run_case();
    if (is_tests_child())
        return 0;

    /* The count shows a failure whose own record was lost, as on a noisy serial line. */
    begin("end");
    number_field(run_number);
    number_field(objmock_result->failures);
    put("\n");
    return 1;
}

/* Runs tests by their places in the list, one after another. `ranges` is such as "0-4,6-9,". */
static int run_ranges(const volatile char *ranges, unsigned long time_limit, unsigned long run_number)
{
    while (*ranges) {
        unsigned long place = read_number(&ranges);
        const unsigned long last = read_number(&ranges);
        for (; place <= last; place++) {
            if (!run_and_report(__start_objmock_cases[place], time_limit, run_number, place == last && !*ranges))
                return 0;
            if (objmock_forget_hardware)
                objmock_forget_hardware();
        }
    }
    return 1;
}

int main(int argc, char **argv)
{
    const volatile char *text = order[ORDER_START] ? &order[ORDER_START] : argc > 1 ? argv[1] : "";
    unsigned long time_limit, run_number;
    int has_ended;

    has_failing_call = *text == '!';
    if (has_failing_call) {
        text++;
        failing_call = read_number(&text);
        checks_end_tests = read_number(&text);
    }
    time_limit = read_number(&text);
    reports_calls = read_number(&text) != 0;
    run_number = read_number(&text);
    if (*text != '#' && !case_named(text)) {
        put("This program holds tests. Run them with `objmock test`.\n");
        return 2;
    }
    has_ended = *text == '#' ? run_ranges(text + 1, time_limit, run_number)
                             : run_and_report(case_named(text), time_limit, run_number, 1);
    return !has_ended && objmock_result->failures > 0;
}
