CC = riscv64-unknown-elf-gcc
CPU_FLAGS = -march=rv32imac -mabi=ilp32 --specs=picolibc.specs

# picolibc has the start-up code and the linker script, which needs the board's memory.
MEMORY = __flash=0x80000000 __flash_size=0x200000 __ram=0x80200000 __ram_size=0x200000
LDFLAGS = --oslib=semihost --crt0=semihost $(MEMORY:%=-Wl,--defsym=%)

RUN = qemu-system-riscv32 -M virt -bios none -display none -monitor none -serial none -nic none \
    -chardev stdio,id=out -semihosting-config enable=on,chardev=out -kernel
