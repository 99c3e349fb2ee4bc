# cmake -B build && cmake --build build && ctest --test-dir build
cmake_minimum_required(VERSION 3.17)
project(motor CXX)
set(CMAKE_CXX_STANDARD 17)
enable_testing()

find_package(GTest CONFIG REQUIRED)
execute_process(COMMAND objmock path objmock.cmake OUTPUT_VARIABLE objmock_cmake OUTPUT_STRIP_TRAILING_WHITESPACE)
include("${objmock_cmake}")

add_executable(motor_gtest motor_gtest.cpp)
target_link_libraries(motor_gtest GTest::gmock_main)
objmock_add_mocks(motor_gtest motor.cpp API gmock)
add_test(NAME motor COMMAND motor_gtest)
