# The module is for the system's own Python, which has NumPy and may not be the first on the PATH.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
find_path(ARGIL_PYBIND11 pybind11/pybind11.h)
add_custom_target(python)
if(NOT Python_FOUND OR NOT ARGIL_PYBIND11)
  message(WARNING "The Python module is left out: it needs the headers of Python 3.10 and pybind11.")
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/argil)
Python_add_library(argil_python MODULE WITH_SOABI python/engine.cc)
target_include_directories(argil_python SYSTEM PRIVATE ${ARGIL_PYBIND11})
target_link_libraries(argil_python PRIVATE argil_engine ${CMAKE_DL_LIBS})
target_compile_options(argil_python PRIVATE -O1)
target_compile_definitions(argil_python PRIVATE ARGIL_VERSION="${PROJECT_VERSION}"
                                                ARGIL_CORE="$<TARGET_FILE_NAME:argil_core>")
set_target_properties(argil_python PROPERTIES OUTPUT_NAME _engine CXX_VISIBILITY_PRESET hidden
                                              LIBRARY_OUTPUT_DIRECTORY ${package})
add_dependencies(python argil_python)

file(MAKE_DIRECTORY ${package})
file(GLOB python_files CONFIGURE_DEPENDS python/argil/*.py python/argil/*.pyi python/argil/py.typed)
foreach(file ${python_files})
  configure_file(${file} ${package}/ COPYONLY)
endforeach()
