# They have the names of the real libraries, so they stay in a folder that only the tests put on the path.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/stand_ins)

add_library(stand_in_usb_radio SHARED antenna.cpp usb_radio.cpp)
target_link_libraries(stand_in_usb_radio PRIVATE sarlut::radio)
target_link_options(stand_in_usb_radio PRIVATE LINKER:--exclude-libs,ALL)

foreach(library rtlsdr airspy hackrf)
  add_library(stand_in_${library} SHARED ${library}.cpp)
  target_include_directories(stand_in_${library} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(stand_in_${library} PRIVATE stand_in_usb_radio)
  set_target_properties(stand_in_${library} PROPERTIES OUTPUT_NAME ${library} SOVERSION 0)
endforeach()
