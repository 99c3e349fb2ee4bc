# One static function, mocked from three frameworks. Each target builds its test and runs it.
.PHONY: all cmocka cpputest googletest clean
.DELETE_ON_ERROR:

all: cmocka cpputest googletest

cmocka cpputest googletest: %: build/%/test
	$<

build/battery.o: battery.c battery.h
	mkdir -p build/cmocka
	$(CC) -g -c $< -o $@
	wrap-internal-symbols --symbol read_millivolts $@

build/cmocka/test: cmocka_test.c build/battery.o
	$(CC) $^ -lcmocka -o $@

build/cpputest/mocks.c: battery.c build/battery.o
	objmock generate build/battery.o --source battery.c --api cppumock --out-dir $(@D)

build/cpputest/test: cpputest_test.cpp build/cpputest/mocks.o build/battery.o
	$(CXX) $^ -lCppUTestExt -lCppUTest -o $@

build/googletest/mocks.c: battery.c build/battery.o googletest_test.cpp
	objmock generate build/battery.o --source battery.c --test googletest_test.cpp --out-dir $(@D)

build/googletest/test: googletest_test.cpp build/googletest/mocks.o build/battery.o
	$(CXX) -I$(@D) $^ -lgtest_main -lgtest -pthread -o $@

clean:
	rm -rf build
