/* One test from start to end, and the memory that lives as long. */

struct owned {
    struct owned *next;
    void *buffer;
};

static struct owned *owned_buffers;
static jmp_buf end_of_test;
static __thread bool can_jump_to_end;

/* The runner sets it for --print-all-calls. */
static void (*on_mock_call)(const char *function);

void nala_auto_free(void *buffer)
{
    struct owned *owned;
    suspend_mocks();
    owned = required(malloc(sizeof *owned), "malloc");
    owned->buffer = buffer;
    owned->next = NULL;
    /* Each miss leaves the current head in owned->next. */
    while (!OBJMOCK_REPLACE(owned_buffers, owned->next, owned))
        continue;
    resume_mocks();
}

void *nala_alloc(size_t size)
{
    void *buffer;
    suspend_mocks();
    buffer = required(malloc(size > 0 ? size : 1), "malloc");
    nala_auto_free(buffer);
    resume_mocks();
    return buffer;
}

/* The mocks of all threads stay suspended afterwards, for the sake of what runs at exit, such as gcov. */
static void verify_test(void)
{
    suspend_mocks();
    yield_to_failure();
    if (objmock_suspend)
        objmock_suspend();
    if (objmock_verify)
        objmock_verify();
}

static void finish_test(void)
{
    verify_test();
    abandon_captures();
    while (owned_buffers) {
        struct owned *owned = owned_buffers;
        owned_buffers = owned->next;
        free(owned->buffer);
        free(owned);
    }
}

void nala_exit(int status)
{
    (void)status;
    suspend_mocks();
    if (can_jump_to_end && !objmock_is_forked())
        longjmp(end_of_test, 1);
    finish_test();
    exit(0);
}

void nala_run_case(void (*body)(void))
{
    can_jump_to_end = true;
    if (&objmock_on_failure)
        objmock_on_failure = mock_failed;
    if (!setjmp(end_of_test)) {
        if (&objmock_expectations) {
            objmock_expectations.on_call = on_mock_call;
            objmock_expectations.suspended = 0;
        }
        objmock_thread.suspended = 0;
        body();
    }
    finish_test();
}
