# A toolchain file for the boards of `objmock test --target`:
#   cmake --toolchain "$(objmock path cortex-m.cmake)" -DOBJMOCK_TARGET=cortex-m0 ...

set(OBJMOCK_TARGET cortex-m4 CACHE STRING "cortex-m0, cortex-m3, cortex-m4 or cortex-m33")
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES OBJMOCK_TARGET)

set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR arm)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)

set(CMAKE_C_FLAGS_INIT "-mthumb -mcpu=${OBJMOCK_TARGET}")
if(OBJMOCK_TARGET MATCHES "cortex-m(4|33)")
  string(APPEND CMAKE_C_FLAGS_INIT " -mfloat-abi=hard")
endif()
