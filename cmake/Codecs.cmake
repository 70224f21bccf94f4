# The libraries behind Source/Io: files and devices.
pkg_check_modules(IoLibraries REQUIRED sndfile sqlite3 portaudio-2.0 SoapySDR
    libavformat libavcodec libavutil libswscale libswresample)
target_include_directories(jungle_library SYSTEM PRIVATE ${IoLibraries_INCLUDE_DIRS})
target_link_libraries(jungle_library PUBLIC ${IoLibraries_LIBRARIES})
