CC = arm-none-eabi-gcc

CPU_FLAGS_cortex-m0 = -mthumb -mcpu=cortex-m0
CPU_FLAGS_cortex-m4 = -mthumb -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16
MACHINE_cortex-m0 = microbit
MACHINE_cortex-m4 = mps2-an386

CPU_FLAGS = $(or $(CPU_FLAGS_$(TARGET)),$(error the top of the Makefile lists the values of TARGET))
STARTUP = cortex-m/start.c
LDFLAGS = --specs=nano.specs --specs=rdimon.specs -nostartfiles -T cortex-m/memory.ld -Wl,--gc-sections

# With semihosting, the program prints through QEMU, and its exit status becomes QEMU's.
RUN = qemu-system-arm -M $(MACHINE_$(TARGET)) -nographic -monitor none -serial none -semihosting -kernel
