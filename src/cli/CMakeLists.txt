file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(dulse_cli OBJECT ${sources})
target_link_libraries(dulse_cli PUBLIC dulse_files_static)

# The libraries are linked statically, so that the installed command runs from any prefix.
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
  target_link_libraries(dulse_describe PRIVATE dulse_files_static dulse_gzip)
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
