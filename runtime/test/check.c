/* The checks behind objmock.h's assertions. */
#include "../compare/compare.h"
#include "objmock_assertions.h"

/* Values that differ by more than this part of their size are equal only because both are tiny. */
#define CLEARLY_DIFFERENT 0.01L
/* What rounding leaves of a sum of doubles that should be zero. */
#define ROUNDING_RESIDUE 1e-12L

static int holds_only_as_tiny(const struct objmock_value *expected, const struct objmock_value *actual)
{
    long double distance, first, second;
    if (expected->kind != OBJMOCK_REAL && actual->kind != OBJMOCK_REAL)
        return 0;
    distance = objmock_distance(expected, actual);
    first = objmock_magnitude(expected);
    second = objmock_magnitude(actual);
    if (first == 0 && distance < ROUNDING_RESIDUE)
        return 0;
    return distance > CLEARLY_DIFFERENT * (first > second ? first : second);
}

/* As in C, -1 equals the largest unsigned long long. That may also be a size that has wrapped around. */
static int holds_only_as_bits(const struct objmock_value *expected, const struct objmock_value *actual)
{
    const int is_mixed = (expected->kind == OBJMOCK_SIGNED && actual->kind == OBJMOCK_UNSIGNED)
                      || (expected->kind == OBJMOCK_UNSIGNED && actual->kind == OBJMOCK_SIGNED);
    return is_mixed && expected->upper != actual->upper;
}

void objmock_check_equal(const struct objmock_place *place, int number, struct objmock_value expected,
                         struct objmock_value actual)
{
    (void)number;
    if (!objmock_are_equal(&expected, &actual))
        objmock_report_failure(place, &expected, &actual);
    else if (holds_only_as_tiny(&expected, &actual))
        objmock_report_doubt("tiny", place, &expected, &actual);
    else if (holds_only_as_bits(&expected, &actual))
        objmock_report_doubt("sign", place, &expected, &actual);
}

void objmock_check_near(const struct objmock_place *place, struct objmock_value expected, struct objmock_value actual,
                        long double tolerance, int is_relative)
{
    const long double distance = objmock_distance(&expected, &actual);
    const long double allowed = is_relative ? tolerance * objmock_magnitude(&expected) : tolerance;
    /* Any part of infinity is infinite, and would let every value through. */
    const int is_finite = distance - distance == 0;
    if (!(distance == 0 || (is_finite && distance <= allowed)))
        objmock_report_failure(place, &expected, &actual);
}

void objmock_check_memory(const struct objmock_place *place, const volatile void *expected,
                          const volatile void *actual, __SIZE_TYPE__ size)
{
    const struct objmock_value left = {OBJMOCK_MEMORY, 0, 0, expected, size};
    const struct objmock_value right = {OBJMOCK_MEMORY, 0, 0, actual, size};
    objmock_check_equal(place, 0, left, right);
}
