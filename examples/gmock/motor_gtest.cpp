#include "objmock_gmock.h"

using testing::_;
using testing::Le;
using testing::Return;

TEST(Motor, StopsWhenHot)
{
    plant::Motor motor;
    EXPECT_CALL(objmock_gmock(plant.Sensor.celsius), Call(_)).WillOnce(Return(120));
    EXPECT_CALL(objmock_gmock(plant.Motor.ramp), Call(&motor, 0));
    motor.step(2000);
}

TEST(Motor, KeepsToTheLimit)
{
    plant::Motor motor;
    EXPECT_CALL(objmock_gmock(plant.limit_at), Call(Le(100))).WillOnce(Return(500));
    motor.step(2000);
    EXPECT_EQ(500, motor.rpm());
}
