set(environment
  DULSE_BUILD=${PROJECT_BINARY_DIR} DULSE_LIBDIR=${CMAKE_INSTALL_LIBDIR} PYTHONDONTWRITEBYTECODE=1
  CMAKE=${CMAKE_COMMAND} CC=${CMAKE_C_COMPILER} NM=${CMAKE_NM})
if(DULSE_SANITIZE)
  list(APPEND environment DULSE_SANITIZED=1)
endif()

foreach(topic install readme symbols)
  add_test(NAME project_${topic}
    COMMAND ${CMAKE_COMMAND} -E env ${environment}
            ${DULSE_PYTEST} -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_${topic}.py)
endforeach()
