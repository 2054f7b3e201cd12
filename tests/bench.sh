#!/usr/bin/env bash
# Runs benchmarks by name, or all of them: tests/bench.sh firm whatif
# They need the reference data beside the checkout, and take their peers from Debian's packages.
set -euo pipefail
cd "$(dirname "$0")/.."

peers=(python3-numpy python3-scipy python3-pandas quantlib-python libopenblas0-pthread r-cran-quantreg r-cran-fgarch)
if ! dpkg -s "${peers[@]}" >/dev/null 2>&1; then
  [ "$(id -u)" = 0 ] || { echo "Install the peers first: sudo apt-get install ${peers[*]}" >&2; exit 1; }
  apt-get update -qq && apt-get install -y -qq "${peers[@]}" >/dev/null
fi
tests/prepare.sh

if (($# == 0)) || [[ " $* " == *" start "* ]]; then
  tests/release-1.0.sh
  rm -rf artifacts/tool artifacts/tool-packages
  dotnet pack client/RiskGrid.Cli -c Release -v quiet -o artifacts/tool-packages --disable-build-servers
  dotnet tool install RiskGrid.Cli --tool-path artifacts/tool --source artifacts/tool-packages > /dev/null
fi

dotnet build tests/RiskGrid.Benchmarks -c Release -v quiet --disable-build-servers
env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE dotnet artifacts/bin/RiskGrid.Benchmarks/release/RiskGrid.Benchmarks.dll "$@"
