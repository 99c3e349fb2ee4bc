# Builds and runs a Nala suite. Set TESTS, and SRC for the code under test. `make help` has the rest.
NALA ?= objmock nala
BUILD ?= build
EXE = $(BUILD)/app
REPORT_JSON ?= $(BUILD)/report.json
JOBS ?= 1

NALA_INCLUDE := $(shell $(NALA) include_dir)
NALA_SOURCE := $(shell $(NALA) c_sources)

TEST_CFLAGS = $(INC:%=-I%) -I$(BUILD) -I"$(NALA_INCLUDE)" -g -O0 -fno-builtin -Wall -Wextra $(CFLAGS)
ifeq ($(SANITIZE),yes)
TEST_CFLAGS += -fsanitize=address,undefined -fno-sanitize-recover=all
endif
MOCK_OPTIONS = $(IMPLEMENTATION:%=-i '%') $(NO_IMPLEMENTATION:%=-n '%') $(MOCKGENFLAGS)
MOCK_LDFLAGS = $(BUILD)/nala_mocks.ldflags
OBJECTS = $(patsubst %.c,$(BUILD)/objects%.o,$(abspath $(TESTS) $(SRC)))

.PHONY: all build generate clean coverage gdb auto help
.DELETE_ON_ERROR:

all: build
	$(EXE) --report-json-file $(REPORT_JSON) --jobs $(JOBS) $(ARGS)

build: $(EXE)

generate: $(MOCK_LDFLAGS)

$(EXE): $(OBJECTS) $(BUILD)/nala.o $(BUILD)/nala_mocks.o
	$(CC) $(TEST_CFLAGS) --coverage @$(MOCK_LDFLAGS) $^ $(LIBS:%=-l%) -o $@

# The tests say which functions to mock. The flags file stands for all three generated files, and is
# touched because one whose content stays the same is not written.
$(MOCK_LDFLAGS): $(TESTS) $(filter-out %.d,$(MAKEFILE_LIST))
	mkdir -p $(BUILD)
	$(NALA) cat $(TESTS) > $(BUILD)/tests.c
	$(CC) $(TEST_CFLAGS) $(addprefix -I,$(sort $(dir $(TESTS)))) -DNALA_GENERATE_MOCKS \
	    -MMD -MP -MT $@ -E $(BUILD)/tests.c -o $(BUILD)/tests.i
	$(NALA) generate_mocks $(MOCK_OPTIONS) -o $(BUILD) $(BUILD)/tests.i
	touch $@

$(BUILD)/objects/%.o: /%.c $(MOCK_LDFLAGS)
	mkdir -p $(@D)
	rm -f $(@:.o=.gcda)
	$(CC) $(TEST_CFLAGS) --coverage -DNALA_INCLUDE_NALA_MOCKS_H -MMD -MP -c $< -o $@
	$(NALA) wrap_internal_symbols $(MOCK_LDFLAGS) $@

$(BUILD)/nala.o: $(MOCK_LDFLAGS)
	$(CC) $(TEST_CFLAGS) -c "$(NALA_SOURCE)" -o $@

$(BUILD)/nala_mocks.o: $(MOCK_LDFLAGS)
	$(CC) $(TEST_CFLAGS) -c $(BUILD)/nala_mocks.c -o $@

coverage: all
	mkdir -p $(BUILD)/coverage
	gcovr $(GCOVR_ARGS) --html-details $(BUILD)/coverage/index.html $(BUILD)
	@echo "Code coverage report: $(abspath $(BUILD))/coverage/index.html"

# Each test runs in a child process, which gdb is told to follow just before the right fork.
gdb: build
	test=$$($(EXE) --print-test-file-func $(TEST)) && gdb $(GDB_ARGS) \
	    -ex "break $${test}_before_fork" -ex run \
	    -ex "set follow-fork-mode child" -ex "break $$test" -ex continue \
	    --args $(EXE) $(TEST)

# A build that fails stays out of date, so the next try waits longer.
auto:
	-$(MAKE) all
	while sleep 1; do \
	    $(MAKE) -sq build && continue; \
	    $(MAKE) all; \
	    $(MAKE) -sq build || sleep 5; \
	done

clean:
	rm -rf $(BUILD)

help:
	@echo "all       build and run; ARGS, JOBS and REPORT_JSON go to the runner"
	@echo "build     only build; see TESTS, SRC, INC, CFLAGS, LIBS and SANITIZE=yes"
	@echo "generate  only write the mocks; see IMPLEMENTATION, NO_IMPLEMENTATION and MOCKGENFLAGS"
	@echo "coverage  run, and write a report with gcovr and GCOVR_ARGS"
	@echo "gdb       debug the one test that matches TEST"
	@echo "auto      run again whenever a file changes"
	@echo "clean     remove $(BUILD)"

-include $(OBJECTS:.o=.d) $(BUILD)/tests.d
