/* The results: a line for the reader, and a JSON file in Nala's format. */
#include <pwd.h>
#include <sys/utsname.h>

static int count_failed(const struct objmock_schedule *schedule)
{
    return objmock_count_with(schedule, OBJMOCK_FAILED) + objmock_count_with(schedule, OBJMOCK_CRASHED);
}

static long milliseconds_of(const struct objmock_entry *entry)
{
    return (long)(1000 * entry->seconds);
}

static void print_summary(const struct objmock_schedule *schedule)
{
    write_to(stdout, "\nTests: %d failed, %d passed, %d skipped, %d total\n", count_failed(schedule),
             objmock_count_with(schedule, OBJMOCK_PASSED), objmock_count_with(schedule, OBJMOCK_NOT_RUN), schedule->count);
}

/* A comma follows, so it cannot be an object's last member. */
static void write_json_member(FILE *file, const char *name, const char *text)
{
    write_to(file, "\"%s\": \"", name);
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\')
            write_to(file, "\\u%04x", (unsigned)*text);
        else
            fputc(*text, file);
    }
    fputs("\", ", file);
}

static void write_report(const struct objmock_schedule *schedule)
{
    FILE *file = required(fopen(settings.report_file, "w"), settings.report_file);
    const struct passwd *user = getpwuid(geteuid());
    const struct objmock_entry *entry;
    struct utsname system_names;
    fputs("{\"name\": \"-\", \"date\": \"-\", ", file);
    write_json_member(file, "node", uname(&system_names) == 0 ? system_names.nodename : "");
    write_json_member(file, "user", user ? user->pw_name : "");
    fputs("\"testcases\": [", file);
    for (entry = schedule->entries; entry < schedule->entries + schedule->count; entry++) {
        fputs(entry == schedule->entries ? "\n  {" : ",\n  {", file);
        write_json_member(file, "name", entry->notes);
        write_json_member(file, "result", result_names[entry->status]);
        write_to(file, "\"description\": [], \"execution_time\": \"%ldms\"}", milliseconds_of(entry));
    }
    fputs("\n]}\n", file);
    if (fclose(file) != 0)
        give_up(settings.report_file);
}
