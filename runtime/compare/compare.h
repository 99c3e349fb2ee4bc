/* The comparison of values, for the assertions of every dialect. It needs no libc. */
#ifndef OBJMOCK_COMPARE_H
#define OBJMOCK_COMPARE_H

#include "../test/objmock_check.h"
#include "bytes.h"

/* How far apart two floating-point values may be. */
#define OBJMOCK_TOLERANCE 0.00001L

#define OBJMOCK_TWO_TO_THE_32 4294967296.0L
#define OBJMOCK_TEXT_IN(value) ((const char *)(__UINTPTR_TYPE__)(value).integer)

/* Neither value is cut down to the other's type. `actual` may get another kind, under which it is to be shown. */
int objmock_are_equal(const struct objmock_value *expected, struct objmock_value *actual);

/* The first number minus the second, and the same without its sign. Each is not a number if one of them is not. */
long double objmock_gap(const struct objmock_value *first, const struct objmock_value *second);
long double objmock_distance(const struct objmock_value *first, const struct objmock_value *second);

/* The size of a number, without its sign. */
long double objmock_magnitude(const struct objmock_value *number);

int objmock_is_negative(const struct objmock_value *integer);

/* Whether a signed or an unsigned type of that many bytes, at most 8, can hold it. */
int objmock_fits_in(const struct objmock_value *integer, __SIZE_TYPE__ bytes);

/* The rest is in order.c, for dialects that have relations other than equality. */

enum objmock_order { OBJMOCK_LESS, OBJMOCK_SAME, OBJMOCK_GREATER, OBJMOCK_UNORDERED };

/* Exact, with no tolerance. Strings go by their text, and NULL comes before them all. */
enum objmock_order objmock_order_of(const struct objmock_value *first, const struct objmock_value *second);

/* A number or a pointer, converted to the type of `like` as a cast would do it. */
struct objmock_value objmock_converted(const struct objmock_value *value, const struct objmock_value *like);

#endif
