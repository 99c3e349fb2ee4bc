#ifdef OBJMOCK_HAS_LIBC
#include <errno.h>
#endif

/* How many calls each mock remembers, and how many results it can queue. Set it with -D for this file. */
#ifndef OBJMOCK_HISTORY
#ifdef __unix__
#define OBJMOCK_HISTORY 32
#else
#define OBJMOCK_HISTORY 4
#endif
#endif

/* The order across functions costs only a pointer a call, so more of it is kept. */
#define OBJMOCK_ORDER_HISTORY (8 * OBJMOCK_HISTORY)

#define OBJMOCK_SLOT(number) ((unsigned)(number) % OBJMOCK_HISTORY)

typedef void objmock_any_function(void);

struct objmock_controls objmock;
const char *objmock_stopped_by;
__attribute__((__weak__)) void (*objmock_on_failure)(const char *message);

static int objmock_total;
static char objmock_was_reset;
static const char *objmock_names[OBJMOCK_ORDER_HISTORY];

/* Each thread has its own objmock_catch. */
static OBJMOCK_PER_THREAD struct objmock_landing *objmock_landing;
static OBJMOCK_PER_THREAD const char *objmock_thread_stopped_by;
static OBJMOCK_PER_THREAD char objmock_thread_has_caught;

/* volatile keeps the compiler from making this a call to memcpy, which may be a mock or missing. */
static void objmock_copy(__UINTPTR_TYPE__ address, const volatile void *from, __SIZE_TYPE__ size)
{
    volatile unsigned char *to = (volatile unsigned char *)address;
    while (size-- > 0)
        to[size] = from ? ((const volatile unsigned char *)from)[size] : (unsigned char)0;
}

/* A failure is printed with whatever the program already has, so that mocks add nothing to a link. */
static __PTRDIFF_TYPE__ objmock_write(int, const void *, __SIZE_TYPE__) OBJMOCK_IF_LINKED("write");
static int objmock_board_write(int, const void *, __SIZE_TYPE__) OBJMOCK_IF_LINKED("_write");
static int objmock_flush(void *) OBJMOCK_IF_LINKED("fflush");
static void objmock_abort(void) OBJMOCK_IF_LINKED("abort");
static void objmock_board_exit(int) OBJMOCK_IF_LINKED("_exit");

#ifdef _PICOLIBC__
/* Its boards have streams, and often no write. */
static void *objmock_error_stream OBJMOCK_IF_LINKED("stderr");
int objmock_put_text(const char *text, void *stream) __asm__("fputs");
#endif

static void objmock_print(const char *text)
{
    const volatile char *end = text;
#ifdef _PICOLIBC__
    if (&objmock_error_stream && objmock_put_text(text, objmock_error_stream) >= 0)
        return;
#endif
    while (*end)
        end++;
    if (objmock_board_write)
        objmock_board_write(2, text, (__SIZE_TYPE__)(end - text));
    else if (objmock_write)
        objmock_write(2, text, (__SIZE_TYPE__)(end - text));
}

static __attribute__((__noreturn__)) void objmock_stop_program(const char *message)
{
    /* With --replace, the functions below may be mocks that fail in turn. */
    static OBJMOCK_PER_THREAD int stopping;
    if (!stopping++) {
        if (objmock_flush)
            objmock_flush(0);
        objmock_print("objmock: ");
        objmock_print(message);
        objmock_print("\n");
        if (objmock_board_write && objmock_board_exit)
            objmock_board_exit(1);
        if (objmock_abort)
            objmock_abort();
    }
    __builtin_trap();
}

/* Each @ in the text stands for the name. */
OBJMOCK_HELPER __attribute__((__noreturn__)) void objmock_fail(const char *text, const char *name)
{
    char message[256];
    char *end = message;
    const char *letter;
    for (; *text && end < message + sizeof message - 1; text++) {
        if (*text != '@')
            *end++ = *text;
        for (letter = name; *text == '@' && *letter && end < message + sizeof message - 1; letter++)
            *end++ = *letter;
    }
    *end = 0;
    objmock_drop_lock();
    if (objmock_on_failure)
        objmock_on_failure(message);
    objmock_stop_program(message);
}

