/* One lock guards the records and expectations of all mocks. It is held for a few copies at a time,
   and never while the test's code or a real function runs.

   It is not a mutex, because libpthread may be mocked or missing, and because a mutex can hang:

   - A signal handler may call a mock while its thread holds the lock. It goes on without waiting.
   - That handler may leave by longjmp. The thread's next call then sees that the old one is over.
   - A fork copies the lock, but not the thread that holds it. The child frees it.
   - If the holder is gone in any other way, the lock is taken from it after a second or two. */

#ifdef OBJMOCK_HAS_THREADS

#define OBJMOCK_PEEK(place) __atomic_load_n(&(place), __ATOMIC_RELAXED)
#define OBJMOCK_POKE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELAXED)

/* Several generated files may be in one program, and then share this. */
__attribute__((__weak__)) struct objmock_lock {
    __UINTPTR_TYPE__ holder; /* a thread, or zero */
    __UINTPTR_TYPE__ frame;  /* how deep its stack was when it took the lock, or zero */
    unsigned turns;          /* how often the lock was taken, so that a waiter sees progress */
} objmock_the_lock;

/* These are the C library's own names, since a test may mock sched_yield or gettimeofday. */
static int objmock_yield(void) OBJMOCK_IF_LINKED("__sched_yield");
static int objmock_time_of_day(long *time, void *zone) OBJMOCK_IF_LINKED("__gettimeofday");
static int objmock_at_fork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void),
                           void *library) OBJMOCK_IF_LINKED("__register_atfork");

/* Any address that each thread has its own of will do. */
#ifdef OBJMOCK_HAS_THREAD_STORAGE
__attribute__((__weak__)) __thread char objmock_thread_marker;

static __UINTPTR_TYPE__ objmock_thread_id(void)
{
    return (__UINTPTR_TYPE__)&objmock_thread_marker;
}
#else
static int *objmock_errno_address(void) OBJMOCK_IF_LINKED("__errno_location");

static __UINTPTR_TYPE__ objmock_thread_id(void)
{
    return objmock_errno_address ? (__UINTPTR_TYPE__)objmock_errno_address() : 1;
}
#endif

/* A number that changes once a second. Without a clock, very many tries stand for a second. */
static long objmock_tick(unsigned long tries)
{
    long time[4] = {0}; /* room for any struct timeval, which starts with the seconds */
    if (!objmock_time_of_day)
        return (long)(tries >> 24);
    objmock_time_of_day(time, 0);
    return time[0];
}

/* Returns zero when the lock has moved on, or else the holder that is stuck. */
static __UINTPTR_TYPE__ objmock_wait_for(__UINTPTR_TYPE__ holder)
{
    const unsigned turn = OBJMOCK_PEEK(objmock_the_lock.turns);
    unsigned long tries = 0;
    long tick = objmock_tick(tries);
    int patience = 2;
    while (patience > 0) {
        const long earlier = tick;
        if (objmock_yield)
            objmock_yield();
        tick = objmock_tick(++tries);
        if (tick != earlier)
            patience--;
        if (OBJMOCK_PEEK(objmock_the_lock.holder) != holder || OBJMOCK_PEEK(objmock_the_lock.turns) != turn)
            return 0;
    }
    return holder;
}

/* Returns what objmock_unlock needs: zero if a call further up this thread's stack has the lock. */
static __attribute__((__noinline__)) int objmock_lock(void)
{
    const __UINTPTR_TYPE__ me = objmock_thread_id();
    const __UINTPTR_TYPE__ frame = (__UINTPTR_TYPE__)__builtin_frame_address(0);
    __UINTPTR_TYPE__ holder = 0;
    while (!OBJMOCK_REPLACE(objmock_the_lock.holder, holder, me)) {
        if (holder == me) {
            /* Stacks grow down, so a call that is no deeper than the holder's comes after a longjmp. */
            const __UINTPTR_TYPE__ holders_frame = OBJMOCK_PEEK(objmock_the_lock.frame);
            if (holders_frame == 0 || frame < holders_frame)
                return 0;
        } else if (holder != 0) {
            holder = objmock_wait_for(holder);
        }
    }
    OBJMOCK_POKE(objmock_the_lock.frame, frame);
    OBJMOCK_POKE(objmock_the_lock.turns, OBJMOCK_PEEK(objmock_the_lock.turns) + 1);
    return 1;
}

/* Frees the lock if this thread holds it, however deep. It comes before a failure or a longjmp. */
static void objmock_drop_lock(void)
{
    __UINTPTR_TYPE__ me = objmock_thread_id();
    if (OBJMOCK_PEEK(objmock_the_lock.holder) != me)
        return;
    OBJMOCK_POKE(objmock_the_lock.frame, 0);
    (void)OBJMOCK_REPLACE(objmock_the_lock.holder, me, 0);
}

static void objmock_free_lock_in_child(void)
{
    OBJMOCK_POKE(objmock_the_lock.frame, 0);
    OBJMOCK_POKE(objmock_the_lock.holder, 0);
}

static __attribute__((__constructor__)) void objmock_prepare_for_forks(void)
{
    /* With this, the C library forgets the handler if the mocks are in a library that is unloaded. */
    extern void *objmock_this_library __asm__("__dso_handle") __attribute__((__weak__, __visibility__("hidden")));
    if (objmock_at_fork)
        objmock_at_fork(0, 0, objmock_free_lock_in_child, &objmock_this_library ? objmock_this_library : 0);
}

#else

static int objmock_lock(void)
{
    return 0;
}

static void objmock_drop_lock(void)
{
}

#endif

static void objmock_unlock(int was_taken)
{
    if (was_taken)
        objmock_drop_lock();
}

/* Returns the old count. It changes in one step even under the lock, since a signal handler does not wait for that. */
OBJMOCK_HELPER int objmock_count(int *count, int change)
{
#ifdef OBJMOCK_HAS_THREADS
    return __atomic_fetch_add(count, change, __ATOMIC_RELAXED);
#else
    *count += change;
    return *count - change;
#endif
}

#define OBJMOCK_LOCKED(statement)                     \
    do {                                              \
        const int objmock_was_taken = objmock_lock(); \
        statement;                                    \
        objmock_unlock(objmock_was_taken);            \
    } while (0)
