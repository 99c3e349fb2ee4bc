/* Unity's API, for a project that has no copy of Unity. The assertions are in unity_assertions.h, which
   src/compat/ceedling/unity/assertions.ts writes from a table. */
#ifndef UNITY_FRAMEWORK_H
#define UNITY_FRAMEWORK_H
#define UNITY

#define UNITY_VERSION_MAJOR 2
#define UNITY_VERSION_MINOR 7
#define UNITY_VERSION_BUILD 0
#define UNITY_VERSION ((UNITY_VERSION_MAJOR << 16) | (UNITY_VERSION_MINOR << 8) | UNITY_VERSION_BUILD)

#include "unity_internals.h"

#pragma GCC system_header

void setUp(void);
void tearDown(void);
void suiteSetUp(void);
int suiteTearDown(int);
void resetTest(void);
void verifyTest(void);

#define TEST_FAIL_MESSAGE(message) UNITY_TEST_FAIL(__LINE__, (message))
#define TEST_FAIL() UNITY_TEST_FAIL(__LINE__, NULL)
#define TEST_IGNORE_MESSAGE(message) UNITY_TEST_IGNORE(__LINE__, (message))
#define TEST_IGNORE() UNITY_TEST_IGNORE(__LINE__, NULL)
#define TEST_MESSAGE(message) UnityMessage((message), __LINE__)
#define TEST_PRINTF(...) UnityPrintF(__LINE__, __VA_ARGS__)
#define TEST_PASS() TEST_ABORT()
#define TEST_PASS_MESSAGE(message) do { TEST_MESSAGE(message); TEST_ABORT(); } while (0)
#define TEST_ONLY()

/* These speak to the build, and not to the compiler. */
#define TEST_SOURCE_FILE(file)
#define TEST_FILE(file)
#define TEST_INCLUDE_PATH(folder)
#if defined UNITY_SUPPORT_TEST_CASES && !defined TEST_CASE
#define TEST_CASE(...)
#endif
#if defined UNITY_SUPPORT_TEST_CASES && !defined TEST_RANGE
#define TEST_RANGE(...)
#endif
#if defined UNITY_SUPPORT_TEST_CASES && !defined TEST_MATRIX
#define TEST_MATRIX(...)
#endif

#include "unity_assertions.h"

#endif
