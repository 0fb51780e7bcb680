#include "mesh_target.h"

void fuzz(std::string_view bytes) {
  import_and_check(argil::mesh::parse_mesh_file(bytes, "fuzz.msh"));
}
