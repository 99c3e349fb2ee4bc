/* The order of two values, and the conversion of one to the other's type. */
#include "compare.h"

#define TWO_TO_THE_64 (OBJMOCK_TWO_TO_THE_32 * OBJMOCK_TWO_TO_THE_32)
#define ORDER_OF(first, second) \
    ((first) < (second) ? OBJMOCK_LESS : (first) > (second) ? OBJMOCK_GREATER : OBJMOCK_SAME)

static enum objmock_order order_of_texts(const char *first, const char *second)
{
    __SIZE_TYPE__ same;
    if (!first || !second)
        return ORDER_OF(first != 0, second != 0);
    same = objmock_common_text(first, second);
    return ORDER_OF((unsigned char)first[same], (unsigned char)second[same]);
}

static enum objmock_order order_of_integers(const struct objmock_value *first, const struct objmock_value *second)
{
    if (objmock_is_negative(first) != objmock_is_negative(second))
        return objmock_is_negative(first) ? OBJMOCK_LESS : OBJMOCK_GREATER;
    if (first->upper != second->upper)
        return ORDER_OF(first->upper, second->upper);
    return ORDER_OF(first->integer, second->integer);
}

enum objmock_order objmock_order_of(const struct objmock_value *first, const struct objmock_value *second)
{
    if (first->kind == OBJMOCK_STRING && second->kind == OBJMOCK_STRING)
        return order_of_texts(OBJMOCK_TEXT_IN(*first), OBJMOCK_TEXT_IN(*second));
    if (first->kind == OBJMOCK_REAL || second->kind == OBJMOCK_REAL) {
        const long double gap = objmock_gap(first, second);
        return __builtin_isnan(gap) ? OBJMOCK_UNORDERED : ORDER_OF(gap, 0);
    }
    return order_of_integers(first, second);
}

static struct objmock_value as_real(const struct objmock_value *value, __SIZE_TYPE__ size)
{
    static const struct objmock_value zero = {OBJMOCK_REAL, 0, 0, 0, 0, 0};
    struct objmock_value real = zero;
    if (value->kind == OBJMOCK_REAL && size > sizeof(double))
        return *value;
    real.size = size;
    real.real = value->kind == OBJMOCK_REAL ? value->real : objmock_gap(value, &zero);
    if (size == sizeof(float))
        real.real = (float)real.real;
    else if (size == sizeof(double))
        real.real = (double)real.real;
    return real;
}

/* Sets the two halves of an integer of 128 bits. */
static void drop_fraction(struct objmock_value *integer, long double real)
{
    const long double magnitude = real < 0 ? -real : real;
    integer->upper = (unsigned long long)(magnitude / TWO_TO_THE_64);
    integer->integer = (unsigned long long)(magnitude - (long double)integer->upper * TWO_TO_THE_64);
    if (real < 0) {
        integer->upper = ~integer->upper + (integer->integer == 0);
        integer->integer = 0 - integer->integer;
    }
}

static void cut_to_size(struct objmock_value *integer)
{
    const int is_signed = integer->kind == OBJMOCK_SIGNED || (integer->kind == OBJMOCK_CHARACTER && (char)-1 < 0);
    const unsigned long long mask = ~0ULL >> (64 - 8 * integer->size);
    const int is_negative = is_signed && (integer->integer & mask) > mask / 2;
    integer->integer = is_negative ? integer->integer | ~mask : integer->integer & mask;
    integer->upper = is_negative ? ~0ULL : 0;
}

struct objmock_value objmock_converted(const struct objmock_value *value, const struct objmock_value *like)
{
    struct objmock_value converted = *value;
    if (like->kind == OBJMOCK_REAL)
        return as_real(value, like->size);
    if (value->kind == OBJMOCK_REAL)
        drop_fraction(&converted, value->real);
    converted.kind = like->kind;
    converted.size = like->size;
    if (converted.size <= sizeof converted.integer)
        cut_to_size(&converted);
    return converted;
}
