# The editor's components, and the application round them.
add_library(jungle_ui STATIC)
jungle_sources(jungle_ui Source/Ui)
target_link_libraries(jungle_ui PUBLIC jungle)
target_precompile_headers(jungle_ui PRIVATE <juce_gui_basics/juce_gui_basics.h> ${JUNGLE_STANDARD_HEADERS})

add_executable(jungle_editor)
set_target_properties(jungle_editor PROPERTIES OUTPUT_NAME jungle-editor)
jungle_sources(jungle_editor Source/Editor)
target_link_libraries(jungle_editor PRIVATE jungle_ui)
