/* The board's drivers. Their code needs the hardware, so the tests have none of it. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

enum { ADC_PRESSURE = 2, PIN_ALARM = 7 };

int adc_read(int channel);
void pwm_set(uint8_t percent);
void gpio_write(int pin, bool high);
void uart_send(const char *line);

#endif
