/* What the assertions of objmock.h are made of. */
#ifndef OBJMOCK_ASSERTIONS_H
#define OBJMOCK_ASSERTIONS_H

#include "objmock_check.h"

#pragma GCC system_header

/* The parameters have no names, since the project may have a macro of any name. The first two
   take the number of their check. Values come as expected, then actual. */
void objmock_check_equal(const struct objmock_place *, int, struct objmock_value, struct objmock_value);
void objmock_check_members(const struct objmock_place *, int, struct objmock_value, struct objmock_value);
void objmock_check_near(const struct objmock_place *, struct objmock_value, struct objmock_value, long double, int);
void objmock_check_memory(const struct objmock_place *, const volatile void *, const volatile void *, __SIZE_TYPE__);

/* The runner defines these. The members that differ are reported before the failure that they belong to. */
void objmock_report_member(const char *, const struct objmock_value *, const struct objmock_value *);
void objmock_report_doubt(const char *, const struct objmock_place *, const struct objmock_value *,
                          const struct objmock_value *);
void objmock_assert_fails_in_child(const struct objmock_place *);
void objmock_assert_failed(const struct objmock_place *) __attribute__((__noreturn__));
extern const struct objmock_case *objmock_current_case;

/* Structs, unions and complex numbers may have padding. */
#define OBJMOCK_HAS_MEMBERS(class) (class == 9 || class == 12 || class == 13)
#define OBJMOCK_CHECK_FOR(class, x, y)                                                                              \
    __builtin_choose_expr(OBJMOCK_HAS_MEMBERS(class) && __builtin_types_compatible_p(__typeof__(x), __typeof__(y)), \
                          objmock_check_members, objmock_check_equal)

/* Each check has a number, by which `objmock test` finds the type of its variable in the debug information. */
#define OBJMOCK_EQUAL(text, expected, actual, message) OBJMOCK_EQUAL_AT(__COUNTER__, text, expected, actual, message)
#define OBJMOCK_EQUAL_AT(number, text, expected, actual, message) \
    OBJMOCK_EQUAL_AS(OBJMOCK_EXPECTED(number), number, text, expected, actual, message)
#define OBJMOCK_EXPECTED(number) objmock_expected_##number
#define OBJMOCK_EQUAL_AS(held, number, text, expected, actual, message)                                             \
    __extension__({                                                                                                 \
        OBJMOCK_HOLD(held, expected);                                                                               \
        OBJMOCK_HOLD(objmock_actual, actual);                                                                       \
        enum { objmock_expected_class = OBJMOCK_CLASS_OF(held) };                                                   \
        OBJMOCK_CHECK_FOR(objmock_expected_class, held, objmock_actual)                                             \
        (OBJMOCK_HERE(text, message), number, OBJMOCK_VALUE(held), OBJMOCK_VALUE(objmock_actual));                  \
    });

/* The comparison with 0.0 does not compile for anything but real numbers. */
#define OBJMOCK_NEAR(text, expected, actual, tolerance, is_relative)                                                \
    __extension__({                                                                                                 \
        OBJMOCK_HOLD(objmock_expected, expected);                                                                   \
        OBJMOCK_HOLD(objmock_actual, actual);                                                                       \
        (void)sizeof((long double)objmock_expected < 0.0L && (long double)objmock_actual < 0.0L);                   \
        objmock_check_near(OBJMOCK_HERE(text, 0), OBJMOCK_VALUE(objmock_expected), OBJMOCK_VALUE(objmock_actual),   \
                           (long double)(tolerance), is_relative);                                                  \
    })

#endif
