/* Ceedling's Partials. objmock reads these macros in the test's text, and has put the declarations that they ask for
   before its first line. So each #include of one only leads back here. */
#ifndef CEEDLING_H
#define CEEDLING_H

#pragma GCC system_header

#define TEST_PARTIAL_MODULE(module) <ceedling.h>
#define TEST_PARTIAL_ALL_MODULE(module) <ceedling.h>
#define TEST_PARTIAL_PUBLIC_MODULE(module) <ceedling.h>
#define TEST_PARTIAL_PRIVATE_MODULE(module) <ceedling.h>
#define MOCK_PARTIAL_MODULE(module) <ceedling.h>
#define MOCK_PARTIAL_ALL_MODULE(module) <ceedling.h>
#define MOCK_PARTIAL_PUBLIC_MODULE(module) <ceedling.h>
#define MOCK_PARTIAL_PRIVATE_MODULE(module) <ceedling.h>
#define TEST_PARTIAL_CONFIG(...)
#define MOCK_PARTIAL_CONFIG(...)
#define PARTIAL_LOCAL_VAR(function, variable) variable

#endif
