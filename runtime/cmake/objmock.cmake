# include(<the path that `objmock path objmock.cmake` prints>)
#
# objmock_wrap(<target> [SYMBOLS f...] [SYMBOLS_FROM file] [EXCLUDE glob...] [EXPOSE name...]
#              [RENAME old=new...] [POINTERS] [STRICT])
#   Compiles the target's C and C++ files so that every call survives, and rewrites each object.
#
# objmock_add_mocks(<test target> <source> [API name] [ONLY name...] [EXCLUDE name...])
#   Compiles the source into the target, with its calls sent to generated mocks, and adds those mocks.
#
# objmock_add_test(<name> <test.c> [UNIT unit.c] [SOURCES extra.c...] [LIBRARIES library...]
#                  [INCLUDE_DIRECTORIES dir...] [DEFINITIONS name...] [COMPILE_OPTIONS flag...] [TARGET board])
#   Registers `objmock test` for one suite with CTest.

include_guard(GLOBAL)
cmake_policy(VERSION 3.17)

find_program(OBJMOCK_NODE node NO_CMAKE_FIND_ROOT_PATH REQUIRED)
get_filename_component(objmock_script "${CMAKE_CURRENT_LIST_DIR}/../../dist/objmock.js" ABSOLUTE)
set(OBJMOCK_COMMAND "${OBJMOCK_NODE};${objmock_script}" CACHE INTERNAL "How to run objmock")

function(objmock_wrap target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "POINTERS;STRICT" "SYMBOLS_FROM" "SYMBOLS;EXCLUDE;EXPOSE;RENAME")
  list(APPEND arg_SYMBOLS ${arg_UNPARSED_ARGUMENTS})
  list(TRANSFORM arg_SYMBOLS PREPEND --symbol=)
  list(TRANSFORM arg_EXCLUDE PREPEND --exclude=)
  list(TRANSFORM arg_EXPOSE PREPEND --expose=)
  list(TRANSFORM arg_RENAME PREPEND --rename=)
  set(options ${arg_SYMBOLS} ${arg_EXCLUDE} ${arg_EXPOSE} ${arg_RENAME})
  if(arg_POINTERS)
    list(APPEND options --pointers)
  endif()
  if(arg_STRICT)
    list(APPEND options --strict)
  endif()
  if(arg_SYMBOLS_FROM)
    get_filename_component(list "${arg_SYMBOLS_FROM}" ABSOLUTE)
    list(APPEND options "--symbols-from=${list}")
    get_target_property(sources ${target} SOURCES)
    set_property(SOURCE ${sources} APPEND PROPERTY OBJECT_DEPENDS "${list}")
  endif()

  # A launcher that is already there, such as ccache, runs inside ours and so caches the plain object.
  foreach(language C CXX)
    get_target_property(launcher ${target} ${language}_COMPILER_LAUNCHER)
    if(NOT launcher)
      set(launcher "")
    endif()
    set_property(TARGET ${target} PROPERTY ${language}_COMPILER_LAUNCHER ${OBJMOCK_COMMAND} cc ${options} -- ${launcher})
  endforeach()
  # Make does not notice a changed launcher, but it does notice a changed definition.
  string(MD5 digest "${options}")
  target_compile_definitions(${target} PRIVATE OBJMOCK_OPTIONS_${digest})
endfunction()

function(objmock_add_mocks target source)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "API" "ONLY;EXCLUDE")
  list(TRANSFORM arg_ONLY PREPEND --only=)
  list(TRANSFORM arg_EXCLUDE PREPEND --exclude=)
  list(TRANSFORM arg_API PREPEND --api=)
  get_filename_component(source "${source}" ABSOLUTE)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/objmock/${target}")
  if(source MATCHES "\\.c$")
    set(language C)
    set(mocks "${folder}/mocks.c")
    set(standard "$<$<BOOL:${CMAKE_C_STANDARD}>:-std=gnu${CMAKE_C_STANDARD}>")
  else()
    set(language CXX)
    set(mocks "${folder}/mocks.cpp")
    set(standard "$<$<BOOL:${CMAKE_CXX_STANDARD}>:-std=gnu++${CMAKE_CXX_STANDARD}>")
    set(as_cpp --cpp)
  endif()

  # The source gets the target's settings, and is compiled so that every call survives.
  set(unit ${target}_unit)
  add_library(${unit} OBJECT "${source}")
  set(includes "$<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>")
  set(definitions "$<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>")
  target_include_directories(${unit} PRIVATE "${includes}")
  target_compile_definitions(${unit} PRIVATE "${definitions}")
  target_compile_options(${unit} PRIVATE "$<TARGET_PROPERTY:${target},COMPILE_OPTIONS>")
  objmock_wrap(${unit} EXCLUDE *)

  string(TOUPPER "${CMAKE_BUILD_TYPE}" configuration)
  separate_arguments(flags UNIX_COMMAND "${CMAKE_${language}_FLAGS} ${CMAKE_${language}_FLAGS_${configuration}}")
  add_custom_command(
    OUTPUT "${mocks}" "${folder}/unit.o"
    COMMAND ${OBJMOCK_COMMAND} generate $<TARGET_OBJECTS:${unit}> --source "${source}" --out-dir "${folder}"
      --cc "${CMAKE_${language}_COMPILER}" ${as_cpp} ${arg_API} ${arg_ONLY} ${arg_EXCLUDE}
      -- ${flags} "${standard}" "-I$<JOIN:${includes},;-I>" "$<$<BOOL:${definitions}>:-D$<JOIN:${definitions},;-D>>"
    COMMAND ${OBJMOCK_COMMAND} wrap $<TARGET_OBJECTS:${unit}> --symbols-from "${folder}/mocks.symbols" -o "${folder}/unit.o"
      --silence inline-copy
    COMMAND ${CMAKE_COMMAND} -E touch "${mocks}" "${folder}/unit.o"
    DEPENDS ${unit} $<TARGET_OBJECTS:${unit}>
    COMMAND_EXPAND_LISTS VERBATIM)
  target_include_directories(${target} PRIVATE "${folder}")
  # The link keeps the first copy of an inline function, which must be the rewritten one.
  target_link_options(${target} PRIVATE "${folder}/unit.o")
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS "${folder}/unit.o")
  target_sources(${target} PRIVATE "${mocks}")
