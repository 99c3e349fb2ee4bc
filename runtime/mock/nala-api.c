/* What the generated F_mock functions have in common. */

static const char *objmock_specifier_at(const char *format)
{
    static const char *const known[] = {"%d", "%u", "%ld", "%lu", "%p", "%s"};
    unsigned index;
    for (index = 0; index < sizeof known / sizeof known[0]; index++)
        if (format[0] == '%' && format[1] == known[index][1] && (!known[index][2] || format[2] == known[index][2]))
            return known[index];
    return 0;
}

static int objmock_count_specifiers(const char *format)
{
    const char *at = format;
    int count = 0;
    if (!format)
        objmock_misuse("Mocked variadic function format must be a string, not NULL.");
    for (; *at; at += at[1] == 'l' ? 3 : 2, count++) {
        if (objmock_specifier_at(at))
            continue;
        objmock_say("Bad format string '");
        objmock_say(format);
        objmock_misuse("'.");
    }
    return count;
}

/* Without `values`, the variable arguments are not checked. %p takes no value. */
static void objmock_expect_variable(struct objmock_rule *rule, const char *format, __builtin_va_list *values)
{
    for (; *format; format += format[1] == 'l' ? 3 : 2, rule++) {
        rule->specifier = objmock_specifier_at(format);
        rule->checks_value = values && format[1] != 'p';
        if (!rule->checks_value)
            continue;
        if (format[1] == 's')
            rule->address = objmock_duplicate_string(__builtin_va_arg(*values, const char *));
        else if (format[1] == 'l')
            rule->integer = format[2] == 'd' ? __builtin_va_arg(*values, long) : (long long)__builtin_va_arg(*values, unsigned long);
        else
            rule->integer = format[1] == 'd' ? __builtin_va_arg(*values, int) : (long long)__builtin_va_arg(*values, unsigned);
    }
}

/* With `arguments`, it checks those that `is_checked` marks with a y. Returns the handle. */
OBJMOCK_HELPER int objmock_expect(struct objmock_function *function, int is_once, const void *arguments, const char *is_checked,
                                  const void *result, const char *format, __builtin_va_list *values)
{
    struct objmock_expectation *added = objmock_add(function, OBJMOCK_ANSWER, is_once, arguments, result, objmock_count_specifiers(format));
    int index;
    added->sets_errno = 1;
    for (index = 0; arguments && index < function->parameter_count; index++) {
        const struct objmock_parameter *parameter = &function->parameters[index];
        added->rules[index].checks_value = is_checked[index] == 'y';
        if (parameter->passing == OBJMOCK_AS_STRING)
            added->rules[index].address = objmock_duplicate_string(objmock_pointer_in(arguments, parameter));
    }
    objmock_expect_variable(added->rules + function->parameter_count, format, values);
    return added->handle;
}

OBJMOCK_HELPER struct objmock_expectation *objmock_latest(struct objmock_function *function)
{
    if (!objmock_current(function)->latest) {
        objmock_say(function->name);
        objmock_misuse("_mock() or one of its kind must be called before this setter.");
    }
    return function->latest;
}

OBJMOCK_HELPER struct objmock_rule *objmock_rule_of(struct objmock_function *function, int parameter)
{
    return &objmock_latest(function)->rules[parameter];
}

/* `use` is "input" or "output" for the setters that need a pointer, and else NULL. */
OBJMOCK_HELPER struct objmock_rule *objmock_rule_at(struct objmock_function *function, unsigned index, const char *use)
{
    struct objmock_expectation *latest = objmock_latest(function);
    struct objmock_rule *rule;
    if (index >= (unsigned)(latest->rule_count - function->parameter_count)) {
        objmock_say("Trying to access variable argument at index ");
        objmock_say_integer(index, 0);
        objmock_misuse(", but the format has no such specifier.");
    }
    rule = latest->rules + function->parameter_count + index;
    if (!use || rule->specifier[1] == 'p' || (use[0] == 'o' && rule->specifier[1] == 's'))
        return rule;
    objmock_say("Cannot set ");
    objmock_say(use);
    objmock_say(" for '");
    objmock_say(rule->specifier);
    objmock_say("' at index ");
    objmock_say_integer(index, 0);
    objmock_misuse(use[0] == 'o' ? ". Only '%p' and '%s' can be set." : ". Only '%p' can be set.");
}

OBJMOCK_HELPER void objmock_ignore(struct objmock_rule *rule)
{
    rule->checks_value = rule->checks_address = rule->has_in = 0;
}

OBJMOCK_HELPER void objmock_set_in(struct objmock_rule *rule, __UINTPTR_TYPE__ bytes, __SIZE_TYPE__ size)
{
    rule->checks_value = 0;
    rule->has_in = 1;
    rule->in = objmock_duplicate((const void *)bytes, size);
    rule->in_size = size;
}

OBJMOCK_HELPER void objmock_set_out(struct objmock_rule *rule, __UINTPTR_TYPE__ bytes, __SIZE_TYPE__ size)
{
    rule->has_out = 1;
    rule->out = objmock_duplicate((const void *)bytes, size);
    rule->out_size = size;
}

OBJMOCK_HELPER void objmock_set_address(struct objmock_rule *rule, __UINTPTR_TYPE__ address)
{
    rule->checks_value = 0;
    rule->checks_address = 1;
    rule->address = (const void *)address;
}

/* `complaint` is for a hook that has no data yet. */
OBJMOCK_HELPER void objmock_set_hook(objmock_buffer_hook **hook, int has_data, objmock_any_function *function, const char *complaint)
{
    if (!has_data)
        objmock_misuse(complaint);
    *hook = (objmock_buffer_hook *)function;
}

OBJMOCK_HELPER void *objmock_arguments_of(struct objmock_function *function, int handle)
{
    struct objmock_expectation *each = objmock_expectations.first;
    while (each && !(each->handle == handle && each->function == function))
        each = each->next;
    if (each && !each->is_waiting)
        return each->arguments;
    objmock_say(function->name);
    objmock_misuse("() has not been called yet for given mock handle. No parameters available.");
}

OBJMOCK_HELPER void objmock_back_to_real(struct objmock_function *function)
{
    objmock_drop_waiting(function, 1);
    objmock_add(function, OBJMOCK_CALL_REAL, 0, 0, 0, 0);
}
