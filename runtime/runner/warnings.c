/* Warnings of a program that runs by itself. As for objmock's commands, OBJMOCK_SILENCE and OBJMOCK_FAIL_ON in the
   environment list the codes to leave out, and those that are errors. */
#include <stdlib.h>
#include <string.h>

enum objmock_level { OBJMOCK_SILENT, OBJMOCK_WARNING, OBJMOCK_ERROR };

static int variable_lists(const char *variable, const char *code)
{
    const char *rest = getenv(variable);
    while (rest && *rest) {
        const size_t length = strcspn(rest, ", ");
        if (length == strlen(code) && strncmp(rest, code, length) == 0)
            return 1;
        rest += length + (rest[length] != 0);
    }
    return 0;
}

static enum objmock_level objmock_level_of(const char *code)
{
    const char *const names[] = {code, "all"};
    size_t index;
    for (index = 0; index < sizeof names / sizeof names[0]; index++) {
        if (variable_lists("OBJMOCK_FAIL_ON", names[index]))
            return OBJMOCK_ERROR;
        if (variable_lists("OBJMOCK_SILENCE", names[index]))
            return OBJMOCK_SILENT;
    }
    return OBJMOCK_WARNING;
}
