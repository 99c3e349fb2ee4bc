#include <gtest/gtest.h>

#include "mocks.h"

class Battery : public testing::Test {
    void SetUp() override
    {
        objmock_reset();
        objmock_on_failure = [](const char *message) { ADD_FAILURE() << message; };
    }

    void TearDown() override { objmock_verify(); }
};

TEST_F(Battery, IsLowUnderTheLimit)
{
    read_millivolts_mock_once(3, 3000);
    EXPECT_TRUE(battery_is_low());
}
