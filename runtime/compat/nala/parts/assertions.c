/* The assertions on conditions, texts, memory and files. */

#define ROW_TEXT_BYTES (BYTES_IN_ROW * (sizeof " ff" - 1) + 1)

static __attribute__((__format__(__printf__, 1, 2), __noreturn__)) void fail_with(const char *format, ...)
{
    static char *text; /* static, so that a leak checker still finds it at exit */
    va_list values;
    suspend_mocks();
    va_start(values, format);
    nala_fail(vasprintf(&text, format, values) < 0 ? format : text);
}

void nala_check(bool holds, const char *complaint)
{
    if (!holds)
        nala_fail(complaint);
}

static int line_length(const char *line)
{
    return (int)strcspn(line, "\n");
}

/* Shows the first line in which two texts differ. */
static __attribute__((__noreturn__)) void fail_on_texts(const char *summary, const char *actual,
                                                        const char *expected)
{
    const size_t same = objmock_common_text(actual, expected);
    size_t index, line_start = 0, line = 1;
    for (index = 0; index < same; index++) {
        if (actual[index] == '\n') {
            line_start = index + 1;
            line++;
        }
    }
    actual += line_start;
    expected += line_start;
    fail_with("%s See diff for details.\n"
              "  line %zu, column %zu:\n"
              "  - expected \"%.*s\"\n"
              "  + actual   \"%.*s\"",
              summary, line, same - line_start + 1, line_length(expected), expected, line_length(actual),
              actual);
}

void nala_check_substring(const char *haystack, const char *needle, bool is_wanted)
{
    suspend_mocks();
    if (!haystack || !needle)
        fail_with("The %s is NULL.", haystack ? "needle" : "haystack");
    if ((strstr(haystack, needle) != NULL) != is_wanted)
        fail_with("The haystack %s the needle.\n"
                  "  haystack \"%s\"\n"
                  "  needle   \"%s\"",
                  is_wanted ? "doesn't contain" : "contains", haystack, needle);
    resume_mocks();
}

static void spell_row(char *row, const unsigned char *bytes, size_t from, size_t size)
{
    static const char digits[] = "0123456789abcdef";
    size_t index;
    for (index = from; index < size && index < from + BYTES_IN_ROW; index++) {
        *row++ = ' ';
        *row++ = digits[bytes[index] / 16];
        *row++ = digits[bytes[index] % 16];
    }
    *row = 0;
}

/* `item_size` is that of an array's items, or 0 for plain memory. */
void nala_check_memory(const void *actual, const void *expected, size_t size, size_t item_size)
{
    const unsigned char *left = actual, *right = expected;
    const char *summary = "Memory mismatch.";
    char actual_row[ROW_TEXT_BYTES], expected_row[ROW_TEXT_BYTES];
    size_t same, from;
    if (!actual || !expected)
        fail_with("%s memory pointer is NULL.", actual ? "Expected" : "Actual");
    same = objmock_common_bytes(actual, expected, size);
    if (same == size)
        return;
    suspend_mocks();
    if (item_size)
        summary = formatted("The arrays differ at index %zu.", same / item_size);
    from = same - same % BYTES_IN_ROW;
    spell_row(expected_row, right, from, size);
    spell_row(actual_row, left, from, size);
    fail_with("%s See diff for details.\n"
              "  from byte %zu:\n"
              "  - expected%s\n"
              "  + actual  %s",
              summary, from, expected_row, actual_row);
}

static char *content_of(const char *path, size_t *size)
{
    FILE *file = path ? fopen(path, "rb") : NULL;
    char *content;
    if (!file)
        fail_with("The file '%s' cannot be opened.", printable(path));
    content = take_content(file, path, size);
    nala_auto_free(content);
    return content;
}

void nala_check_files(const char *actual, const char *expected)
{
    size_t left_size, right_size;
    const char *left, *right;
    suspend_mocks();
    left = content_of(actual, &left_size);
    right = content_of(expected, &right_size);
    if (strcmp(left, right) != 0)
        fail_on_texts("The files are not equal.", left, right);
    /* They may still differ after a zero byte. */
    if (left_size != right_size)
        fail_with("The files are not equal: one has %zu bytes, and the other %zu.", left_size, right_size);
    nala_check_memory(left, right, left_size, 0);
    resume_mocks();
}
