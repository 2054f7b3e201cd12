#!/usr/bin/env bash
# Uses this build with what was written for release 1.0: its book, its data folder, its flags and fields, its client and its programs.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
if ! git -C "$repository" cat-file -e d0c5259 2> /dev/null; then
  echo "This checkout has no history, so release 1.0 can't be built and compared." >&2
  exit 0
fi
"$repository/tests/release-1.0.sh"
released=$repository/artifacts/release-1.0
built=$repository/artifacts/bin/RiskGrid.Cli/release
old() { "$released/tool/riskgrid" "$@"; }
new() { "$built/riskgrid" "$@"; }

work=$(mktemp -d)
server=
stop() {
  [[ -z $server ]] || { kill "$server"; wait "$server" || true; }
  server=
}
serve() {
  "$1" serve --data data --urls http://127.0.0.1:0 > serve.log 2>&1 &
  server=$!
  for _ in {1..120}; do
    sleep 0.5
    address=$(grep -o -m 1 'http://127.0.0.1:[0-9]*' serve.log) && break
  done
}
trap 'stop; rm -rf "$work"' EXIT
cd "$work"

# Prints the lines of the first file that the second lacks, and fails if there are any.
keeps() { ! grep -vxFf "$2" "$1"; }
flags() { grep -o -e '^  --[a-z-]*'; }
fields() { node "$repository/tests/fields.mjs"; }

old demo demo > /dev/null
for verb in $(old --help | sed -n '/^Commands:/,$s/^  \([a-z]*\).*/\1/p'); do
  keeps <(old "$verb" --help | flags) <(new "$verb" --help | flags)
done

serve "$released/tool/riskgrid"
old load demo --name firm --server "$address" > /dev/null
curl -fsS --noproxy '*' -X POST -H 'Idempotency-Key: kept' "$address/api/v1/books/firm/runs?wait=true" > /dev/null
curl -fsS --noproxy '*' "$address/api/v1/books/firm/runs/kept/result" | fields > stored.txt
curl -fsS --noproxy '*' "$address/openapi/v1.json" | fields | cut -d= -f1 | grep -E '^\.paths\.[^.]*\.[a-z]*$' > routes.txt
stop

serve "$built/riskgrid"
keeps stored.txt <(curl -fsS --noproxy '*' "$address/api/v1/books/firm/runs/kept/result" | fields)
keeps routes.txt <(curl -fsS --noproxy '*' "$address/openapi/v1.json" | fields | cut -d= -f1)
while read -r verb options; do
  read -ra words <<< "$options --format json"
  old "$verb" demo "${words[@]}" 2> /dev/null | fields | cut -d= -f1 > before.txt
  keeps before.txt <(new "$verb" demo "${words[@]}" 2> /dev/null | fields | cut -d= -f1)
  keeps before.txt <(old "$verb" firm "${words[@]}" --server "$address" | fields | cut -d= -f1)
done << END
run --by sector --stand-alone --incremental
whatif --portfolio Europe --trade BIRCH=-20000
hedge --portfolio Europe --with EUROPE-FUTURE
backtest --model qr --model hs --from 2024-01-02
replay --portfolio Europe --from 2024-11-15
stress
capital
explain --since 2024-06-28
correlations --portfolio Europe
END

# Each sample of its manual is compiled against its packages, and run on those and then on today's libraries.
git -C "$repository" show d0c5259:docs/api.md | awk '/^```csharp/ { file = "sample" ++n ".txt"; next } /^```/ { file = "" } file { print > file }'
dotnet new console -o program --no-restore > /dev/null
dotnet add program package RiskGrid.Client --version 1.0.0 --no-restore > /dev/null
for sample in sample*.txt; do
  sed "s#http://127.0.0.1:5170#$address#" "$sample" > program/Program.cs
  rm -rf program-built
  dotnet build program -v quiet -o program-built -p:RestoreAdditionalProjectSources="$released/packages" --disable-build-servers > /dev/null
  dotnet program-built/program.dll > before.txt
  cp "$built"/*.dll program-built && rm program-built/program.deps.json
  dotnet program-built/program.dll | cmp - before.txt
done
echo "What was written for release 1.0 still works."
