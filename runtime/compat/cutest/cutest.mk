# Include this in place of CUTest's cutest.mk: include $(shell objmock path cutest.mk)

cutest_makefile := $(firstword $(MAKEFILE_LIST))
CUTEST_PATH := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))
cutest_default_goal := $(.DEFAULT_GOAL)
include $(CUTEST_PATH)/../../make/command.mk

Q ?= @
CUTEST_SRC_DIR ?= ./
CUTEST_TEST_DIR ?= ./
override CUTEST_SRC_DIR := $(abspath $(CUTEST_SRC_DIR))
override CUTEST_TEST_DIR := $(abspath $(CUTEST_TEST_DIR))

cutest_names := $(sort $(basename $(notdir $(wildcard $(CUTEST_TEST_DIR)/*_test.c))))
cutest_runners := $(addprefix $(CUTEST_TEST_DIR)/,$(cutest_names))
cutest_build := $(CUTEST_TEST_DIR)/.objmock
cutest_again = $(MAKE) --no-print-directory -f $(cutest_makefile)
cutest_in_parallel = $(cutest_again) -k $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))

.PHONY: check makecheck valgrind memcheck sanitize cutest_info clean clean_cutest cutest_force cutest_keep cutest_has_tests

check::
	+$(Q)$(cutest_in_parallel) makecheck

makecheck: cutest_has_tests $(cutest_names:%=cutest_run_%)

valgrind:: memcheck

memcheck: cutest_has_tests $(cutest_names:%=cutest_valgrind_%)

sanitize:
	+$(Q)$(cutest_again) check CC=clang cutest_extra_flags='-fsanitize=address,undefined -fno-sanitize-recover=all'

cutest_has_tests:
	@$(if $(cutest_names),:,$(error there is no *_test.c in $(CUTEST_TEST_DIR)))

cutest_run_%: $(CUTEST_TEST_DIR)/% cutest_force
	$(Q)cd $(CUTEST_TEST_DIR) && ./$* -j -s $(if $(Q),,-v)

cutest_valgrind_%: $(CUTEST_TEST_DIR)/% cutest_force
	$(Q)cd $(CUTEST_TEST_DIR) && valgrind -q --leak-check=full --error-exitcode=1 ./$* $(if $(Q),,-v)

# objmock itself knows what is out of date. Further prerequisites of a runner are its extra sources.
# These are pattern rules, so that a Makefile may name those with one colon or with two. Make runs the
# recipe for each rule with two colons, so the sources are gathered in a variable.
$(CUTEST_TEST_DIR)/%_test: $(CUTEST_TEST_DIR)/%_test.c %_test cutest_force
	$(Q)$(cutest_gather)$(OBJMOCK) cutest $@.c --unit $(CUTEST_SRC_DIR)/$*.c --output $@ --build-dir $(cutest_build) \
	  --cc $(call objmock_quote,$(CC)) $(if $(filter 0,$(LENIENT)),--strict-asserts) -- \
	  $(CUTEST_IFLAGS) $(CUTEST_DEFINES) $(CUTEST_CFLAGS) $(cutest_extra_flags) \
	  $(cutest_extras_$*) $(LDFLAGS) $(LDLIBS)

# The short name takes extra sources too, and builds the runner when it is asked for.
%_test: $(CUTEST_TEST_DIR)/%_test.c cutest_force
	+$(Q)$(cutest_gather)$(if $(filter $@,$(MAKECMDGOALS)),$(cutest_again) $(CUTEST_TEST_DIR)/$@,:)

cutest_gather = $(eval cutest_extras_$* += $(filter-out $< $(cutest_extras_$*),$(filter %.c %.o %.a,$^)))

# Make deletes what a pattern rule built, unless some rule names it.
cutest_keep: $(cutest_runners) $(cutest_names)

cutest_info:
	@echo "CUTest 1.0.3 on objmock $$($(OBJMOCK) --version)"
	@$(foreach name,CUTEST_PATH CUTEST_SRC_DIR CUTEST_TEST_DIR CC CUTEST_CFLAGS CUTEST_IFLAGS CUTEST_DEFINES,\
	  printf '%s\n' $(call objmock_quote,$(name) = $($(name)));)

clean_cutest:
	$(Q)rm -rf $(cutest_build)

clean:: clean_cutest
	$(Q)rm -f $(cutest_runners) $(cutest_runners:=.junit_report.xml) $(cutest_runners:=.log)

.DEFAULT_GOAL := $(or $(cutest_default_goal),check)
