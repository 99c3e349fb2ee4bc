/* With the hooks for registers, the compiler also turns each atomic operation into a call. These do the operation.
   Each is as strong as any order that its caller may ask for. As in hooks.c, the unit's have __wrap_ in their names. */
#include <stddef.h>
#include <stdint.h>

#define ORDER __ATOMIC_SEQ_CST

int objmock_atomic_access(const volatile void *address, size_t size, int is_write, void *site);
void __tsan_write_range(void *address, size_t size);
void __wrap___tsan_write_range(void *address, size_t size);

/* Each announces an access, and says whether the test has scripted or hooked the place. */
#define BY_UNIT(at, is_write) objmock_atomic_access(at, sizeof *(at), is_write, __builtin_return_address(0))
#define BY_TEST(at, is_write) (__tsan_write_range((void *)(at), sizeof *(at)), 0)

/* A scripted value goes away when the write is announced, but the operation must still start from it. */
#define ANNOUNCE_CHANGE(type, at, ACCESS) \
    if (ACCESS(at, 0)) {                  \
        const type read = *at;            \
        (void)ACCESS(at, 1);              \
        *at = read;                       \
    } else {                              \
        (void)ACCESS(at, 1);              \
    }

#define CHANGE(name, type, ACCESS, built_in)            \
    type name(volatile type *at, type value, int order) \
    {                                                   \
        ANNOUNCE_CHANGE(type, at, ACCESS)               \
        return built_in(at, value, ORDER);              \
    }

#define EXCHANGE_IF(name, by_value, type)                                                \
    int name(volatile type *at, type *expected, type value, int order, int order_if_not) \
    {                                                                                    \
        const type wanted = *expected;                                                   \
        __wrap___tsan_write_range(expected, sizeof *expected);                           \
        *expected = by_value(at, wanted, value, order, order_if_not);                    \
        return *expected == wanted;                                                      \
    }

#define OPERATIONS(prefix, type, ACCESS)                                                                        \
    type prefix##_load(const volatile type *at, int order)                                                      \
    {                                                                                                           \
        (void)ACCESS(at, 0);                                                                                    \
        return __atomic_load_n(at, ORDER);                                                                      \
    }                                                                                                           \
    void prefix##_store(volatile type *at, type value, int order)                                               \
    {                                                                                                           \
        (void)ACCESS(at, 1);                                                                                    \
        __atomic_store_n(at, value, ORDER);                                                                     \
    }                                                                                                           \
    type prefix##_compare_exchange_val(volatile type *at, type expected, type value, int order, int order_if_not) \
    {                                                                                                           \
        const type read = prefix##_load(at, order);                                                             \
        if (read != expected)                                                                                   \
            return read;                                                                                        \
        if (ACCESS(at, 1))                                                                                      \
            *at = read;                                                                                         \
        __atomic_compare_exchange_n(at, &expected, value, 0, ORDER, ORDER);                                     \
        return expected;                                                                                        \
    }                                                                                                           \
    EXCHANGE_IF(prefix##_compare_exchange_strong, prefix##_compare_exchange_val, type)                          \
    EXCHANGE_IF(prefix##_compare_exchange_weak, prefix##_compare_exchange_val, type)                            \
    CHANGE(prefix##_exchange, type, ACCESS, __atomic_exchange_n)                                                \
    CHANGE(prefix##_fetch_add, type, ACCESS, __atomic_fetch_add)                                                \
    CHANGE(prefix##_fetch_sub, type, ACCESS, __atomic_fetch_sub)                                                \
    CHANGE(prefix##_fetch_and, type, ACCESS, __atomic_fetch_and)                                                \
    CHANGE(prefix##_fetch_or, type, ACCESS, __atomic_fetch_or)                                                  \
    CHANGE(prefix##_fetch_xor, type, ACCESS, __atomic_fetch_xor)                                                \
    CHANGE(prefix##_fetch_nand, type, ACCESS, __atomic_fetch_nand)

#define WIDTH(bits, type) OPERATIONS(__tsan_atomic##bits, type, BY_TEST) OPERATIONS(__wrap___tsan_atomic##bits, type, BY_UNIT)

/* A width that the CPU lacks needs a library, so `objmock test` asks only for those that the suite uses. */
#ifdef OBJMOCK_ATOMIC_8
WIDTH(8, uint8_t)
#endif
#ifdef OBJMOCK_ATOMIC_16
WIDTH(16, uint16_t)
#endif
#ifdef OBJMOCK_ATOMIC_32
WIDTH(32, uint32_t)
#endif
#ifdef OBJMOCK_ATOMIC_64
WIDTH(64, uint64_t)
#endif
#ifdef OBJMOCK_ATOMIC_128
WIDTH(128, unsigned __int128)
#endif

void __tsan_atomic_thread_fence(int order)
{
    __atomic_thread_fence(ORDER);
}

void __tsan_atomic_signal_fence(int order)
{
    __atomic_signal_fence(ORDER);
}
