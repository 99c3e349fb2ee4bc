/* A test with a hand-written mock, for any framework or none. The build rewrites thermostat.c's object. */
#include <stdbool.h>
#include <stdio.h>

void thermostat_step(void);

static bool heater_is_on;

int __wrap_read_celsius(void) { return 5; }
void __wrap_heater_set(bool on) { heater_is_on = on; }
int __wrap_adc_read(int channel) { return channel; }

int main(void)
{
    thermostat_step();
    puts(heater_is_on ? "the static was mocked" : "FAILED");
    return !heater_is_on;
}
