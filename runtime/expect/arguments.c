/* Checks the arguments of a call against the rules of its expectation, and fills its output buffers. */

/* The room that a matcher has for its message. */
#define OBJMOCK_NOTE_BYTES 256

static void *objmock_pointer_in(const void *arguments, const struct objmock_parameter *parameter)
{
    void *pointer;
    objmock_copy((__UINTPTR_TYPE__)&pointer, (const char *)arguments + parameter->offset, sizeof pointer);
    return pointer;
}

static long long objmock_integer_at(const void *bytes, const struct objmock_parameter *parameter)
{
    const __SIZE_TYPE__ size = parameter->size;
    const int is_unsigned = parameter->passing == OBJMOCK_AS_UNSIGNED;
    union {
        signed char as_char;
        short as_short;
        int as_int;
        long long as_long_long;
    } value;
    objmock_copy((__UINTPTR_TYPE__)&value, bytes, size);
    if (size == sizeof value.as_char)
        return is_unsigned ? (long long)(unsigned char)value.as_char : value.as_char;
    if (size == sizeof value.as_short)
        return is_unsigned ? (long long)(unsigned short)value.as_short : value.as_short;
    if (size == sizeof value.as_int)
        return is_unsigned ? (long long)(unsigned)value.as_int : value.as_int;
    return value.as_long_long;
}

static long double objmock_real_at(const void *bytes, __SIZE_TYPE__ size)
{
    if (size == sizeof(float))
        return (long double)*(const float *)bytes;
    if (size == sizeof(double))
        return (long double)*(const double *)bytes;
    return *(const long double *)bytes;
}

/* The functions below take a specifier of a variable argument: %d, %u, %ld, %lu, %p or %s. */
static int objmock_is_long(const char *specifier)
{
    return specifier[1] == 'l';
}

static char objmock_conversion(const char *specifier)
{
    return objmock_is_long(specifier) ? specifier[2] : specifier[1];
}

static long long objmock_next_integer(const char *specifier, __builtin_va_list *values)
{
    const int is_signed = objmock_conversion(specifier) == 'd';
    if (!objmock_is_long(specifier))
        return is_signed ? __builtin_va_arg(*values, int) : (long long)__builtin_va_arg(*values, unsigned);
    return is_signed ? __builtin_va_arg(*values, long) : (long long)__builtin_va_arg(*values, unsigned long);
}

static void objmock_ask_matcher(objmock_matcher *matcher, const char *parameter, const void *actual,
                                const void *expected)
{
    char note[OBJMOCK_NOTE_BYTES];
    note[0] = 0;
    if (matcher(actual, expected, parameter, note) == 0)
        return;
    note[sizeof note - 1] = 0;
    objmock_say_subject();
    objmock_say(note);
    objmock_complain();
}

static void objmock_check_value(const struct objmock_parameter *parameter, const struct objmock_rule *rule,
                                const void *actual, const void *expected)
{
    const enum objmock_passing passing = parameter->passing;
    const __SIZE_TYPE__ size = parameter->size;
    if (passing == OBJMOCK_AS_STRING)
        objmock_same_string(*(const char *const *)actual, (const volatile char *)rule->address, OBJMOCK_STRINGS_DIFFER);
    else if (passing == OBJMOCK_AS_REAL)
        objmock_same_real(0, objmock_real_at(actual, size), objmock_real_at(expected, size));
    else if (passing == OBJMOCK_AS_BYTES)
        objmock_same_bytes(0, actual, expected, size, 0);
    else
        objmock_same_integer(0, objmock_integer_at(actual, parameter),
                             objmock_integer_at(expected, parameter), passing == OBJMOCK_AS_SIGNED, size);
}

static void objmock_check_input(const struct objmock_parameter *parameter, const struct objmock_rule *rule,
                                void *actual)
{
    if (rule->assert_in)
        rule->assert_in(actual, rule->in, rule->in_size);
    else if (!rule->in)
        objmock_same_address(0, actual, 0);
    else if (parameter && parameter->compare_item && rule->in_size == parameter->item_size)
        parameter->compare_item(actual, rule->in);
    else
        objmock_same_bytes(0, actual, rule->in, rule->in_size, 0);
}

static void objmock_fill_output(const struct objmock_rule *rule, void *actual)
{
    if (rule->copy_out)
        rule->copy_out(actual, rule->out, rule->out_size);
    else if (rule->out)
        objmock_copy((__UINTPTR_TYPE__)actual, rule->out, rule->out_size);
}

/* `parameter` is NULL for a variable argument. A hook decides for itself what a NULL buffer means. */
static void objmock_check_buffer(const struct objmock_parameter *parameter, const struct objmock_rule *rule,
                                 void *actual)
{
    const int needs_memory = (rule->has_in && !rule->assert_in) || (rule->has_out && !rule->copy_out);
    if (needs_memory && !actual) {
        objmock_say_subject();
        objmock_say("Actual memory pointer is NULL.");
        objmock_complain();
        return;
    }
    if (rule->has_in)
        objmock_check_input(parameter, rule, actual);
    if (rule->has_out)
        objmock_fill_output(rule, actual);
}

static void objmock_check_variable(const struct objmock_rule *rule, __builtin_va_list *rest)
{
    const char conversion = objmock_conversion(rule->specifier);
    if (conversion == 'p' || conversion == 's') {
        void *actual = __builtin_va_arg(*rest, void *);
        if (rule->checks_value)
            objmock_same_string((const char *)actual, (const volatile char *)rule->address, "");
        if (rule->checks_address)
            objmock_same_address(0, actual, rule->address);
        objmock_check_buffer(0, rule, actual);
    } else {
        const long long actual = objmock_next_integer(rule->specifier, rest);
        const __SIZE_TYPE__ size = objmock_is_long(rule->specifier) ? sizeof(long) : sizeof(int);
        if (rule->checks_value)
            objmock_same_integer(0, actual, rule->integer, conversion == 'd', size);
    }
}

/* Values come before buffers, so that a wrong length is reported before a buffer is overrun. */
static void objmock_check_arguments(const struct objmock_expectation *expected, void *arguments,
                                    __builtin_va_list *rest)
{
    const struct objmock_function *function = expected->function;
    int index;
    for (index = 0; index < function->parameter_count; index++) {
        const struct objmock_parameter *parameter = &function->parameters[index];
        const struct objmock_rule *rule = &expected->rules[index];
        const void *actual = (char *)arguments + parameter->offset;
        const void *wanted = (char *)expected->arguments + parameter->offset;
        objmock_focus(function, parameter->name, expected);
        if (rule->matcher)
            objmock_ask_matcher(rule->matcher, parameter->name, actual, wanted);
        if (rule->checks_value)
            objmock_check_value(parameter, rule, actual, wanted);
        if (rule->checks_address)
            objmock_same_address(0, objmock_pointer_in(arguments, parameter), rule->address);
    }
    for (index = 0; index < function->parameter_count; index++) {
        const struct objmock_parameter *parameter = &function->parameters[index];
        const struct objmock_rule *rule = &expected->rules[index];
        objmock_focus(function, parameter->name, expected);
        /* A struct that is passed by value is its own buffer. */
        if (parameter->passing == OBJMOCK_AS_BYTES)
            objmock_check_buffer(parameter, rule, (char *)arguments + parameter->offset);
        else if (rule->has_in || rule->has_out)
            objmock_check_buffer(parameter, rule, objmock_pointer_in(arguments, parameter));
    }
    for (index = function->parameter_count; index < expected->rule_count; index++) {
        objmock_focus(function, "...", expected);
        objmock_check_variable(&expected->rules[index], rest);
    }
}
