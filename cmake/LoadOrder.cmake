# deal.II brings some two hundred shared libraries. Loaded at once, each of their symbols is sought
# in all of them, which takes longer than solving a slope. Loaded one by one, leaves first, each is
# sought only in the few that it needs. This lists them for the program. One that is missing at run
# time does no harm: the loader then finds it in the usual way.
function(argil_load_order target)
  get_target_property(deal_ii ${DEAL_II_TARGET_RELEASE} LOCATION)
  execute_process(COMMAND ldd ${deal_ii} OUTPUT_VARIABLE listing ERROR_QUIET)
  string(REGEX MATCHALL "/[^ \n]+" libraries "${listing}")
  list(REVERSE libraries)

  set(order)
  foreach(pattern "libpetsc" "libTK" "libtrilinos" "lib(gmsh|assimp)")
    set(group ${libraries})
    list(FILTER group INCLUDE REGEX "/${pattern}[^/]*$")
    list(APPEND order ${group})
  endforeach()
  list(APPEND order ${deal_ii})
  list(JOIN order ":" order)

  # Each global library lengthens every later search. Only the BLAS must be one, to serve the others.
  file(REAL_PATH ${ARGIL_BLAS} blas)
  # LD_LIBRARY_PATH is searched for the name by which others ask for it.
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${blas} OUTPUT_VARIABLE headers ERROR_QUIET)
  if(headers MATCHES "SONAME +([^\n]+)")
    cmake_path(REPLACE_FILENAME blas ${CMAKE_MATCH_1})
  endif()
  target_compile_definitions(${target} PRIVATE ARGIL_BLAS="${blas}" ARGIL_LOAD_ORDER="${order}")
endfunction()
