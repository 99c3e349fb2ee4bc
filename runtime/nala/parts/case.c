/* One test from start to end, and the memory that lives as long. */

struct owned {
    struct owned *next;
    void *buffer;
};

static struct owned *owned_buffers;
static jmp_buf end_of_test;

/* The runner sets it for --print-all-calls. */
static void (*on_mock_call)(const char *function);

void nala_auto_free(void *buffer)
{
    struct owned *owned;
    suspend_mocks();
    owned = required(malloc(sizeof *owned), "malloc");
    owned->buffer = buffer;
    owned->next = owned_buffers;
    owned_buffers = owned;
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

static void finish_test(void)
{
    abandon_captures();
    if (objmock_verify)
        objmock_verify();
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
    if (getpid() == test_process)
        longjmp(end_of_test, 1);
    finish_test();
    exit(0);
}

/* The mocks stay suspended afterwards, for the sake of what runs at exit, such as gcov. */
void nala_run_case(void (*body)(void))
{
    test_process = getpid();
    if (&objmock_on_failure)
        objmock_on_failure = mock_failed;
    if (!setjmp(end_of_test)) {
        if (&objmock_expectations) {
            objmock_expectations.on_call = on_mock_call;
            objmock_expectations.suspended = 0;
        }
        body();
        suspend_mocks();
    }
    finish_test();
}
