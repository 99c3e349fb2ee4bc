/* EasyMock's functions. They are weak, because a test may link several files that have them. */
#define OBJMOCK_SHARED __attribute__((__weak__))
#define OBJMOCK_MOST_ERRORS 64

OBJMOCK_SHARED struct objmock_easymock {
    char text[16 * OBJMOCK_MESSAGE_BYTES];  /* all errors, a line each */
    char items[16 * OBJMOCK_MESSAGE_BYTES]; /* the same, each ended by a NUL */
    const char *errors[OBJMOCK_MOST_ERRORS];
    __SIZE_TYPE__ length;
    unsigned count;
    bool has_failed, checks_order, hides_call_stack;
    char *note; /* while a matcher runs, where its message goes */
} objmock_easymock;

static void objmock_collect_error(const char *message)
{
    struct objmock_easymock *const all = &objmock_easymock;
    __SIZE_TYPE__ length = 0;
    while (message[length])
        length++;
    all->has_failed = true;
    if (all->count == OBJMOCK_MOST_ERRORS || all->length + length + 2 > sizeof all->text)
        return;
    all->errors[all->count++] = &all->items[all->length];
    objmock_copy((__UINTPTR_TYPE__)&all->items[all->length], message, length + 1);
    objmock_copy((__UINTPTR_TYPE__)&all->text[all->length], message, length);
    all->length += length;
    all->text[all->length++] = '\n';
    all->text[all->length] = 0;
}

OBJMOCK_SHARED void easyMock_init(void)
{
    objmock_forget_expectations();
    objmock_easymock.text[0] = 0;
    objmock_easymock.length = objmock_easymock.count = 0;
    objmock_easymock.has_failed = false;
    objmock_strict_order(objmock_easymock.checks_order);
    objmock_on_failure = objmock_collect_error;
}

OBJMOCK_SHARED int easyMock_check(void)
{
    objmock_verify_expectations();
    return !objmock_easymock.has_failed;
}

OBJMOCK_SHARED const char *easyMock_getErrorStr(void)
{
    return objmock_easymock.has_failed ? objmock_easymock.text : 0;
}

OBJMOCK_SHARED const char **easyMock_getErrorArr(unsigned int *size)
{
    *size = objmock_easymock.count;
    return objmock_easymock.has_failed ? objmock_easymock.errors : 0;
}

OBJMOCK_SHARED void easyMock_setPrintCallStack(bool on)
{
    objmock_easymock.hides_call_stack = !on;
}

OBJMOCK_SHARED bool easyMock_printCallStack(void)
{
    return !objmock_easymock.hides_call_stack;
}

OBJMOCK_SHARED void easyMock_setCheckCallsOrder(bool on)
{
    objmock_easymock.checks_order = on;
    objmock_strict_order(on);
}

OBJMOCK_SHARED bool easyMock_checkCallsOrder(void)
{
    return objmock_easymock.checks_order;
}

/* Matchers use the core's comparisons. While one runs, the first complaint becomes its message. */
static void objmock_note_mismatch(const char *message)
{
    char *note = objmock_easymock.note;
    int index;
    if (note[0])
        return;
    for (index = 0; message[index] && index < EASYMOCK_MAX_CMP_ERR - 1; index++)
        note[index] = message[index];
    note[index] = 0;
}

static int objmock_match(objmock_comparer *compare, const volatile void *actual, const volatile void *expected, char *note)
{
    void (*const hook)(const char *) = objmock_on_failure;
    const struct objmock_checking outer = objmock_expectations.checking;
    note[0] = 0;
    objmock_easymock.note = note;
    objmock_on_failure = objmock_note_mismatch;
    objmock_focus(0, 0, 0);
    compare(actual, expected);
    objmock_on_failure = hook;
    objmock_expectations.checking = outer;
    return note[0] ? -1 : 0;
}

#define OBJMOCK_MATCHER(name, type, comparison)                                                      \
    static void objmock_compare_##name(const volatile void *left, const volatile void *right)        \
    {                                                                                                \
        type const volatile *a = left;                                                               \
        type const volatile *b = right;                                                              \
        comparison;                                                                                  \
    }                                                                                                \
    OBJMOCK_SHARED EASYMOCK_DECLARE_MATCHER(name)                                                    \
    {                                                                                                \
        (void)paramName;                                                                             \
        return objmock_match(objmock_compare_##name, actual, expected, errorMessage);                \
    }
#define OBJMOCK_INTEGER_MATCHERS(name, type)                                                                     \
    OBJMOCK_MATCHER(cmp_##name, signed type, objmock_same_integer(0, *a, *b, 1, sizeof *a))                      \
    OBJMOCK_MATCHER(cmp_u_##name, unsigned type, objmock_same_integer(0, (long long)*a, (long long)*b, 0, sizeof *a))

OBJMOCK_INTEGER_MATCHERS(char, char)
OBJMOCK_INTEGER_MATCHERS(short, short)
OBJMOCK_INTEGER_MATCHERS(int, int)
OBJMOCK_INTEGER_MATCHERS(long, long)
OBJMOCK_INTEGER_MATCHERS(long_long, long long)
OBJMOCK_MATCHER(cmp_float, float, objmock_same_real(0, (long double)*a, (long double)*b))
OBJMOCK_MATCHER(cmp_double, double, objmock_same_real(0, (long double)*a, (long double)*b))
OBJMOCK_MATCHER(cmp_long_double, long double, objmock_same_real(0, *a, *b))
OBJMOCK_MATCHER(cmp_pointer, void *, objmock_same_address(*a, *b))
OBJMOCK_MATCHER(cmp_str, char *, objmock_same_string(*a, *b, "The strings are not equal. "))
OBJMOCK_MATCHER(cmp_int128, char, objmock_same_bytes(0, a, b, 16, 0))
OBJMOCK_MATCHER(cmp_uint128, char, objmock_same_bytes(0, a, b, 16, 0))

OBJMOCK_HELPER struct objmock_rule *objmock_expect_once(struct objmock_function *function, const void *arguments, const void *result)
{
    return objmock_add(function, OBJMOCK_ANSWER, 1, arguments, result, 0)->rules;
}

OBJMOCK_HELPER void objmock_give_output(struct objmock_rule *rule, __UINTPTR_TYPE__ bytes, __SIZE_TYPE__ size)
{
    rule->has_out = bytes != 0;
    rule->out = objmock_duplicate((const void *)bytes, size);
    rule->out_size = size;
}
