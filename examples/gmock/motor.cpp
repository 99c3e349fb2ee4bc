#include "motor.h"

namespace plant {
namespace {

int limit_at(int celsius)
{
    return celsius > 100 ? 0 : 3000;
}

}

void Motor::ramp(int rpm)
{
    rpm_ = rpm;
}

void Motor::step(int wanted_rpm)
{
    const int limit = limit_at(sensor_.celsius());
    ramp(wanted_rpm < limit ? wanted_rpm : limit);
}

}
