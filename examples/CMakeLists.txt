add_executable(find_primer find_primer.c)
target_link_libraries(find_primer PRIVATE dulse_shared)
