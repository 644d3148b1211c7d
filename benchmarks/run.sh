#!/usr/bin/env bash
# Builds the tool as users get it, and prints the tables of docs/performance.md. Arguments name the suites to run.
# Needs Debian's time, gcc, calculix-ccx and python3-scipy, and an otherwise idle machine.
set -euo pipefail
cd "$(dirname "$0")/.."
dotnet publish benchmarks -c Release -o artifacts/benchmarks --verbosity quiet
dotnet publish clients/Cli -c Release -o artifacts/tool --verbosity quiet
exec artifacts/benchmarks/FixtureMesh.Benchmarks "$PWD/artifacts/tool/fixturemesh" "$@"
