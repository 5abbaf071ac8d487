# sarlut_embed(TARGET FILE NAME)
#
# Compiles FILE (relative to the source root) into TARGET, so that the program needs no data folder.
# `#include "embedded/NAME.hpp"` then declares `std::string_view sarlut::embedded::NAME()`.
function(sarlut_embed target file name)
  set(input ${PROJECT_SOURCE_DIR}/${file})
  set(folder ${PROJECT_BINARY_DIR}/generated/${target})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${input})
  file(READ ${input} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  file(SIZE ${input} size)
  file(CONFIGURE OUTPUT ${folder}/embedded/${name}.hpp @ONLY CONTENT
       "#pragma once\n#include <string_view>\nnamespace sarlut::embedded {\nstd::string_view @name@();\n}\n")
  file(CONFIGURE OUTPUT ${folder}/${name}.cpp @ONLY CONTENT
       "#include \"embedded/@name@.hpp\"\nstd::string_view sarlut::embedded::@name@() { return {\"@bytes@\", @size@}; }\n")
  target_sources(${target} PRIVATE ${folder}/${name}.cpp)
  set_source_files_properties(${folder}/${name}.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                              COMPILE_OPTIONS -Wno-overlength-strings)
  target_include_directories(${target} PRIVATE ${folder})
endfunction()
