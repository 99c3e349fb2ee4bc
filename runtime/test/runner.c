/* Runs one test and reports on it. Each test gets a program start of its own, and so fresh state,
   with no fork and no heap. `objmock test` reads the records, and does all formatting.

   A record is a line among the test's own output: \036objmock, its kind, then fields in hexadecimal. */
#include "runner.h"

#include "objmock_check.h"

/* From mocks.h, which differs for each suite. */
void objmock_reset(void);
void objmock_passthrough(void);
extern void (*objmock_on_failure)(const char *message);
void objmock_verify(void);

#define MOST_VALUE_BYTES 65536

/* A board has no arguments, so `objmock test` writes these into a copy of the program. They are the
   time limit in milliseconds, 1 to report every call, and the test's name, with spaces between. */
static const volatile char order[256] = "\036objmock-order:";
#define ORDER_START (sizeof "\036objmock-order:" - 1)

static int reports_calls, has_ended;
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

static void field(const volatile void *bytes, __SIZE_TYPE__ count)
{
    const volatile unsigned char *next = bytes;
    char text[32];
    put(" ");
    while (count > 0) {
        __SIZE_TYPE__ used = 0;
        for (; count > 0 && used < sizeof text; count--, next++) {
            text[used++] = "0123456789abcdef"[*next >> 4];
            text[used++] = "0123456789abcdef"[*next & 15];
        }
        objmock_output(text, used);
    }
}

static void text_field(const char *text)
{
    field(text, length_of(text));
}

/* Most significant byte first, whatever the CPU. */
static void number_field(unsigned long long number)
{
    unsigned char bytes[8];
    int index;
    for (index = 7; index >= 0; index--, number >>= 8)
        bytes[index] = (unsigned char)number;
    field(bytes, sizeof bytes);
}

/* Two fields: the kind, and the content. */
static void value_fields(const struct objmock_value *value)
{
    const char *text = (const char *)(__UINTPTR_TYPE__)value->integer;
    const int is_null = value->kind == OBJMOCK_STRING ? !text : value->kind == OBJMOCK_MEMORY && !value->bytes;
    const char kind = (char)(is_null ? OBJMOCK_POINTER : value->kind);
    union { double real; unsigned long long bits; } number;
    field(&kind, 1);
    if (kind == OBJMOCK_STRING) {
        field(text, length_of(text) < MOST_VALUE_BYTES ? length_of(text) : MOST_VALUE_BYTES);
    } else if (kind == OBJMOCK_MEMORY) {
        field(value->bytes, value->size < MOST_VALUE_BYTES ? value->size : MOST_VALUE_BYTES);
    } else if (kind == OBJMOCK_REAL) {
        number.real = (double)value->real;
        number_field(number.bits);
    } else {
        number_field(value->integer);
    }
}

static void begin(const char *kind)
{
    put("\036objmock ");
    put(kind);
}

void objmock_report_failure(const struct objmock_place *place, const struct objmock_value *expected,
                            const struct objmock_value *actual)
{
    begin("failure");
    text_field(place->file);
    number_field((unsigned long long)place->line);
    text_field(place->check);
    text_field(place->message);
    if (expected && actual) {
        value_fields(expected);
        value_fields(actual);
    }
    put("\n");
}

void objmock_report_skip(const char *reason)
{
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
        value_fields(&arguments[index]);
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

int main(int argc, char **argv)
{
    const volatile char *text = order[ORDER_START] ? &order[ORDER_START] : argc > 1 ? argv[1] : "";
    const unsigned long time_limit = read_number(&text);
    const struct objmock_case *chosen;

    reports_calls = read_number(&text) != 0;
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

    objmock_reset();
    if (chosen->passes_through)
        objmock_passthrough();
    objmock_on_failure = mock_failed;
    chosen->run();
    latest_site = 0;
    objmock_verify();

    objmock_reset();
    has_ended = 1;
    begin("end\n");
    return 0;
}
