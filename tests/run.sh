#!/usr/bin/env bash
# Installs what the tests need, builds everything and runs the tests. --all adds the long ones, which kill, restore and replace servers.
# Other arguments go to the test runner, as in: tests/run.sh --filter-class '*HedgeTests'
set -euo pipefail
cd "$(dirname "$0")/.."

if (($# == 0)); then
  set -- --filter-not-trait Length=Long
elif [[ $1 == --all ]]; then
  shift
fi

tests/prepare.sh
dotnet build RiskGrid.sln -c Release -v quiet --disable-build-servers

log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0
dotnet test --solution RiskGrid.sln -c Release --no-build --max-parallel-test-modules 1 --ignore-exit-code 8 "$@" 2>&1 | tee "$log" || status=$?

count() { sed -n "s/^ *$1: *\([0-9]*\).*/\1/p" "$log" | tail -n 1; }
echo "$(count succeeded) passed, $(count failed) failed, $(count skipped) skipped" | sed 's/, 0 skipped//'
exit "$status"
