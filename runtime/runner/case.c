/* One test from start to end. It needs no libc, no heap and no fork, so it also runs on a board. */
#include "../compare/bytes.h"
#include "../test/objmock_assertions.h"
#include "runner.h"

/* From the generated mocks, which a program need not have. */
void objmock_reset(void) __attribute__((__weak__));
void objmock_passthrough(void) __attribute__((__weak__));
void objmock_verify(void) __attribute__((__weak__));
extern void (*objmock_on_failure)(const char *message) __attribute__((__weak__));

/* `objmock test` adds these to a test file that has setUp, tearDown or fakes. */
void objmock_set_up(void) __attribute__((__weak__));
void objmock_tear_down(void) __attribute__((__weak__));
void objmock_use_fakes(void) __attribute__((__weak__));

static struct objmock_result own_result;
struct objmock_result *objmock_result = &own_result;
const struct objmock_case *objmock_current_case;

static int is_tests_child(void)
{
    return objmock_is_forked && objmock_is_forked();
}

void objmock_report_failure(const struct objmock_place *place, const struct objmock_value *expected,
                            const struct objmock_value *actual)
{
    objmock_result->failures++;
    objmock_dialect.failed(place, expected, actual);
}

void objmock_report_skip(const char *reason)
{
    objmock_result->is_skipped = 1;
    objmock_dialect.skipped(reason);
}

void objmock_report_stop(const char *how, const char *detail, void *const *addresses, int count)
{
    if (objmock_result->is_stopped || objmock_result->has_ended)
        return;
    objmock_result->is_stopped = 1;
    objmock_dialect.stopped(how, detail, addresses, count);
    if (objmock_check_leaks && !is_tests_child() && objmock_texts_are_equal(how, "mock"))
        objmock_check_leaks(1);
}

void objmock_assert_failed(const struct objmock_place *place)
{
    objmock_report_failure(place, 0, 0);
    if (objmock_check_leaks && !is_tests_child())
        objmock_check_leaks(1);
    if (!is_tests_child())
        objmock_report_stop("assert", "", 0, 0);
    if (objmock_leave)
        objmock_leave();
    __builtin_trap();
}

void objmock_stop_test(const char *file, int line, const char *check, const char *reason)
{
    const struct objmock_place place = {file, line, check, reason};
    objmock_assert_failed(&place);
}

/* The C library's assert ends only that child, and the test may not look at how. */
void objmock_assert_fails_in_child(const struct objmock_place *place)
{
    if (is_tests_child())
        objmock_report_failure(place, 0, 0);
}

static void stop_at_mock(const char *message)
{
    objmock_report_stop("mock", message, 0, 0);
    if (objmock_leave)
        objmock_leave();
}

static void start_mocks(const struct objmock_case *test)
{
    objmock_reset();
    if (test->passes_through)
        objmock_passthrough();
    if (objmock_use_fakes)
        objmock_use_fakes();
    objmock_on_failure = stop_at_mock;
}

static void verify_mocks(void)
{
    objmock_result->latest_site = 0;
    objmock_verify();
    objmock_reset();
}

void objmock_run_case(void)
{
    const struct objmock_case *test = objmock_result->test;
    const int has_mocks_to_run = objmock_reset && !objmock_dialect.has_own_mock_life_cycle;
    objmock_current_case = test;
    if (has_mocks_to_run)
        start_mocks(test);

    if (objmock_set_up)
        objmock_set_up();
    if (!objmock_result->is_skipped && objmock_run_watched)
        objmock_run_watched(test->run);
    else if (!objmock_result->is_skipped)
        test->run();
    if (objmock_tear_down)
        objmock_tear_down();

    if (objmock_check_leaks && !is_tests_child())
        objmock_check_leaks(0);
    if (has_mocks_to_run)
        verify_mocks();
    if (objmock_after_test)
        objmock_after_test();
    if (!is_tests_child())
        objmock_result->has_ended = 1;
}
