enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(benchmark REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(EDLIB REQUIRED IMPORTED_TARGET edlib-1)

include_directories(.)

add_library(bench_shim STATIC harness/shim.cpp)
target_link_libraries(bench_shim PRIVATE benchmark::benchmark)

add_library(bench_in_memory STATIC harness/in_memory.c)
target_link_libraries(bench_in_memory PUBLIC bench_shim dulse_static)

add_executable(in_memory_dulse peers/in_memory_dulse.c)
target_link_libraries(in_memory_dulse PRIVATE bench_in_memory)

add_executable(engines micro/engines.c)
target_link_libraries(engines PRIVATE bench_in_memory dulse_internal m)

add_executable(in_memory_edlib peers/in_memory_edlib.c)
target_link_libraries(in_memory_edlib PRIVATE bench_in_memory PkgConfig::EDLIB)

find_path(WFA2_INCLUDE_DIR wavefront/wfa.h PATH_SUFFIXES wfa2lib REQUIRED)
find_library(WFA2_LIBRARY wfa2 REQUIRED)
add_executable(in_memory_pairs peers/in_memory_pairs.c)
target_include_directories(in_memory_pairs SYSTEM PRIVATE ${WFA2_INCLUDE_DIR})
target_link_libraries(in_memory_pairs
  PRIVATE bench_in_memory dulse_internal PkgConfig::EDLIB ${WFA2_LIBRARY} m)

add_executable(kernels micro/kernels.c)
target_link_libraries(kernels PRIVATE bench_shim dulse_static dulse_internal)

add_library(bench_periodic_strings STATIC micro/periodic_strings.c)
target_link_libraries(bench_periodic_strings PUBLIC bench_in_memory)

add_executable(periodic micro/periodic.c)
target_link_libraries(periodic PRIVATE bench_periodic_strings)

add_executable(seaweed micro/seaweed.c micro/scalar_ant.c)
target_link_libraries(seaweed PRIVATE bench_shim dulse_static dulse_internal m)

add_executable(crossover micro/crossover.c)
target_link_libraries(crossover PRIVATE bench_periodic_strings dulse_internal m)

add_executable(editing micro/editing.c)
target_link_libraries(editing PRIVATE bench_in_memory m)
