#include <stdio.h>
#include <string.h>

#include "mocks.h"

static int failures;

#define CHECK(condition)                                                   \
    do {                                                                   \
        if (!(condition)) {                                                \
            printf("%s:%d: failed: %s\n", __FILE__, __LINE__, #condition); \
            failures++;                                                    \
        }                                                                  \
    } while (0)

/* read_pressure is static, and struct reading is private to pump.c. */
static void overpressure_sounds_the_alarm(void)
{
    struct reading burst = {750, true};
    objmock.read_pressure.retval = burst;

    pump_step();

    CHECK(objmock.gpio_write.args.arg0 == PIN_ALARM);
    CHECK(objmock.pump_stop.call_count == 1);
    CHECK(strcmp(objmock.pump_stop.args.arg0, "overpressure") == 0);
    CHECK(objmock.adc_read.call_count == 0);
}

static int always_42(int value, int low, int high)
{
    (void)value, (void)low, (void)high;
    return 42;
}

static void the_duty_is_clamped(void)
{
    objmock.read_pressure.retval.plausible = true;
    objmock.clamp.func = always_42;

    pump_step();

    CHECK(objmock.clamp.args.arg2 == 100);
    CHECK(objmock.pwm_set.args.arg0 == 42);
}

/* libc is mocked too, but only for pump.c. This file still has the real one. */
static void a_number_sets_the_target(void)
{
    objmock.atoi.retval = 300;

    pump_command("any text");

    CHECK(objmock.pump_start.args.arg0 == 300);
}

static char sent[48];

static void keep_line(const char *line)
{
    strcpy(sent, line);
}

/* Everything runs for real, but for the drivers, which exist only on the board. */
static void the_whole_module_reports_a_broken_wire(void)
{
    objmock_passthrough();
    objmock.adc_read.func = NULL;
    objmock.pwm_set.func = NULL;
    objmock.gpio_write.func = NULL;
    objmock.uart_send.func = keep_line;
    objmock_returns(adc_read, 256, 1023);

    pump_command("300");
    pump_step();
    pump_step();

    CHECK(objmock_call(pwm_set, 0)->args.arg0 == 50);
    CHECK(objmock_call(pwm_set, 1)->args.arg0 == 0);
    CHECK(strcmp(sent, "stopped: sensor fault at 799 kPa") == 0);
}

int main(void)
{
    void (*const tests[])(void) = {
        overpressure_sounds_the_alarm,
        the_duty_is_clamped,
        a_number_sets_the_target,
        the_whole_module_reports_a_broken_wire,
    };
    const int count = sizeof tests / sizeof tests[0];

    for (int i = 0; i < count; i++) {
        objmock_reset();
        tests[i]();
    }
    printf("pump: %d tests, %d failed checks\n", count, failures);
    return failures != 0;
}
