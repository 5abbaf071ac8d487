# The sources in and below FOLDER, but for those of a subfolder that has a CMakeLists.txt of its own.
function(sarlut_own_sources result folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*.cpp ${folder}/*.hpp)
  file(GLOB inner_lists RELATIVE ${folder} ${folder}/*/CMakeLists.txt)
  foreach(inner IN LISTS inner_lists)
    cmake_path(GET inner PARENT_PATH inner)
    list(FILTER sources EXCLUDE REGEX ^${inner}/)
  endforeach()
  list(TRANSFORM sources PREPEND ${folder}/)
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# sarlut_layer(NAME [PUBLIC target...] [PRIVATE target...])
#
# Makes the library sarlut::NAME from the sources in and below the current folder. The source root is on no
# include path: a layer sees only its own folder and those of the layers that it links, so an include that
# runs against the layering does not compile.
function(sarlut_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "PUBLIC;PRIVATE")
  sarlut_own_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(sarlut_${name} STATIC ${sources} CMakeLists.txt)
  add_library(sarlut::${name} ALIAS sarlut_${name})
  set_target_properties(sarlut_${name} PROPERTIES LINKER_LANGUAGE CXX)

  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  set(view ${PROJECT_BINARY_DIR}/include/${name}-layer)
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${view}/${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${folder} SYMBOLIC)
  target_include_directories(sarlut_${name} PUBLIC ${view})
  target_link_libraries(sarlut_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()
