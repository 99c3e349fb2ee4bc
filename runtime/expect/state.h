/* The state of the expectations. A test framework may use `on_call`, `suspended`, `checking` and `difference`. */

#ifdef __unix__
#define OBJMOCK_MESSAGE_BYTES 4096
#else
#define OBJMOCK_MESSAGE_BYTES 320
#endif

/* What all threads share, under the lock. */
struct objmock_expectations {
    void (*on_call)(const char *function);

    int suspended; /* a count, since suspensions nest */
    int strict_order;
    int last_handle;
    unsigned generation; /* each reset starts a new one */

    /* The calls that are expected once, of all functions, in order. */
    struct objmock_expectation *first, *last, *first_waiting;
    __SIZE_TYPE__ pool_used;
};

/* What a complaint would be about. */
struct objmock_checking {
    const char *function, *parameter; /* NULL outside a check */
    const char *file;                 /* where the expectation was set */
    int line;
};

/* The two strings or buffers of the complaint that is being made. Otherwise they are NULL. */
struct objmock_difference {
    const volatile void *actual, *expected;
    __SIZE_TYPE__ size; /* zero for strings */
};

/* What each thread has for itself. */
struct objmock_thread {
    struct objmock_checking checking;
    struct objmock_difference difference;

    /* Where the test is about to set an expectation. */
    const char *next_file;
    int next_line;

    /* While a framework uses libc for itself, the other threads' calls must still reach their mocks. */
    int suspended;

    /* If it is set, it gets the complaints in place of objmock_on_failure. */
    void (*on_complaint)(const char *message);

    char message[OBJMOCK_MESSAGE_BYTES];
    __SIZE_TYPE__ message_length;
};

/* Each generated file and the framework define this, and then share one. */
__attribute__((__weak__)) OBJMOCK_PER_THREAD struct objmock_thread objmock_thread;
