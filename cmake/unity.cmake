# Compiles `sources` in groups, which makes a fresh build quicker and a rebuild slower.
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
