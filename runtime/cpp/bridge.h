/* What the mocks of C++ functions use of the core that all mocks share. */
#ifndef OBJMOCK_BRIDGE_H
#define OBJMOCK_BRIDGE_H

typedef void objmock_cpp_code(void);

enum objmock_cpp_trait {
    OBJMOCK_STARTS_REAL = 1,
    OBJMOCK_NEVER_RETURNS = 2,
    OBJMOCK_MAY_BE_ABSENT = 4 /* a constructor or destructor, which does nothing if the program has none */
};

/* One mocked symbol. */
struct objmock_cpp_function {
    const char *name;
    int traits;
    objmock_cpp_code *original; /* from a rewritten file, or NULL */
    objmock_cpp_code *linked;   /* from any other, or NULL */
    objmock_cpp_code *adapter;  /* for a variadic function: calls it with the arguments in a va_list */
};

/* Each generated file adds one. */
struct objmock_cpp_file {
    void (*reset)(int passes_through);
    struct objmock_cpp_file *next;
};

void objmock_cpp_add_file(struct objmock_cpp_file *);

/* NULL if the program has none. The second then fails. */
objmock_cpp_code *objmock_cpp_find_real(const struct objmock_cpp_function *);
objmock_cpp_code *objmock_cpp_need_real(const struct objmock_cpp_function *);

/* A fake that the test defines starts real too. */
int objmock_cpp_starts_real(const struct objmock_cpp_function *);

/* Whether a call from there is no business of the mock's: the test made it, or a mock did, or no test is running. */
int objmock_cpp_is_unseen(void *site);

/* The function that gets such a call, or a call of a mock that the test does not name. NULL means a stub. */
objmock_cpp_code *objmock_cpp_unseen_call(const struct objmock_cpp_function *, void *site);
objmock_cpp_code *objmock_cpp_plain_call(const struct objmock_cpp_function *);

/* Between these two the lock is held, and the constructors that a mock runs reach no other mock. */
int objmock_cpp_enter(void);
void objmock_cpp_leave(int entered);

int objmock_cpp_note_call(const char *name);
unsigned objmock_cpp_find_call(const char *name, int index, int count, int kept);
void objmock_cpp_count_down(int *calls_left, const char *name);
void objmock_cpp_set_errno(const char *name, int value);
void objmock_cpp_clear(void *object, __SIZE_TYPE__ size);
void objmock_cpp_never_return(const char *name) __attribute__((__noreturn__));
void objmock_cpp_no_real(const char *name) __attribute__((__noreturn__));
void objmock_cpp_no_mock(const char *name) __attribute__((__noreturn__));
void objmock_cpp_fail(const char *text, const char *name) __attribute__((__noreturn__));

#endif
