#pragma once

#include "base/folder.h"

namespace argil::output {

using argil::Folder;

} // namespace argil::output
