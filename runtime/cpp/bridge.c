/* The functions of bridge.h. They follow the text of mock/core.c. */

/* Under `objmock test`, the test and its unit are one file, whose functions for the test are in this section. */
extern const char __start_objmock_test_code[] __attribute__((__weak__));
extern const char __stop_objmock_test_code[] __attribute__((__weak__));

void objmock_before_mock(int may_do_more) __attribute__((__weak__));

#ifndef OBJMOCK_TEST_HAS_ENDED
#define OBJMOCK_TEST_HAS_ENDED 0
#endif

static struct objmock_cpp_file *objmock_cpp_files;
static int objmock_cpp_passes_through;
static OBJMOCK_PER_THREAD int objmock_cpp_depth;

static void objmock_cpp_reset(int passes_through)
{
    const int entered = objmock_cpp_enter();
    struct objmock_cpp_file *file;
    objmock_cpp_passes_through = passes_through;
    for (file = objmock_cpp_files; file; file = file->next)
        file->reset(passes_through);
    objmock_cpp_leave(entered);
}

static void objmock_forget_calls(void)
{
    objmock_cpp_reset(0);
}

void objmock_passthrough(void)
{
    objmock_cpp_reset(1);
}

void objmock_cpp_add_file(struct objmock_cpp_file *file)
{
    file->next = objmock_cpp_files;
    objmock_cpp_files = file;
}

objmock_cpp_code *objmock_cpp_find_real(const struct objmock_cpp_function *function)
{
    objmock_cpp_code *const found = function->original ? function->original : function->linked;
    return found && function->adapter ? function->adapter : found;
}

objmock_cpp_code *objmock_cpp_need_real(const struct objmock_cpp_function *function)
{
    objmock_cpp_code *const found = objmock_cpp_find_real(function);
    if (!found && !(function->traits & OBJMOCK_MAY_BE_ABSENT))
        objmock_cpp_no_real(function->name);
    return found;
}

static int objmock_cpp_is_in_test(void *site)
{
    const __UINTPTR_TYPE__ start = (__UINTPTR_TYPE__)__start_objmock_test_code;
    return (__UINTPTR_TYPE__)site - start < (__UINTPTR_TYPE__)__stop_objmock_test_code - start;
}

int objmock_cpp_starts_real(const struct objmock_cpp_function *function)
{
    const int is_fake = objmock_cpp_is_in_test((void *)(__UINTPTR_TYPE__)function->original);
    return ((function->traits & OBJMOCK_STARTS_REAL) || is_fake) && objmock_cpp_find_real(function);
}

int objmock_cpp_is_unseen(void *site)
{
    return objmock_cpp_depth > 0 || !objmock_was_reset || OBJMOCK_TEST_HAS_ENDED || objmock_cpp_is_in_test(site);
}

objmock_cpp_code *objmock_cpp_unseen_call(const struct objmock_cpp_function *function, void *site)
{
    const int is_tests_own = objmock_cpp_depth == 0 && objmock_cpp_is_in_test(site);
    return is_tests_own ? objmock_cpp_need_real(function) : objmock_cpp_find_real(function);
}

objmock_cpp_code *objmock_cpp_plain_call(const struct objmock_cpp_function *function)
{
    objmock_cpp_code *real = 0;
    OBJMOCK_LOCKED(objmock_cpp_note_call(function->name));
    if (objmock_cpp_passes_through)
        real = objmock_cpp_need_real(function);
    else if (objmock_cpp_starts_real(function))
        real = objmock_cpp_find_real(function);
    if (!real && (function->traits & OBJMOCK_NEVER_RETURNS))
        objmock_never_return(function->name);
    return real;
}

int objmock_cpp_enter(void)
{
    objmock_cpp_depth++;
    return objmock_lock();
}

void objmock_cpp_leave(int entered)
{
    objmock_unlock(entered);
    objmock_cpp_depth--;
}

int objmock_cpp_note_call(const char *name)
{
    if (objmock_before_mock)
        objmock_before_mock(1);
    return objmock_note_call(name);
}

unsigned objmock_cpp_find_call(const char *name, int index, int count, int kept)
{
    return objmock_find_call(name, index, count, kept);
}

void objmock_cpp_count_down(int *calls_left, const char *name)
{
    objmock_count_down(calls_left, name);
}

void objmock_cpp_set_errno(const char *name, int value)
{
    objmock_set_errno(name, value);
}

void objmock_cpp_clear(void *object, __SIZE_TYPE__ size)
{
    objmock_copy((__UINTPTR_TYPE__)object, 0, size);
}

void objmock_cpp_never_return(const char *name)
{
    objmock_never_return(name);
}

void objmock_cpp_no_real(const char *name)
{
    objmock_cpp_fail("the real @ was called, but the program has none: link its code, or define it in the test", name);
}

void objmock_cpp_no_mock(const char *name)
{
    objmock_cpp_fail("@ was called, which can have no mock, and which nothing defines: link its code", name);
}

void objmock_cpp_fail(const char *text, const char *name)
{
    objmock_cpp_depth = 0;
    objmock_fail(text, name);
}
