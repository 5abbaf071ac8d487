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

# sarlut_embed_files(TARGET NAME FOLDER FILE...)
#
# The same for many files, which the assembler reads as it builds. `sarlut::embedded::NAME()` lists pairs of
# a name and its content. A file is named by its path below FOLDER, or else as `lib/` and its own name.
function(sarlut_embed_files target name root)
  set(folder ${PROJECT_BINARY_DIR}/generated/${target})
  set(index 0)
  foreach(file IN LISTS ARGN)
    file(RELATIVE_PATH key ${root} ${file})
    string(REGEX REPLACE "^\\.\\./(.*/)?" "lib/" key ${key})
    math(EXPR index "${index} + 1")
    set(label sarlut_${name}_${index})
    string(APPEND blobs "asm(R\"(.pushsection .rodata\n${label}: .incbin \"${file}\"\n${label}_end:\n.popsection)\");\n"
           "extern \"C\" [[gnu::visibility(\"hidden\")]] const char ${label}[], ${label}_end[];\n")
    string(APPEND pairs "{\"${key}\", {${label}, ${label}_end}},\n")
  endforeach()
  set(type "std::vector<std::pair<std::string_view, std::string_view>>")
  file(CONFIGURE OUTPUT ${folder}/embedded/${name}.hpp @ONLY CONTENT
       "#pragma once\n#include <string_view>\n#include <vector>\nnamespace sarlut::embedded {\n@type@ @name@();\n}\n")
  # ccache cannot see what the assembler reads, and is told to pass this file by.
  file(CONFIGURE OUTPUT ${folder}/${name}.cpp @ONLY CONTENT
       "// ccache:disable\n#include \"embedded/@name@.hpp\"\n@blobs@@type@ sarlut::embedded::@name@() { return {@pairs@}; }\n")
  target_sources(${target} PRIVATE ${folder}/${name}.cpp)
  set_source_files_properties(${folder}/${name}.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON OBJECT_DEPENDS "${ARGN}")
  target_include_directories(${target} PRIVATE ${folder})
endfunction()
