find_library(CMOCKA_LIBRARY cmocka)
if(NOT CMOCKA_LIBRARY)
  message(FATAL_ERROR "cmocka was not found. On Debian and Ubuntu it is libcmocka-dev.")
endif()
find_package(Threads REQUIRED)

add_library(test_support STATIC answers.c brute.c check.c cuts.c handles.c oracle.c problem.c repeats.c scene.c)
target_link_libraries(test_support
  PUBLIC dulse_static dulse_internal Threads::Threads ${CMOCKA_LIBRARY})

# Under a sanitizer the references would take most of the time.
set_source_files_properties(brute.c oracle.c PROPERTIES COMPILE_OPTIONS "${DULSE_UNSANITIZED}")

foreach(name borders collections compressed filters giants index interface loci lookups matches parallel
             procedures properties puzzle query repeats seaweed seaweed_errors strings)
  add_executable(test_${name} test_${name}.c)
  target_link_libraries(test_${name} PRIVATE test_support)
  add_test(NAME library_${name} COMMAND test_${name})
endforeach()
find_package(OpenMP REQUIRED COMPONENTS C)
target_link_libraries(test_parallel PRIVATE OpenMP::OpenMP_C)

# The longest start first.
set_tests_properties(library_borders library_properties library_repeats PROPERTIES COST 100)
