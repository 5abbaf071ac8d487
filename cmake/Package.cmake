# What `cmake --install` and `cpack` deliver, besides the program and its modules.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/sarlut)
install(TARGETS sarlut_library EXPORT sarlut INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY tools/library/include/ TYPE INCLUDE)
install(EXPORT sarlut NAMESPACE sarlut:: FILE sarlutConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(sarlutConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/sarlutConfigVersion.cmake DESTINATION ${package_folder})

add_custom_command(OUTPUT sarlut.1 DEPENDS sarlut tools/package/manual-page VERBATIM
                   COMMAND ${PROJECT_SOURCE_DIR}/tools/package/manual-page $<TARGET_FILE:sarlut> sarlut.1)
add_custom_target(manual_page ALL DEPENDS sarlut.1)
install(FILES ${PROJECT_BINARY_DIR}/sarlut.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES tools/package/completion.bash RENAME sarlut
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)
# The pages link to these.
install(FILES data/satellites.csv DESTINATION ${CMAKE_INSTALL_DOCDIR}/data)
install(FILES data/station/station.toml DESTINATION ${CMAKE_INSTALL_DOCDIR}/data/station)

# The unit names the program's path, which is known only when it is installed.
install(CODE "
  set(CMAKE_INSTALL_FULL_BINDIR \"\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_BINDIR}\")
  configure_file(\"${PROJECT_SOURCE_DIR}/data/station/sarlut.service.in\" \"${PROJECT_BINARY_DIR}/sarlut.service\" @ONLY)")
install(FILES ${PROJECT_BINARY_DIR}/sarlut.service DESTINATION lib/systemd/system)
install(FILES data/station/70-sarlut.rules DESTINATION lib/udev/rules.d)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sarlut maintainers" CACHE STRING "The Debian package's Maintainer field")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Decodes and locates 406 MHz distress beacons in recordings or from live radios.")
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS adduser)
# The modules do not bring the udev rules of the LimeSDR and the USRP by themselves.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "soapysdr-module-all, limesuite-udev, uhd-host, libhamlib-utils, ca-certificates")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "chrony, nats-server, openmpi-bin, rtl-sdr, soapysdr-module-xtrx")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/tools/package/postinst
                                       ${PROJECT_SOURCE_DIR}/tools/package/triggers)
include(CPack)
