/* Unity's state and output, for a project that has no copy of Unity. It is the same for any UNITY_ define. */
#include "unity_internals.h"

#include <stdarg.h>

#include "../../../compare/bytes.h"
#include "../../../runner/runner.h"

struct UNITY_STORAGE_T Unity;

void objmock_unity_put(int character)
{
    const char byte = (char)character;
    objmock_output(&byte, 1);
}

/* A result must stay on one line. */
static void print_escaped(const char *text, size_t most)
{
    for (; most > 0 && *text; text++, most--) {
        char escape[8];
        const unsigned char character = (unsigned char)*text;
        if (character == '\n' || character == '\r')
            objmock_output(character == '\n' ? "\\n" : "\\r", 2);
        else if (character < ' ' || character == 0x7f)
            objmock_output(escape, (size_t)snprintf(escape, sizeof escape, "\\x%02X", character));
        else
            objmock_output(text, 1);
    }
}

void UnityPrint(const char *text)
{
    if (text)
        print_escaped(text, SIZE_MAX);
}

static void print_list(const char *format, va_list values)
{
    char text[512];
    vsnprintf(text, sizeof text, format, values);
    UnityPrint(text);
}

static void print(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_list(format, values);
    va_end(values);
}

/* Not every embedded printf knows long long. */
void UnityPrintNumberUnsigned(unsigned long long number)
{
    if (number > 9)
        UnityPrintNumberUnsigned(number / 10);
    objmock_unity_put('0' + (int)(number % 10));
}

void UnityPrintNumber(long long number)
{
    UnityPrint(number < 0 ? "-" : "");
    UnityPrintNumberUnsigned(number < 0 ? 0 - (unsigned long long)number : (unsigned long long)number);
}

static void begin_line(UNITY_LINE_TYPE line, const char *word)
{
    UnityPrint(Unity.TestFile);
    print(":%lu:", line);
    UnityPrint(Unity.CurrentTestName);
    print(":%s", word);
}

static void end_line(const char *message)
{
    UnityPrint(!message ? "" : *message == ' ' ? ":" : ": ");
    UnityPrint(message);
    UNITY_PRINT_EOL();
}

/* Only a test's first verdict counts. */
static void leave_if_decided(void)
{
    if (Unity.CurrentTestFailed || Unity.CurrentTestIgnored)
        TEST_ABORT();
}

static void begin_failure(UNITY_LINE_TYPE line)
{
    leave_if_decided();
    begin_line(line, "FAIL:");
}

static __attribute__((__noreturn__)) void end_failure(const char *separator, const char *message)
{
    if (Unity.CurrentDetail1)
        print("%sFunction %s", separator, Unity.CurrentDetail1);
    if (Unity.CurrentDetail1 && Unity.CurrentDetail2)
        print(" Argument %s", Unity.CurrentDetail2);
    if (message)
        UnityPrint(Unity.CurrentDetail1 ? ":" : separator);
    UnityPrint(message);
    UNITY_PRINT_EOL();
    Unity.CurrentTestFailed = 1;
    TEST_ABORT();
}

void UnityFail(const char *message, UNITY_LINE_TYPE line)
{
    begin_failure(line);
    end_failure(" ", message);
}

void UnityIgnore(const char *message, UNITY_LINE_TYPE line)
{
    leave_if_decided();
    begin_line(line, "IGNORE");
    end_line(message);
    Unity.CurrentTestIgnored = 1;
    TEST_ABORT();
}

void UnityMessage(const char *message, UNITY_LINE_TYPE line)
{
    begin_line(line, "INFO");
    end_line(message);
}

void UnityPrintF(UNITY_LINE_TYPE line, const char *format, ...)
{
    va_list values;
    begin_line(line, "INFO: ");
    va_start(values, format);
    print_list(format, values);
    va_end(values);
    UNITY_PRINT_EOL();
}

void UnitySetTestFile(const char *file)
{
    Unity.TestFile = file;
}

void UnityBegin(const char *file)
{
    static const struct UNITY_STORAGE_T at_start;
    Unity = at_start;
    Unity.TestFile = file;
}

void UnityConcludeTest(void)
{
    if (!Unity.CurrentTestFailed && !Unity.CurrentTestIgnored) {
        begin_line(Unity.CurrentTestLineNumber, "PASS");
        UNITY_PRINT_EOL();
    }
    Unity.TestFailures += Unity.CurrentTestFailed;
    Unity.TestIgnores += Unity.CurrentTestIgnored;
    Unity.CurrentTestFailed = Unity.CurrentTestIgnored = 0;
}

/* Only a test file's own main calls this and UnityEnd, and under objmock that main does not run. */
void UnityDefaultTestRun(UnityTestFunction test, const char *name, int line)
{
    (void)test;
    print("%s: ", name);
    UnityFail("RUN_TEST works only in main", (UNITY_LINE_TYPE)line);
}

int UnityEnd(void)
{
    return (int)Unity.TestFailures;
}

#include "checks.c"
