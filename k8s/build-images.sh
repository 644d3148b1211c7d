#!/usr/bin/env bash
# Builds the three images with the .NET SDK alone. Arguments go to `dotnet publish`: -p:ContainerRegistry=HOST pushes
# them there, and without it they go to the local Docker or Podman.
set -euo pipefail
cd "$(dirname "$0")/.."
for service in ModelStore:model-store ContactSolver:contact-solver Optimizer:optimizer; do
  dotnet publish "services/${service%:*}" -c Release --os linux -t:PublishContainer -p:ContainerRepository="fixturemesh/${service#*:}" "$@"
done
