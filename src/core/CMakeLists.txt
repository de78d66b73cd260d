find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_path(DIVSUFSORT_INCLUDE_DIR divsufsort.h)
find_library(DIVSUFSORT_LIBRARY divsufsort)
if(NOT (DIVSUFSORT_INCLUDE_DIR AND DIVSUFSORT_LIBRARY))
  message(FATAL_ERROR "libdivsufsort was not found. On Debian and Ubuntu it is libdivsufsort-dev.")
endif()

file(GLOB kernels CONFIGURE_DEPENDS ../simd/*.c)
list(FILTER kernels EXCLUDE REGEX "/(alphabet|isa|lines)\\.c$")
dulse_add_kernels(dulse_kernels ${kernels})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ../base/*.c ../seaweed/*.c *.c)
add_library(dulse_core OBJECT ../simd/alphabet.c ../simd/isa.c ${sources})
target_include_directories(dulse_core SYSTEM PRIVATE ${DIVSUFSORT_INCLUDE_DIR})
target_link_libraries(dulse_core PRIVATE dulse_internal OpenMP::OpenMP_C)

add_library(dulse_shared SHARED $<TARGET_OBJECTS:dulse_core> ${dulse_kernels_OBJECTS})
add_library(dulse_static STATIC $<TARGET_OBJECTS:dulse_core> ${dulse_kernels_OBJECTS})
foreach(library dulse_shared dulse_static)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE OpenMP::OpenMP_C Threads::Threads m
                                           ${DIVSUFSORT_LIBRARY})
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
