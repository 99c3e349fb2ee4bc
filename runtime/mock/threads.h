/* What the mocks use of threads. A board has none, and its CPU may have no atomic instructions,
   so there all of this is plain C. */

/* -pthread defines _REENTRANT. Without that or a C library, nobody may have set up thread storage. */
#if defined __unix__ && (__STDC_HOSTED__ || defined _REENTRANT)
#define OBJMOCK_HAS_THREAD_STORAGE 1
#endif

#ifdef OBJMOCK_HAS_THREAD_STORAGE
#define OBJMOCK_PER_THREAD __thread
#else
#define OBJMOCK_PER_THREAD
#endif

/* On AArch64, atomic operations are calls to a helper that needs the C library. */
#if defined __unix__ && (defined OBJMOCK_HAS_THREAD_STORAGE || !defined __aarch64__)
#if __GCC_ATOMIC_INT_LOCK_FREE == 2 && __GCC_ATOMIC_POINTER_LOCK_FREE == 2
#define OBJMOCK_HAS_THREADS 1
#endif
#endif

/* OBJMOCK_REPLACE changes `place` in one step, but only if it still equals the variable `old`.
   It tells whether it did. OBJMOCK_FLAG is the smallest type that it works on. */
#ifdef OBJMOCK_HAS_THREADS
#define OBJMOCK_REPLACE(place, old, value) \
    __atomic_compare_exchange_n(&(place), &(old), value, 0, __ATOMIC_ACQ_REL, __ATOMIC_RELAXED)
#define OBJMOCK_FLAG int
#else
#define OBJMOCK_REPLACE(place, old, value) ((place) == (old) && ((place) = (value), 1))
#define OBJMOCK_FLAG char
#endif
