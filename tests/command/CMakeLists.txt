# The command as it is built where ISA-L is missing.
if(TARGET dulse_gzip_zlib)
  add_executable(dulse_with_zlib)
  target_link_libraries(dulse_with_zlib PRIVATE dulse_cli dulse_gzip_zlib)
  set(environment DULSE_WITH_ZLIB=$<TARGET_FILE:dulse_with_zlib>)
endif()

get_target_property(htslib_definitions dulse_htslib INTERFACE_COMPILE_DEFINITIONS)
list(APPEND environment DULSE_HAS_HTSLIB=$<BOOL:${htslib_definitions}>)

foreach(topic filter filter_mates filter_outputs progress
              batches compress compression engines index index_format options output pattern_files records
              columns formats mapping mistakes pairs pattern_columns pattern_notation relay repeats search shards
              streaming text_formats)
  dulse_add_pytest(command ${topic} ${environment})
endforeach()

# The longest start first.
set_tests_properties(command_records command_shards command_streaming PROPERTIES COST 50)
