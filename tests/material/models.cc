#include "material/models.h"

namespace argil::material {
namespace {

const std::string isotropic = "; Young modulus = 30000; Poisson ratio = 0.3";
const std::string stiff_bulk = "; Young modulus = 30000; Poisson ratio = 0.49";
const std::string cross =
    "; Elasticity = cross-anisotropic; Young modulus h = 40000; Young modulus v = 20000; "
    "Poisson ratio hh = 0.125; Poisson ratio vh = 0.2; Shear modulus vh = 17800";
const std::string hyper =
    "; Elasticity = hyperelastic; Shear modulus vh = 12000; Shear modulus ratio = 1.6; "
    "Beta = 0.5; Reference pressure = 100";

const std::string associated = "; Flow = associated";
const std::string dilating = "; Dilation angle = 8";
const std::string cut_off = "; Tension cut-off = 5";
const std::string hardening =
    "; Hardening = hyperbolic; Peak friction ratio = 1.5; Hardening strain = 0.01";
const std::string softening =
    "; Softening = hyperbolic; Residual ratio = 0.33; Softening strain = 0.02";
const std::string linear_softening =
    "; Softening = linear; Residual ratio = 0.5; Residual strain = 0.05";

const std::string mises = "Model = anisotropic von mises; Undrained strength = 50";
const std::string ratios = "; Strength ratios = 45: 0.75, 90: 0.5";
const std::string cone = "Model = anisotropic drucker-prager; Cohesion = 25; Friction angle = 15";
const std::string boom = "; Strength ratios = 45: 1.294118, 90: 0.941176";
const std::string coulomb = "Model = mohr-coulomb; Cohesion = 10; Friction angle = 30";
const std::string gao = "Model = gao-zhao; Friction angle = 33; Anisotropy coefficients = -0.2";
const std::string curved_gao =
    "Model = gao-zhao; Strength number = 34.7; Curvature exponent = 0.68; "
    "Anisotropy coefficients = 0.4; Tensile strength = 10";
const std::string sun = "Model = sun; Friction angle = 34; Adaptive parameter = 0.5; "
                        "Anisotropy intensity = -0.08; Anisotropy exponent = 1.38";
const std::string nusc =
    "Model = ti-nusc; Mean stress ratio = 1.359; Degree of anisotropy = 0.172; "
    "Extension factor = 0.449; Distribution coefficient = 1.595";

const std::string rock = "Model = hoek-brown; Intact strength = 3000; GSI = 40; mi = 10";
const std::string power =
    "Model = power law; Coefficient = 2.5; Exponent = 0.7; Tensile strength = 5";

} // namespace

const std::vector<ModelCase> &model_cases() {
  static const std::vector<ModelCase> cases = {
      {"elastic_cross", "Model = elastic" + cross},
      {"elastic_hyper", "Model = elastic" + hyper},
      {"mises_softening", mises + stiff_bulk + linear_softening},
      {"mises_anisotropic", mises + ratios + isotropic},
      {"mises_cross_cut_off", mises + ratios + cross + cut_off + linear_softening},
      {"mises_eq14_hyper", mises + ratios + hyper + "; Flow = non-associated"},
      {"mises_concave", mises + boom + isotropic},
      {"cone_eq14", cone + boom + isotropic + dilating},
      {"cone_eq14_evolving", cone + boom + isotropic + hardening + softening},
      {"cone_eq14_cross", cone + boom + cross + dilating},
      {"cone_eq14_cross_evolving", cone + boom + cross + dilating + hardening + softening},
      {"cone_associated", cone + ratios + isotropic + associated},
      {"cone_concave", cone + boom + cross + associated},
      {"cone_matched", cone + "; Cone = plane strain" + cross + associated + hardening},
      {"coulomb", coulomb + isotropic},
      {"coulomb_associated", coulomb + isotropic + associated},
      {"coulomb_evolving",
       coulomb + isotropic + dilating + hardening + softening + "; Residual friction ratio = 0.7"},
      {"coulomb_cut_off", coulomb + isotropic + dilating + cut_off},
      {"coulomb_cross", coulomb + cross + dilating},
      {"coulomb_cross_cut_off", coulomb + cross + cut_off + softening},
      {"coulomb_hyper", coulomb + hyper + associated + cut_off},
      {"lade", gao + isotropic},
      {"lade_associated", gao + cross + associated},
      {"lade_curved", curved_gao + isotropic + dilating + softening + cut_off},
      {"lade_curved_associated", curved_gao + isotropic + associated},
      {"matsuoka_nakai", gao + "; Base criterion = matsuoka-nakai" + isotropic + associated},
      {"coulomb_base", gao + "; Base criterion = mohr-coulomb" + cross + dilating},
      {"coulomb_base_associated", gao + "; Base criterion = mohr-coulomb" + isotropic + associated},
      {"cone_base", gao + "; Base criterion = drucker-prager" + hyper + dilating},
      {"hoek_brown", rock + cross + dilating + softening},
      {"hoek_brown_associated", rock + isotropic + associated},
      {"power_law", power + isotropic + dilating + cut_off},
      {"power_law_associated", power + isotropic + associated},
      {"sun", sun + isotropic + hardening},
      {"sun_curved_associated", sun + "; Curvature exponent = -0.1" + isotropic + associated},
      {"sun_hyper", sun + hyper + associated},
      {"ti_nusc", nusc + isotropic + dilating},
      {"ti_nusc_associated", nusc + isotropic + associated},
      {"ti_nusc_round", "Model = ti-nusc; Mean stress ratio = 1.9; Degree of anisotropy = 0.1; "
                        "Extension factor = 1; Distribution coefficient = 1" +
                            isotropic + associated},
      {"ti_nusc_curved", nusc + "; Pressure exponent = 0.9; Tensile strength = 10" + cross}};
  return cases;
}

} // namespace argil::material
