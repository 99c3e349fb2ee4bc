/* A unit to test. Nothing in it knows of objmock, and the drivers exist only on the board. */
#include <stdbool.h>

int adc_read(int channel);
void heater_set(bool on);

#define SENSOR_CHANNEL 3

static int target = 20;

static int read_celsius(void)
{
    return adc_read(SENSOR_CHANNEL) / 8 - 40;
}

void thermostat_step(void)
{
    heater_set(read_celsius() < target);
}
