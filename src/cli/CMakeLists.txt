find_package(OpenMP REQUIRED COMPONENTS C)

add_library(dulse_cli OBJECT
  filter.c filter_outputs.c mates.c read_batches.c sieve.c turnstile.c
  arguments.c engine_check.c file_checks.c help.c index.c main.c messages.c options.c pattern_set.c search.c
  compress.c decompress.c search_failure.c stats.c text_set.c)
target_sources(dulse_cli PRIVATE
  pairs.c search_job.c formats/bed.c formats/hit_writer.c formats/name_rules.c formats/paf.c
  formats/pretty.c formats/sam.c formats/sam_header.c)
target_link_libraries(dulse_cli PUBLIC dulse_io OpenMP::OpenMP_C)

# The library is linked statically, so that the installed command runs from any prefix.
add_executable(dulse_command)
target_link_libraries(dulse_command PRIVATE dulse_cli dulse_gzip)
set_target_properties(dulse_command PROPERTIES
  OUTPUT_NAME dulse RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS dulse_command RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})
