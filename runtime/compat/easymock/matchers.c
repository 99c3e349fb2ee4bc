/* EasyMock's matchers. They use the core's comparisons, with a hook that turns the first complaint
   into the matcher's message. */

#define OBJMOCK_INT128_BYTES 16

/* While a matcher runs, where its message goes. */
static OBJMOCK_PER_THREAD char *objmock_note;

static void objmock_note_mismatch(const char *message)
{
    int index;
    if (objmock_note[0])
        return;
    for (index = 0; message[index] && index < EASYMOCK_MAX_CMP_ERR - 1; index++)
        objmock_note[index] = message[index];
    objmock_note[index] = 0;
}

static int objmock_match(objmock_comparer *compare, const volatile void *actual,
                         const volatile void *expected, char *note)
{
    /* A signal handler may match in the middle of another match. */
    void (*const outer_hook)(const char *) = objmock_thread.on_complaint;
    char *const outer_note = objmock_note;
    const struct objmock_checking outer_checking = objmock_thread.checking;
    note[0] = 0;
    objmock_note = note;
    objmock_thread.on_complaint = objmock_note_mismatch;
    objmock_unfocus();
    compare(actual, expected);
    objmock_thread.on_complaint = outer_hook;
    objmock_note = outer_note;
    objmock_thread.checking = outer_checking;
    return note[0] ? -1 : 0;
}

/* `comparison` is of what `a` and `b` point at. */
#define OBJMOCK_MATCHER(name, type, comparison)                                               \
    static void objmock_compare_##name(const volatile void *left, const volatile void *right) \
    {                                                                                         \
        type const volatile *a = (type const volatile *)left;                                 \
        type const volatile *b = (type const volatile *)right;                                \
        comparison;                                                                           \
    }                                                                                         \
    OBJMOCK_SHARED EASYMOCK_DECLARE_MATCHER(name)                                             \
    {                                                                                         \
        (void)paramName;                                                                      \
        return objmock_match(objmock_compare_##name, actual, expected, errorMessage);         \
    }

#define OBJMOCK_INTEGER_MATCHERS(name, type)                                                \
    OBJMOCK_MATCHER(cmp_##name, signed type, objmock_same_integer(0, *a, *b, 1, sizeof *a)) \
    OBJMOCK_MATCHER(cmp_u_##name, unsigned type,                                            \
                    objmock_same_integer(0, (long long)*a, (long long)*b, 0, sizeof *a))

OBJMOCK_INTEGER_MATCHERS(char, char)
OBJMOCK_INTEGER_MATCHERS(short, short)
OBJMOCK_INTEGER_MATCHERS(int, int)
OBJMOCK_INTEGER_MATCHERS(long, long)
OBJMOCK_INTEGER_MATCHERS(long_long, long long)
OBJMOCK_MATCHER(cmp_float, float, objmock_same_real(0, (long double)*a, (long double)*b))
OBJMOCK_MATCHER(cmp_double, double, objmock_same_real(0, (long double)*a, (long double)*b))
OBJMOCK_MATCHER(cmp_long_double, long double, objmock_same_real(0, *a, *b))
OBJMOCK_MATCHER(cmp_pointer, void *, objmock_same_address(0, *a, *b))
OBJMOCK_MATCHER(cmp_str, char *, objmock_same_string(*a, *b, OBJMOCK_STRINGS_DIFFER))
OBJMOCK_MATCHER(cmp_int128, char, objmock_same_bytes(0, a, b, OBJMOCK_INT128_BYTES, 0))
OBJMOCK_MATCHER(cmp_uint128, char, objmock_same_bytes(0, a, b, OBJMOCK_INT128_BYTES, 0))
