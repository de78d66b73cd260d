# DULSE_SANITIZE is OFF, "address" (with UBSan) or "thread". Sanitized builds keep their assertions.

if(NOT DULSE_SANITIZE)
  return()
elseif(DULSE_SANITIZE STREQUAL "address")
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
elseif(DULSE_SANITIZE STREQUAL "thread")
  set(sanitizers -fsanitize=thread)
else()
  message(FATAL_ERROR "DULSE_SANITIZE must be OFF, address or thread, not '${DULSE_SANITIZE}'.")
endif()
add_compile_options(${sanitizers} -g1 -O1 -UNDEBUG -DDULSE_SANITIZED)
add_link_options(${sanitizers})
set(DULSE_UNSANITIZED -O2 -fno-sanitize=all) # for files that opt out

# With clang the same objects serve the fuzzers. Tracing comparisons would halve the speed of the
# engines, so only the readers ask for it.
if(DULSE_SANITIZE STREQUAL "address" AND CMAKE_C_COMPILER_ID MATCHES "Clang")
  set(DULSE_FUZZERS ON)
  add_compile_options(-fsanitize-coverage=inline-8bit-counters,pc-table)
  list(APPEND DULSE_UNSANITIZED -fno-sanitize-coverage=inline-8bit-counters,pc-table)
endif()
