#!/usr/bin/env bash
# Installs what is missing, builds Argil, and runs it or one of the project's checks.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build_folder=$root/build
export ARGIL=$build_folder/argil
# shellcheck source=scripts/arguments.sh
source "$root/scripts/arguments.sh"
# A scheduler's request to save must not end the build before a run.
trap '' USR1

usage() {
  cat <<'TEXT'
Usage: ./argil.sh COMMAND

  run FILE [OPTION]...     run a parameter file; the options are --output FOLDER,
                           --set "Section/Key=value", --resume, --ranks N, and PETSc's after --
  check FILE [OPTION]...   read, mesh and validate it, and solve nothing
  parameters               print the reference for every key
  example [NAME [FOLDER]]  list the examples, or copy one
  build                    leave the program at build/argil, and the Python module in build/python
  manual                   build the manual as a site, in build/manual
  package                  leave a Debian package in build/
  test [CTEST OPTION]...   run the tests
  lint                     check formatting, lint and types
  verify [NAME]...         run validations from scripts/verify/ (default: slopes, published)
  bench [NAME]...          run benchmarks from scripts/bench/ (default: slopes)
  figures NAME...          make tables and pictures of docs/ again, by scripts/figures/

The NAME "all" stands for every script of its folder, which can take an hour.

Each command checks its arguments, installs the Debian packages that it lacks, and builds.
It never removes a package.
TEXT
}

is_known_debian() {
  grep -qx 'ID=debian' /etc/os-release 2>/dev/null && grep -qx 'VERSION_ID="1[23]"' /etc/os-release
}

packages_of() {
  local group
  for group in "$@"; do
    awk -v group="$group" '$1 == group { print $2 }' "$root/packages.txt"
  done
}

is_installed() {
  # shellcheck disable=SC2016 # dpkg-query expands the field itself.
  [[ -n $1 && $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

install() {
  is_known_debian || return 0
  local package substitute missing=() as_root=()
  for package in $(packages_of "$@" | sort -u); do
    substitute=$(awk -v name="$package" '$2 == name { print $3; exit }' "$root/packages.txt")
    is_installed "$package" || is_installed "$substitute" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. As root, run:" \
        "apt-get install --no-remove ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends --no-remove "${missing[@]}" >&2; then
    echo "That failed. This script never removes a package: if one is in the way," \
      "\"apt-get install --simulate ${missing[*]}\" names it, and the choice is yours." >&2
    exit 1
  fi
}

explain_needs() {
  cat >&2 <<TEXT

Argil could not be configured. This script installs packages on Debian 12 and 13. Elsewhere,
provide a C++20 compiler, CMake, Ninja, and deal.II 9.4 or later with MPI, p4est and PETSc with
MUMPS (set DEAL_II_DIR to its folder), and the other libraries in this list of Debian names:

$(packages_of "$@" | xargs | fold -s)
TEXT
}

# build TARGETS GROUP...: the tests are configured only once something has asked for them.
build() {
  local targets options=()
  read -ra targets <<<"$1"
  shift
  install build "$@"
  if [[ ${targets[0]} == all ]]; then
    grep -qsx 'ARGIL_TESTS:BOOL=ON' "$build_folder/CMakeCache.txt" || options+=(-DARGIL_TESTS=ON)
  elif [[ ! -f $build_folder/build.ninja ]]; then
    options+=(-DARGIL_TESTS=OFF)
  fi
  [[ -z ${ARGIL_WERROR:-} ]] || options+=(-DARGIL_WERROR=ON)
  if [[ ! -f $build_folder/build.ninja ]] || ((${#options[@]} > 0)); then
    if ! cmake -S "$root" -B "$build_folder" -G Ninja --log-level=WARNING "${options[@]}" >&2; then
      is_known_debian || explain_needs build "$@"
      exit 1
    fi
  fi
  cmake --build "$build_folder" --target "${targets[@]}" -j "${ARGIL_JOBS:-$(nproc)}" |
    sed -u '/^ninja: no work to do\|Re-checking globbed/d' >&2
}

# run_scripts FOLDER: runs what check_script_names has chosen.
run_scripts() {
  local folder=$root/scripts/$1 name status=0 python=python3
  if is_known_debian; then python=/usr/bin/python3; fi
  for name in "${script_names[@]}"; do
    PYTHONPATH=$root/scripts "$python" -B -u "$folder/$name.py" "${script_options[@]}" || status=1
  done
  return "$status"
}

command=${1:---help}
case $command in
run | check | parameters | example)
  if asks_for_help "$@"; then
    [[ ! -x $ARGIL ]] || exec "$ARGIL" "$@"
    usage
    exit
  fi
  case $command in
  parameters) check_no_arguments "$@" ;;
  example) check_example "${@:2}" ;;
  *) check_run "$@" ;;
  esac
  build argil
  exec "$ARGIL" "$@"
  ;;
build)
  check_no_arguments "$@"
  build "argil python"
  ;;
manual)
  check_no_arguments "$@"
  install manual
  mkdocs build --quiet --strict --config-file "$root/mkdocs.yml"
  echo "Open $build_folder/manual/index.html"
  ;;
package)
  check_no_arguments "$@"
  build installed package
  cd "$build_folder"
  exec cpack -G DEB
  ;;
test)
  build all test
  exec ctest --test-dir "$build_folder" --output-on-failure -j "$(nproc)" "${@:2}"
  ;;
lint)
  check_paths "${@:2}"
  build all test lint
  exec "$root/scripts/lint.sh" "${@:2}"
  ;;
verify | bench)
  check_script_names "$@"
  # The scripts for slopes need only the program; others run test or benchmark programs too.
  if (($# == 1)); then build "argil python" script; else build all test script figures; fi
  run_scripts "$command"
  ;;
figures)
  check_script_names "$@"
  build "argil python" script figures
  run_scripts "$command"
  ;;
--version) sed -n 's/^project(Argil VERSION \([0-9.]*\).*/argil \1/p' "$root/CMakeLists.txt" ;;
-h | --help | help) usage ;;
*)
  echo "\"$command\" is not a command." >&2
  usage >&2
  exit 2
  ;;
esac
