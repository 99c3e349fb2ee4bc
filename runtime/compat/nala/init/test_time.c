#include <time.h>

#include "nala.h"

TEST(mock_time)
{
    time_mock_once(1000);
    time_mock_once(1060);

    const time_t start = time(NULL);
    ASSERT_EQ(time(NULL) - start, 60);
}
