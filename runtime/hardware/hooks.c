/* The hooks that the compiler calls. The test's code calls them under ThreadSanitizer's own names, and only gets memory
   for its fixed addresses. In the unit, objmock has put __wrap_ before those names. */

static void access_of_test(const volatile void *pointer, size_t size, int may_be_register)
{
    finish_access();
    if (may_be_register)
        provide_memory((uintptr_t)pointer, size);
}

/* A test's plain store gets memory too, so that it can fill in flash or a calibration value. */
#define HOOKS(size, how, is_packed)                                                                                \
    void __tsan_##how##read##size(void *at) { access_of_test(at, size, uses_bit_fields & 1); }                     \
    void __tsan_##how##write##size(void *at) { access_of_test(at, size, 1); }                                      \
    void __tsan_##how##volatile_read##size(void *at) { access_of_test(at, size, 1); }                              \
    void __tsan_##how##volatile_write##size(void *at) { access_of_test(at, size, 1); }                             \
    void __wrap___tsan_##how##read##size(void *at) { plain_access(at, size, 0, CALLER); }                          \
    void __wrap___tsan_##how##write##size(void *at) { plain_access(at, size, 1, CALLER); }                         \
    void __wrap___tsan_##how##volatile_read##size(void *at) { volatile_access(at, size, is_packed, 0, CALLER); }   \
    void __wrap___tsan_##how##volatile_write##size(void *at) { volatile_access(at, size, is_packed, 1, CALLER); }

HOOKS(1, , 0)
HOOKS(2, , 0)
HOOKS(4, , 0)
HOOKS(8, , 0)
HOOKS(16, , 0)
HOOKS(2, unaligned_, 1)
HOOKS(4, unaligned_, 1)
HOOKS(8, unaligned_, 1)
HOOKS(16, unaligned_, 1)

void __tsan_read_range(void *at, size_t size) { access_of_test(at, size, size > 0); }
void __tsan_write_range(void *at, size_t size) { access_of_test(at, size, size > 0); }
void __wrap___tsan_read_range(void *at, size_t size) { bulk_access(at, size, 0, CALLER); }
void __wrap___tsan_write_range(void *at, size_t size) { bulk_access(at, size, 1, CALLER); }

void *__tsan_memmove(void *to, const void *from, size_t size)
{
    __tsan_read_range((void *)from, size);
    __tsan_write_range(to, size);
    return memmove(to, from, size);
}

void *__tsan_memset(void *to, int byte, size_t size)
{
    __tsan_write_range(to, size);
    return memset(to, byte, size);
}

void *__wrap___tsan_memmove(void *to, const void *from, size_t size)
{
    unsigned char value[WINDOW_BYTES];
    bulk_access(from, size, 0, CALLER);
    /* A scripted value is there only until the next access starts. */
    if (size <= sizeof value)
        from = memcpy(value, from, size);
    bulk_access(to, size, 1, CALLER);
    return memmove(to, from, size);
}

void *__wrap___tsan_memset(void *to, int byte, size_t size)
{
    bulk_access(to, size, 1, CALLER);
    return memset(to, byte, size);
}

void *__tsan_memcpy(void *, const void *, size_t) __attribute__((__alias__("__tsan_memmove")));
void *__wrap___tsan_memcpy(void *, const void *, size_t) __attribute__((__alias__("__wrap___tsan_memmove")));

/* C++ tells of the pointer to an object's virtual table apart. */
void __tsan_vptr_update(void *at, void *table)
{
    (void)table;
    access_of_test(at, sizeof(void *), 1);
}

void __tsan_vptr_read(void *at)
{
    access_of_test(at, sizeof(void *), 0);
}

void __tsan_init(void)
{
}

void __tsan_func_entry(void *caller)
{
    (void)caller;
    uses_bit_fields <<= 1;
}

void __tsan_func_exit(void)
{
    uses_bit_fields >>= 1;
    finish_access();
}

void objmock_uses_bit_fields(void)
{
    uses_bit_fields |= 1;
}

/* Each mock calls this first. One that only gives the same result again leaves a loop's trial as it is. */
void objmock_before_mock(int may_do_more)
{
    finish_access();
    if (may_do_more)
        end_trial();
}
