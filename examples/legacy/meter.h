#ifndef METER_H
#define METER_H

#include <stddef.h>

enum tariff { TARIFF_DAY, TARIFF_NIGHT };

struct bill {
    unsigned units;
    unsigned cents;
};

void meter_sample(enum tariff tariff);
void meter_bill(struct bill *bill);
int meter_save(const char *customer);

/* The board's drivers. */
unsigned pulses_read(void);
int flash_write(unsigned address, const void *data, size_t size);

#endif
