# Sets OBJMOCK to the objmock that this file came with.
OBJMOCK ?= node $(abspath $(dir $(lastword $(MAKEFILE_LIST)))../../dist/objmock.js)
OBJMOCK := $(OBJMOCK)

# $(call objmock_quote,TEXT) is TEXT as one word of a shell command.
objmock_quote = '$(subst ','\'',$1)'
