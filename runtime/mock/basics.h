/* Macros for all of the runtime. */

/* Inline, so that the compiler spends no time on one that is not used. */
#define OBJMOCK_HELPER static __inline__ __attribute__((__unused__))
#define OBJMOCK_IF_LINKED(symbol) __attribute__((__weakref__(symbol), __unused__))

/* A struct with a const member cannot be assigned, so these work on bytes. */
#define OBJMOCK_COPY(to, from) objmock_copy((__UINTPTR_TYPE__)&(to), &(from), sizeof(to))
#define OBJMOCK_CLEAR(object) objmock_copy((__UINTPTR_TYPE__)&(object), 0, sizeof(object))

/* The result of a call, without its _Atomic. clang converts only variables, and an atomic read
   of a large one would need libatomic. */
#define OBJMOCK_WITHOUT_ATOMIC(type, call)           \
    __extension__({                                  \
        __typeof__(call) objmock_atomic = call;      \
        type objmock_plain;                          \
        OBJMOCK_COPY(objmock_plain, objmock_atomic); \
        objmock_plain;                               \
    })
