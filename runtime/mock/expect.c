/* The expectation core. A function with expectations has a dispatcher as its `func`, which asks
   objmock_meet what to do. Each API only fills in the structs below. */

/* Expectations and their copies of data come from this pool, until the next reset. */
#ifndef OBJMOCK_POOL_BYTES
#ifdef __unix__
#define OBJMOCK_POOL_BYTES (64 << 20)
#else
#define OBJMOCK_POOL_BYTES 2048
#endif
#endif

__attribute__((__weak__, __aligned__)) unsigned char objmock_pool[OBJMOCK_POOL_BYTES];

enum objmock_passing { OBJMOCK_AS_SIGNED, OBJMOCK_AS_UNSIGNED, OBJMOCK_AS_REAL, OBJMOCK_AS_STRING, OBJMOCK_AS_POINTER, OBJMOCK_AS_BYTES };
enum objmock_mode { OBJMOCK_ANSWER, OBJMOCK_CALL_REAL, OBJMOCK_CALL_IMPLEMENTATION, OBJMOCK_FORBID };

typedef void objmock_comparer(const volatile void *actual, const volatile void *expected);
typedef void objmock_buffer_hook(void *actual, void *stored, __SIZE_TYPE__ size);
typedef int objmock_matcher(const void *actual, const void *expected, const char *parameter, char *message);

struct objmock_parameter {
    const char *name;
    __SIZE_TYPE__ offset, size; /* in the function's struct of arguments */
    enum objmock_passing passing;
    objmock_comparer *compare_members; /* for a struct, or a pointer to one */
    __SIZE_TYPE__ struct_size;
};

/* What is expected of one argument. */
struct objmock_rule {
    char checks_value, checks_address, has_in, has_out;
    const char *specifier; /* for a variable argument, such as "%ld" */
    long long integer;     /* and its value */
    const volatile void *address;
    void *in, *out;
    __SIZE_TYPE__ in_size, out_size;
    objmock_buffer_hook *assert_in, *copy_out;
    objmock_matcher *matcher;
};

struct objmock_expectation {
    struct objmock_expectation *next; /* among all that are expected once */
    struct objmock_function *function;
    enum objmock_mode mode;
    char is_once, is_waiting, sets_errno;
    int handle, errno_value, line, rule_count;
    const char *file;
    objmock_any_function *callback, *implementation;
    void *arguments, *result; /* after a call that was expected once, `arguments` are those that came */
    struct objmock_rule *rules;
};

struct objmock_function {
    const char *name;
    const struct objmock_parameter *parameters;
    int parameter_count;
    __SIZE_TYPE__ arguments_size, result_size;
    enum objmock_mode default_mode;
    /* The rest is valid only in the generation that it was written in. */
    unsigned generation;
    int suspended, waiting;
    struct objmock_expectation *every_call, *latest;
};

static void *objmock_allocate(__SIZE_TYPE__ size)
{
    const __SIZE_TYPE__ start = objmock_expectations.pool_used;
    const __SIZE_TYPE__ rounded = (size + __BIGGEST_ALIGNMENT__ - 1) / __BIGGEST_ALIGNMENT__ * __BIGGEST_ALIGNMENT__;
    if (rounded < size || rounded > sizeof objmock_pool - start)
        objmock_fail("the pool for expectations is full: compile the mocks with a larger -D@=N", "OBJMOCK_POOL_BYTES");
    objmock_expectations.pool_used += rounded;
    return &objmock_pool[start];
}

static void *objmock_duplicate(const volatile void *bytes, __SIZE_TYPE__ size)
{
    void *copy = bytes ? objmock_allocate(size) : 0;
    if (copy)
        objmock_copy((__UINTPTR_TYPE__)copy, bytes, size);
    return copy;
}

OBJMOCK_HELPER void *objmock_duplicate_string(const volatile char *text)
{
    __SIZE_TYPE__ length = 0;
    while (text && text[length])
        length++;
    return objmock_duplicate(text, length + 1);
}

static struct objmock_function *objmock_current(struct objmock_function *function)
{
    if (function->generation != objmock_expectations.generation) {
        function->generation = objmock_expectations.generation;
        function->suspended = function->waiting = 0;
        function->every_call = function->latest = 0;
    }
    return function;
}