endfunction()

function(objmock_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "UNIT;TARGET" "SOURCES;LIBRARIES;INCLUDE_DIRECTORIES;DEFINITIONS;COMPILE_OPTIONS")
  if(NOT arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "objmock_add_test(${name}) needs the test's source after its name")
  endif()
  set(language C)
  if(arg_UNPARSED_ARGUMENTS MATCHES "\\.(cc|cpp|cxx)$" AND CMAKE_CXX_COMPILER)
    set(language CXX)
  endif()
  set(options --cc "${CMAKE_${language}_COMPILER}" --build-dir "${CMAKE_CURRENT_BINARY_DIR}/objmock/${name}")
  if(arg_UNIT)
    list(APPEND options --unit "${arg_UNIT}")
  endif()
  if(NOT arg_TARGET)
    set(arg_TARGET "${OBJMOCK_TARGET}")
  endif()
  if(arg_TARGET)
    list(APPEND options --target ${arg_TARGET})
    if(NOT CMAKE_CROSSCOMPILING)
      list(REMOVE_AT options 0 1)
    endif()
  elseif(CMAKE_CROSSCOMPILING AND CMAKE_CROSSCOMPILING_EMULATOR)
    list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
    list(APPEND options --runner "'${emulator}'")
  endif()

  string(TOUPPER "${CMAKE_BUILD_TYPE}" configuration)
  separate_arguments(flags UNIX_COMMAND "${CMAKE_${language}_FLAGS} ${CMAKE_${language}_FLAGS_${configuration}}")
  if(language STREQUAL CXX AND CMAKE_CXX_STANDARD)
    list(APPEND flags -std=gnu++${CMAKE_CXX_STANDARD})
  endif()
  if(NOT arg_TARGET)
    separate_arguments(link_flags UNIX_COMMAND "${CMAKE_EXE_LINKER_FLAGS}")
  endif()
  if(CMAKE_C_COMPILER_TARGET)
    list(APPEND flags "--target=${CMAKE_C_COMPILER_TARGET}")
  endif()
  if(CMAKE_SYSROOT)
    list(APPEND flags "--sysroot=${CMAKE_SYSROOT}")
  endif()

  get_directory_property(includes INCLUDE_DIRECTORIES)
  get_directory_property(definitions COMPILE_DEFINITIONS)
  list(APPEND includes ${arg_INCLUDE_DIRECTORIES})
  list(APPEND definitions ${arg_DEFINITIONS})
  list(TRANSFORM includes PREPEND -I)
  list(TRANSFORM definitions PREPEND -D)
  foreach(library IN LISTS arg_LIBRARIES)
    if(NOT TARGET ${library})
      string(REGEX REPLACE "^([^-/][^/.]*)$" "-l\\1" library "${library}")
      list(APPEND link_flags "${library}")
      continue()
    endif()
    set(own_includes "$<TARGET_PROPERTY:${library},INTERFACE_INCLUDE_DIRECTORIES>")
    set(own_definitions "$<TARGET_PROPERTY:${library},INTERFACE_COMPILE_DEFINITIONS>")
    list(APPEND includes "$<$<BOOL:${own_includes}>:-I$<JOIN:${own_includes},$<SEMICOLON>-I>>")
    list(APPEND definitions "$<$<BOOL:${own_definitions}>:-D$<JOIN:${own_definitions},$<SEMICOLON>-D>>")
    get_target_property(type ${library} TYPE)
    if(NOT type STREQUAL "INTERFACE_LIBRARY")
      list(APPEND link_flags "$<TARGET_LINKER_FILE:${library}>")
    endif()
  endforeach()

  add_test(
    NAME ${name}
    COMMAND ${OBJMOCK_COMMAND} test ${arg_UNPARSED_ARGUMENTS} ${options}
      -- ${flags} ${includes} ${definitions} ${arg_COMPILE_OPTIONS} ${arg_SOURCES} ${link_flags}
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMAND_EXPAND_LISTS)
endfunction()
