/* An ordinary cmocka test. It needs no generated code. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "battery.h"

int __wrap_read_millivolts(int channel)
{
    check_expected(channel);
    return mock_type(int);
}

static void is_low_under_the_limit(void **state)
{
    (void)state;
    expect_value(__wrap_read_millivolts, channel, 3);
    will_return(__wrap_read_millivolts, 3000);
    assert_true(battery_is_low());
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(is_low_under_the_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
