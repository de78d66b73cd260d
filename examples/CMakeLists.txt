foreach(example edit_and_search filter_candidates find_primer window_distances)
  add_executable(${example} ${example}.c)
  target_link_libraries(${example} PRIVATE dulse_shared)
endforeach()

if(TARGET dulse_files)
  add_executable(drop_adapters drop_adapters.c)
  target_link_libraries(drop_adapters PRIVATE dulse::files)
endif()
