TESTS += test_assertions.c
TESTS += test_time.c

include test.mk
