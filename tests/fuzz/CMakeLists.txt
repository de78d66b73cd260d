# The objects are built by every compiler, to be linted; only libFuzzer makes programs of them.
add_library(fuzz_support OBJECT fuzz.c)
add_library(fuzz_readings OBJECT readings.c)
target_link_libraries(fuzz_support PUBLIC dulse_internal)
target_link_libraries(fuzz_readings PUBLIC dulse_internal)

# Takes the number of inputs that the brief run tries, which is a few seconds' worth.
function(dulse_add_fuzzer name runs)
  add_library(fuzz_${name}_object OBJECT fuzz_${name}.c)
  target_link_libraries(fuzz_${name}_object PRIVATE dulse_internal)
  if(NOT DULSE_FUZZERS)
    return()
  endif()
  add_executable(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_${name}_object fuzz_support ${ARGN})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer -Wl,--wrap=read)
  add_test(NAME fuzz_${name}
    COMMAND ${CMAKE_COMMAND} -E env DULSE=$<TARGET_FILE:dulse_command>
            python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py $<TARGET_FILE:fuzz_${name}> --runs ${runs})
endfunction()

set(readers fuzz_readings dulse_files_static dulse_gzip)
dulse_add_fuzzer(records 8000 ${readers})
dulse_add_fuzzer(patterns 4000 ${readers})
dulse_add_fuzzer(decompress 2000 ${readers})
dulse_add_fuzzer(translations 4000 ${readers})
dulse_add_fuzzer(repair 4000 ${readers})
dulse_add_fuzzer(index 2000 test_support)
dulse_add_fuzzer(archive 2000 test_support)
dulse_add_fuzzer(search 150 test_support)
