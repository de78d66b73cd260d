find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_path(DIVSUFSORT_INCLUDE_DIR divsufsort64.h)
find_library(DIVSUFSORT_LIBRARY divsufsort)
find_library(DIVSUFSORT64_LIBRARY divsufsort64)
if(NOT (DIVSUFSORT_INCLUDE_DIR AND DIVSUFSORT_LIBRARY AND DIVSUFSORT64_LIBRARY))
  message(FATAL_ERROR "libdivsufsort was not found. On Debian and Ubuntu it is libdivsufsort-dev.")
endif()

dulse_add_kernels(dulse_kernels
  ../simd/ant.c ../simd/bands.c ../simd/braid.c ../simd/comb.c
  ../simd/checksum.c ../simd/compare.c ../simd/encode.c ../simd/extend.c
  ../simd/kernels.c ../simd/pairs.c ../simd/push.c ../simd/qgrams.c ../simd/rows.c
  ../simd/stripes.c ../simd/sweep.c ../simd/verify.c)

add_library(dulse_core OBJECT
  ../base/buffer.c ../base/new_file.c ../base/team.c ../simd/isa.c
  ../seaweed/api.c ../seaweed/chain.c ../seaweed/distances.c ../seaweed/matrix.c ../seaweed/profile.c
  ../seaweed/puzzle.c ../seaweed/restrict.c ../seaweed/skipping.c
  align.c align_rows.c alphabet.c chunks.c collect.c costs.c cpus.c grouping.c marks.c modes.c
  parts.c patterns.c pipeline.c plan.c reading.c
  repeat_costs.c search.c status.c texts.c variety.c verifier.c worker.c
  compressed/by_pillar.c compressed/by_vectors.c compressed/digest.c compressed/judge.c
  compressed/lodging.c compressed/replay.c compressed/search.c compressed/sums.c compressed/walker.c
  grammar/archive_read.c grammar/archive_write.c grammar/builder.c grammar/collection.c
  grammar/gathering.c grammar/handles.c grammar/node.c grammar/node_map.c grammar/parsing.c
  grammar/rules.c grammar/stream.c grammar/transcribe.c
  index/index.c index/internal.c index/suffixes.c index/write.c
  pillar/analyze.c pillar/crossover.c pillar/engine.c pillar/locked.c pillar/marking.c pillar/matcher.c
  pillar/periodic.c pillar/ring.c pillar/tally.c pillar/toolbox.c pillar/trace.c pillar/verify.c
  pillar/tiling.c pillar/voting.c pillar/walk.c
  rows/best.c rows/delivery.c rows/folding.c rows/ranges.c
  scan/pair_costs.c scan/pairs.c scan/probe.c scan/scan.c scan/small.c
  seed/candidates.c seed/lookup.c seed/pass.c seed/pieces.c seed/table.c
  strings/parsed.c strings/period_map.c strings/pillar.c strings/plain.c strings/suffix_table.c strings/wavelet.c)
target_include_directories(dulse_core SYSTEM PRIVATE ${DIVSUFSORT_INCLUDE_DIR})
target_link_libraries(dulse_core PRIVATE dulse_internal OpenMP::OpenMP_C)

add_library(dulse_shared SHARED $<TARGET_OBJECTS:dulse_core> ${dulse_kernels_OBJECTS})
add_library(dulse_static STATIC $<TARGET_OBJECTS:dulse_core> ${dulse_kernels_OBJECTS})
foreach(library dulse_shared dulse_static)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE OpenMP::OpenMP_C Threads::Threads m
                                           ${DIVSUFSORT_LIBRARY} ${DIVSUFSORT64_LIBRARY})
  set_target_properties(${library} PROPERTIES
    OUTPUT_NAME dulse
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
    ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
set_target_properties(dulse_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 EXPORT_NAME dulse)
add_library(dulse::dulse ALIAS dulse_shared)

install(TARGETS dulse_shared EXPORT dulse INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS dulse_static)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
