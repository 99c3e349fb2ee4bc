/* Each objmock_same function complains if its two values differ. Where one takes a `member`,
   that is the path of the values within a struct, or NULL. */

#define OBJMOCK_STRINGS_DIFFER "The strings are not equal. "

static void objmock_complain_of(const char *member)
{
    if (member) {
        objmock_say("\n  in the member ");
        objmock_say(member);
    }
    objmock_complain();
}

OBJMOCK_HELPER void objmock_same_integer(const char *member, long long actual, long long expected,
                                         int is_signed, __SIZE_TYPE__ size)
{
    const unsigned long long mask = size < sizeof mask ? (1ull << 8 * size) - 1 : ~0ull;
    if (actual == expected)
        return;
    objmock_say_subject();
    objmock_say_integer(actual, is_signed);
    objmock_say(" is not equal to ");
    objmock_say_integer(expected, is_signed);
    objmock_say(" (");
    objmock_say_hex((unsigned long long)actual & mask);
    objmock_say(", ");
    objmock_say_hex((unsigned long long)expected & mask);
    objmock_say(")");
    objmock_complain_of(member);
}

OBJMOCK_HELPER void objmock_same_real(const char *member, long double actual, long double expected)
{
    if (OBJMOCK_REALS_ARE_EQUAL(actual, expected))
        return;
    objmock_say_subject();
    objmock_say_real((double)actual);
    objmock_say(" is not equal to ");
    objmock_say_real((double)expected);
    objmock_complain_of(member);
}

static void objmock_same_address(const char *member, const volatile void *actual, const volatile void *expected)
{
    if (actual == expected)
        return;
    objmock_say_subject();
    objmock_say_address(actual);
    objmock_say(" is not equal to ");
    objmock_say_address(expected);
    objmock_complain_of(member);
}

/* An objmock_comparer for what a `T **` points at. */
OBJMOCK_HELPER void objmock_same_stored_pointer(const volatile void *actual, const volatile void *expected)
{
    const void *left, *right;
    objmock_copy((__UINTPTR_TYPE__)&left, actual, sizeof left);
    objmock_copy((__UINTPTR_TYPE__)&right, expected, sizeof right);
    objmock_same_address(0, left, right);
}

static void objmock_note_difference(const volatile void *actual, const volatile void *expected, __SIZE_TYPE__ size)
{
    objmock_thread.difference.actual = actual;
    objmock_thread.difference.expected = expected;
    objmock_thread.difference.size = size;
}

/* One of the strings is NULL. The address of the other would say little, so its text is shown. */
static void objmock_complain_of_null(const volatile char *actual, const volatile char *expected)
{
    objmock_say_subject();
    if (actual) {
        objmock_say_address(actual);
        objmock_say(" is not equal to (nil)\n  - expected NULL\n  + actual   ");
        objmock_say_quoted(actual);
    } else {
        objmock_say("Actual memory pointer is NULL.\n  - expected ");
        objmock_say_quoted(expected);
        objmock_say("\n  + actual   NULL");
    }
    objmock_complain();
}

static void objmock_same_string(const volatile char *actual, const volatile char *expected,
                                const char *summary)
{
    if (objmock_texts_are_equal(actual, expected))
        return;
    if (!actual || !expected) {
        objmock_complain_of_null(actual, expected);
        return;
    }
    objmock_say_subject();
    objmock_say(summary);
    objmock_say("See diff for details.\n  - expected ");
    objmock_say_quoted(expected);
    objmock_say("\n  + actual   ");
    objmock_say_quoted(actual);
    objmock_note_difference(actual, expected, 0);
    objmock_complain();
}

/* `item_size` is that of an array's items, or 0 for plain memory. */
static void objmock_same_bytes(const char *member, const volatile void *actual, const volatile void *expected,
                               __SIZE_TYPE__ size, __SIZE_TYPE__ item_size)
{
    const volatile unsigned char *left = (const volatile unsigned char *)actual;
    const volatile unsigned char *right = (const volatile unsigned char *)expected;
    const __SIZE_TYPE__ same = objmock_common_bytes(actual, expected, size);
    const __SIZE_TYPE__ from = same - same % (OBJMOCK_SHOWN_BYTES / 2);
    if (same == size)
        return;
    objmock_say_subject();
    if (item_size) {
        objmock_say("The arrays differ at index ");
        objmock_say_number((long long)(same / item_size));
    } else {
        objmock_say("Memory mismatch");
    }
    objmock_say(". See diff for details.\n  from byte ");
    objmock_say_number((long long)from);
    objmock_say(":\n  - expected");
    objmock_say_bytes(right, from, size);
    objmock_say("\n  + actual  ");
    objmock_say_bytes(left, from, size);
    objmock_note_difference(actual, expected, size);
    objmock_complain_of(member);
}
