#!/usr/bin/env bash
# Checks the given files, or every file of the project. It needs a configured build/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

patterns=("$@")
files() {
  git ls-files --cached --others --exclude-standard -- "${patterns[@]}" | grep -E "$1" || true
}

files '\.(cc|h)$' | xargs -r clang-format --dry-run --Werror
files '(\.sh|^\.ci/run)$' | xargs -r shellcheck --external-sources
files '\.py$' | xargs -r flake8
files '^scripts/.*\.py$' | MYPYPATH=scripts xargs -r mypy --strict --ignore-missing-imports \
  --explicit-package-bases --cache-dir build/mypy
files '^python/.*\.pyi?$' | MYPYPATH=python xargs -r mypy --strict --explicit-package-bases \
  --cache-dir build/mypy
# Clang cannot read GCC's precompiled headers, and lacks some of its options.
mkdir -p build/lint
sed -e 's/ -Winvalid-pch -include [^ ]*cmake_pch\.hxx//' -e 's/ --param=[^ ]*//' \
  -e 's/ -fno-gnu-unique//' \
  build/compile_commands.json >build/lint/compile_commands.json
# A file is checked within the unit that it is compiled in, so that headers are read once a folder.
mapfile -t units < <(grep -o '/[^" ]*/Unity/[^" /]*\.cxx"' build/compile_commands.json | tr -d '"')
files '\.cc$' | while read -r file; do
  grep -lF "\"$PWD/$file\"" "${units[@]}" || echo "$file"
done | sort -u | xargs -r -n 1 -P "${ARGIL_JOBS:-$(nproc)}" clang-tidy -p build/lint --quiet \
  --extra-arg=-Wno-ignored-optimization-argument 2>&1 | sed '/ warnings\? generated\.$/d'
echo "The linters found nothing."
