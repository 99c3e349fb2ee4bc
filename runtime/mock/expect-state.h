/* What all expectations share. A test framework may use `checking`, `on_call` and `suspended`. */

/* What a complaint would be about. */
struct objmock_checking {
    const char *function, *parameter; /* NULL outside a check */
    const char *file;                 /* where the expectation was set */
    int line;
};

struct objmock_expectations {
    struct objmock_checking checking;
    void (*on_call)(const char *function);

    /* Where the test is about to set an expectation. */
    const char *next_file;
    int next_line;

    int suspended; /* a count, since suspensions nest */
    int strict_order;
    int last_handle;
    unsigned generation; /* each reset starts a new one */

    /* The calls that are expected once, of all functions, in order. */
    struct objmock_expectation *first, *last, *first_waiting;
    __SIZE_TYPE__ pool_used;
};
