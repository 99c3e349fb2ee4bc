/* The dialect of the programs that `objmock test` runs. It only sends records of what happens, and
   `objmock test` does all the wording.

   A record is a line among the test's own output: \036objmock, its kind, then fields in hexadecimal. */
#include "../compare/compare.h"
#include "../test/objmock_assertions.h"
#include "runner.h"

#define MOST_VALUE_BYTES 65536
#define MOST_FAILURES 1000

static int reports_calls, has_reported_accesses;
static const char *latest_call;

static void put(const char *text)
{
    objmock_output(text, objmock_text_length(text));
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
    field(text, objmock_text_length(text));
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
        return OBJMOCK_TEXT_IN(*value);
    return value->kind == OBJMOCK_MEMORY ? value->bytes : 0;
}

static __SIZE_TYPE__ content_length(const struct objmock_value *value)
{
    return value->kind == OBJMOCK_STRING ? objmock_text_length(content_of(value)) : value->size;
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
    __SIZE_TYPE__ same, shortest;
    if (!left || !right)
        return 0;
    shortest = content_length(expected) < content_length(actual) ? content_length(expected) : content_length(actual);
    same = objmock_common_bytes(left, right, shortest);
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

void objmock_report_numbers(const char *kind, const unsigned long long *numbers, int count)
{
    begin(kind);
    while (count-- > 0)
        number_field(*numbers++);
    put("\n");
}

void objmock_report_texts(const char *kind, const char *first, const char *second, const unsigned long long *numbers, int count)
{
    begin(kind);
    text_field(first);
    text_field(second);
    while (count-- > 0)
        number_field(*numbers++);
    put("\n");
}

/* Those that led up to the first thing that went wrong say most. */
static void report_accesses_once(void)
{
    if (objmock_report_accesses && !has_reported_accesses)
        objmock_report_accesses();
    has_reported_accesses = 1;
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

static void failure_record(const struct objmock_place *place, const struct objmock_value *expected,
                           const struct objmock_value *actual)
{
    report_accesses_once();
    if (objmock_result->failures <= MOST_FAILURES)
        check_record("failure", place, expected, actual);
}

void objmock_report_member(const char *path, const struct objmock_value *expected, const struct objmock_value *actual)
{
    if (objmock_result->failures >= MOST_FAILURES)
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
    objmock_result->failures++;
    report_accesses_once();
    begin("finding");
    text_field(file);
    number_field(line);
    text_field(message);
    put("\n");
}

static void skip_record(const char *reason)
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
    objmock_result->latest_site = site;
    if (!reports_calls)
        return;
    begin("call");
    text_field(name);
    number_field((__UINTPTR_TYPE__)site);
    for (index = 0; index < count; index++)
        value_fields(&arguments[index], 0);
    put("\n");
}

static void stop_record(const char *how, const char *detail, void *const *addresses, int count)
{
    put("\n");
    report_accesses_once();
    begin("stop");
    text_field(how);
    text_field(detail);
    text_field(latest_call);
    number_field((__UINTPTR_TYPE__)objmock_result->latest_site);
    while (count-- > 0)
        number_field((__UINTPTR_TYPE__)*addresses++);
    put("\n");
}

const struct objmock_dialect objmock_dialect = {
    .failed = failure_record,
    .skipped = skip_record,
    .stopped = stop_record,
    .wants_addresses = 1,
};
