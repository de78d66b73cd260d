find_package(OpenMP REQUIRED COMPONENTS C)

add_library(dulse_cli OBJECT
  filter.c filter_outputs.c mates.c read_batches.c sieve.c turnstile.c
  arguments.c engine_check.c file_checks.c help.c index.c main.c messages.c options.c pattern_set.c search.c
  compress.c decompress.c search_failure.c stats.c text_set.c)
target_sources(dulse_cli PRIVATE
  relay.c row_clip.c suggestion.c text_shard.c
  pairs.c search_job.c formats/bed.c formats/hit_writer.c formats/name_rules.c formats/paf.c
  formats/pretty.c formats/sam.c formats/sam_header.c)
target_link_libraries(dulse_cli PUBLIC dulse_io OpenMP::OpenMP_C)

# The library is linked statically, so that the installed command runs from any prefix.
add_executable(dulse_command)
target_link_libraries(dulse_command PRIVATE dulse_cli dulse_gzip)
set_target_properties(dulse_command PROPERTIES
  OUTPUT_NAME dulse RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS dulse_command RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})

# The manual page and the completions follow from the table of options.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  set(share ${PROJECT_BINARY_DIR}/share)
  set(descriptions ${share}/dulse.1 ${share}/dulse ${share}/_dulse)
  file(MAKE_DIRECTORY ${share})
  add_executable(dulse_describe manual/describe.c options.c)
  target_link_libraries(dulse_describe PRIVATE dulse_internal)
  set(template ${CMAKE_CURRENT_SOURCE_DIR}/manual/dulse.1.in)
  add_custom_command(OUTPUT ${descriptions} COMMAND dulse_describe ${template} ${descriptions}
    DEPENDS dulse_describe ${template})
  add_custom_target(dulse_manual ALL DEPENDS ${descriptions})
  install(FILES ${share}/dulse.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${share}/dulse DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  # zsh looks in the first under /usr/local, and Debian's in the second under /usr.
  foreach(folder site-functions vendor-completions)
    install(FILES ${share}/_dulse DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder})
  endforeach()
endif()
