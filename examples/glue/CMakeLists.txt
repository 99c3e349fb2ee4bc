cmake_minimum_required(VERSION 3.18)
project(thermostat C)
enable_testing()

execute_process(COMMAND objmock path objmock.cmake OUTPUT_VARIABLE objmock_module OUTPUT_STRIP_TRAILING_WHITESPACE)
include("${objmock_module}")

# A suite with generated mocks. It runs on the host, or on the toolchain file's board or emulator.
objmock_add_test(thermostat thermostat_test.c)

# A library whose calls reach hand-written mocks.
add_library(mockable STATIC thermostat.c)
objmock_wrap(mockable STRICT SYMBOLS read_celsius heater_set adc_read)

if(NOT OBJMOCK_TARGET)
  add_executable(wrapped wrapped_main.c)
  target_link_libraries(wrapped mockable)
  add_test(NAME wrapped COMMAND wrapped)
endif()
