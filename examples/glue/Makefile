CFLAGS = -O2 -g
OBJMOCK_WRAP_FLAGS = --strict --symbol read_celsius,heater_set,adc_read

.PHONY: test
test: build/wrapped objmock-test
	build/wrapped

include $(shell objmock path objmock.mk)

build/wrapped: wrapped_main.c $(OBJMOCK_BUILD)/thermostat.o
	$(CC) $(CFLAGS) $^ -o $@
