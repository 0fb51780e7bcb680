#include "base/interruption.h"
#include "session.h"

#include <dlfcn.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>
#include <mutex>

namespace {

namespace py = pybind11;
using argil::apps::Session;
using Line = std::pair<std::vector<std::string>, std::optional<std::string>>;

std::unique_ptr<Session> session;
/// The engine is not made for threads, so they take turns.
std::mutex turn;

/// Python's own handler has noted the signal, and raises its exception here.
bool is_interrupted() {
  using Clock = std::chrono::steady_clock;
  static Clock::time_point next;
  if (Clock::now() < next)
    return false;
  next = Clock::now() + std::chrono::milliseconds(50);
  const py::gil_scoped_acquire lock;
  return PyErr_CheckSignals() != 0;
}

const Session &started() {
  if (!session) {
    // A UMAT looks for Abaqus's utilities among the global symbols.
    dlopen(ARGIL_ENGINE, RTLD_LAZY | RTLD_NOLOAD | RTLD_GLOBAL);
    session = std::make_unique<Session>(ARGIL_VERSION, is_interrupted);
  }
  return *session;
}

py::tuple run(const std::optional<std::string> &file, const std::vector<Line> &lines,
              const std::vector<std::string> &overrides, const std::optional<std::string> &output,
              bool resume, bool quiet) {
  Session::Request request{file, {}, overrides, output, resume, quiet};
  for (const auto &[path, value] : lines)
    request.lines.push_back({path, value});
  Session::Reply reply;
  try {
    const py::gil_scoped_release others_may_run;
    const std::scoped_lock lock(turn);
    reply = started().run(request);
  } catch (const argil::interruption::Interrupted &) {
    throw py::error_already_set();
  }
  py::dict files;
  for (const auto &[name, contents] : reply.files)
    files[name.c_str()] = py::bytes(contents);
  py::list pieces;
  for (const std::string &piece : reply.pieces)
    pieces.append(py::bytes(piece));
  return py::make_tuple(static_cast<int>(reply.code), py::bytes(reply.message), files, pieces);
}

} // namespace

PYBIND11_MODULE(_engine, module) {
  module.attr("version") = ARGIL_VERSION;
  module.def("run", run);
  module.def("rank", [] {
    const py::gil_scoped_release others_may_run;
    const std::scoped_lock lock(turn);
    return started().rank();
  });
  module.def("finish", [] {
    // A thread that Python leaves behind may still be solving.
    if (const std::unique_lock lock(turn, std::try_to_lock); lock)
      session.reset();
    else
      static_cast<void>(session.release());
  });
}
