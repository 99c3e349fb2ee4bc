/* An electricity meter that has never had a test. meter_save has two faults. */
#include <stdio.h>
#include <stdlib.h>

#include "meter.h"

#define PULSES_PER_UNIT 100
#define RECORD_BYTES 32

static unsigned pulses[2];

void meter_sample(enum tariff tariff)
{
    pulses[tariff] += pulses_read();
}

void meter_bill(struct bill *bill)
{
    const unsigned day = pulses[TARIFF_DAY] / PULSES_PER_UNIT;
    const unsigned night = pulses[TARIFF_NIGHT] / PULSES_PER_UNIT;
    bill->units = day + night;
    bill->cents = day * 30 + night * 12;
}

int meter_save(const char *customer)
{
    struct bill bill;
    char *record = calloc(1, RECORD_BYTES);
    meter_bill(&bill);
    snprintf(record, RECORD_BYTES, "%s owes %u", customer, bill.cents);
    if (flash_write(0x800, record, RECORD_BYTES) != 0)
        return -1;
    free(record);
    return 0;
}
