# Compiles a text file into a target as `const char *const argil::embedded::<name>`.
function(argil_embed target name file)
  file(READ ${file} text)
  file(CONFIGURE OUTPUT embedded/${name}.cc @ONLY CONTENT [[
namespace argil::embedded {
extern const char *const @name@;
const char *const @name@ = R"argil_text(@text@)argil_text";
}
]])
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded/${name}.cc)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endfunction()
