/* What all expectations share. A test framework may read and set the first two members. */
struct objmock_checking {
    const char *function, *parameter; /* NULL outside a check */
    const char *file;                 /* where the expectation was set */
    int line;
};

struct objmock_expectations {
    struct objmock_checking checking;
    void (*on_call)(const char *function);
    const char *next_file;
    int next_line, suspended, strict_order, handles;
    unsigned generation; /* each reset starts a new one */
    struct objmock_expectation *first, *last, *first_waiting;
    __SIZE_TYPE__ pool_used;
};
