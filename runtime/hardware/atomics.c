/* With the hooks for registers, the compiler also turns each atomic operation into a call. These do the operation.
   Each is as strong as any order that its caller may ask for. */
#include <stddef.h>
#include <stdint.h>

#define ORDER __ATOMIC_SEQ_CST

void objmock_note_store(const volatile void *address, size_t size);

#define CHANGE(bits, type, name, built_in)                                    \
    type __tsan_atomic##bits##_##name(volatile type *at, type value, int order) \
    {                                                                         \
        objmock_note_store(at, sizeof *at);                                   \
        return built_in(at, value, ORDER);                                    \
    }

#define EXCHANGE_IF(bits, type, strength)                                                                             \
    int __tsan_atomic##bits##_compare_exchange_##strength(volatile type *at, type *expected, type value, int order,   \
                                                          int order_if_not)                                           \
    {                                                                                                                 \
        objmock_note_store(at, sizeof *at);                                                                           \
        objmock_note_store(expected, sizeof *at);                                                                     \
        return __atomic_compare_exchange_n(at, expected, value, 0, ORDER, ORDER);                                     \
    }

#define OPERATIONS(bits, type)                                                                                        \
    type __tsan_atomic##bits##_load(const volatile type *at, int order) { return __atomic_load_n(at, ORDER); }        \
    void __tsan_atomic##bits##_store(volatile type *at, type value, int order)                                        \
    {                                                                                                                 \
        objmock_note_store(at, sizeof *at);                                                                           \
        __atomic_store_n(at, value, ORDER);                                                                           \
    }                                                                                                                 \
    CHANGE(bits, type, exchange, __atomic_exchange_n)                                                                 \
    CHANGE(bits, type, fetch_add, __atomic_fetch_add)                                                                 \
    CHANGE(bits, type, fetch_sub, __atomic_fetch_sub)                                                                 \
    CHANGE(bits, type, fetch_and, __atomic_fetch_and)                                                                 \
    CHANGE(bits, type, fetch_or, __atomic_fetch_or)                                                                   \
    CHANGE(bits, type, fetch_xor, __atomic_fetch_xor)                                                                 \
    CHANGE(bits, type, fetch_nand, __atomic_fetch_nand)                                                               \
    EXCHANGE_IF(bits, type, strong)                                                                                   \
    EXCHANGE_IF(bits, type, weak)                                                                                     \
    type __tsan_atomic##bits##_compare_exchange_val(volatile type *at, type expected, type value, int order,          \
                                                    int order_if_not)                                                 \
    {                                                                                                                 \
        objmock_note_store(at, sizeof *at);                                                                           \
        __atomic_compare_exchange_n(at, &expected, value, 0, ORDER, ORDER);                                           \
        return expected;                                                                                              \
    }

/* A width that the CPU lacks needs a library, so `objmock test` asks only for those that the suite uses. */
#ifdef OBJMOCK_ATOMIC_8
OPERATIONS(8, uint8_t)
#endif
#ifdef OBJMOCK_ATOMIC_16
OPERATIONS(16, uint16_t)
#endif
#ifdef OBJMOCK_ATOMIC_32
OPERATIONS(32, uint32_t)
#endif
#ifdef OBJMOCK_ATOMIC_64
OPERATIONS(64, uint64_t)
#endif
#ifdef OBJMOCK_ATOMIC_128
OPERATIONS(128, unsigned __int128)
#endif

void __tsan_atomic_thread_fence(int order)
{
    __atomic_thread_fence(ORDER);
}

void __tsan_atomic_signal_fence(int order)
{
    __atomic_signal_fence(ORDER);
}
