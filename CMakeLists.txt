cmake_minimum_required(VERSION 3.18...3.31)
project(maxdpll LANGUAGES CXX)

option(MAXDPLL_CHECKS "Check the kernel's invariants after every rule" OFF)
option(MAXDPLL_WERROR "Treat compiler warnings as errors" OFF)
option(MAXDPLL_UNITY "Compile several files at a time, as sanitized builds do" OFF)
set(MAXDPLL_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "The kernel needs GCC or Clang: it uses 128-bit integers and vector types.")
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module
             ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS maxdpll_backend/kernel/*.cpp)
# nanobind can use the stable ABI from Python 3.12 on, and ignores the request before that.
nanobind_add_module(_kernel STABLE_ABI NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${sources})
target_include_directories(_kernel PRIVATE maxdpll_backend/kernel)
target_link_libraries(_kernel PRIVATE Threads::Threads)
# Vector types never cross a call that is not inlined, so notes on their ABI do not apply.
target_compile_options(_kernel PRIVATE -Wall -Wextra -Wshadow -Wno-psabi -fno-math-errno)
# Hot loops join conditions with & and | to spare a branch.
target_compile_options(_kernel PRIVATE
                       $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-bitwise-instead-of-logical>)

if(MINGW)
  # Python does not look for the compiler's own libraries.
  target_link_options(_kernel PRIVATE -static)
  # GCC spills AVX registers as if Windows aligned the stack for them (its bug 54412).
  target_compile_options(_kernel PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wa,-muse-unaligned-vector-move>)
endif()
if(MAXDPLL_WERROR)
  target_compile_options(_kernel PRIVATE -Werror)
endif()
if(MAXDPLL_CHECKS OR CMAKE_BUILD_TYPE STREQUAL "Debug")
  target_compile_definitions(_kernel PRIVATE MAXDPLL_CHECKS _GLIBCXX_ASSERTIONS)
endif()
if(MAXDPLL_SANITIZE)
  include(cmake/sanitize.cmake)
endif()
if(MAXDPLL_UNITY OR MAXDPLL_SANITIZE)
  include(cmake/unity.cmake)
endif()

install(TARGETS _kernel LIBRARY DESTINATION maxdpll_backend)
