/* What Unity's assertions are made of, and the part of its state that runners and mocks use. */
#ifndef UNITY_INTERNALS_H
#define UNITY_INTERNALS_H

#ifdef UNITY_INCLUDE_CONFIG_H
#include "unity_config.h"
#endif

/* Tests count on Unity to include these. */
#include <limits.h>
#include <setjmp.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#ifndef UNITY_EXCLUDE_MATH_H
#include <math.h>
#endif

#pragma GCC system_header

typedef int8_t UNITY_INT8;
typedef int16_t UNITY_INT16;
typedef int32_t UNITY_INT32;
typedef int64_t UNITY_INT64;
typedef uint8_t UNITY_UINT8;
typedef uint16_t UNITY_UINT16;
typedef uint32_t UNITY_UINT32;
typedef uint64_t UNITY_UINT64;
#if defined UNITY_SUPPORT_64 || __SIZEOF_LONG__ == 8
typedef int64_t UNITY_INT;
typedef uint64_t UNITY_UINT;
#else
typedef int32_t UNITY_INT;
typedef uint32_t UNITY_UINT;
#endif
typedef float UNITY_FLOAT;
typedef double UNITY_DOUBLE;
#define UNITY_LINE_TYPE unsigned long
#define UNITY_COUNTER_TYPE unsigned long

#ifndef UNITY_FLOAT_PRECISION
#define UNITY_FLOAT_PRECISION 0.00001f
#endif
#ifndef UNITY_DOUBLE_PRECISION
#define UNITY_DOUBLE_PRECISION 1e-12
#endif
#ifndef UNITY_OUTPUT_CHAR
#define UNITY_OUTPUT_CHAR(character) objmock_unity_put(character)
#endif
#define UNITY_PRINT_EOL() objmock_unity_put('\n')

struct UNITY_STORAGE_T {
    const char *TestFile, *CurrentTestName, *CurrentDetail1, *CurrentDetail2;
    UNITY_LINE_TYPE CurrentTestLineNumber;
    UNITY_COUNTER_TYPE NumberOfTests, TestFailures, TestIgnores, CurrentTestFailed, CurrentTestIgnored;
    jmp_buf AbortFrame;
};
extern struct UNITY_STORAGE_T Unity;

typedef void (*UnityTestFunction)(void);

#define TEST_PROTECT() (setjmp(Unity.AbortFrame) == 0)
#define TEST_ABORT() longjmp(Unity.AbortFrame, 1)
#define TEST_LINE_NUM (Unity.CurrentTestLineNumber)
#define TEST_IS_IGNORED (Unity.CurrentTestIgnored)

#define UNITY_BEGIN() UnityBegin(__FILE__)
#define UNITY_END() UnityEnd()
#ifndef RUN_TEST
#define RUN_TEST(test, ...) UnityDefaultTestRun(test, #test, __LINE__)
#endif

#define UNITY_SET_DETAILS(first, second) { Unity.CurrentDetail1 = (first); Unity.CurrentDetail2 = (second); }
#define UNITY_SET_DETAIL(first) UNITY_SET_DETAILS(first, 0)
#define UNITY_CLR_DETAILS() UNITY_SET_DETAILS(0, 0)

#define UNITY_TEST_FAIL(line, message) UnityFail((message), (UNITY_LINE_TYPE)(line))
#define UNITY_TEST_IGNORE(line, message) UnityIgnore((message), (UNITY_LINE_TYPE)(line))

/* The parameters have no names, since the project may have a macro of any name. */
void UnityBegin(const char *);
int UnityEnd(void);
void UnitySetTestFile(const char *);
void UnityConcludeTest(void);
void UnityDefaultTestRun(UnityTestFunction, const char *, int);
void UnityFail(const char *, UNITY_LINE_TYPE) __attribute__((__noreturn__));
void UnityIgnore(const char *, UNITY_LINE_TYPE) __attribute__((__noreturn__));
void UnityMessage(const char *, UNITY_LINE_TYPE);
void UnityPrintF(UNITY_LINE_TYPE, const char *, ...);
void UnityPrint(const char *);
void UnityPrintNumber(long long);
void UnityPrintNumberUnsigned(unsigned long long);
void objmock_unity_put(int);

/* How the actual value must stand to the other one. */
enum { OBJMOCK_UNITY_LESS = 1, OBJMOCK_UNITY_EQUAL = 2, OBJMOCK_UNITY_GREATER = 4 };

/* A style is a letter, which says how a value is compared and shown, and the value's size. The letters are
   i for signed, u for unsigned, x for hexadecimal, c for a character, f for floating point, s for a string
   and m for memory. */
#define OBJMOCK_UNITY_STYLE(letter, bytes) ((unsigned long)(bytes) << 8 | (letter))

/* unity.c names the parameters. Each check ends with a line and a message. */
void objmock_unity_integer(unsigned long, int, unsigned long long, unsigned long long, unsigned long long, UNITY_LINE_TYPE,
                           const char *);
void objmock_unity_real(unsigned long, int, double, double, double, UNITY_LINE_TYPE, const char *);
void objmock_unity_trait(const char *, int, double, UNITY_LINE_TYPE, const char *);
void objmock_unity_bits(unsigned long long, unsigned long long, unsigned long long, UNITY_LINE_TYPE, const char *);
void objmock_unity_string(const char *, const char *, size_t, UNITY_LINE_TYPE, const char *);
void objmock_unity_array(unsigned long, unsigned long long, double, const volatile void *, int, const volatile void *,
                         unsigned long, UNITY_LINE_TYPE, const char *);

#endif
