# Kernels are written once and compiled for each instruction set of the target processor.
# The flags reach those objects alone; src/simd/isa.c chooses among them at run time.

find_path(SIMDE_INCLUDE_DIR simde/x86/avx512.h)
if(NOT SIMDE_INCLUDE_DIR)
  message(FATAL_ERROR "SIMDe was not found. On Debian and Ubuntu it is libsimde-dev.")
endif()

set(DULSE_ISAS portable)
set(DULSE_FLAGS_portable -DDULSE_VECTOR_BYTES=16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(APPEND DULSE_ISAS avx2 avx512)
  set(DULSE_FLAGS_avx2 -DDULSE_VECTOR_BYTES=32 -mavx2 -mbmi -mbmi2 -mpopcnt)
  set(DULSE_FLAGS_avx512 -DDULSE_VECTOR_BYTES=64 -mavx512f -mavx512bw -mavx512dq -mavx512vl
                         -mbmi -mbmi2 -mpopcnt)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  list(APPEND DULSE_ISAS neon)
  set(DULSE_FLAGS_neon -DDULSE_VECTOR_BYTES=16 -march=armv8-a+crc)
  # NEON is part of the ARM baseline, so SIMDe must be told to leave it out.
  list(APPEND DULSE_FLAGS_portable -DSIMDE_NO_NATIVE)
endif()

# Compiles the sources once per instruction set, and sets <name>_OBJECTS to all the objects.
function(dulse_add_kernels name)
  set(objects)
  foreach(isa IN LISTS DULSE_ISAS)
    add_library(${name}_${isa} OBJECT ${ARGN})
    target_link_libraries(${name}_${isa} PRIVATE dulse_internal)
    target_include_directories(${name}_${isa} SYSTEM PRIVATE ${SIMDE_INCLUDE_DIR})
    target_compile_definitions(${name}_${isa} PRIVATE DULSE_KERNEL_ISA=${isa})
    target_compile_options(${name}_${isa} PRIVATE ${DULSE_FLAGS_${isa}})
    list(APPEND objects $<TARGET_OBJECTS:${name}_${isa}>)
  endforeach()
  set(${name}_OBJECTS ${objects} PARENT_SCOPE)
endfunction()
