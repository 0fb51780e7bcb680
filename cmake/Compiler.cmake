set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wall> $<$<COMPILE_LANGUAGE:CXX>:-Wextra>
                    $<$<COMPILE_LANGUAGE:CXX>:-fno-math-errno>
                    $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-semantic-interposition>)
# GCC would spend a twentieth of its time on collecting its own garbage, from 256 MB on.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:--param=ggc-min-heapsize=500000>)
if(ARGIL_WERROR)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Werror>)
endif()

find_program(ARGIL_CCACHE ccache)
if(ARGIL_CCACHE)
  # The base folder lets checkouts in different places share the cache. The depend mode saves a
  # second pass of the preprocessor over each new file.
  set(CMAKE_CXX_COMPILER_LAUNCHER
      ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_DEPEND=1
      CCACHE_SLOPPINESS=pch_defines,time_macros ${ARGIL_CCACHE})
endif()

# The default linker takes ten times as long to read deal.II and its two hundred libraries.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=mold ARGIL_HAS_MOLD)
if(ARGIL_HAS_MOLD)
  add_link_options(-fuse-ld=mold)
endif()

# Reading these takes a third of the time of a usual source file. GCC keeps its level of
# optimization with them, so only targets of one level can share them.
function(argil_precompile target)
  target_precompile_headers(${target} PRIVATE <Eigen/Core> <fmt/format.h> <algorithm> <filesystem>
                            <functional> <map> <memory> <numeric> <optional> <set> <span> ${ARGN})
  set_target_properties(${target} PROPERTIES DEFINE_SYMBOL "")
endfunction()

# The files of a folder are compiled as one, so its headers are read and its templates are made
# once. That halves the build. A file with options of its own is compiled alone.
function(argil_unite target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE")
  get_target_property(sources ${target} SOURCES)
  # The files that register a model or a geometry all use the same few names.
  list(FILTER sources EXCLUDE REGEX "/(material/strength|mesh/types)/[^/]*$")
  foreach(source ${sources})
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE folder)
    cmake_path(GET folder PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
