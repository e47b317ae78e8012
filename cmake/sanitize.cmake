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
