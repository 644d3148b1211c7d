#!/usr/bin/env bash
# Installs what the checks need, then runs the linters and every test. Arguments go to the test runner.
set -euo pipefail
cd "$(dirname "$0")"

missing=()
need() { eval "$2" >/dev/null 2>&1 || missing+=("$1"); }
need git 'command -v git'
need npm 'command -v npm'
need postgresql 'ls /usr/lib/postgresql/*/bin/initdb || command -v initdb'
need calculix-ccx 'command -v ccx'
if ((${#missing[@]})); then
  command -v apt-get >/dev/null || { echo "Install these first: ${missing[*]}" >&2; exit 1; }
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi
npm ci --no-audit --no-fund

npx --no buf lint protos
npx --no -- buf format protos --diff --exit-code
dotnet build FixtureMesh.sln -c Release --disable-build-servers
# The build has run the analyzers and style rules; this adds the layout of the code.
dotnet format whitespace --folder --exclude artifacts node_modules --verify-no-changes
dotnet artifacts/bin/FixtureMesh.Tests/release/FixtureMesh.Tests.dll "$@"
