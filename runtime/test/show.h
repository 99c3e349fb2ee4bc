/* Text for values, for the runners that print their own reports. */
#ifndef OBJMOCK_SHOW_H
#define OBJMOCK_SHOW_H

#include <stdio.h>

#include "objmock_check.h"

void objmock_show_value(FILE *to, const struct objmock_value *value);

/* Fills `cases` with the tests in the order of their files and lines, and returns their number. */
int objmock_sorted_cases(const struct objmock_case ***cases);

#endif
