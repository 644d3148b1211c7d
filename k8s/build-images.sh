#!/usr/bin/env bash
# Builds the four images with the .NET SDK alone, each for x86-64 and Arm under one tag, whatever this machine is.
# Arguments go to `dotnet publish`: -p:ContainerRegistry=HOST pushes them there. A local Docker may hold only one
# architecture, so name it then: PLATFORMS=linux-x64 k8s/build-images.sh
set -euo pipefail
cd "$(dirname "$0")/.."
platforms=${PLATFORMS:-linux-x64;linux-arm64}
target=(-p:{,Container}RuntimeIdentifiers="\"$platforms\"")
[[ $platforms == *\;* ]] || target=(-r "$platforms")
for service in ModelStore:model-store ContactSolver:contact-solver Optimizer:optimizer Gateway:gateway; do
  dotnet publish "services/${service%:*}" -c Release -t:PublishContainer "${target[@]}" \
    -p:ContainerRepository="fixturemesh/${service#*:}" "$@"
done
