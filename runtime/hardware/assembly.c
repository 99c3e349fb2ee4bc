/* Counts the `asm` statements that ran, by their text. */

#define MOST_TEXTS 512

static struct {
    const char *text;
    long count;
} statements[MOST_TEXTS];
static int has_lost_texts;

void objmock_asm_ran(const char *text)
{
    int index = 0;
    finish_access();
    if (!lock_tables())
        return;
    while (index < MOST_TEXTS && statements[index].text && statements[index].text != text)
        index++;
    if (index < MOST_TEXTS) {
        statements[index].text = text;
        statements[index].count++;
    }
    has_lost_texts |= index == MOST_TEXTS;
    unlock_tables();
}

/* For an output of a statement that does nothing. */
void objmock_asm_clear(const volatile void *output, size_t size)
{
    __wrap___tsan_memset((void *)output, 0, size);
}

long objmock_count_statements(const char *part, const char *file, int line)
{
    long count = 0;
    int index;
    if (has_lost_texts)
        objmock_stop_test(file, line, "objmock_asm_count", "more different statements ran than can be counted");
    for (index = 0; index < MOST_TEXTS && statements[index].text; index++) {
        if (strcasestr(statements[index].text, part))
            count += statements[index].count;
    }
    return count;
}
