add_subdirectory(simulate)
add_subdirectory(radio)
add_subdirectory(measure)
add_subdirectory(cli)
