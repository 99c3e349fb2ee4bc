# make                     tests pump.c on this machine
# make CC=clang            the same with another compiler
# make TARGET=cortex-m0    on an emulated board: cortex-m0, cortex-m4 or rv32
# make TARGET=aarch64      as an emulated Linux program: aarch64, riscv64 or i386

TARGET = host
BUILD = build/$(TARGET)-$(notdir $(firstword $(CC)))
CFLAGS = -g -Wall -Wextra -Werror $(CPU_FLAGS)

ifeq ($(TARGET),rv32)
include rv32.mk
else ifneq ($(filter aarch64 riscv64 i386,$(TARGET)),)
CC = $(TARGET:i386=i686)-linux-gnu-gcc
LDFLAGS = -static
RUN = qemu-$(TARGET)
else ifneq ($(TARGET),host)
include cortex-m/board.mk
endif

.PHONY: test clean
.DELETE_ON_ERROR:

test: $(BUILD)/pump_test
	$(RUN) $<

$(BUILD)/pump.o: pump.c pump.h board.h
	@mkdir -p $(BUILD)
	$(CC) $(CFLAGS) -c pump.c -o $@
	objmock generate $@ --source pump.c --out-dir $(BUILD) --cc '$(CC)' -- $(CFLAGS)
	wrap-internal-symbols --strict --symbols-from $(BUILD)/mocks.symbols $@

$(BUILD)/pump_test: pump_test.c $(BUILD)/pump.o $(STARTUP)
	$(CC) $(CFLAGS) $(LDFLAGS) -I $(BUILD) $^ $(BUILD)/mocks.c -o $@

clean:
	rm -rf build
