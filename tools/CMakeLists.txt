add_subdirectory(simulate)
add_subdirectory(cli)