static void objmock_forget_expectations(void)
{
    struct objmock_expectations *const all = &objmock_expectations;
    objmock_copy((__UINTPTR_TYPE__)objmock_pool, 0, all->pool_used);
    OBJMOCK_CLEAR(all->checking);
    all->first = all->last = all->first_waiting = 0;
    all->pool_used = 0;
    all->suspended = all->strict_order = 0;
    all->generation++;
}

/* Says what is being checked, or that nothing is if `function` is NULL. */
static void objmock_focus(const struct objmock_function *function, const char *parameter, const struct objmock_expectation *on)
{
    objmock_expectations.checking.function = function ? function->name : 0;
    objmock_expectations.checking.parameter = parameter;
    objmock_expectations.checking.file = on ? on->file : 0;
    objmock_expectations.checking.line = on ? on->line : 0;
}

/* The test used the API wrongly, so there is nothing to carry on with. */
static __attribute__((__noreturn__)) void objmock_misuse(const char *last_words)
{
    objmock_focus(0, 0, 0);
    objmock_say(last_words);
    objmock_complain();
    objmock_expectations.suspended++;
    objmock_stop_program(objmock_message);
}

static void *objmock_pointer_in(const void *arguments, const struct objmock_parameter *parameter)
{
    void *pointer;
    objmock_copy((__UINTPTR_TYPE__)&pointer, (const char *)arguments + parameter->offset, sizeof pointer);
    return pointer;
}

/* `arguments` and `result` may be NULL. There are `extra_rules` for variable arguments. */
static struct objmock_expectation *objmock_add(struct objmock_function *function, enum objmock_mode mode, int is_once,
                                               const void *arguments, const void *result, int extra_rules)
{
    struct objmock_expectations *const all = &objmock_expectations;
    struct objmock_expectation *added;
    if (objmock_current(function)->waiting > 0 && !is_once)
        objmock_misuse("Cannot change mock mode with mock instances enqueued.");

    added = objmock_allocate(sizeof *added);
    added->function = function;
    added->mode = mode;
    added->file = all->next_file;
    added->line = all->next_line;
    added->rule_count = function->parameter_count + extra_rules;
    added->rules = objmock_allocate((__SIZE_TYPE__)added->rule_count * sizeof *added->rules);
    added->arguments = arguments ? objmock_duplicate(arguments, function->arguments_size) : objmock_allocate(function->arguments_size);
    added->result = objmock_duplicate(result, function->result_size);
    all->next_file = 0;

    function->latest = function->every_call = added;
    if (is_once) {
        added->is_once = added->is_waiting = 1;
        added->handle = ++all->handles;
        *(all->last ? &all->last->next : &all->first) = added;
        all->last = added;
        all->first_waiting = all->first_waiting ? all->first_waiting : added;
        function->waiting++;
    }
    return added;
}

static long long objmock_integer_at(const void *bytes, const struct objmock_parameter *parameter)
{
    union { signed char one; short two; int four; long long eight; } value;
    const __SIZE_TYPE__ size = parameter->size;
    long long number;
    objmock_copy((__UINTPTR_TYPE__)&value, bytes, size);
    number = size == 1 ? value.one : size == 2 ? value.two : size == 4 ? value.four : value.eight;
    return parameter->passing == OBJMOCK_AS_UNSIGNED && size < 8 ? number & ((1ll << 8 * size) - 1) : number;
}

static long double objmock_real_at(const void *bytes, __SIZE_TYPE__ size)
{
    if (size == sizeof(float))
        return (long double)*(const float *)bytes;
    return size == sizeof(double) ? (long double)*(const double *)bytes : *(const long double *)bytes;
}

