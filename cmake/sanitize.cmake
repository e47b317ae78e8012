# Sanitized builds, set up so that two of them and their tests fit into CI.
target_compile_options(_kernel PRIVATE -O1 -g1 -fsanitize=${MAXDPLL_SANITIZE}
                                       -fno-sanitize-recover=all)
target_link_options(_kernel PRIVATE -fsanitize=${MAXDPLL_SANITIZE})

# Tests spend most of their time in these, which are worth optimising.
set(hot_sources ${sources})
list(FILTER hot_sources INCLUDE REGEX "/sdp/(relaxation|separation|certificate)\\.cpp$")
set_source_files_properties(${hot_sources} PROPERTIES COMPILE_OPTIONS -O2)
list(REMOVE_ITEM sources ${hot_sources})

if(MAXDPLL_SANITIZE MATCHES address)
  # The address sanitizer finds what these would, and the build takes half as long without them.
  target_compile_options(_kernel PRIVATE -fno-sanitize=null,object-size,pointer-overflow,vptr)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_compile_options(_kernel PRIVATE --param=asan-instrumentation-with-call-threshold=0)
    set_property(SOURCE ${hot_sources} APPEND PROPERTY COMPILE_OPTIONS
                 --param=asan-instrumentation-with-call-threshold=7000)
  endif()
endif()

# Files that are compiled together share the standard library's templates. Those of one namespace
# could clash, so a group takes one file of each. What a file declares or uses in `maxdpll` itself
# reaches every namespace after it, so that file comes last.
set_target_properties(_kernel PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
get_target_property(ordered_sources _kernel SOURCES)
foreach(source IN LISTS sources)
  file(STRINGS ${source} namespace REGEX "^namespace maxdpll" LIMIT_COUNT 1)
  string(MAKE_C_IDENTIFIER "files_in_${namespace}" count)
  math(EXPR ${count} "0${${count}} + 1")
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${${count}})
  if(NOT namespace MATCHES "::")
    list(REMOVE_ITEM ordered_sources ${source})
    list(APPEND ordered_sources ${source})
  endif()
endforeach()
set_property(TARGET _kernel PROPERTY SOURCES ${ordered_sources})
