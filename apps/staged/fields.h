#pragma once

#include "analysis/stages/plan.h"
#include "fem/patch_sampler.h"
#include "fem/strain_operator.h"
#include "model/model.h"
#include "output/picture.h"
#include "output/vtk.h"

namespace argil::apps {

/// The fields of one state, on the patches of the cells that are present.
class StateFields {
public:
  /// `rate_scale` turns the last step's increments into rates. A model that is only pinned has its
  /// rigid motion taken out. Collective.
  StateFields(const model::Model &model, const fem::StrainOperator &strain,
              const fem::PatchSampler &sampler, const analysis::State &state, double rate_scale,
              const analysis::Plan &plan);

  const mesh::Patches &patches() const { return patches_; }
  output::Frame frame(double time) const;
  /// A scalar field at the patches. Empty if there is none of this name.
  std::span<const double> values(std::string_view name) const;

  /// Colours the picture by a field, on these copies of the patches. Collective.
  void draw(std::string_view name, std::string_view label, std::span<const mesh::Patches> copies,
            output::Picture &picture) const;

private:
  void add_point_fields(const model::Model &model, const fem::StrainOperator &strain,
                        const analysis::State &state, double rate_scale, bool large_strain);

  MPI_Comm communicator_;
  mesh::Patches patches_;
  std::vector<output::Field> at_vertices_;
  std::vector<output::Field> at_patches_;
  std::vector<std::string> material_names_;
};

} // namespace argil::apps
