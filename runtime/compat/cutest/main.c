/* The program that cutest.mk links. As in CUTest, all tests run in one process, and so share their statics. */
#undef _GNU_SOURCE
#define _GNU_SOURCE
#include "../../compare/compare.c"
#include "../../runner/case.c"
#include "../../runner/schedule.c"
#include "cutest.h"

/* Each part uses those before it. */
#include "options.c"
#include "show.c"
#include "rules.c"
#include "checks.c"
#include "report.c"

static void open_notes(struct objmock_entry *entry)
{
    static size_t length;
    notes = open_memstream((char **)&entry->notes, &length);
}

static void close_notes(struct objmock_entry *entry)
{
    fclose(notes);
    print_result(entry);
}

int main(int argc, char **argv)
{
    static struct objmock_schedule schedule = {.starting = open_notes, .finished = close_notes};
    int is_understood, index;

    (void)argc;
    objmock_list_tests(&schedule);
    is_understood = read_arguments(argv + 1, &schedule);
    if (options[HELP])
        print_help(argv[0]);
    for (index = 0; options[PRINT_TESTS] && index < schedule.count; index++)
        puts(schedule.entries[index].result.test->name);
    if (!is_understood || options[HELP] || options[PRINT_TESTS])
        return !is_understood;

    schedule.survives_crashes = options[RECOVER];
    objmock_run_tests(&schedule);
    print_summary(&schedule);
    if (options[JUNIT])
        write_junit(&schedule);
    return count_bad(&schedule) > 0;
}
