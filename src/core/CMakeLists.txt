add_library(dulse_static STATIC ../simd/isa.c)
target_link_libraries(dulse_static PUBLIC dulse_internal)
