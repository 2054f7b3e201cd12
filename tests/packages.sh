#!/usr/bin/env bash
# Packs RiskGrid and uses the packages from outside the checkout: the tool, and the manual's C# samples against the libraries.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
server=
finish() {
  [[ -z $server ]] || { kill "$server"; wait "$server" || true; }
  rm -rf "$work"
}
trap finish EXIT
cd "$work"

# A version of its own, so that no earlier build is taken from a package cache.
version="1.1.0-check.$(date +%s)"
dotnet pack "$repository/RiskGrid.sln" -c Release -v quiet -o packages -p:PackageVersion="$version" --disable-build-servers
dotnet tool install RiskGrid.Cli --version "$version" --tool-path tool --source packages > /dev/null
PATH=$work/tool:$PATH

riskgrid demo demo > /dev/null

# The packed tool is compiled ahead, and the tests run the build that is not.
for model in qr auto mc; do
  riskgrid run demo --model $model --format json > packed.json
  dotnet "$repository/artifacts/bin/RiskGrid.Cli/release/riskgrid.dll" run demo --model $model --format json | cmp - packed.json
done
riskgrid serve --data data --urls http://127.0.0.1:0 > serve.log 2>&1 &
server=$!
for _ in {1..120}; do
  address=$(grep -o -m 1 'http://127.0.0.1:[0-9]*' serve.log) && break
  sleep 0.5
done
riskgrid load demo --name firm --server "$address" > /dev/null
curl -fsS --noproxy '*' "$address/" | grep RiskGrid > /dev/null

awk '/^```csharp/ { file = "sample" ++n ".txt"; next } /^```/ { file = "" } file { print > file }' "$repository/README.md" "$repository"/docs/*.md
mkdir program
cat > program/program.csproj << END
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <RestoreAdditionalProjectSources>$work/packages</RestoreAdditionalProjectSources>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="RiskGrid.Embedded" Version="$version" />
  </ItemGroup>
</Project>
END
for sample in sample*.txt; do
  sed -E "s#http://(127.0.0.1|localhost):5170#$address#" "$sample" > program/Program.cs
  dotnet build program -v quiet -o built --disable-build-servers

  # A program keeps its own culture, and this one has another decimal mark and another capital of i.
  LANG=tr_TR.UTF-8 dotnet built/program.dll
done
echo "The packages install and run."
