#!/usr/bin/env bash
# Builds the four images and runs this machine's architecture of each, with no container engine: as the image's user,
# on a read-only root. The base image is a stand-in with no shell, made of this machine's .NET runtime and C libraries.
# It needs Debian's docker-registry, bubblewrap, jq and curl, and talks only to loopback. PORT moves its six ports.
set -euo pipefail
cd "$(dirname "$0")/.."
port=${PORT:-17400}
registry=127.0.0.1:$port
native=$(dpkg --print-architecture)
work=$(mktemp -d)
chmod 755 "$work"
started=()
finish() {
  local code=$?
  ((code == 0)) || tail -n 5 "$work"/*.log >&2
  kill "${started[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap finish EXIT

wait_for() { # FILE PHRASE
  for _ in {1..300}; do
    grep -qs "$2" "$1" && return
    sleep 0.2
  done
  return 1
}

start_registry() {
  jq -n --arg folder "$work/registry" --arg address "$registry" \
    '{version: "0.1", storage: {filesystem: {rootdirectory: $folder}}, http: {addr: $address}}' >"$work/registry.yml"
  docker-registry serve "$work/registry.yml" >"$work/registry.log" 2>&1 &
  started+=($!)
  wait_for "$work/registry.log" 'listening on'
}

ask() { curl --silent --show-error --fail --noproxy '*' "$@"; }
digest() { echo "sha256:$(sha256sum | cut -d' ' -f1)"; }

describe() { # FILE KIND
  jq -n --arg kind "application/vnd.oci.image.$2" --arg digest "$(digest <"$1")" --argjson size "$(stat -c%s "$1")" \
    '{mediaType: $kind, digest: $digest, size: $size}'
}

push_blob() { # FILE KIND
  local upload
  upload=$(ask -X POST -o /dev/null -w '%header{location}' "http://$registry/v2/base/blobs/uploads/")
  ask -T "$1" -H 'Content-Type: application/octet-stream' "$upload&digest=$(digest <"$1")"
  describe "$@"
}

push_manifest() { # FILE KIND TAG
  ask -T "$1" -H "Content-Type: application/vnd.oci.image.$2" "http://$registry/v2/base/manifests/$3"
  describe "$1" "$2"
}

make_base_layer() {
  local root=$work/base runtime libraries
  runtime=$(dirname "$(readlink -f "$(command -v dotnet)")")
  mkdir -p "$root"/{usr/share/dotnet,usr/bin,etc,tmp,proc,dev,data,signing}
  cp -r "$runtime"/{dotnet,host,shared} "$root/usr/share/dotnet"
  ln -s /usr/share/dotnet/dotnet "$root/usr/bin/dotnet"
  echo 'app:x:1654:1654::/home/app:/bin/false' >"$root/etc/passwd"
  mapfile -t libraries < <(
    find "$runtime/shared" -name '*.so' -print0 | xargs -0 ldd /lib/*-linux-gnu/libssl.so.3 2>/dev/null |
      grep -o '/lib[^ :]*\.so[^ :]*' | grep -E '^/lib(64)?/' | sort -u
  )
  cp --parents --dereference "${libraries[@]}" "$root"
  tar -C "$root" -cf "$work/base.tar" --owner 0 --group 0 .
  gzip -1 -k "$work/base.tar"
}

# Both architectures get the same layer. Only this machine's is run.
push_base() {
  local layer config architecture
  layer=$(push_blob "$work/base.tar.gz" layer.v1.tar+gzip)
  for architecture in amd64 arm64; do
    jq -n --arg architecture $architecture --arg layer "$(digest <"$work/base.tar")" '{
      architecture: $architecture, os: "linux", rootfs: {type: "layers", diff_ids: [$layer]}, history: [{}],
      config: {User: "1654", Env: ["PATH=/usr/bin", "APP_UID=1654", "DOTNET_RUNNING_IN_CONTAINER=true"]}}' \
      >"$work/config"
    config=$(push_blob "$work/config" config.v1+json)
    jq -n --argjson config "$config" --argjson layer "$layer" \
      '{schemaVersion: 2, mediaType: "application/vnd.oci.image.manifest.v1+json", config: $config, layers: [$layer]}' \
      >"$work/manifest"
    push_manifest "$work/manifest" manifest.v1+json $architecture |
      jq --arg architecture $architecture '.platform = {os: "linux", architecture: $architecture}'
  done | jq -s '{schemaVersion: 2, mediaType: "application/vnd.oci.image.index.v1+json", manifests: .}' >"$work/index"
  push_manifest "$work/index" index.v1+json latest >/dev/null
}

blob() { cat "$work/$1/blobs/${2/://}"; } # SERVICE DIGEST

unpack() { # SERVICE ARCHITECTURE
  local index manifest layer root=$work/$1-$2
  mkdir -p "$root" "$work/$1"
  tar -C "$work/$1" -xf "$work/images/fixturemesh/$1.tar.gz"
  index=$(blob "$1" "$(jq -r '.manifests[0].digest' "$work/$1/index.json")")
  manifest=$(blob "$1" "$(jq -er ".manifests[] | select(.platform.architecture == \"$2\").digest" <<<"$index")")
  blob "$1" "$(jq -r .config.digest <<<"$manifest")" >"$root.json"
  for layer in $(jq -r '.layers[].digest' <<<"$manifest"); do
    blob "$1" "$layer" | tar -C "$root" -xz
  done
}

# Bytes 18 and 19 of an ELF file name its processor.
require_processor() { # FOLDER CODE
  local found
  found=$(find "$1/app" \( -name '*.so' -o -name 'FixtureMesh.*' ! -name '*.*.*' \) -exec od -An -j18 -N2 -tu2 {} \;)
  [[ $(sort -u <<<"$found" | tr -d ' ') == "$2" ]] || { echo "$1 holds code for another processor" >&2; return 1; }
}

run_image() { # SERVICE NAME=VALUE...
  local root=$work/$1-$native log=$work/$1.log user entry environment as_user=() keys=()
  [[ $1 != optimizer ]] || keys=(--ro-bind "$work/keys" /signing)
  shift
  user=$(jq -r .config.User "$root.json")
  ((user > 0))
  mapfile -t entry < <(jq -r '.config.Entrypoint[]' "$root.json")
  mapfile -t environment < <(jq -r '.config.Env[]' "$root.json")
  ((EUID > 0)) || as_user=(setpriv --reuid "$user" --regid "$user" --clear-groups --no-new-privs)
  env -i "${environment[@]}" "${@/#/FIXTUREMESH_}" "${as_user[@]}" \
    bwrap --unshare-user --uid "$user" --gid "$user" --cap-drop ALL --die-with-parent --ro-bind "$root" / \
    --proc /proc --dev /dev --tmpfs /tmp --tmpfs /data "${keys[@]}" \
    --chdir "$(jq -r .config.WorkingDir "$root.json")" "${entry[@]}" >"$log" 2>&1 &
  started+=($!)
  wait_for "$log" 'Application started'
}

start_registry
make_base_layer
push_base
DOTNET_CONTAINER_INSECURE_REGISTRIES=$registry k8s/build-images.sh --disable-build-servers -v quiet \
  "-p:ContainerBaseImage=$registry/base:latest" "-p:ContainerArchiveOutputPath=$work/images/"
dotnet build clients/Cli -c Release --disable-build-servers -v quiet -o "$work/tool"

for service in model-store contact-solver optimizer gateway; do
  unpack $service amd64
  require_processor "$work/$service-amd64" 62
  unpack $service arm64
  require_processor "$work/$service-arm64" 183
done

mkdir "$work/keys"
openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 | tee "$work/keys/key.pem" |
  openssl pkey -pubout -out "$work/public.pem"
service_key=SERVICE_KEY=$(openssl rand -hex 32)
FIXTUREMESH_AUTH_KEY=$(openssl rand -hex 32)
export FIXTUREMESH_AUTH_KEY
store=http://127.0.0.1:$((port + 1)) solver=http://127.0.0.1:$((port + 2))
optimizer=http://127.0.0.1:$((port + 3)) web=http://127.0.0.1:$((port + 4)) gateway=http://127.0.0.1:$((port + 5))
run_image model-store "LISTEN=$store" DATA=/data "$service_key"
run_image contact-solver "LISTEN=$solver" "MODEL_STORE=$store" DISK_CACHE=/data "$service_key"
run_image optimizer "LISTEN=$optimizer" "HTTP_LISTEN=$web" "MODEL_STORE=$store" "SOLVER=$solver" DATA=/data \
  "GATEWAY=$gateway" "$service_key" "AUTH_KEY=$FIXTUREMESH_AUTH_KEY" SIGNING_KEY=/signing/key.pem
run_image gateway "LISTEN=$gateway" "OPTIMIZER=$optimizer"

tool=$work/tool/fixturemesh
FIXTUREMESH_TOKEN=$("$tool" token images --role submitter)
export FIXTUREMESH_TOKEN
"$tool" optimize examples/wing-410 --fasteners 5 --run-id wing --server "$gateway" --json |
  jq -e '.verdict == "PASS" and .maxGap < 0.11' >/dev/null
for file in run.archive sheet.pdf; do
  ask -H "Authorization: Bearer $FIXTUREMESH_TOKEN" -o "$work/$file" "$web/v1/runs/wing/files/$file"
done
grep -aq /FontFile "$work/sheet.pdf"
"$tool" verify "$work/run.archive" --public-key "$work/public.pem" >/dev/null
! grep -E ' (warn|fail|crit): ' "$work"/{model-store,contact-solver,optimizer,gateway}.log || exit 1
echo "The $native images ran a signed search and wrote its sheet. Both architectures hold their own code."
