#include "pump.h"

#include <stdio.h>
#include <stdlib.h>

#include "board.h"

#define FULL_SCALE_KPA 800
#define BURST_KPA 700

struct reading {
    int kpa;
    bool plausible;
};

static int target;

static int clamp(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}

/* A broken wire pulls the input to one of the rails. */
static struct reading read_pressure(void)
{
    int raw = adc_read(ADC_PRESSURE);
    struct reading reading = {raw * FULL_SCALE_KPA / 1024, raw > 0 && raw < 1023};
    return reading;
}

void pump_start(int target_kpa)
{
    target = clamp(target_kpa, 0, BURST_KPA - 100);
}

void pump_stop(const char *reason, int kpa)
{
    char line[48];
    target = 0;
    pwm_set(0);
    snprintf(line, sizeof line, "stopped: %s at %d kPa", reason, kpa);
    uart_send(line);
}

void pump_step(void)
{
    struct reading now = read_pressure();
    if (!now.plausible || now.kpa >= BURST_KPA) {
        gpio_write(PIN_ALARM, true);
        pump_stop(now.plausible ? "overpressure" : "sensor fault", now.kpa);
        return;
    }
    pwm_set((uint8_t)clamp((target - now.kpa) / 2, 0, 100));
}

void pump_command(const char *line)
{
    if (atoi(line) > 0)
        pump_start(atoi(line));
    else
        pump_stop("command", read_pressure().kpa);
}
