/* CUTest's rules for assert_eq. */

int (*const objmock_no_comparator)() = 0;

/* CUTest converts the actual value to the type of the expected one, even where that cuts it down. */
void objmock_cutest_equal(const struct objmock_place *place, struct objmock_value expected, struct objmock_value actual)
{
    const int are_scalars = expected.kind != OBJMOCK_MEMORY && actual.kind != OBJMOCK_MEMORY;
    if (are_scalars && expected.kind != OBJMOCK_REAL) {
        if (actual.kind == OBJMOCK_REAL) {
            actual.integer = (unsigned long long)(long long)actual.real;
            actual.kind = OBJMOCK_SIGNED;
        }
        if (expected.kind == OBJMOCK_CHARACTER)
            actual.integer = (unsigned long long)(char)actual.integer;
        if (expected.kind == OBJMOCK_POINTER || actual.kind == OBJMOCK_POINTER) {
            expected.integer = (__UINTPTR_TYPE__)expected.integer;
            actual.integer = (__UINTPTR_TYPE__)actual.integer;
            expected.upper = 0;
        }
        actual.upper = expected.upper;
    }
    if (!objmock_are_equal(&expected, &actual))
        objmock_report_failure(place, &expected, &actual);
}

/* Without lenient asserts, strings are only addresses. */
void objmock_cutest_unequal(const struct objmock_place *place, struct objmock_value expected, struct objmock_value actual)
{
    if (expected.kind == OBJMOCK_STRING || actual.kind == OBJMOCK_STRING)
        expected.kind = actual.kind = OBJMOCK_POINTER;
    objmock_report_failure(place, &expected, &actual);
}
