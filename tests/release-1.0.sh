#!/usr/bin/env bash
# Builds release 1.0 from the history into artifacts/release-1.0: its packages, and its tool installed in tool/.
set -euo pipefail
cd "$(dirname "$0")/.."
target=$PWD/artifacts/release-1.0
[[ ! -x $target/tool/riskgrid ]] || exit 0

source=$(mktemp -d)
trap 'rm -rf "$source"' EXIT
git archive d0c5259 | tar -x -C "$source"
for project in analytics grains/RiskGrid.Grains.Abstractions client/RiskGrid.Client client/RiskGrid.Cli; do
  dotnet pack "$source/$project" -c Release -v quiet -o "$target/packages" --disable-build-servers
done
dotnet tool install RiskGrid.Cli --version 1.0.0 --tool-path "$target/tool" --source "$target/packages" > /dev/null
