# A yield criterion of your own, as a plug-in: Hill's ellipse for undrained clay.
cmake_minimum_required(VERSION 3.20)
project(Hill LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# Argil's own build has the target already.
if(NOT TARGET Argil::plug_in)
  find_package(Argil 0.1 REQUIRED)
endif()

add_library(hill MODULE hill.cc)
target_link_libraries(hill PRIVATE Argil::plug_in)
