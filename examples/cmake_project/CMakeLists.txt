# A project that uses dulse: an installed one, or with -DDULSE_GIT=URL one that it fetches.
cmake_minimum_required(VERSION 3.16)
project(find_primer LANGUAGES C)

if(DULSE_GIT)
  include(FetchContent)
  FetchContent_Declare(dulse GIT_REPOSITORY ${DULSE_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(dulse)
else()
  find_package(dulse 0.1 REQUIRED)
endif()

add_executable(find_primer ../find_primer.c)
target_link_libraries(find_primer PRIVATE dulse::dulse)
