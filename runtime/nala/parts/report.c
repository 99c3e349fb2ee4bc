/* The results: a line for the reader, and a JSON file in Nala's format. */
#include <pwd.h>
#include <sys/utsname.h>

static void print_summary(void)
{
    write_to(stdout, "\nTests: %zu failed, %zu passed, %zu skipped, %zu total\n", count_with(FAILED),
             count_with(PASSED), count_with(SKIPPED), run_count);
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

static void write_report(void)
{
    FILE *file = required(fopen(settings.report_file, "w"), settings.report_file);
    const struct passwd *user = getpwuid(geteuid());
    const struct run *run;
    struct utsname system_names;
    fputs("{\"name\": \"-\", \"date\": \"-\", ", file);
    write_json_member(file, "node", uname(&system_names) == 0 ? system_names.nodename : "");
    write_json_member(file, "user", user ? user->pw_name : "");
    fputs("\"testcases\": [", file);
    for (run = runs; run < runs + run_count; run++) {
        fputs(run == runs ? "\n  {" : ",\n  {", file);
        write_json_member(file, "name", run->full_name);
        write_json_member(file, "result", result_names[run->result]);
        write_to(file, "\"description\": [], \"execution_time\": \"%ldms\"}", run->milliseconds);
    }
    fputs("\n]}\n", file);
    if (fclose(file) != 0)
        give_up(settings.report_file);
}