static void objmock_check_value(const struct objmock_parameter *parameter, const struct objmock_rule *rule,
                                const void *actual, const void *expected)
{
    char note[256];
    const enum objmock_passing passing = parameter->passing;
    note[0] = 0;
    if (rule->matcher && rule->matcher(actual, expected, parameter->name, note) != 0) {
        note[sizeof note - 1] = 0;
        objmock_say_subject();
        objmock_say(note);
        objmock_complain();
    }
    if (!rule->checks_value)
        return;
    if (passing == OBJMOCK_AS_STRING)
        objmock_same_string(*(const char *const *)actual, rule->address, "The strings are not equal. ");
    else if (passing == OBJMOCK_AS_REAL)
        objmock_same_real(0, objmock_real_at(actual, parameter->size), objmock_real_at(expected, parameter->size));
    else if (passing == OBJMOCK_AS_BYTES)
        objmock_same_bytes(0, actual, expected, parameter->size, 0);
    else
        objmock_same_integer(0, objmock_integer_at(actual, parameter), objmock_integer_at(expected, parameter),
                             passing == OBJMOCK_AS_SIGNED, parameter->size);
}

/* `parameter` is NULL for a variable argument. */
static void objmock_check_buffer(const struct objmock_parameter *parameter, const struct objmock_rule *rule, void *actual)
{
    if (!actual && ((rule->has_in && !rule->assert_in) || (rule->has_out && !rule->copy_out))) {
        objmock_say_subject();
        objmock_say("Actual memory pointer is NULL.");
        objmock_complain();
        return;
    }
    if (rule->has_in && rule->assert_in)
        rule->assert_in(actual, rule->in, rule->in_size);
    else if (rule->has_in && !rule->in)
        objmock_same_address(actual, 0);
    else if (rule->has_in && parameter && parameter->compare_members && rule->in_size == parameter->struct_size)
        parameter->compare_members(actual, rule->in);
    else if (rule->has_in)
        objmock_same_bytes(0, actual, rule->in, rule->in_size, 0);

    if (rule->has_out && rule->copy_out)
        rule->copy_out(actual, rule->out, rule->out_size);
    else if (rule->has_out && rule->out)
        objmock_copy((__UINTPTR_TYPE__)actual, rule->out, rule->out_size);
}

static void objmock_check_variable(const struct objmock_rule *rule, __builtin_va_list *rest)
{
    const char *specifier = rule->specifier + 1;
    const int is_long = *specifier == 'l';
    if (*specifier == 'p' || *specifier == 's') {
        void *actual = __builtin_va_arg(*rest, void *);
        if (rule->checks_value)
            objmock_same_string(actual, rule->address, "");
        if (rule->checks_address)
            objmock_same_address(actual, rule->address);
        objmock_check_buffer(0, rule, actual);
    } else {
        const int is_signed = specifier[is_long] == 'd';
        const long long actual = is_long ? (is_signed ? __builtin_va_arg(*rest, long) : (long long)__builtin_va_arg(*rest, unsigned long))
                                         : (is_signed ? __builtin_va_arg(*rest, int) : (long long)__builtin_va_arg(*rest, unsigned));
        if (rule->checks_value)
            objmock_same_integer(0, actual, rule->integer, is_signed, is_long ? sizeof(long) : sizeof(int));
    }
}

/* First all values and addresses, then each buffer, then the variable arguments. */
static void objmock_check_arguments(const struct objmock_expectation *expected, void *arguments, __builtin_va_list *rest)
{
    const struct objmock_function *function = expected->function;
    int index;
    for (index = 0; index < function->parameter_count; index++) {
        const struct objmock_parameter *parameter = &function->parameters[index];
        const struct objmock_rule *rule = &expected->rules[index];
        objmock_focus(function, parameter->name, expected);
        objmock_check_value(parameter, rule, (char *)arguments + parameter->offset, (char *)expected->arguments + parameter->offset);
        if (rule->checks_address)
            objmock_same_address(objmock_pointer_in(arguments, parameter), rule->address);
    }
    for (index = 0; index < expected->rule_count; index++) {
        const struct objmock_parameter *parameter = index < function->parameter_count ? &function->parameters[index] : 0;
        const struct objmock_rule *rule = &expected->rules[index];
        objmock_focus(function, parameter ? parameter->name : "...", expected);
        if (!parameter)
            objmock_check_variable(rule, rest);
        else if (parameter->passing == OBJMOCK_AS_BYTES)
            objmock_check_buffer(parameter, rule, (char *)arguments + parameter->offset);
        else if (rule->has_in || rule->has_out)
            objmock_check_buffer(parameter, rule, objmock_pointer_in(arguments, parameter));
    }
}

