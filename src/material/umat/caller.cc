#include "material/umat/caller.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace argil::material::umat {
namespace {

/// DTIME of a step that takes no time. UMATs divide by it, and take TIME = 0 for the first call.
constexpr double instant = 1e-9;

bool inside_routine = false;

/// Fortran's STOP ends the process with the exit code of success.
struct StopWatcher {
  StopWatcher() {
    [[maybe_unused]] static const int registered = std::atexit([] {
      if (!inside_routine)
        return;
      std::fputs("Error: the UMAT stopped the program. Check its constants.\n", stderr);
      std::fflush(nullptr);
      std::_Exit(1);
    });
    inside_routine = true;
  }
  ~StopWatcher() { inside_routine = false; }
};

Eigen::Matrix3d stretch(const Kelvin &strain) {
  Eigen::Matrix3d gradient = Eigen::Matrix3d::Identity();
  gradient.diagonal() += strain.head<3>();
  gradient(0, 1) = gradient(1, 0) = strain[3] / 2;
  return gradient;
}

} // namespace

Caller::Result Caller::operator()(const Kelvin &stress, const Increment &increment,
                                  std::span<double> constants, std::span<const double> start,
                                  std::span<double> end) const {
  std::copy(&start[kept::strain], start.data() + kept::statev + variables, &end[kept::strain]);
  const Kelvin before(&start[kept::strain]);
  const Kelvin change = strain_scale.cwiseProduct(rotation * increment.strain);
  const double duration = std::max(increment.time_step, instant);

  double stresses[6] = {}, stran[6] = {}, dstran[6] = {}, ddsdde[36] = {};
  Kelvin::Map(stresses) = stress_scale.cwiseProduct(rotation * stress);
  Kelvin::Map(stran) = before;
  Kelvin::Map(dstran) = change;
  double rpl = 0, ddsddt[6] = {}, drplde[6] = {}, drpldt = 0, temp = 0, dtemp = 0, predef = 0,
         dpred = 0, celent = 1, pnewdt = 1e36, dtime = duration, nothing = 0;
  double time[2] = {start[kept::time], start[kept::time]};
  double coords[3] = {increment.position[0], increment.position[1], 0};
  Eigen::Matrix3d drot = Eigen::Matrix3d::Identity(), dfgrd0 = stretch(before),
                  dfgrd1 = stretch(before + change);
  char cmname[name_length];
  std::fill(std::copy(name.begin(), name.end(), cmname), std::end(cmname), ' ');
  int ndi = 3, nshr = components - 3, ntens = components, nstatv = variables,
      nprops = static_cast<int>(constants.size()), noel = 1, npt = 1, layer = 1, kspt = 1,
      jstep[4] = {1, 1, 0, 0}, kinc = static_cast<int>(start[kept::increments]) + 1;
  double *energies = &end[kept::energies];
  {
    const StopWatcher watcher;
    routine(stresses, variables > 0 ? &end[kept::statev] : &nothing, ddsdde, energies, energies + 1,
            energies + 2, &rpl, ddsddt, drplde, &drpldt, stran, dstran, time, &dtime, &temp, &dtemp,
            &predef, &dpred, cmname, &ndi, &nshr, &ntens, &nstatv,
            nprops > 0 ? constants.data() : &nothing, &nprops, coords, drot.data(), &pnewdt,
            &celent, dfgrd0.data(), dfgrd1.data(), &noel, &npt, &layer, &kspt, jstep, &kinc,
            name_length);
  }
  Kelvin::Map(&end[kept::strain]) = before + change;
  end[kept::time] += duration;
  end[kept::increments] += 1;

  KelvinMatrix tangent;
  for (int column = 0; column < 4; ++column)
    tangent.col(column) =
        Kelvin(ddsdde + column * components).cwiseQuotient(stress_scale) * strain_scale[column];
  return {rotation.transpose() * Kelvin(stresses).cwiseQuotient(stress_scale),
          rotation.transpose() * tangent * rotation, pnewdt};
}

} // namespace argil::material::umat
