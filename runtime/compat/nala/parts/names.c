/* The tests' names, and Nala's words for their results. Each entry's `notes` is its full name. */

static const char *const result_names[] = {
    [OBJMOCK_NOT_RUN] = "SKIPPED",
    [OBJMOCK_SKIPPED] = "SKIPPED",
    [OBJMOCK_PASSED] = "PASSED",
    [OBJMOCK_FAILED] = "FAILED",
    [OBJMOCK_CRASHED] = "FAILED",
};

/* `file::name`, or only the name in main.c. */
static char *full_name_of(const struct objmock_case *test)
{
    const char *slash = strrchr(test->file, '/');
    const char *file = slash ? slash + 1 : test->file;
    const char *dot = strrchr(file, '.');
    const size_t stem_length = dot ? (size_t)(dot - file) : strlen(file);
    if (strcmp(file, "main.c") == 0)
        return formatted("%s", test->name);
    return formatted("%.*s::%s", (int)stem_length, file, test->name);
}

/* With ^ and $ put around the name, a plain search gives them their meaning in the pattern. */
static bool is_chosen(const char *full_name)
{
    char *anchored = formatted("^%s$", full_name);
    const bool matches = strstr(anchored, settings.pattern) != NULL;
    free(anchored);
    return matches;
}

static void name_and_choose_tests(struct objmock_schedule *schedule)
{
    struct objmock_entry *entry;
    for (entry = schedule->entries; entry < schedule->entries + schedule->count; entry++) {
        entry->notes = full_name_of(entry->result.test);
        entry->is_left_out = !is_chosen(entry->notes);
    }
}
