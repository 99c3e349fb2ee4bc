#ifndef OBJMOCK_TYPES_H
#define OBJMOCK_TYPES_H

/* A mock has args only if its function has parameters, and a retval only if that has a result. */
#define OBJMOCK_HAS(...) __VA_ARGS__
#define OBJMOCK_LACKS(...)

/* Under `objmock test`, a test in C++ may give func a lambda that captures. */
#ifdef OBJMOCK_FUNC_H
#define OBJMOCK_FUNC(type, control) objmock_cpp::c_replacement<type, control> func
#else
#define OBJMOCK_FUNC(type, control) type *func
#endif

/* The types of `objmock.F`, and of what objmock_call(F, index) points at. */
#define OBJMOCK_TYPES(function, if_args, if_result)                                   \
    struct objmock_control_of_##function {                                            \
        int call_count;                                                               \
        if_args(struct objmock_args_of_##function args;)                              \
        if_result(objmock_result_of_##function retval;)                               \
        OBJMOCK_FUNC(objmock_type_of_##function, objmock_control_of_##function);      \
        int set_errno;                                                                \
        int objmock_calls_left;                                                       \
        if_result(struct objmock_queue queue;)                                        \
    };                                                                                \
    struct objmock_call_of_##function {                                               \
        int order;                                                                    \
        if_args(struct objmock_args_of_##function args;)                              \
        if_result(objmock_result_of_##function retval;)                               \
    };                                                                                \
    extern const struct objmock_mock objmock_mock_of_##function;                      \
    extern const struct objmock_real objmock_real_of_##function

/* A control from its func on, which is the same for every mock. */
struct __attribute__((__may_alias__)) objmock_settings {
    void (*func)(void);
    int set_errno;
    int calls_left;
    struct objmock_queue queue;
};

/* Where a member is, in a control and in a recorded call. Its size is zero if the mock has none. */
struct objmock_member_place {
    unsigned size, in_control, in_call;
};

/* All that the shared code knows of one mock. */
struct objmock_mock {
    const char *name;
    int *call_count; /* and so the control */
    struct objmock_settings *settings;
    void *calls, *results; /* arrays of `history` items */
    unsigned history, call_size;
    struct objmock_member_place args, retval;
    /* Only under `objmock test`. */
    void (*entry)(void);
    const struct objmock_real *real;
};

/* It is apart from that, so that a link can drop the real functions if nothing passes through. */
struct objmock_real {
    const struct objmock_mock *mock;
    void (*original)(void); /* from a rewritten file, or NULL */
    void (*linked)(void);   /* from any other, or NULL */
};

/* These serve the macros of the API. */
void (*objmock_find_real(const struct objmock_real *))(void);
const void *objmock_find_record(const struct objmock_mock *, int);
void objmock_queue_results(const struct objmock_mock *, const volatile void *, __SIZE_TYPE__);

#endif
