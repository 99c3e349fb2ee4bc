/* Shows in colour where a mock's argument differs from the expected one. Nala's suites match these
   colours, so they are there even in a pipe. */

#define PLAIN "\x1b[0m"
#define ONLY_EXPECTED PLAIN "\x1b[1m"
#define ONLY_ACTUAL PLAIN "\x1b[31m\x1b[1m"
#define MOST_SHOWN 120
#define ELLIPSIS " ..."

/* A piece of one side, and which of its characters the other side lacks. */
struct excerpt {
    char text[MOST_SHOWN + sizeof ELLIPSIS];
    bool differs[MOST_SHOWN + sizeof ELLIPSIS];
    size_t length;
};

static void append(struct excerpt *excerpt, char character)
{
    excerpt->text[excerpt->length] = character;
    excerpt->differs[excerpt->length++] = true;
}

/* Takes a line, or `most` characters of it. Returns whether the line goes on. */
static bool take_line(struct excerpt *excerpt, const char *text, size_t most)
{
    for (; *text && *text != '\n'; text++) {
        if (excerpt->length == most || excerpt->length == MOST_SHOWN)
            return true;
        append(excerpt, *text);
    }
    return false;
}

static void append_ellipsis(struct excerpt *excerpt)
{
    const char *each;
    for (each = ELLIPSIS; *each; each++)
        append(excerpt, *each);
}

/* Clears the marks of the longest sequence of characters that both have. */
static void match_characters(struct excerpt *left, struct excerpt *right)
{
    /* The length of that sequence, from each pair of places to the ends. */
    static unsigned char common[MOST_SHOWN + 1][MOST_SHOWN + 1];
    size_t row, column;
    for (row = left->length; row-- > 0;) {
        for (column = right->length; column-- > 0;) {
            const unsigned char below = common[row + 1][column], beside = common[row][column + 1];
            if (left->text[row] == right->text[column])
                common[row][column] = (unsigned char)(common[row + 1][column + 1] + 1);
            else
                common[row][column] = below > beside ? below : beside;
        }
    }
    for (row = column = 0; row < left->length && column < right->length;) {
        if (left->text[row] == right->text[column])
            left->differs[row++] = right->differs[column++] = false;
        else if (common[row + 1][column] >= common[row][column + 1])
            row++;
        else
            column++;
    }
}

/* The line of the first difference. One character more than was expected is enough to show of the actual one. */
static void excerpt_strings(struct excerpt *actual, struct excerpt *expected, const char *left, const char *right)
{
    size_t same, start = 0;
    bool expected_goes_on, actual_goes_on;
    for (same = 0; left[same] && left[same] == right[same]; same++) {
        if (left[same] == '\n')
            start = same + 1;
    }
    if (same - start > MOST_SHOWN / 2)
        start = same - MOST_SHOWN / 2;
    expected_goes_on = take_line(expected, right + start, MOST_SHOWN);
    actual_goes_on = take_line(actual, left + start, expected->length + 1);
    match_characters(actual, expected);
    if (expected_goes_on)
        append_ellipsis(expected);
    if (actual_goes_on)
        append_ellipsis(actual);
}

static char as_letter(char byte)
{
    return byte >= ' ' && byte <= '~' ? byte : '.';
}

/* The row of the first difference, as text. */
static void excerpt_bytes(struct excerpt *actual, struct excerpt *expected, const char *left, const char *right,
                          size_t size)
{
    size_t same = 0, index;
    while (same < size && left[same] == right[same])
        same++;
    for (index = same - same % BYTES_IN_ROW; index < size && actual->length < BYTES_IN_ROW; index++) {
        const size_t place = actual->length;
        append(actual, as_letter(left[index]));
        append(expected, as_letter(right[index]));
        actual->differs[place] = expected->differs[place] = left[index] != right[index];
    }
}

static void write_excerpt(FILE *report, const char *label, const struct excerpt *excerpt, const char *colour)
{
    bool is_coloured = false;
    size_t index;
    fputs(label, report);
    for (index = 0; index < excerpt->length; index++) {
        if (excerpt->differs[index] != is_coloured)
            fputs(is_coloured ? PLAIN : colour, report);
        is_coloured = excerpt->differs[index];
        fputc(excerpt->text[index], report);
    }
    fputs(is_coloured ? PLAIN "\n" : "\n", report);
}

static void write_diff(FILE *report, const struct objmock_difference *difference)
{
    const char *left = (const char *)(uintptr_t)difference->actual;
    const char *right = (const char *)(uintptr_t)difference->expected;
    struct excerpt actual = {.length = 0}, expected = {.length = 0};
    if (difference->size == 0)
        excerpt_strings(&actual, &expected, left, right);
    else
        excerpt_bytes(&actual, &expected, left, right, difference->size);
    fputs("\nDiff:\n", report);
    write_excerpt(report, "  - ", &expected, ONLY_EXPECTED);
    write_excerpt(report, "  + ", &actual, ONLY_ACTUAL);
}
