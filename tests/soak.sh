#!/usr/bin/env bash
# Puts three silos through faults on Azurite and on PostgreSQL, while work goes on: tests/soak.sh [FAULTS] [SEED]
set -euo pipefail
cd "$(dirname "$0")/.."

tests/prepare.sh
dotnet build RiskGrid.sln -c Release -v quiet --disable-build-servers

# Compiled ahead, as the tool and the container image are.
dotnet publish client/RiskGrid.Cli -c Release -v quiet --use-current-runtime -o artifacts/soak --disable-build-servers
export RISKGRID_PROGRAM=$PWD/artifacts/soak/riskgrid.dll RISKGRID_FAULTS=${1:-100} RISKGRID_SEED=${2:-1}
artifacts/bin/RiskGrid.Cluster.Tests/release/RiskGrid.Cluster.Tests --filter-method '*Through_faults*' --output detailed --show-stdout All |
  grep -E 'Soak on|^(passed|failed)|Assert|Expected|Actual'
