#!/usr/bin/env bash
# Builds the Dockerfile with buildah, and takes the image through sign-in and a command. Run it after `npm ci`.
#
#   scripts/try-image.sh               on the official Node image
#   scripts/try-image.sh NODE_FOLDER   where none can be pulled: on this machine's Debian release, with the Node and
#                                      npm that are in NODE_FOLDER/bin. This needs root and debootstrap.
set -euo pipefail
node_folder=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."

image=localhost/iot-cloud-mcp:trial
stand_in=localhost/node:stand-in-slim

# What the Dockerfile needs of node:*-slim: Debian, Node and npm on the PATH, and the user "node".
make_stand_in() {
  local release mirror root
  release=$(. /etc/os-release && echo "$VERSION_CODENAME")
  mirror=$(apt-get indextargets --format '$(REPO_URI)' "Release: $release" | sed -n 1p)
  container=$(buildah from scratch)
  trap 'buildah rm "$container" >/dev/null' EXIT
  root=$(buildah mount "$container")
  debootstrap --variant=minbase "$release" "$root" "$mirror" >/dev/null
  chroot "$root" useradd --uid 1000 --create-home node
  cp -a "$node_folder" "$root/opt/node"
  buildah config --env PATH=/opt/node/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"

  # npm in the build has to reach the registry as it does here.
  buildah config --env "npm_config_registry=$(npm config get registry)" "$container"
  if [[ -n ${NODE_EXTRA_CA_CERTS:-} ]]; then
    install -m 644 "$NODE_EXTRA_CA_CERTS" "$root/etc/extra-ca.pem"
    buildah config --env NODE_EXTRA_CA_CERTS=/etc/extra-ca.pem "$container"
  fi
  buildah commit --quiet --format docker "$container" "$stand_in"
}

base=()
if [[ -n $node_folder ]]; then
  make_stand_in
  base=(--pull-never --build-arg NODE_VERSION=stand-in)
fi

# The OCI format has no HEALTHCHECK.
buildah build --format docker --network host "${base[@]}" --tag "$image" .
IMAGE=$image TAP_TIMEOUT=300 npx tsx test/package/image.check.ts
