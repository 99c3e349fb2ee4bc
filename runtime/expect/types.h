/* How functions and expectations are described. Each API only fills in these structs. */

/* How an argument is compared. */
enum objmock_passing {
    OBJMOCK_AS_SIGNED,
    OBJMOCK_AS_UNSIGNED,
    OBJMOCK_AS_REAL,
    OBJMOCK_AS_STRING,
    OBJMOCK_AS_POINTER,
    OBJMOCK_AS_BYTES
};

/* What a call does. */
enum objmock_mode { OBJMOCK_ANSWER, OBJMOCK_CALL_REAL, OBJMOCK_CALL_IMPLEMENTATION, OBJMOCK_FORBID };

/* Which calls an expectation is for. */
enum objmock_times { OBJMOCK_EVERY_CALL, OBJMOCK_ONCE };

typedef void objmock_comparer(const volatile void *actual, const volatile void *expected);
typedef void objmock_buffer_hook(void *actual, void *stored, __SIZE_TYPE__ size);
typedef int objmock_matcher(const void *actual, const void *expected, const char *parameter, char *message);

struct objmock_parameter {
    const char *name;
    __SIZE_TYPE__ offset, size; /* in the function's struct of arguments */
    enum objmock_passing passing;
    objmock_comparer *compare_item; /* for a struct, a pointer to one, or a pointer to a pointer */
    __SIZE_TYPE__ item_size;
};

#define OBJMOCK_PLACE_IN(arguments, member) \
    .offset = __builtin_offsetof(arguments, member), .size = sizeof((arguments *)0)->member

/* What is expected of one argument. `in` is what it must point at, and `out` what is then put there. */
struct objmock_rule {
    char checks_value, checks_address, has_in, has_out;
    const char *specifier;        /* for a variable argument, such as "%ld" */
    long long integer;            /* and its value */
    const volatile void *address; /* the pointer that is expected, or a copy of the string */
    void *in, *out;
    __SIZE_TYPE__ in_size, out_size;
    objmock_buffer_hook *assert_in, *copy_out;
    objmock_matcher *matcher;
};

struct objmock_expectation {
    struct objmock_expectation *next; /* among all that are expected once */
    struct objmock_function *function;
    enum objmock_mode mode;
    OBJMOCK_FLAG is_waiting;
    char has_come, sets_errno;
    int handle; /* zero if it is for every call */
    int errno_value, line, rule_count;
    const char *file;
    objmock_any_function *callback, *implementation;
    void *arguments; /* those that are expected; after a call that was expected once, those that came */
    void *result;
    struct objmock_rule *rules; /* one for each parameter, then one for each variable argument */
};

struct objmock_function {
    const char *name;
    const struct objmock_parameter *parameters;
    int parameter_count;
    __SIZE_TYPE__ arguments_size, result_size;
    enum objmock_mode default_mode;

    /* The rest is valid only in the generation that it was written in, so a reset need not visit it. */
    unsigned generation;
    int suspended;
    int waiting; /* how many calls that are expected once have yet to come */
    struct objmock_expectation *latest;
};

/* Several generated files may be in one program, and then share this. */
__attribute__((__weak__)) struct objmock_expectations objmock_expectations;
