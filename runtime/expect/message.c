/* Messages about expectations, built without printf, which may be mocked or missing. */

#define OBJMOCK_SHOWN_BYTES 16

static void objmock_say_character(char character)
{
    if (objmock_thread.message_length < sizeof objmock_thread.message - 1)
        objmock_thread.message[objmock_thread.message_length++] = character;
}

static void objmock_say(const volatile char *text)
{
    while (*text)
        objmock_say_character(*text++);
}

/* Zeros in front make it `least` digits long. */
static void objmock_say_digits(unsigned long long number, unsigned base, int least)
{
    if (number >= base || least > 1)
        objmock_say_digits(number / base, base, least - 1);
    objmock_say_character("0123456789abcdef"[number % base]);
}

static void objmock_say_integer(long long number, int is_signed)
{
    unsigned long long magnitude = (unsigned long long)number;
    if (is_signed && number < 0) {
        objmock_say("-");
        magnitude = 0 - magnitude;
    }
    objmock_say_digits(magnitude, 10, 1);
}

/* For a count, an index or a line. */
static void objmock_say_number(long long number)
{
    objmock_say_integer(number, 0);
}

static void objmock_say_hex(unsigned long long number)
{
    objmock_say("0x");
    objmock_say_digits(number, 16, 1);
}

/* Six decimals, as %f gives. A number too large or too small for that gets an exponent. */
static void objmock_say_real(double number)
{
    const unsigned long million = 1000000;
    const double too_large = 1e12, too_small = 1e-4;
    unsigned long long millionths;
    int exponent = 0;
    if (__builtin_isnan(number)) {
        objmock_say("nan");
        return;
    }
    if (number < 0)
        objmock_say("-");
    if (__builtin_isinf(number)) {
        objmock_say("inf");
        return;
    }
    for (number = __builtin_fabs(number); number >= too_large; exponent++)
        number /= 10;
    if (number > 0 && number < too_small)
        for (; number < 1; exponent--)
            number *= 10;
    millionths = (unsigned long long)(number * (double)million + 0.5);
    objmock_say_digits(millionths / million, 10, 1);
    objmock_say(".");
    objmock_say_digits(millionths % million, 10, 6);
    if (exponent != 0) {
        objmock_say(exponent < 0 ? "e-" : "e");
        objmock_say_number(exponent < 0 ? -exponent : exponent);
    }
}

static void objmock_say_address(const volatile void *address)
{
    if (address)
        objmock_say_hex((__UINTPTR_TYPE__)address);
    else
        objmock_say("(nil)");
}

static void objmock_say_quoted(const volatile char *text)
{
    objmock_say("\"");
    for (; *text; text++) {
        if (*text == '\n') {
            objmock_say("\\n");
        } else if ((unsigned char)*text < ' ') {
            objmock_say("\\x");
            objmock_say_digits((unsigned char)*text, 16, 2);
        } else {
            objmock_say_character(*text);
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
    if (index < size)
        objmock_say(" ...");
}

/* Notes what is being checked, for any complaint to name. `parameter` and `on` may be NULL. */
static void objmock_focus(const struct objmock_function *function, const char *parameter,
                          const struct objmock_expectation *on)
{
    struct objmock_checking *checking = &objmock_thread.checking;
    checking->function = function->name;
    checking->parameter = parameter;
    checking->file = on ? on->file : 0;
    checking->line = on ? on->line : 0;
}

static void objmock_unfocus(void)
{
    OBJMOCK_CLEAR(objmock_thread.checking);
}

/* Starts "Mocked F(P): " for the parameter that is being checked. */
static void objmock_say_subject(void)
{
    const struct objmock_checking *checking = &objmock_thread.checking;
    if (!checking->parameter)
        return;
    objmock_say("Mocked ");
    objmock_say(checking->function);
    objmock_say("(");
    objmock_say(checking->parameter);
    objmock_say("): ");
}

/* Stopping prints, and so may call functions that have expectations. */
static __attribute__((__noreturn__)) void objmock_stop_with_message(void)
{
    objmock_thread.suspended++;
    objmock_stop_program(objmock_thread.message);
}

/* Ends the message and hands it to the hook. It returns if the framework's failures do not end the test. */
static void objmock_complain(void)
{
    const struct objmock_checking *checking = &objmock_thread.checking;
    if (checking->file) {
        objmock_say("\n  expected at ");
        objmock_say(checking->file);
        objmock_say(":");
        objmock_say_number(checking->line);
    }
    objmock_thread.message[objmock_thread.message_length] = 0;
    objmock_thread.message_length = 0;
    objmock_drop_lock();
    if (objmock_thread.on_complaint)
        objmock_thread.on_complaint(objmock_thread.message);
    else if (objmock_on_failure)
        objmock_on_failure(objmock_thread.message);
    else
        objmock_stop_with_message();
    OBJMOCK_CLEAR(objmock_thread.difference);
}

/* The test used the API wrongly, so there is nothing to carry on with. */
static __attribute__((__noreturn__)) void objmock_misuse(const char *last_words)
{
    objmock_unfocus();
    objmock_say(last_words);
    objmock_complain();
    objmock_stop_with_message();
}
