/* Registers and assembly, for tests of firmware. Each macro takes a register's address, whose type gives its width. */
#ifndef OBJMOCK_REGISTERS_H
#define OBJMOCK_REGISTERS_H

#pragma GCC system_header

/* The unit's next reads give these values, in order. After them it reads what is stored there. */
#define objmock_register_reads(pointer, ...)                                                           \
    do {                                                                                               \
        const unsigned long long objmock_values[] = {__VA_ARGS__};                                     \
        objmock_script_register(OBJMOCK_REGISTER("objmock_register_reads(" #pointer ")", pointer),      \
                                objmock_values, sizeof objmock_values / sizeof objmock_values[0] + OBJMOCK_NOT_REAL(pointer)); \
    } while (0)

/* How often the unit has read or written any part of it. */
#define objmock_register_read_count(pointer) \
    objmock_count_accesses(OBJMOCK_REGISTER("objmock_register_read_count(" #pointer ")", pointer), 0)
#define objmock_register_write_count(pointer) \
    objmock_count_accesses(OBJMOCK_REGISTER("objmock_register_write_count(" #pointer ")", pointer), 1)

/* What it held after one of the unit's writes. 0 is the first, and -1 the latest. */
#define objmock_register_written(pointer, index)  \
    ((OBJMOCK_NUMBER_LIKE(pointer))objmock_value_written( \
        OBJMOCK_REGISTER("objmock_register_written(" #pointer ")", pointer), (long)OBJMOCK_NOT_REAL(pointer) + (index)))

/* The hook runs after each of the unit's reads or writes, and may change any register as plain memory. It is
   `void hook(T value, T before)`, where T is as wide as the register. It may leave out parameters from the end.
   `before` is what was stored there until then. NULL takes the hook away. */
#define objmock_register_on_read(pointer, hook) \
    objmock_hook_register(OBJMOCK_REGISTER("objmock_register_on_read(" #pointer ")", pointer), 0, \
                          OBJMOCK_HOOK(pointer, hook))
#define objmock_register_on_write(pointer, hook) \
    objmock_hook_register(OBJMOCK_REGISTER("objmock_register_on_write(" #pointer ")", pointer), 1, \
                          OBJMOCK_HOOK(pointer, hook))

/* How many `asm` statements have run that hold this text. */
#define objmock_asm_count(text) objmock_count_statements(text, __FILE__, __LINE__)

/* The rest serves the macros above. The parameters have no names, since the project may have a macro of any name. */

typedef void objmock_register_hook(void);

const volatile void *objmock_register_at(const volatile void *, __SIZE_TYPE__, const char *, int, const char *);
void objmock_script_register(const volatile void *, __SIZE_TYPE__, const unsigned long long *, __SIZE_TYPE__);
void objmock_hook_register(const volatile void *, __SIZE_TYPE__, int, objmock_register_hook *);
long objmock_count_accesses(const volatile void *, __SIZE_TYPE__, int);
unsigned long long objmock_value_written(const volatile void *, __SIZE_TYPE__, long);
long objmock_count_statements(const char *, const char *, int);

/* It is 0. Unless the condition holds, the compiler stops with a message that has the name `complaint`. */
#define OBJMOCK_REQUIRE(condition, complaint) (0 * sizeof(struct { int complaint : (condition) ? 1 : -1; }))

/* Two arguments: the address, and the width. */
#define OBJMOCK_REGISTER(text, pointer)                                                              \
    objmock_register_at(pointer, sizeof *(pointer), __FILE__, __LINE__, text),                       \
    sizeof *(pointer) + OBJMOCK_REQUIRE(sizeof *(pointer) <= 8 && !OBJMOCK_IS_TO(pointer, void),     \
                                        objmock_needs_the_address_of_one_register_of_8_to_64_bits)

#define OBJMOCK_NOT_REAL(pointer) \
    OBJMOCK_REQUIRE(!OBJMOCK_IS_TO(pointer, float) && !OBJMOCK_IS_TO(pointer, double), \
                    objmock_needs_a_floating_point_register_cast_to_an_integer_pointer)

#define OBJMOCK_IS_TO(pointer, type) __builtin_types_compatible_p(__typeof__(*(pointer)), type)

/* The register's own type if that is a signed integer, and otherwise an unsigned one of its width. */
#define OBJMOCK_NUMBER_LIKE(pointer)                                                                 \
    __typeof__(__extension__ _Generic(*(pointer), signed char: (signed char)0, short: (short)0, int: 0, long: 0L, \
                                      long long: 0LL, default: OBJMOCK_UNSIGNED_LIKE(pointer)))
#define OBJMOCK_UNSIGNED_LIKE(pointer)                                                               \
    __builtin_choose_expr(sizeof *(pointer) == 1, (__UINT8_TYPE__)0,                                 \
    __builtin_choose_expr(sizeof *(pointer) == 2, (__UINT16_TYPE__)0,                                \
    __builtin_choose_expr(sizeof *(pointer) <= 4, (__UINT32_TYPE__)0, (__UINT64_TYPE__)0)))

#define OBJMOCK_HOOK(pointer, hook)                                                                  \
    ((void)OBJMOCK_NOT_REAL(pointer),                                                                \
     (void)OBJMOCK_REQUIRE(OBJMOCK_HOOK_FITS(__typeof__(((void)0, hook)), pointer),                  \
                           objmock_needs_a_void_hook_with_parameters_as_wide_as_the_register),       \
     (objmock_register_hook *)(hook))
#define OBJMOCK_HOOK_FITS(hook_type, pointer)                                                        \
    (__builtin_types_compatible_p(hook_type, void *) || __builtin_types_compatible_p(hook_type, void (*)(void)) \
     || OBJMOCK_HOOK_TAKES(hook_type, OBJMOCK_NUMBER_LIKE(pointer))                                  \
     || OBJMOCK_HOOK_TAKES(hook_type, __typeof__(OBJMOCK_UNSIGNED_LIKE(pointer)))                    \
     || OBJMOCK_HOOK_TAKES(hook_type, __typeof__(((void)0, *(pointer)))))
#define OBJMOCK_HOOK_TAKES(hook_type, type) \
    (__builtin_types_compatible_p(hook_type, void (*)(type)) || __builtin_types_compatible_p(hook_type, void (*)(type, type)))

#endif
