/* The comparisons behind assert_eq. As in CUTest, the expected value's type decides how to compare. */
#include "objmock_check.h"

#define TOLERANCE 0.00001L

static struct objmock_value converted(struct objmock_value value, enum objmock_kind kind)
{
    if (kind == OBJMOCK_MEMORY || value.kind == OBJMOCK_MEMORY)
        return value;
    if (kind == OBJMOCK_REAL && value.kind != OBJMOCK_REAL) {
        value.real = value.kind == OBJMOCK_UNSIGNED ? (long double)value.integer : (long double)(long long)value.integer;
        value.kind = kind;
    } else if (kind != OBJMOCK_REAL && value.kind == OBJMOCK_REAL) {
        value.integer = (unsigned long long)(long long)value.real;
        value.kind = OBJMOCK_SIGNED;
    }
    /* A string that is compared by its address may not be one that can be read. */
    if (kind == OBJMOCK_STRING || kind == OBJMOCK_CHARACTER || value.kind == OBJMOCK_STRING)
        value.kind = kind == OBJMOCK_STRING || kind == OBJMOCK_CHARACTER ? kind : OBJMOCK_POINTER;
    return value;
}

static int same_bytes(const struct objmock_value *a, const struct objmock_value *b)
{
    const volatile unsigned char *left = a->bytes, *right = b->bytes;
    __SIZE_TYPE__ index;
    if (a->size != b->size || (a->size > 0 && (!left || !right)))
        return 0;
    for (index = 0; index < a->size; index++)
        if (left[index] != right[index])
            return 0;
    return 1;
}

static int same_text(const volatile char *left, const volatile char *right)
{
    if (left == right || !left || !right)
        return left == right;
    while (*left && *left == *right)
        left++, right++;
    return *left == *right;
}

static int are_equal(const struct objmock_value *a, const struct objmock_value *b)
{
    if (a->kind == OBJMOCK_MEMORY || b->kind == OBJMOCK_MEMORY)
        return same_bytes(a, b);
    if (a->kind == OBJMOCK_STRING)
        return same_text((const char *)(__UINTPTR_TYPE__)a->integer, (const char *)(__UINTPTR_TYPE__)b->integer);
    if (a->kind == OBJMOCK_REAL)
        return a->real == b->real || (a->real - b->real <= TOLERANCE && b->real - a->real <= TOLERANCE);
    if (a->kind == OBJMOCK_CHARACTER)
        return (char)a->integer == (char)b->integer;
    /* A 32-bit address must equal the negative integer that it was made from. */
    if (a->kind == OBJMOCK_POINTER || b->kind == OBJMOCK_POINTER)
        return (__UINTPTR_TYPE__)a->integer == (__UINTPTR_TYPE__)b->integer;
    return a->integer == b->integer;
}

void objmock_check_equal(const struct objmock_place *place, struct objmock_value expected, struct objmock_value actual)
{
    actual = converted(actual, expected.kind);
    if (!are_equal(&expected, &actual))
        objmock_report_failure(place, &expected, &actual);
}

void objmock_check_memory(const struct objmock_place *place, const volatile void *expected,
                          const volatile void *actual, __SIZE_TYPE__ size)
{
    const struct objmock_value left = {OBJMOCK_MEMORY, 0, 0, expected, size};
    const struct objmock_value right = {OBJMOCK_MEMORY, 0, 0, actual, size};
    objmock_check_equal(place, left, right);
}
