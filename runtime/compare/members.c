/* Compares two structs member by member, so that their padding does not count. Members must be exactly
   equal, and pointers are not followed. */
#include "members.h"

#include "../test/objmock_assertions.h"
#include "compare.h"

#define MOST_SHOWN 8

struct comparison {
    const volatile unsigned char *expected, *actual;
    int differences;
    char path[96]; /* of the member that is being compared, as ".pins[2].speed" */
};

union real {
    float single;
    double normal;
    long double extended;
    unsigned char bytes[sizeof(long double)];
};

static unsigned long long read_bits(const volatile unsigned char *bytes, unsigned long long offset, unsigned width)
{
    unsigned long long bits = 0;
    unsigned index;
    for (index = 0; index < width; index++) {
        const unsigned long long at = offset + index;
        if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
            bits |= (unsigned long long)(bytes[at / 8] >> at % 8 & 1) << index;
        else
            bits = bits << 1 | (bytes[at / 8] >> (7 - at % 8) & 1);
    }
    return bits;
}

static long double read_real(const struct objmock_value *value)
{
    union real real;
    unsigned index;
    for (index = 0; index < value->size; index++)
        real.bytes[index] = ((const volatile unsigned char *)value->bytes)[index];
    return value->size == sizeof(float) ? real.single : value->size == sizeof(double) ? real.normal : real.extended;
}

static struct objmock_value value_at(const volatile unsigned char *bytes, unsigned long long offset,
                                     const struct objmock_member *member)
{
    struct objmock_value value = {(enum objmock_kind)member->kind, 0, 0, bytes + offset / 8, member->width / 8, 0};
    if (value.kind == OBJMOCK_REAL) {
        value.real = read_real(&value);
    } else if (value.kind != OBJMOCK_MEMORY) {
        value.integer = read_bits(bytes, offset, (unsigned)member->width);
        if (value.kind == OBJMOCK_SIGNED && value.integer >> (member->width - 1)) {
            value.integer |= ~0ULL << (member->width - 1);
            value.upper = ~0ULL;
        }
    }
    return value;
}

static int is_same(const struct objmock_value *expected, struct objmock_value *actual)
{
    if (expected->kind != OBJMOCK_REAL)
        return objmock_are_equal(expected, actual);
    /* A copy of a struct equals that struct, even if a member is not a number. */
    return expected->real == actual->real || (expected->real != expected->real && actual->real != actual->real);
}

/* Both write at `length` in the path, and return its new length. */
static unsigned add_text(struct comparison *comparison, unsigned length, const char *text)
{
    while (*text && length < sizeof comparison->path - 1)
        comparison->path[length++] = *text++;
    comparison->path[length] = 0;
    return length;
}

static unsigned add_number(struct comparison *comparison, unsigned length, unsigned long number)
{
    const char digit[] = {(char)('0' + number % 10), 0};
    return add_text(comparison, number < 10 ? length : add_number(comparison, length, number / 10), digit);
}

static void compare_members(struct comparison *, unsigned length, const struct objmock_member *, unsigned long long base);

static void compare_one(struct comparison *comparison, unsigned length, const struct objmock_member *member,
                        unsigned long long offset)
{
    if (member->parts) {
        compare_members(comparison, length, member->parts, offset);
    } else {
        const struct objmock_value expected = value_at(comparison->expected, offset, member);
        struct objmock_value actual = value_at(comparison->actual, offset, member);
        if (!is_same(&expected, &actual) && comparison->differences++ < MOST_SHOWN)
            objmock_report_member(comparison->path, &expected, &actual);
    }
}

static void compare_members(struct comparison *comparison, unsigned length, const struct objmock_member *member,
                            unsigned long long base)
{
    for (; member->name; member++) {
        const unsigned named = add_text(comparison, length, member->name);
        unsigned long index;
        if (member->elements == 0)
            compare_one(comparison, named, member, base + member->offset);
        for (index = 0; index < member->elements; index++) {
            const unsigned numbered = add_number(comparison, add_text(comparison, named, "["), index);
            compare_one(comparison, add_text(comparison, numbered, "]"), member,
                        base + member->offset + index * member->width);
        }
    }
}

void objmock_check_members(const struct objmock_place *place, int number, struct objmock_value expected,
                           struct objmock_value actual)
{
    const struct objmock_compared_type *type = objmock_compared_types;
    struct comparison comparison;
    while (type->number >= 0 && type->number != number)
        type++;
    if (!type->members) {
        objmock_check_equal(place, number, expected, actual);
        return;
    }
    comparison.expected = expected.bytes;
    comparison.actual = actual.bytes;
    comparison.differences = 0;
    compare_members(&comparison, 0, type->members, 0);
    if (comparison.differences > MOST_SHOWN)
        objmock_report_member("...", 0, 0);
    if (comparison.differences > 0)
        objmock_report_failure(place, 0, 0);
}
