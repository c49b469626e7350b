# The target kgs_flags. There is no -march and no -ffast-math: one binary serves a mixed cluster,
# and NaN stays NaN.

include(CheckCCompilerFlag)
include(CheckCSourceCompiles)

add_library(kgs_flags INTERFACE)
target_compile_definitions(kgs_flags INTERFACE _GNU_SOURCE _FILE_OFFSET_BITS=64)
target_compile_options(kgs_flags INTERFACE -Wall -Wextra $<$<BOOL:${KGS_WERROR}>:-Werror>)

# These let square roots, choices and complex products vectorise, and change no finite result.
# Without contraction, every vector width rounds alike.
foreach(flag -fno-math-errno -fno-trapping-math -fcx-limited-range -ffp-contract=off)
  string(MAKE_C_IDENTIFIER "KGS_HAVE${flag}" supported)
  check_c_compiler_flag(${flag} ${supported})
  if(${supported})
    target_compile_options(kgs_flags INTERFACE ${flag})
  endif()
endforeach()

# clang before 18 checks every complex product for NaN, unless it may assume that there are none. The
# kernels ask nothing about them, and the hardware passes them on all the same.
if(NOT KGS_HAVE_fcx_limited_range AND CMAKE_C_COMPILER_ID MATCHES Clang)
  file(GLOB kernels src/schemes/*.c src/spectral/phase.c src/spectral/chirp.c)
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS -fno-honor-nans)
endif()

check_c_source_compiles([[
  __attribute__((target_clones("avx512f", "avx2", "default"))) static int f(void) { return 0; }
  int main(void) { return f(); }]] KGS_HAVE_TARGET_CLONES)
if(KGS_HAVE_TARGET_CLONES)
  target_compile_definitions(kgs_flags INTERFACE KGS_HAVE_TARGET_CLONES)
endif()

find_library(MVEC_LIBRARY mvec)
if(MVEC_LIBRARY AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  check_c_compiler_flag(-fveclib=libmvec KGS_HAVE_VECLIB)
  if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    target_compile_definitions(kgs_flags INTERFACE KGS_HAVE_LIBMVEC)
  elseif(KGS_HAVE_VECLIB)
    set_property(SOURCE src/spectral/phase.c APPEND PROPERTY COMPILE_OPTIONS -fveclib=libmvec)
  endif()
  target_link_libraries(kgs_flags INTERFACE ${MVEC_LIBRARY})
endif()

if(KGS_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(kgs_flags INTERFACE ${sanitizers} -fno-omit-frame-pointer -g -O1 -UNDEBUG)
  target_link_options(kgs_flags INTERFACE ${sanitizers})
endif()
