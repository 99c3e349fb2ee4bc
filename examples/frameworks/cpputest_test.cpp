#include <CppUTest/CommandLineTestRunner.h>
#include <CppUTest/TestHarness.h>
#include <CppUTestExt/MockSupport.h>

extern "C" {
#include "battery.h"
}

TEST_GROUP(Battery) {
    void teardown() override
    {
        mock().checkExpectations();
        mock().clear();
    }
};

TEST(Battery, IsLowUnderTheLimit)
{
    mock().expectOneCall("read_millivolts").withParameter("channel", 3).andReturnValue(3000);
    CHECK(battery_is_low());
}

int main(int argc, char **argv)
{
    return RUN_ALL_TESTS(argc, argv);
}