static void objmock_take(struct objmock_expectation *taken)
{
    struct objmock_expectation **first = &objmock_expectations.first_waiting;
    taken->is_waiting = 0;
    taken->function->waiting--;
    while (*first && !(*first)->is_waiting)
        *first = (*first)->next;
}

static struct objmock_expectation *objmock_first_waiting(const struct objmock_function *function)
{
    struct objmock_expectation *each = objmock_expectations.first_waiting;
    while (each && !(each->is_waiting && each->function == function))
        each = each->next;
    return each;
}

static void objmock_complain_of_call(const struct objmock_function *function, const struct objmock_expectation *on, const char *text)
{
    objmock_focus(function, 0, on);
    objmock_say("Mocked ");
    objmock_say(function->name);
    objmock_say(text);
}

/* Checks a call, and returns what the dispatcher must do. `rest` has the variable arguments, if there are any. */
static const struct objmock_expectation *objmock_meet(struct objmock_function *function, void *arguments, __builtin_va_list *rest)
{
    static const struct objmock_expectation call_real = {.mode = OBJMOCK_CALL_REAL}, answer_nothing = {.mode = OBJMOCK_ANSWER};
    struct objmock_expectations *const all = &objmock_expectations;
    const struct objmock_checking outer = all->checking;
    struct objmock_expectation *met = objmock_current(function)->every_call;
    const struct objmock_expectation *const earliest = all->first_waiting;

    if (all->suspended > 0 || function->suspended > 0)
        return &call_real;
    if (all->on_call)
        all->on_call(function->name);
    if (!met && function->default_mode == OBJMOCK_CALL_REAL)
        return &call_real;
    if (!met || met->mode == OBJMOCK_FORBID || (met->is_once && function->waiting == 0)) {
        objmock_complain_of_call(function, met, "() called unexpectedly.");
        objmock_complain();
        all->checking = outer;
        return &answer_nothing;
    }

    if (met->is_once) {
        met = objmock_first_waiting(function);
        objmock_take(met);
        if (all->strict_order && met != earliest) {
            objmock_complain_of_call(function, earliest, "() called out of order: the next call should be of ");
            objmock_say(earliest->function->name);
            objmock_say("().");
            objmock_complain();
        }
    }
    if (met->mode == OBJMOCK_ANSWER)
        objmock_check_arguments(met, arguments, rest);
    if (met->is_once)
        objmock_copy((__UINTPTR_TYPE__)met->arguments, arguments, function->arguments_size);
    all->checking = outer;
#ifdef OBJMOCK_HAS_LIBC
    if (met->sets_errno)
        errno = met->errno_value;
#endif
    return met;
}

/* Drops the calls that are still expected of `function`, and complains of them unless `quietly`. */
static void objmock_drop_waiting(struct objmock_function *function, int quietly)
{
    const struct objmock_expectation *first = objmock_first_waiting(objmock_current(function));
    const int missing = function->waiting;
    while (function->waiting > 0)
        objmock_take(objmock_first_waiting(function));
    if (missing == 0 || quietly)
        return;
    objmock_complain_of_call(function, first, "() called fewer times than expected. ");
    objmock_say_integer(missing, 0);
    objmock_say(" call(s) missing.");
    objmock_complain();
    objmock_focus(0, 0, 0);
}

static void objmock_verify_expectations(void)
{
    while (objmock_expectations.first_waiting)
        objmock_drop_waiting(objmock_expectations.first_waiting->function, 0);
}

__attribute__((__weak__)) void objmock_expect_at(const char *file, int line)
{
    objmock_expectations.next_file = file;
    objmock_expectations.next_line = line;
}

__attribute__((__weak__)) void objmock_strict_order(int on)
{
    objmock_expectations.strict_order = on;
}

__attribute__((__weak__)) void objmock_suspend(void)
{
    objmock_expectations.suspended++;
}

__attribute__((__weak__)) void objmock_resume(void)
{
    objmock_expectations.suspended--;
}
