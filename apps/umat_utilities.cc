// The routines of Abaqus that UMATs most often call. They are part of the program and not of the
// material library, which Abaqus itself may load.

#include <Eigen/Eigenvalues>

#include <stdexcept>

namespace {

using Eigen::Matrix3d;

constexpr int shear_places[3][2] = {{0, 1}, {0, 2}, {1, 2}};

/// How a tensor is listed: NDI direct and NSHR shear components, the latter doubled in a strain.
struct Listing {
  int direct;
  int shear;
  double shear_scale;

  Listing(const int *lstr, const int *ndi, const int *nshr)
      : direct(*ndi), shear(*nshr), shear_scale(lstr && *lstr == 2 ? 2 : 1) {}

  Matrix3d read(const double *list) const {
    Matrix3d tensor = Matrix3d::Zero();
    for (int i = 0; i < direct; ++i)
      tensor(i, i) = list[i];
    for (int i = 0; i < shear; ++i) {
      const auto [row, column] = shear_places[i];
      tensor(row, column) = tensor(column, row) = list[direct + i] / shear_scale;
    }
    return tensor;
  }

  void write(const Matrix3d &tensor, double *list) const {
    for (int i = 0; i < direct; ++i)
      list[i] = tensor(i, i);
    for (int i = 0; i < shear; ++i)
      list[direct + i] = shear_scale * tensor(shear_places[i][0], shear_places[i][1]);
  }
};

} // namespace

extern "C" {

void xit_() {
  throw std::runtime_error("the UMAT called XIT to end the analysis. Check its constants, and any "
                           "message of its own.");
}

void sinv_(const double *stress, double *mean, double *mises, const int *ndi, const int *nshr) {
  const Matrix3d tensor = Listing(nullptr, ndi, nshr).read(stress);
  *mean = tensor.trace() / 3;
  *mises = std::sqrt(1.5) * (tensor - *mean * Matrix3d::Identity()).norm();
}

/// Row k of `directions` belongs to value k.
void sprind_(const double *list, double *values, double *directions, const int *lstr,
             const int *ndi, const int *nshr) {
  const Eigen::SelfAdjointEigenSolver<Matrix3d> solver(Listing(lstr, ndi, nshr).read(list));
  Eigen::Vector3d::Map(values) = solver.eigenvalues();
  Matrix3d::Map(directions) = solver.eigenvectors().transpose();
}

void sprinc_(const double *list, double *values, const int *lstr, const int *ndi, const int *nshr) {
  double directions[9];
  sprind_(list, values, directions, lstr, ndi, nshr);
}

void rotsig_(const double *list, const double *rotation, double *rotated, const int *lstr,
             const int *ndi, const int *nshr) {
  const Listing listing(lstr, ndi, nshr);
  const Matrix3d turn(rotation);
  listing.write(turn * listing.read(list) * turn.transpose(), rotated);
}

} // extern "C"
