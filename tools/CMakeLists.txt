add_subdirectory(simulate)
add_subdirectory(measure)
add_subdirectory(cli)
