# Include this in place of CUTest's coverage.mk. `make coverage` writes coverage.xml and coverage/index.html.

cutest_extra_flags += --coverage
coverage_default_goal := $(.DEFAULT_GOAL)

.PHONY: coverage

coverage: check
	$(Q)mkdir -p coverage
	$(Q)gcovr --root $(CUTEST_SRC_DIR) --exclude '.*_test\.c' --exclude '(.*/)?\.objmock/' --print-summary \
	  $(if $(findstring clang,$(CC)),--gcov-executable 'llvm-cov gcov') \
	  --xml coverage.xml --html-details coverage/index.html $(cutest_build)

clean::
	$(Q)rm -rf coverage coverage.xml

.DEFAULT_GOAL := $(coverage_default_goal)
