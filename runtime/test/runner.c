/* Runs one test and reports on it. Each test gets a program start of its own, and so fresh state,
   with no fork and no heap. `objmock test` reads the records, and does all formatting.

   A record is a line among the test's own output: \036objmock, its kind, then fields in hexadecimal. */
#include "runner.h"

#include "objmock_assertions.h"

/* From mocks.h, which differs for each suite. */
void objmock_reset(void);
void objmock_passthrough(void);
extern void (*objmock_on_failure)(const char *message);
void objmock_verify(void);

/* `objmock test` adds these to a test file that has setUp, tearDown or fakes. */
void objmock_set_up(void) __attribute__((__weak__));
void objmock_tear_down(void) __attribute__((__weak__));
void objmock_use_fakes(void) __attribute__((__weak__));

#define MOST_VALUE_BYTES 65536
#define MOST_FAILURES 1000

/* A board has no arguments, so `objmock test` writes these into a copy of the program. They are the
   time limit in milliseconds, 1 to report every call, a number that stands for this very run, and the
   test's name, with spaces between. */
static const volatile char order[256] = "\036objmock-order:";
#define ORDER_START (sizeof "\036objmock-order:" - 1)

const struct objmock_case *objmock_current_case;

static int reports_calls, has_ended, is_skipped;
static unsigned long failures;
static const char *latest_call;
static void *latest_site;

static __SIZE_TYPE__ length_of(const volatile char *text)
{
    __SIZE_TYPE__ length = 0;
    while (text && text[length])
        length++;
    return length;
}

static void put(const char *text)
{
    objmock_output(text, length_of(text));
}

static void digits(const volatile void *bytes, __SIZE_TYPE__ count)
{
    const volatile unsigned char *next = bytes;
    char text[32];
    while (count > 0) {
        __SIZE_TYPE__ used = 0;
        for (; count > 0 && used < sizeof text; count--, next++) {
            text[used++] = "0123456789abcdef"[*next >> 4];
            text[used++] = "0123456789abcdef"[*next & 15];
        }
        objmock_output(text, used);
    }
}

static void field(const volatile void *bytes, __SIZE_TYPE__ count)
{
    put(" ");
    digits(bytes, count);
}

static void text_field(const char *text)
{
    field(text, length_of(text));
}

/* Most significant byte first, whatever the CPU. */
static void number_digits(unsigned long long number)
{
    unsigned char bytes[8];
    int index;
    for (index = 7; index >= 0; index--, number >>= 8)
        bytes[index] = (unsigned char)number;
    digits(bytes, sizeof bytes);
}

static void number_field(unsigned long long number)
{
    put(" ");
    number_digits(number);
}

/* The bits of precision that the test's value had, those of a long double, and then a long double's bytes. */
static void real_field(const struct objmock_value *value)
{
    enum { LENGTH = __LDBL_MANT_DIG__ == 64 ? 10 : sizeof(long double) };
    const int is_reversed = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    unsigned char bytes[2 + LENGTH];
    int index;
    bytes[0] = value->size == sizeof(float) ? __FLT_MANT_DIG__
             : value->size == sizeof(double) ? __DBL_MANT_DIG__ : __LDBL_MANT_DIG__;
    bytes[1] = __LDBL_MANT_DIG__;
    for (index = 0; index < LENGTH; index++)
        bytes[2 + index] = ((const unsigned char *)&value->real)[is_reversed ? LENGTH - 1 - index : index];
    field(bytes, sizeof bytes);
}

static const volatile char *content_of(const struct objmock_value *value)
{
    if (value->kind == OBJMOCK_STRING)
        return (const char *)(__UINTPTR_TYPE__)value->integer;
    return value->kind == OBJMOCK_MEMORY ? value->bytes : 0;
}

static __SIZE_TYPE__ content_length(const struct objmock_value *value)
{
    return value->kind == OBJMOCK_STRING ? length_of(content_of(value)) : value->size;
}

/* Two fields: the kind, and the content. Text and memory leave out their first `skipped` bytes. */
static void value_fields(const struct objmock_value *value, __SIZE_TYPE__ skipped)
{
    const int is_indirect = value->kind == OBJMOCK_STRING || value->kind == OBJMOCK_MEMORY;
    const char kind = (char)(is_indirect && !content_of(value) ? OBJMOCK_POINTER : value->kind);
    field(&kind, 1);
    if (content_of(value)) {
        const __SIZE_TYPE__ length = content_length(value) - skipped;
        field(content_of(value) + skipped, length < MOST_VALUE_BYTES ? length : MOST_VALUE_BYTES);
    } else if (kind == OBJMOCK_REAL) {
        real_field(value);
    } else {
        number_field(value->upper);
        number_digits(value->integer);
    }
}

/* Of two long values, the part that is sent must be the one in which they first differ. */
static __SIZE_TYPE__ bytes_to_skip(const struct objmock_value *expected, const struct objmock_value *actual)
{
    const volatile char *left = content_of(expected), *right = content_of(actual);
    __SIZE_TYPE__ same = 0, shortest;
    if (!left || !right)
        return 0;
    shortest = content_length(expected) < content_length(actual) ? content_length(expected) : content_length(actual);
    while (same < shortest && left[same] == right[same])
        same++;
    return same - same % MOST_VALUE_BYTES;
}

static void pair_fields(const struct objmock_value *expected, const struct objmock_value *actual)
{
    const __SIZE_TYPE__ skipped = bytes_to_skip(expected, actual);
    number_field(skipped);
    value_fields(expected, skipped);
    value_fields(actual, skipped);
}

