#include "objmock.h"

/* In a test(), every function that the unit calls is a mock, the static ones too. */
test(the_heater_is_on_when_it_is_cold)
{
    objmock.read_celsius.retval = 15;

    thermostat_step();

    assert_eq(1, objmock.heater_set.call_count);
    assert_eq(true, objmock.heater_set.args.arg0);
}

/* A test sees the unit's static functions, variables and macros. */
test(the_sensor_is_scaled_to_degrees)
{
    objmock.adc_read.retval = 480;

    assert_eq(20, read_celsius());
    assert_eq(SENSOR_CHANNEL, objmock.adc_read.args.arg0);
}

/* In a module_test(), calls reach the real functions, but for those that you make stubs again. */
module_test(the_heater_is_off_at_the_target)
{
    objmock.adc_read.func = 0;
    objmock.heater_set.func = 0;
    objmock.adc_read.retval = 400;
    target = 10;

    thermostat_step();

    assert_eq(false, objmock.heater_set.args.arg0);
}
