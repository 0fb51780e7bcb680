cmake_minimum_required(VERSION 3.20)
project(Argil VERSION 0.3.0 LANGUAGES C CXX)

option(ARGIL_TESTS "Build the tests and benchmarks" ON)
option(ARGIL_CHECKED "Assert preconditions. A build with the tests always does." OFF)
option(ARGIL_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)
include(cmake/LoadOrder.cmake)

# Input and materials: all that a plug-in sees. It needs neither deal.II nor MPI.
file(GLOB_RECURSE material_sources CONFIGURE_DEPENDS src/input/*.cc src/material/*.cc)
add_library(argil_material SHARED ${material_sources})
target_include_directories(argil_material PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_include_directories(argil_material SYSTEM PUBLIC $<BUILD_INTERFACE:${ARGIL_BOOST}>)
target_link_libraries(argil_material PUBLIC Eigen3::Eigen fmt::fmt PRIVATE ICU::uc)
argil_precompile(argil_material)
argil_unite(argil_material)

# A run with its report, and the applications that need no mesh. It loads no solver, and starts no MPI.
file(GLOB core_sources CONFIGURE_DEPENDS
     apps/application.cc apps/file_run.cc apps/job.cc apps/result_files.cc apps/umat_utilities.cc
     apps/calibration/*.cc apps/element_test/*.cc src/base/*.cc
     src/output/escape.cc src/output/input_tables.cc src/output/report.cc src/output/run.cc
     src/output/table.cc src/output/units.cc src/output/laboratory/*.cc)
list(FILTER core_sources EXCLUDE REGEX "/(libraries|petsc_options)\\.cc$")
add_library(argil_core SHARED ${core_sources})
target_compile_options(argil_core PRIVATE -O1)
argil_precompile(argil_core <nlohmann/json.hpp>)
argil_unite(argil_core)
target_include_directories(argil_core PUBLIC ${PROJECT_SOURCE_DIR}/apps)
target_link_libraries(argil_core PUBLIC argil_material argil_solver_libraries
                                        nlohmann_json::nlohmann_json)
target_link_libraries(argil_core PRIVATE ${ARGIL_DEFLATE})
target_link_options(argil_core PRIVATE LINKER:--no-undefined)
set_source_files_properties(src/base/assert.cc PROPERTIES COMPILE_DEFINITIONS
                            ARGIL_CHECKED=$<OR:$<BOOL:${ARGIL_CHECKED}>,$<BOOL:${ARGIL_TESTS}>>)
argil_embed(argil_core chart_library ${ARGIL_CHART_JS})
argil_embed(argil_core report_script ${PROJECT_SOURCE_DIR}/src/output/report.js)
argil_embed(argil_core report_style ${PROJECT_SOURCE_DIR}/src/output/report.css)

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS src/*.cc apps/*.cc)
set(program_sources ${PROJECT_SOURCE_DIR}/apps/main.cc ${PROJECT_SOURCE_DIR}/apps/example.cc)
# The dense loops over cells and points.
file(GLOB kernel_sources CONFIGURE_DEPENDS src/fem/*.cc src/analysis/cone/*.cc src/nonlocal/*.cc
     src/analysis/collapse/warm_start.cc src/analysis/bounds/program.cc)
list(REMOVE_ITEM engine_sources ${material_sources} ${core_sources} ${program_sources}
     ${kernel_sources})

# These take next to none of a run's time, and compile a quarter faster when less optimized.
set(administration_sources ${engine_sources})
list(FILTER administration_sources INCLUDE REGEX
     "/(apps(/[^/]+)?|src/study|src/output/[^/]+)/[^/]+$")
list(REMOVE_ITEM engine_sources ${administration_sources})
add_library(argil_administration OBJECT ${administration_sources})
target_compile_options(argil_administration PRIVATE -O1)
target_link_libraries(argil_administration PRIVATE argil_core)
target_include_directories(argil_administration SYSTEM PRIVATE ${ARGIL_MUPARSER_INCLUDE})
set_target_properties(argil_administration PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_precompile_headers(argil_administration REUSE_FROM argil_core)
argil_unite(argil_administration)

add_library(argil_kernels OBJECT ${kernel_sources})
target_compile_options(argil_kernels PRIVATE -O3 -fopenmp-simd)
target_link_libraries(argil_kernels PRIVATE argil_material argil_solver_libraries)
set_target_properties(argil_kernels PROPERTIES POSITION_INDEPENDENT_CODE ON)
argil_unite(argil_kernels)
# Its operators would hide those of points from the other files.
set_source_files_properties(src/fem/cell_assembler.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(argil_engine SHARED ${engine_sources})
argil_unite(argil_engine)
target_link_libraries(argil_engine PRIVATE argil_administration argil_kernels)
target_link_libraries(argil_engine PUBLIC argil_core
                                   PRIVATE PNG::PNG ${ARGIL_DEFLATE} ${ARGIL_MUPARSER} ${ARGIL_DXFLIB}
                                           ${ARGIL_GEOS} ICU::uc)
target_include_directories(argil_engine SYSTEM PRIVATE ${ARGIL_DEFLATE_INCLUDE}
                                                       ${ARGIL_DXFLIB_INCLUDE} ${ARGIL_GEOS_INCLUDE})
argil_precompile(argil_engine)
set_source_files_properties(apps/launch.cc PROPERTIES COMPILE_DEFINITIONS
                            ARGIL_MPIEXEC="${DEAL_II_MPIEXEC}")

# The program loads the engine only when a command needs it, so --help answers at once.
add_executable(argil ${program_sources})
target_link_libraries(argil PRIVATE CLI11::CLI11 ${CMAKE_DL_LIBS})
target_compile_definitions(argil PRIVATE ARGIL_VERSION="${PROJECT_VERSION}"
                                         ARGIL_CORE="$<TARGET_FILE_NAME:argil_core>"
                                         ARGIL_ENGINE="$<TARGET_FILE_NAME:argil_engine>")
set_target_properties(argil PROPERTIES BUILD_RPATH "$ORIGIN")
argil_load_order(argil)
add_dependencies(argil argil_engine)

include(cmake/PlugIns.cmake)
include(cmake/Python.cmake)
include(cmake/Install.cmake)

if(ARGIL_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
  add_subdirectory(examples/plug-in)
endif()
