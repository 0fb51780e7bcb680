#include "material/angles.h"
#include "material/elasticity/elasticity.h"
#include "material/keys.h"
#include "material/plane/cones.h"

#include <algorithm>

namespace argil::material {
namespace {

/// A material that never yields.
class ElasticModel : public Model, PlaneStrength {
public:
  ElasticModel(input::Section &section, const Context &context)
      : bedding_angle_(section.get(keys::bedding_angle)),
        alignment_(alignment(radians(bedding_angle_))),
        elasticity_(read_elasticity(section, context)) {
    if (const KelvinMatrix *stiffness = elasticity_->constant_stiffness())
      stiffness_ = alignment_.transpose() * *stiffness * alignment_;
  }

  Traits traits() const override {
    return {.bedding_angle = bedding_angle_, .anisotropic = !elasticity_->isotropic()};
  }

  Response integrate(const Increment &increment, std::span<const double> start,
                     std::span<double> end) const override {
    const Kelvin before(&start[state::stress]);
    std::copy_n(start.begin(), state::common_size, end.begin());
    Eigen::Map<Kelvin> stress(&end[state::stress]);
    Response response;
    if (stiffness_) {
      stress = before + *stiffness_ * increment.strain;
      response.stress_by_strain = *stiffness_;
    } else {
      const Elasticity::State after =
          elasticity_->at(elasticity_->strain(alignment_ * before) + alignment_ * increment.strain);
      stress = alignment_.transpose() * after.stress;
      response.stress_by_strain = alignment_.transpose() * after.stiffness * alignment_;
    }
    return stress.allFinite() ? response : Response::refusal();
  }

  const PlaneStrength *plane_strength() const override { return this; }

private:
  unsigned cones_per_point() const override { return 0; }
  void evaluate(double, std::span<const Position>, std::span<const PlaneVector>,
                std::span<Cone>) const override {}
  Kelvin full_stress(double, const Position &, const PlaneVector &stress) const override {
    return with_out_of_plane(stress, 0);
  }

  double bedding_angle_;
  KelvinMatrix alignment_;
  std::shared_ptr<const Elasticity> elasticity_;
  std::optional<KelvinMatrix> stiffness_;
};

const RegisterModel elastic({"elastic", [](input::Section &section, const Context &context) {
                               return std::make_shared<ElasticModel>(section, context);
                             }});

} // namespace
} // namespace argil::material
