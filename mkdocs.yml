site_name: Argil
site_dir: build/manual
# Files that are opened from the disk have no index pages.
use_directory_urls: false
hooks: [scripts/manual/hooks.py]
theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2
extra_css: [manual.css]
markdown_extensions:
  - toc: {permalink: "#"}
nav:
  - Argil: index.md
  - Getting started:
      - installing.md
      - from-plaxis-or-rs2.md
      - limits.md
      - CHANGELOG.md
  - Tutorials:
      - tutorials/first-slope.md
      - tutorials/nailed-slope.md
      - tutorials/staged-embankment.md
      - tutorials/probability.md
      - tutorials/bedded-slope.md
      - tutorials/hollow-cylinder.md
  - The model:
      - input.md
      - geometry.md
      - drawings.md
      - materials.md
      - undrained.md
      - flow-rule.md
      - groundwater.md
      - members.md
  - Analyses:
      - slopes.md
      - bounds.md
      - staged.md
      - consolidation.md
      - nonlocal.md
      - second-gradient.md
      - element-tests.md
      - calibration.md
  - Many runs:
      - studies.md
      - random-fields.md
      - python.md
      - clusters.md
      - checkpoints.md
  - Results:
      - outputs.md
      - paraview.md
  - Evidence:
      - verification.md
      - published-problems.md
      - liu-slopes.md
      - hollow-cylinder.md
      - performance.md
  - Theory:
      - factor-of-safety.md
      - theory/liu.md
      - theory/gao-zhao.md
      - theory/sun.md
      - theory/ti-nusc.md
      - theory/hyperelasticity.md
  - Reference:
      - parameters.md
      - notation.md
      - bibliography.md
  - Extending Argil:
      - new-criterion.md
      - plug-ins.md
      - architecture.md
