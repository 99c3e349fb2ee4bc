/* CUTest's marks, summary, log and JUnit file. Each entry's `notes` is its text. */

static const struct { char mark; const char *word, *element; } STYLES[] = {
    [OBJMOCK_PASSED] = {'.', "PASS", 0},
    [OBJMOCK_FAILED] = {'F', "FAIL", "failure"},
    [OBJMOCK_CRASHED] = {'E', "ERROR", "error"},
    [OBJMOCK_SKIPPED] = {'S', "SKIP", "skipped"},
};

static int count_bad(const struct objmock_schedule *schedule)
{
    return objmock_count_with(schedule, OBJMOCK_FAILED) + objmock_count_with(schedule, OBJMOCK_CRASHED);
}

static void print_result(const struct objmock_entry *entry)
{
    if (options[VERBOSE])
        printf("[%s]: %s\n%s", STYLES[entry->status].word, entry->result.test->name, (char *)entry->notes);
    else
        putchar(STYLES[entry->status].mark);
    fflush(stdout);
}

/* Bytes that XML cannot hold, and those that may not be UTF-8, are written as in C. */
static void write_xml_text(FILE *to, const char *text)
{
    for (; *text; text++) {
        const unsigned char byte = (unsigned char)*text;
        if (strchr("<>&\"\n", byte))
            fprintf(to, "&#%d;", byte);
        else
            fprintf(to, byte < ' ' || byte > '~' ? "\\%03o" : "%c", byte);
    }
}

/* A file beside the test's source, and with its name. */
static FILE *open_report(const char *extension)
{
    char path[4096];
    FILE *file;
    snprintf(path, sizeof path, "%s%s", OBJMOCK_SUITE_PATH, extension);
    file = fopen(path, "w");
    if (!file) {
        perror(path);
        exit(1);
    }
    return file;
}

static void write_test_case(FILE *to, const char *suite, const struct objmock_entry *entry)
{
    const char *element = STYLES[entry->status].element;
    fputs("    <testcase classname=\"", to);
    write_xml_text(to, suite);
    fprintf(to, "\" name=\"%s\" time=\"%.6f\">", entry->result.test->name, entry->seconds);
    if (element) {
        fprintf(to, "<%s message=\"", element);
        write_xml_text(to, entry->notes);
        fputs("\"/>", to);
    }
    fputs("</testcase>\n", to);
}

static void write_junit(const struct objmock_schedule *schedule)
{
    const char *suite = strrchr(OBJMOCK_SUITE_PATH, '/') + 1;
    const time_t moment = time(NULL);
    FILE *to = open_report(".junit_report.xml");
    char stamp[32];
    int index;

    strftime(stamp, sizeof stamp, "%Y-%m-%dT%H:%M:%S", gmtime(&moment));
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"", to);
    write_xml_text(to, suite);
    fprintf(to, "\" errors=\"%d\" tests=\"%d\" failures=\"%d\" skipped=\"%d\" timestamp=\"%s\">\n",
            objmock_count_with(schedule, OBJMOCK_CRASHED), schedule->count - objmock_count_with(schedule, OBJMOCK_NOT_RUN),
            objmock_count_with(schedule, OBJMOCK_FAILED), objmock_count_with(schedule, OBJMOCK_SKIPPED), stamp);
    for (index = 0; index < schedule->count; index++) {
        if (schedule->entries[index].status != OBJMOCK_NOT_RUN)
            write_test_case(to, suite, &schedule->entries[index]);
    }
    fputs("  </testsuite>\n</testsuites>\n", to);
    fclose(to);
}

static void print_summary(const struct objmock_schedule *schedule)
{
    FILE *to = options[LOG_ERRORS] ? open_report(".log") : stdout;
    const struct objmock_entry *entry;
    if (options[VERBOSE])
        printf("%d passed, %d failed, %d skipped\n", objmock_count_with(schedule, OBJMOCK_PASSED), count_bad(schedule),
               objmock_count_with(schedule, OBJMOCK_SKIPPED));
    else if (!options[NO_LINEFEED] || (to == stdout && count_bad(schedule) > 0))
        putchar('\n');
    for (entry = schedule->entries; entry < schedule->entries + schedule->count; entry++) {
        const int is_bad = entry->status == OBJMOCK_FAILED || entry->status == OBJMOCK_CRASHED;
        if (is_bad && (options[LOG_ERRORS] || !options[VERBOSE]))
            fprintf(to, "%s:\n%s", entry->result.test->name, (char *)entry->notes);
    }
    fflush(to);
}
