#include "battery.h"

#define BATTERY_CHANNEL 3

/* On the host, this address is not there. */
static int read_millivolts(int channel)
{
    return ((volatile int *)0x40012000)[channel];
}

int battery_is_low(void)
{
    return read_millivolts(BATTERY_CHANNEL) < 3300;
}
