/* Messages about expectations, built without printf, which may be mocked or missing. */

#ifdef __unix__
#define OBJMOCK_MESSAGE_BYTES 4096
#else
#define OBJMOCK_MESSAGE_BYTES 320
#endif
#define OBJMOCK_SHOWN_BYTES 16

/* Several generated files may be in one program, and then share this. */
__attribute__((__weak__)) struct objmock_expectations objmock_expectations;

static char objmock_message[OBJMOCK_MESSAGE_BYTES];
static __SIZE_TYPE__ objmock_message_length;

static void objmock_say_character(char character)
{
    if (objmock_message_length < sizeof objmock_message - 1)
        objmock_message[objmock_message_length++] = character;
}

static void objmock_say(const volatile char *text)
{
    while (*text)
        objmock_say_character(*text++);
}

static void objmock_say_digits(unsigned long long number, unsigned base, int least)
{
    if (number >= base || least > 1)
        objmock_say_digits(number / base, base, least - 1);
    objmock_say_character("0123456789abcdef"[number % base]);
}

static void objmock_say_integer(long long number, int is_signed)
{
    const int is_negative = is_signed && number < 0;
    objmock_say(is_negative ? "-" : "");
    objmock_say_digits(is_negative ? 0 - (unsigned long long)number : (unsigned long long)number, 10, 1);
}

static void objmock_say_real(double number)
{
    int exponent = 0;
    if (__builtin_isnan(number) || __builtin_isinf(number)) {
        objmock_say(__builtin_isnan(number) ? "nan" : number < 0 ? "-inf" : "inf");
        return;
    }
    objmock_say(number < 0 ? "-" : "");
    for (number = __builtin_fabs(number); number >= 1e12; exponent++)
        number /= 10;
    number = number * 1e6 + 0.5;
    objmock_say_digits((unsigned long long)number / 1000000, 10, 1);
    objmock_say(".");
    objmock_say_digits((unsigned long long)number % 1000000, 10, 6);
    if (exponent > 0) {
        objmock_say("e");
        objmock_say_integer(exponent, 0);
    }
}

static void objmock_say_address(const volatile void *address)
{
    objmock_say(address ? "0x" : "(nil)");
    if (address)
        objmock_say_digits((__UINTPTR_TYPE__)address, 16, 1);
}

static void objmock_say_quoted(const volatile char *text)
{
    objmock_say("\"");
    for (; *text; text++) {
        if ((unsigned char)*text >= ' ') {
            objmock_say_character(*text);
        } else {
            objmock_say(*text == '\n' ? "\\n" : "\\x");
            if (*text != '\n')
                objmock_say_digits((unsigned char)*text, 16, 2);
        }
    }
    objmock_say("\"");
}

static void objmock_say_bytes(const volatile unsigned char *bytes, __SIZE_TYPE__ from, __SIZE_TYPE__ size)
{
    __SIZE_TYPE__ index;
    for (index = from; index < size && index < from + OBJMOCK_SHOWN_BYTES; index++) {
        objmock_say(" ");
        objmock_say_digits(bytes[index], 16, 2);
    }
    objmock_say(index < size ? " ..." : "");
}

/* Starts "Mocked F(P): " for the parameter that is being checked. */
static void objmock_say_subject(void)
{
    const struct objmock_checking *checking = &objmock_expectations.checking;
    if (!checking->parameter)
        return;
    objmock_say("Mocked ");
    objmock_say(checking->function);
    objmock_say("(");
    objmock_say(checking->parameter);
    objmock_say("): ");
}

/* Ends the message and hands it to the hook. A framework whose failures do not end the test returns here. */
static void objmock_complain(void)
{
    const struct objmock_checking *checking = &objmock_expectations.checking;
    if (checking->file) {
        objmock_say("\n  expected at ");
        objmock_say(checking->file);
        objmock_say(":");
        objmock_say_integer(checking->line, 0);
    }
    objmock_message[objmock_message_length] = 0;
    objmock_message_length = 0;
    if (objmock_on_failure) {
        objmock_on_failure(objmock_message);
        return;
    }
    objmock_expectations.suspended++;
    objmock_stop_program(objmock_message);
}

/* `member` is the path within a struct, or NULL. */
static void objmock_complain_of(const char *member)
{
    objmock_say(member ? "\n  in the member " : "");
    objmock_say(member ? member : "");
    objmock_complain();
}

OBJMOCK_HELPER void objmock_same_integer(const char *member, long long actual, long long expected, int is_signed, __SIZE_TYPE__ size)
{
    const unsigned long long mask = size < sizeof mask ? (1ull << 8 * size) - 1 : ~0ull;
    if (actual == expected)
        return;
    objmock_say_subject();
    objmock_say_integer(actual, is_signed);
    objmock_say(" is not equal to ");
    objmock_say_integer(expected, is_signed);
    objmock_say(" (0x");
    objmock_say_digits((unsigned long long)actual & mask, 16, 1);
    objmock_say(", 0x");
    objmock_say_digits((unsigned long long)expected & mask, 16, 1);
    objmock_say(")");
    objmock_complain_of(member);
}

OBJMOCK_HELPER void objmock_same_real(const char *member, long double actual, long double expected)
{
    if (actual <= expected && actual >= expected)
        return;
    objmock_say_subject();
    objmock_say_real((double)actual);
    objmock_say(" is not equal to ");
    objmock_say_real((double)expected);
    objmock_complain_of(member);
}

static void objmock_same_address(const volatile void *actual, const volatile void *expected)
{
    if (actual == expected)
        return;
    objmock_say_subject();
    objmock_say_address(actual);
    objmock_say(" is not equal to ");
    objmock_say_address(expected);
    objmock_complain();
}

static void objmock_same_string(const volatile char *actual, const volatile char *expected, const char *summary)
{
    __SIZE_TYPE__ same = 0;
    if (!actual || !expected) {
        objmock_same_address(actual, expected);
        return;
    }
    while (actual[same] && actual[same] == expected[same])
        same++;
    if (actual[same] == expected[same])
        return;
    objmock_say_subject();
    objmock_say(summary);
    objmock_say("See diff for details.\n  - expected ");
    objmock_say_quoted(expected);
    objmock_say("\n  + actual   ");
    objmock_say_quoted(actual);
    objmock_complain();
}

/* `item_size` is that of an array's items, or 0 for plain memory. */
static void objmock_same_bytes(const char *member, const volatile void *actual, const volatile void *expected,
                               __SIZE_TYPE__ size, __SIZE_TYPE__ item_size)
{
    const volatile unsigned char *left = actual, *right = expected;
    __SIZE_TYPE__ same = 0, from;
    while (same < size && left[same] == right[same])
        same++;
    if (same == size)
        return;
    from = same - same % (OBJMOCK_SHOWN_BYTES / 2);
    objmock_say_subject();
    objmock_say(item_size ? "The arrays differ at index " : "Memory mismatch");
    if (item_size)
        objmock_say_integer((long long)(same / item_size), 0);
    objmock_say(". See diff for details.\n  from byte ");
    objmock_say_integer((long long)from, 0);
    objmock_say(":\n  - expected");
    objmock_say_bytes(right, from, size);
    objmock_say("\n  + actual  ");
    objmock_say_bytes(left, from, size);
    objmock_complain_of(member);
}
