/* Shows in colour where a mock's argument differs from the expected one. Nala's suites match these
   colours, so they are there even in a pipe. */

#define OBJMOCK_PLAIN "\x1b[0m"
#define OBJMOCK_ONLY_EXPECTED OBJMOCK_PLAIN "\x1b[1m"
#define OBJMOCK_ONLY_ACTUAL OBJMOCK_PLAIN "\x1b[31m\x1b[1m"
#define OBJMOCK_MOST_SHOWN 120
#define OBJMOCK_ELLIPSIS " ..."

/* A piece of one side, and which of its characters the other side lacks. */
struct objmock_excerpt {
    char text[OBJMOCK_MOST_SHOWN + sizeof OBJMOCK_ELLIPSIS];
    char differs[OBJMOCK_MOST_SHOWN + sizeof OBJMOCK_ELLIPSIS];
    __SIZE_TYPE__ length;
};

static void objmock_append(struct objmock_excerpt *excerpt, char character)
{
    excerpt->text[excerpt->length] = character;
    excerpt->differs[excerpt->length++] = 1;
}

/* Takes a line, or `most` characters of it. Returns whether the line goes on. */
static int objmock_take_line(struct objmock_excerpt *excerpt, const char *text, __SIZE_TYPE__ most)
{
    for (; *text && *text != '\n'; text++) {
        if (excerpt->length == most || excerpt->length == OBJMOCK_MOST_SHOWN)
            return 1;
        objmock_append(excerpt, *text);
    }
    return 0;
}

static void objmock_append_ellipsis(struct objmock_excerpt *excerpt)
{
    const char *each;
    for (each = OBJMOCK_ELLIPSIS; *each; each++)
        objmock_append(excerpt, *each);
}

/* Clears the marks of the longest sequence of characters that both have. */
static void objmock_match_characters(struct objmock_excerpt *left, struct objmock_excerpt *right)
{
    /* The length of that sequence, from each pair of places to the ends. */
    static unsigned char common[OBJMOCK_MOST_SHOWN + 1][OBJMOCK_MOST_SHOWN + 1];
    __SIZE_TYPE__ row, column;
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
            left->differs[row++] = right->differs[column++] = 0;
        else if (common[row + 1][column] >= common[row][column + 1])
            row++;
        else
            column++;
    }
}

/* The line of the first difference. One character more than was expected is enough to show of the actual one. */
static void objmock_excerpt_strings(struct objmock_excerpt *actual, struct objmock_excerpt *expected,
                                    const char *left, const char *right)
{
    const __SIZE_TYPE__ same = objmock_common_text(left, right);
    __SIZE_TYPE__ start = same;
    int expected_goes_on, actual_goes_on;
    while (start > 0 && left[start - 1] != '\n')
        start--;
    if (same - start > OBJMOCK_MOST_SHOWN / 2)
        start = same - OBJMOCK_MOST_SHOWN / 2;
    expected_goes_on = objmock_take_line(expected, right + start, OBJMOCK_MOST_SHOWN);
    actual_goes_on = objmock_take_line(actual, left + start, expected->length + 1);
    objmock_match_characters(actual, expected);
    if (expected_goes_on)
        objmock_append_ellipsis(expected);
    if (actual_goes_on)
        objmock_append_ellipsis(actual);
}

static char objmock_as_letter(char byte)
{
    return byte >= ' ' && byte <= '~' ? byte : '.';
}

/* The row of the first difference, as text. */
static void objmock_excerpt_bytes(struct objmock_excerpt *actual, struct objmock_excerpt *expected,
                                  const char *left, const char *right, __SIZE_TYPE__ size)
{
    const __SIZE_TYPE__ same = objmock_common_bytes(left, right, size);
    __SIZE_TYPE__ index;
    for (index = same - same % OBJMOCK_SHOWN_BYTES; index < size && actual->length < OBJMOCK_SHOWN_BYTES; index++) {
        const __SIZE_TYPE__ place = actual->length;
        objmock_append(actual, objmock_as_letter(left[index]));
        objmock_append(expected, objmock_as_letter(right[index]));
        actual->differs[place] = expected->differs[place] = (char)(left[index] != right[index]);
    }
}

static void objmock_say_excerpt(const char *label, const struct objmock_excerpt *excerpt, const char *colour)
{
    char is_coloured = 0;
    __SIZE_TYPE__ index;
    objmock_say(label);
    for (index = 0; index < excerpt->length; index++) {
        if (excerpt->differs[index] != is_coloured)
            objmock_say(is_coloured ? OBJMOCK_PLAIN : colour);
        is_coloured = excerpt->differs[index];
        objmock_say_character(excerpt->text[index]);
    }
    objmock_say(is_coloured ? OBJMOCK_PLAIN "\n" : "\n");
}

static void objmock_say_diff(const struct objmock_difference *difference)
{
    const char *left = (const char *)(__UINTPTR_TYPE__)difference->actual;
    const char *right = (const char *)(__UINTPTR_TYPE__)difference->expected;
    struct objmock_excerpt actual, expected;
    actual.length = expected.length = 0;
    if (difference->size == 0)
        objmock_excerpt_strings(&actual, &expected, left, right);
    else
        objmock_excerpt_bytes(&actual, &expected, left, right, difference->size);
    objmock_say("\n\nDiff:\n");
    objmock_say_excerpt("  - ", &expected, OBJMOCK_ONLY_EXPECTED);
    objmock_say_excerpt("  + ", &actual, OBJMOCK_ONLY_ACTUAL);
}
