#pragma once

#include <type_traits>
#include <utility>

namespace argil::mesh {

/// Argil's own Gmsh, set up for the mesher. Gmsh keeps its models and options in global variables,
/// which a host program may be using too. So a guest loads the library a second time, and every
/// call goes through this class to find its way there.
class GmshSession {
public:
  /// The first one starts Gmsh. While one lives, Gmsh uses no further threads.
  GmshSession();
  ~GmshSession();
  GmshSession(const GmshSession &) = delete;
  GmshSession &operator=(const GmshSession &) = delete;

  /// Calls a function of gmsh.h. Its default arguments do not apply, but the switches that later
  /// versions have added at the end are off.
  template <typename Function, typename... Arguments>
  auto operator()(Function *function, Arguments &&...arguments) const {
    if constexpr (std::is_invocable_v<Function *, Arguments...>)
      return reinterpret_cast<Function *>(own_address(reinterpret_cast<void *>(function)))(
          std::forward<Arguments>(arguments)...);
    else
      return (*this)(function, std::forward<Arguments>(arguments)..., false);
  }

private:
  static void *own_address(void *function);

  int earlier_threads_ = 0;
};

} // namespace argil::mesh
