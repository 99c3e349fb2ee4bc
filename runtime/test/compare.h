/* When two values are equal. It needs no libc. */
#ifndef OBJMOCK_COMPARE_H
#define OBJMOCK_COMPARE_H

#include "objmock_check.h"

/* How far apart two floating-point values may be. */
#define OBJMOCK_TOLERANCE 0.00001L

/* Neither value is cut down to the other's type. `actual` may get another kind, under which it is to be shown. */
int objmock_are_equal(const struct objmock_value *expected, struct objmock_value *actual);

/* For two numbers, of which at least one is floating point. It is not a number if one of them is not. */
long double objmock_distance(const struct objmock_value *first, const struct objmock_value *second);

/* The size of a number, without its sign. */
long double objmock_magnitude(const struct objmock_value *number);

#endif
