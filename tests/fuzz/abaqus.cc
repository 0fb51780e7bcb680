#include "input/text_file.h"
#include "mesh_target.h"

void fuzz(std::string_view bytes) {
  import_and_check(argil::mesh::parse_abaqus(argil::input::decode_text(bytes), "fuzz.inp"));
}
