set(environment
  DULSE_BUILD=${PROJECT_BINARY_DIR} DULSE_LIBDIR=${CMAKE_INSTALL_LIBDIR} PYTHONDONTWRITEBYTECODE=1
  CMAKE=${CMAKE_COMMAND} CC=${CMAKE_C_COMPILER} NM=${CMAKE_NM})
set(topics install readme symbols)
if(DULSE_SANITIZE)
  list(APPEND environment DULSE_SANITIZED=1)
else()
  list(APPEND topics cluster cpus manual packages)
endif()

foreach(topic IN LISTS topics)
  add_test(NAME project_${topic}
    COMMAND ${CMAKE_COMMAND} -E env ${environment}
            ${DULSE_PYTEST} -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_${topic}.py)
endforeach()
if(NOT DULSE_SANITIZE)
  set_tests_properties(project_packages PROPERTIES COST 100)
endif()
