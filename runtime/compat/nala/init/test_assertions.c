#include "nala.h"

TEST(assertions)
{
    const int readings[] = {20, 21, 23};

    ASSERT_EQ(readings[0], 20);
    ASSERT_LT(readings[0], readings[2]);
    ASSERT_SUBSTRING("sensor ready", "ready");
    ASSERT_ARRAY_EQ(readings, ((int[]){20, 21, 23}), sizeof readings);

    for (int index = 0; index < 3; index++) {
        WITH_MESSAGE("reading %d", index) {
            ASSERT_GE(readings[index], 20);
        }
    }

    CAPTURE_OUTPUT(output, errors) {
        printf("%d degrees\n", readings[1]);
    }
    ASSERT_EQ(output, "21 degrees\n");
    ASSERT_EQ(errors, "");
}
