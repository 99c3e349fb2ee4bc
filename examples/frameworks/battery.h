#ifndef BATTERY_H
#define BATTERY_H

int battery_is_low(void);

#endif
