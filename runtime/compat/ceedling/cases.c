/* Tells the runner what Unity made of a test. The reason is in Unity's own output, where `objmock test` finds it. */
#include <stdio.h>

#include "../../runner/runner.h"
#include "../../test/objmock_check.h"

__attribute__((__weak__)) void setUp(void) {}
__attribute__((__weak__)) void tearDown(void) {}

/* src/compat/ceedling/unity/results.ts knows a failure by this text. */
void objmock_unity_concluded(int has_failed, int is_ignored)
{
    const struct objmock_case *test = objmock_result->test;
    const struct objmock_place place = {test->file, test->line, "Unity reports a failure", NULL};
    fflush(stdout);
    if (has_failed)
        objmock_report_failure(&place, NULL, NULL);
    else if (is_ignored)
        objmock_report_skip("");
}
