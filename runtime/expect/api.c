/* What the generated F_mock functions have in common. */

/* What a setter does with a variable argument. */
enum objmock_use { OBJMOCK_TO_IGNORE, OBJMOCK_FOR_INPUT, OBJMOCK_FOR_OUTPUT };

/* The specifier that `format` starts with, as a string that outlives it. NULL if there is none. */
static const char *objmock_specifier_at(const char *format)
{
    static const char *const known[] = {"%d", "%u", "%ld", "%lu", "%p", "%s"};
    unsigned index;
    for (index = 0; index < sizeof known / sizeof known[0]; index++) {
        const char *specifier = known[index];
        if (!specifier[objmock_common_text(specifier, format)])
            return specifier;
    }
    return 0;
}

static int objmock_count_specifiers(const char *format)
{
    const char *rest = format;
    int count;
    if (!format)
        objmock_misuse("Mocked variadic function format must be a string, not NULL.");
    for (count = 0; *rest; count++) {
        const char *specifier = objmock_specifier_at(rest);
        if (!specifier) {
            objmock_say("Bad format string '");
            objmock_say(format);
            objmock_misuse("'.");
        }
        rest += objmock_text_length(specifier);
    }
    return count;
}

/* Fills a rule for each specifier. Without `values` they check nothing. %p takes no value. */
static void objmock_expect_variable(struct objmock_rule *rule, const char *format, __builtin_va_list *values)
{
    for (; *format; rule++) {
        const char conversion = objmock_conversion(format);
        rule->specifier = objmock_specifier_at(format);
        rule->checks_value = values && conversion != 'p';
        format += objmock_text_length(rule->specifier);
        if (!rule->checks_value)
            continue;
        if (conversion == 's')
            rule->address = objmock_duplicate_string(__builtin_va_arg(*values, const char *));
        else
            rule->integer = objmock_next_integer(rule->specifier, values);
    }
}

/* With `arguments`, it checks those that `is_checked` marks with a y. Returns the handle. */
OBJMOCK_HELPER int objmock_expect(struct objmock_function *function, enum objmock_times times,
                                  const void *arguments, const char *is_checked, const void *result,
                                  const char *format, __builtin_va_list *values)
{
    struct objmock_expectation *added =
        objmock_draft(function, OBJMOCK_ANSWER, arguments, result, objmock_count_specifiers(format));
    int index;
    added->sets_errno = 1;
    for (index = 0; arguments && index < function->parameter_count; index++) {
        const struct objmock_parameter *parameter = &function->parameters[index];
        added->rules[index].checks_value = is_checked[index] == 'y';
        if (parameter->passing == OBJMOCK_AS_STRING)
            added->rules[index].address = objmock_duplicate_string(objmock_pointer_in(arguments, parameter));
    }
    objmock_expect_variable(added->rules + function->parameter_count, format, values);
    objmock_publish(added, times);
    return added->handle;
}

/* For the modes that check no arguments. */
OBJMOCK_HELPER void objmock_set_mode(struct objmock_function *function, enum objmock_mode mode,
                                     enum objmock_times times)
{
    objmock_publish(objmock_draft(function, mode, 0, 0, 0), times);
}

OBJMOCK_HELPER void objmock_set_implementation(struct objmock_function *function,
                                               objmock_any_function *implementation)
{
    struct objmock_expectation *added = objmock_draft(function, OBJMOCK_CALL_IMPLEMENTATION, 0, 0, 0);
    added->implementation = implementation;
    objmock_publish(added, OBJMOCK_EVERY_CALL);
}

/* The expectation that setters change. */
OBJMOCK_HELPER struct objmock_expectation *objmock_latest(struct objmock_function *function)
{
    struct objmock_expectation *latest;
    OBJMOCK_LOCKED(latest = objmock_current(function)->latest);
    if (!latest) {
        objmock_say(function->name);
        objmock_misuse("_mock() or one of its kind must be called before this setter.");
    }
    return latest;
}

OBJMOCK_HELPER struct objmock_rule *objmock_rule_of(struct objmock_function *function, int parameter)
{
    return &objmock_latest(function)->rules[parameter];
}

/* Only a variable argument that is a pointer has a buffer. */
static void objmock_require_buffer(const struct objmock_rule *rule, unsigned index, enum objmock_use use)
{
    const char conversion = objmock_conversion(rule->specifier);
    const int is_output = use == OBJMOCK_FOR_OUTPUT;
    if (conversion == 'p' || (is_output && conversion == 's'))
        return;
    objmock_say(is_output ? "Cannot set output for '" : "Cannot set input for '");
    objmock_say(rule->specifier);
    objmock_say("' at index ");
    objmock_say_number(index);
    objmock_misuse(is_output ? ". Only '%p' and '%s' can be set." : ". Only '%p' can be set.");
}

OBJMOCK_HELPER struct objmock_rule *objmock_variable_rule(struct objmock_function *function, unsigned index,
                                                          enum objmock_use use)
{
    struct objmock_expectation *latest = objmock_latest(function);
    struct objmock_rule *rule;
    if (index >= (unsigned)(latest->rule_count - function->parameter_count)) {
        objmock_say("Trying to access variable argument at index ");
        objmock_say_number(index);
        objmock_misuse(", but the format has no such specifier.");
    }
    rule = latest->rules + function->parameter_count + index;
    if (use != OBJMOCK_TO_IGNORE)
        objmock_require_buffer(rule, index, use);
    return rule;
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

OBJMOCK_HELPER void objmock_set_address(struct objmock_rule *rule, __UINTPTR_TYPE__ address)
{
    rule->checks_value = 0;
    rule->checks_address = 1;
    rule->address = (const void *)address;
}

/* `complaint` is for a hook that has no data yet. */
OBJMOCK_HELPER void objmock_set_hook(objmock_buffer_hook **hook, int has_data, objmock_any_function *function,
                                     const char *complaint)
{
    if (!has_data)
        objmock_misuse(complaint);
    *hook = (objmock_buffer_hook *)function;
}

OBJMOCK_HELPER void *objmock_arguments_of(struct objmock_function *function, int handle)
{
    const int locked = objmock_lock();
    struct objmock_expectation *each = objmock_expectations.first;
    while (each && !(each->handle == handle && each->function == function))
        each = each->next;
    if (!each || !each->has_come) {
        objmock_say(function->name);
        objmock_misuse("() has not been called yet for given mock handle. No parameters available.");
    }
    objmock_unlock(locked);
    return each->arguments;
}

OBJMOCK_HELPER void objmock_back_to_real(struct objmock_function *function)
{
    OBJMOCK_LOCKED(objmock_drop_waiting(function));
    objmock_set_mode(function, OBJMOCK_CALL_REAL, OBJMOCK_EVERY_CALL);
}
