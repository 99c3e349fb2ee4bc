/* Keeps a water line at its target pressure. */
#ifndef PUMP_H
#define PUMP_H

void pump_start(int target_kpa);
void pump_stop(const char *reason, int kpa);

/* Call it every 10 ms. */
void pump_step(void);

/* A line from the console: a new target in kPa, or anything else to stop. */
void pump_command(const char *line);

#endif
