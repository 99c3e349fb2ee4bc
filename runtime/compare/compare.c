#include "compare.h"

static int same_bytes(const struct objmock_value *a, const struct objmock_value *b)
{
    if (a->size != b->size || (a->size > 0 && (!a->bytes || !b->bytes)))
        return 0;
    return objmock_common_bytes(a->bytes, b->bytes, a->size) == a->size;
}

int objmock_is_negative(const struct objmock_value *integer)
{
    return integer->kind != OBJMOCK_UNSIGNED && (long long)integer->upper < 0;
}

/* A long double may have fewer bits than the number. So the number comes in two parts, whose sum is exact. */
static long double main_part(const struct objmock_value *number, long double *rest)
{
    *rest = 0;
    if (number->kind != OBJMOCK_REAL) {
        const long double upper = objmock_is_negative(number) ? (long double)(long long)number->upper : number->upper;
        *rest = (long double)(number->integer & 0xFFFFFFFF);
        return (upper * OBJMOCK_TWO_TO_THE_32 + (long double)(number->integer >> 32)) * OBJMOCK_TWO_TO_THE_32;
    }
#ifdef __SIZEOF_FLOAT128__
    if (number->upper == OBJMOCK_IS_QUADRUPLE && number->real - number->real == 0)
        *rest = (long double)(*(const volatile __float128 *)number->bytes - number->real);
#endif
    return number->real;
}

long double objmock_gap(const struct objmock_value *first, const struct objmock_value *second)
{
    long double first_rest, second_rest;
    const long double first_main = main_part(first, &first_rest), second_main = main_part(second, &second_rest);
    /* Infinity minus infinity is not a number. */
    return (first_main == second_main ? 0 : first_main - second_main) + (first_rest - second_rest);
}

long double objmock_distance(const struct objmock_value *first, const struct objmock_value *second)
{
    const long double gap = objmock_gap(first, second);
    return gap < 0 ? -gap : gap;
}

long double objmock_magnitude(const struct objmock_value *number)
{
    static const struct objmock_value zero = {OBJMOCK_REAL, 0, 0, 0, 0, 0};
    return objmock_distance(number, &zero);
}

int objmock_fits_in(const struct objmock_value *integer, __SIZE_TYPE__ bytes)
{
    const unsigned long long largest = ~0ULL >> (64 - 8 * bytes);
    if (objmock_is_negative(integer))
        return integer->upper == ~0ULL && ~integer->integer <= largest / 2;
    return integer->upper == 0 && integer->integer <= largest;
}

/* An address has no sign to speak of, so an integer may spell its bits with a sign or without. */
static int same_bits(const struct objmock_value *a, const struct objmock_value *b, __SIZE_TYPE__ bytes)
{
    return objmock_fits_in(a, bytes) && objmock_fits_in(b, bytes) && (a->integer ^ b->integer) << (64 - 8 * bytes) == 0;
}

int objmock_are_equal(const struct objmock_value *expected, struct objmock_value *actual)
{
    const int is_wide = expected->size > sizeof(long long) || actual->size > sizeof(long long);
    if (expected->kind == OBJMOCK_MEMORY || actual->kind == OBJMOCK_MEMORY)
        return same_bytes(expected, actual);
    /* A string that is compared by its address may not be one that can be read. */
    if (actual->kind == OBJMOCK_STRING && expected->kind != OBJMOCK_STRING)
        actual->kind = OBJMOCK_POINTER;
    if (expected->kind == OBJMOCK_REAL || actual->kind == OBJMOCK_REAL)
        return objmock_distance(expected, actual) <= OBJMOCK_TOLERANCE;

    if (expected->kind == OBJMOCK_STRING && objmock_fits_in(actual, sizeof(char *))) {
        actual->kind = OBJMOCK_STRING;
        return objmock_texts_are_equal(OBJMOCK_TEXT_IN(*expected), OBJMOCK_TEXT_IN(*actual));
    }
    if (expected->kind == OBJMOCK_CHARACTER && objmock_fits_in(actual, 1)) {
        actual->kind = OBJMOCK_CHARACTER;
        return (char)expected->integer == (char)actual->integer;
    }
    if (expected->kind == OBJMOCK_POINTER || actual->kind == OBJMOCK_POINTER)
        return same_bits(expected, actual, sizeof(void *));
    /* As in C, -1 equals the largest unsigned long long. */
    return expected->integer == actual->integer && (!is_wide || expected->upper == actual->upper);
}
