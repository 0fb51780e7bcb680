# An Abaqus UMAT in Fortran: Drucker-Prager, run through Model = umat.
cmake_minimum_required(VERSION 3.20)
project(Cone LANGUAGES Fortran)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

add_library(cone MODULE cone.f90)