static void begin(const char *kind)
{
    put("\036objmock ");
    put(kind);
}

static void check_record(const char *kind, const struct objmock_place *place, const struct objmock_value *expected,
                         const struct objmock_value *actual)
{
    begin(kind);
    text_field(place->file);
    number_field((unsigned long long)place->line);
    text_field(place->check);
    text_field(place->message);
    if (expected && actual)
        pair_fields(expected, actual);
    put("\n");
}

void objmock_report_failure(const struct objmock_place *place, const struct objmock_value *expected,
                            const struct objmock_value *actual)
{
    if (failures++ < MOST_FAILURES)
        check_record("failure", place, expected, actual);
}

void objmock_report_member(const char *path, const struct objmock_value *expected, const struct objmock_value *actual)
{
    if (failures >= MOST_FAILURES)
        return;
    begin("member");
    text_field(path);
    if (expected && actual)
        pair_fields(expected, actual);
    put("\n");
}

void objmock_report_doubt(const char *kind, const struct objmock_place *place, const struct objmock_value *expected,
                          const struct objmock_value *actual)
{
    /* Once is enough for a check in a loop. */
    static int latest_line;
    if (place->line != latest_line)
        check_record(kind, place, expected, actual);
    latest_line = place->line;
}

void objmock_report_finding(const char *file, unsigned line, const char *message)
{
    failures++;
    begin("finding");
    text_field(file);
    number_field(line);
    text_field(message);
    put("\n");
}

void objmock_report_skip(const char *reason)
{
    is_skipped = 1;
    begin("skip");
    text_field(reason);
    put("\n");
}

/* Every mock calls this first. */
void objmock_trace(const char *name, void *site, const struct objmock_value *arguments, int count)
{
    int index;
    latest_call = name;
    latest_site = site;
    if (!reports_calls)
        return;
    begin("call");
    text_field(name);
    number_field((__UINTPTR_TYPE__)site);
    for (index = 0; index < count; index++)
        value_fields(&arguments[index], 0);
    put("\n");
}

void objmock_report_stop(const char *how, const char *detail, void *const *addresses, int count)
{
    if (has_ended)
        return;
    has_ended = 1;
    put("\n");
    begin("stop");
    text_field(how);
    text_field(detail);
    text_field(latest_call);
    number_field((__UINTPTR_TYPE__)latest_site);
    while (count-- > 0)
        number_field((__UINTPTR_TYPE__)*addresses++);
    put("\n");
}

static void mock_failed(const char *message)
{
    objmock_report_stop("mock", message, 0, 0);
    if (objmock_leave)
        objmock_leave();
}

void objmock_assert_failed(const struct objmock_place *place)
{
    objmock_report_failure(place, 0, 0);
    if (!objmock_is_forked || !objmock_is_forked())
        objmock_report_stop("assert", "", 0, 0);
    if (objmock_leave)
        objmock_leave();
    __builtin_trap();
}

/* The C library's assert ends only that child, and the test may not look at how. */
void objmock_assert_fails_in_child(const struct objmock_place *place)
{
    if (objmock_is_forked && objmock_is_forked())
        objmock_report_failure(place, 0, 0);
}

static unsigned long read_number(const volatile char **text)
{
    unsigned long number = 0;
    for (; **text >= '0' && **text <= '9'; ++*text)
        number = 10 * number + (unsigned long)(**text - '0');
    if (**text)
        ++*text;
    return number;
}

static const struct objmock_case *case_named(const volatile char *name)
{
    const struct objmock_case **each;
    for (each = __start_objmock_cases; each < __stop_objmock_cases; each++) {
        __SIZE_TYPE__ same = 0;
        while (name[same] && name[same] == (*each)->name[same])
            same++;
        if (name[same] == (*each)->name[same])
            return *each;
    }
    return 0;
}

static void run_case(const struct objmock_case *chosen)
{
    objmock_current_case = chosen;
    objmock_reset();
    if (chosen->passes_through)
        objmock_passthrough();
    if (objmock_use_fakes)
        objmock_use_fakes();
    objmock_on_failure = mock_failed;

    if (objmock_set_up)
        objmock_set_up();
    if (!is_skipped)
        chosen->run();
    if (objmock_tear_down)
        objmock_tear_down();
    latest_site = 0;
    objmock_verify();
    objmock_reset();
}

int main(int argc, char **argv)
{
    const volatile char *text = order[ORDER_START] ? &order[ORDER_START] : argc > 1 ? argv[1] : "";
    const unsigned long time_limit = read_number(&text);
    const struct objmock_case *chosen;
    unsigned long run_number;

    reports_calls = read_number(&text) != 0;
    run_number = read_number(&text);
    chosen = case_named(text);
    if (!chosen) {
        put("This program holds tests. Run them with `objmock test`.\n");
        return 2;
    }
    if (objmock_watch)
        objmock_watch(time_limit);
    /* The address of main lets `objmock test` undo the loader's choice of where the program is. */
    begin("start");
    number_field((__UINTPTR_TYPE__)main);
    put("\n");

    run_case(chosen);
    if (objmock_after_test)
        objmock_after_test();
    if (objmock_is_forked && objmock_is_forked())
        return failures > 0;

    /* The count shows a failure whose own record was lost, as on a noisy serial line. */
    has_ended = 1;
    begin("end");
    number_field(run_number);
    number_field(failures);
    put("\n");
    return 0;
}
