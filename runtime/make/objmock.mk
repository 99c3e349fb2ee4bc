# include $(shell objmock path objmock.mk)
#
# $(OBJMOCK_BUILD)/X.o   X.c, compiled so that every call survives, and rewritten with $(OBJMOCK_WRAP_FLAGS)
# objmock-test           runs `objmock test $(OBJMOCK_TEST_FLAGS)` with your CC, CPPFLAGS, CFLAGS, LDFLAGS and LDLIBS

include $(dir $(lastword $(MAKEFILE_LIST)))command.mk
objmock_default_goal := $(.DEFAULT_GOAL)

OBJMOCK_BUILD ?= build/mockable

objmock_compile = $(OBJMOCK) cc $(OBJMOCK_WRAP_FLAGS) -- $(CC) $(CPPFLAGS) $(CFLAGS)

# Each object depends on a file with its command, so that it is built again when a flag changes.
$(OBJMOCK_BUILD)/%.o: %.c $(OBJMOCK_BUILD)/%.command
	$(objmock_compile) -MMD -MP -c $< -o $@

$(OBJMOCK_BUILD)/%.command: objmock-force
	@mkdir -p $(@D)
	@printf '%s\n' $(call objmock_quote,$(objmock_compile)) > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

.PRECIOUS: $(OBJMOCK_BUILD)/%.command
.PHONY: objmock-test objmock-force

objmock-test:
	$(OBJMOCK) test --cc $(call objmock_quote,$(CC)) $(OBJMOCK_TEST_FLAGS) -- $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(LDLIBS)

-include $(shell find $(OBJMOCK_BUILD) -name '*.d' 2>/dev/null)

.DEFAULT_GOAL := $(objmock_default_goal)
