set(tests ${PROJECT_SOURCE_DIR}/tests)
add_executable(returns_benchmark returns.cc ${tests}/material/models.cc ${tests}/material/soils.cc)
target_include_directories(returns_benchmark PRIVATE ${tests})
target_link_libraries(returns_benchmark PRIVATE argil_material)