/* Returns the call's place in the order of all calls. */
OBJMOCK_HELPER int objmock_note_call(const char *name)
{
    const int order = objmock_count(&objmock_total, 1);
    objmock_names[(unsigned)order % OBJMOCK_ORDER_HISTORY] = name;
    return order;
}

/* Where the call with that index is in a history that has room for `kept` of the `count` calls. */
static unsigned objmock_find_call(const char *name, int index, int count, int kept)
{
    const int number = index < 0 ? count + index : index;
    if (number < 0 || number >= count)
        objmock_fail("the test asked for a call of @ that did not happen", name);
    if (number < count - kept)
        objmock_fail("the test asked for a call of @ that is no longer kept: "
                     "compile the mocks with a larger -DOBJMOCK_HISTORY=N", name);
    return (unsigned)(number % kept);
}

OBJMOCK_HELPER void objmock_set_errno(const char *name, int value)
{
#ifdef OBJMOCK_HAS_LIBC
    (void)name;
    if (value != 0)
        errno = value;
#else
    if (value != 0)
        objmock_fail("set_errno is set for @, but a freestanding program has no errno", name);
#endif
}

static void objmock_note_stop(const char *name)
{
    objmock_thread_stopped_by = name;
    OBJMOCK_LOCKED(objmock_stopped_by = name);
}

/* A thread that has used objmock_catch sees its own outcome. Any other sees the latest of all. */
const char **objmock_stopped_by_here(void)
{
    return objmock_thread_has_caught ? &objmock_thread_stopped_by : &objmock_stopped_by;
}

/* The compiler put no code after a call to a noreturn function, so its mock must not go back there. */
OBJMOCK_HELPER __attribute__((__noreturn__)) void objmock_never_return(const char *name)
{
    if (!objmock_landing)
        objmock_fail("@ was called, and it never returns: run the code that calls it in objmock_catch(...)", name);
    objmock_note_stop(name);
    objmock_drop_lock();
    OBJMOCK_LONGJMP(objmock_landing->place);
}

/* For objmock_stop_after. */
OBJMOCK_HELPER void objmock_count_down(int *calls_left, const char *name)
{
    if (*calls_left <= 0 || objmock_count(calls_left, -1) != 1)
        return;
    if (!objmock_landing)
        objmock_fail("objmock_stop_after has stopped @, but has nowhere to go: run the code in objmock_catch(...)", name);
    objmock_never_return(name);
}

OBJMOCK_HELPER __attribute__((__noreturn__)) void objmock_no_real_function(const char *name)
{
    objmock_fail("the real @ was called, but the program has none: link its code (from a library, "
                 "with -Wl,-u,@), or set objmock.@.func", name);
}

/* Old records would make a leak checker think that the pointers in them are still in use. */
static void objmock_forget_calls(void);
/* It may take the lock again, which counts as nested only from a deeper frame. */
static __attribute__((__noinline__)) void objmock_prepare(void);

void objmock_reset(void)
{
    const int locked = objmock_lock();
    objmock_forget_calls();
    OBJMOCK_CLEAR(objmock);
    objmock_total = 0;
    objmock_was_reset = 1;
    objmock_stopped_by = 0;
    objmock_thread_has_caught = 0;
    /* A test that failed inside objmock_catch may have left by a longjmp of its framework. */
    objmock_landing = 0;
    objmock_prepare();
    objmock_unlock(locked);
}

/* For APIs whose mocks do not start as stubs. Another constructor, such as gcov's, may call a mock first. */
OBJMOCK_HELPER void objmock_start(void)
{
    if (!objmock_was_reset)
        objmock_reset();
}

int objmock_total_calls(void)
{
    int total;
    OBJMOCK_LOCKED(total = objmock_total);
    return total;
}

const char *objmock_called(int index)
{
    const char *name;
    OBJMOCK_LOCKED(name = objmock_names[objmock_find_call("a mock", index, objmock_total, OBJMOCK_ORDER_HISTORY)]);
    return name;
}

void objmock_enter_catch(struct objmock_landing *landing)
{
    landing->outer = objmock_landing;
    objmock_landing = landing;
    objmock_thread_has_caught = 1;
    objmock_note_stop(0);
}

void objmock_leave_catch(struct objmock_landing *landing)
{
    objmock_landing = landing->outer;
}
