/* What a CUTest suite needs beside the runner of `objmock test`. */
#include "../../compare/compare.h"
#include "cutest.h"

#include "rules.c"

void objmock_cutest_comparison(const struct objmock_place *place, const char *output)
{
    const struct objmock_place with_output = {place->file, place->line, place->check, output};
    objmock_report_failure(&with_output, 0, 0);
}
