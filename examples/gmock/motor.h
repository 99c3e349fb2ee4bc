#ifndef MOTOR_H
#define MOTOR_H

namespace plant {

/* No function here is virtual, and no class is a template. */
class Sensor {
public:
    int celsius() const;
};

class Motor {
public:
    void step(int wanted_rpm);
    int rpm() const { return rpm_; }

private:
    void ramp(int rpm);

    Sensor sensor_;
    int rpm_ = 0;
};

}

#endif
