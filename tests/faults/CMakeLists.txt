find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)

add_executable(test_concurrency test_concurrency.c)
target_link_libraries(test_concurrency PRIVATE test_support OpenMP::OpenMP_C)
add_test(NAME faults_concurrency COMMAND test_concurrency)

# These two stand between the program and the sanitizer's runtime, so they are not instrumented.
add_library(failing_heap OBJECT failing_heap.c)
target_link_libraries(failing_heap PUBLIC dulse_internal ${CMAKE_DL_LIBS})
add_library(faulty_disk MODULE faulty_disk.c)
target_compile_definitions(faulty_disk PRIVATE _GNU_SOURCE)
set_source_files_properties(failing_heap.c faulty_disk.c PROPERTIES COMPILE_OPTIONS "${DULSE_UNSANITIZED}")
target_link_options(faulty_disk PRIVATE -fno-sanitize=all)

add_executable(test_allocations test_allocations.c)
target_link_libraries(test_allocations PRIVATE test_support failing_heap)
add_test(NAME faults_allocations COMMAND test_allocations)
set_tests_properties(faults_allocations PROPERTIES COST 100 ENVIRONMENT OMP_WAIT_POLICY=passive)

# Against the shared libraries, as a program would use them.
add_executable(test_files test_files.c)
target_link_libraries(test_files PRIVATE dulse_files failing_heap ${CMOCKA_LIBRARY} Threads::Threads)
add_test(NAME faults_files COMMAND test_files)
set_tests_properties(faults_files PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)

add_executable(failing_command failing_command.c)
target_link_libraries(failing_command PRIVATE dulse_cli dulse_gzip test_support failing_heap)
target_link_options(failing_command PRIVATE -Wl,--wrap=main)

foreach(topic command_allocations interruptions limits)
  dulse_add_pytest(faults ${topic} OMP_WAIT_POLICY=passive
    DULSE_FAILING=$<TARGET_FILE:failing_command> DULSE_FAULTY_DISK=$<TARGET_FILE:faulty_disk>)
endforeach()
