/* The program around meter.c, with a simulated board. docs/legacy.md makes tests from a run of it. */
#include <stdio.h>

#include "meter.h"

unsigned pulses_read(void)
{
    static unsigned count = 150;
    return count += 100;
}

int flash_write(unsigned address, const void *data, size_t size)
{
    printf("flash at 0x%x: %.*s\n", address, (int)size, (const char *)data);
    return 0;
}

int main(void)
{
    struct bill bill;
    meter_sample(TARIFF_DAY);
    meter_sample(TARIFF_NIGHT);
    meter_bill(&bill);
    printf("%u units, %u cents\n", bill.units, bill.cents);
    return meter_save("flat 4");
}
