#!/usr/bin/env bash
# Compare the pinned digests on aarch64, emulated on x86-64 Debian 12. It takes some ten minutes.
# It needs the package qemu-user-static, and installs nothing outside a temporary folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir -p lists/partial archives/partial system

apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=1
  -o "Dir::State=$scratch" -o Dir::State::status=/dev/null -o "Dir::Cache=$scratch")
"${apt[@]}" update
"${apt[@]}" install --yes --download-only --no-install-recommends python3.11 libstdc++6
for package in archives/*.deb; do dpkg --extract "$package" system; done

python3 -m pip install --quiet --target packages --only-binary :all: --python-version 3.11 \
  --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
  --constraint "$root/constraints.txt" numba numpy moocore psutil cloudpickle

export PYTHONHOME="$scratch/system/usr" PYTHONPATH="$root:$scratch/packages"
export LSMOEA_CACHE="$scratch/kernels"
python=(qemu-aarch64-static -L system system/usr/bin/python3.11)
"${python[@]}" -c "import platform; print('Running on', platform.machine())"
"${python[@]}" "$root/tests/short_runs.py" | diff - "$root/tests/data/digests.csv"
echo "All $(($(wc -l <"$root/tests/data/digests.csv") - 1)) digests are identical."
