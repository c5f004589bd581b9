#!/usr/bin/env bash
# Compare the pinned digests on aarch64, emulated on x86-64 Debian 12. It takes some ten minutes.
# It needs micromamba and qemu-user-static, and installs nothing outside a temporary folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
# Debian 12 has no Python 3.15, so that and its C library come from conda-forge.
micromamba create --yes --quiet --prefix "$scratch/system" --platform linux-aarch64 \
  --channel conda-forge python=3.15 sysroot_linux-aarch64=2.28 libstdcxx

python3 -m pip install --quiet --target packages --only-binary :all: --python-version 3.15 \
  --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
  --constraint "$root/constraints.txt" numba numpy moocore psutil cloudpickle

export PYTHONHOME="$scratch/system" PYTHONPATH="$root:$scratch/packages"
export LSMOEA_CACHE="$scratch/kernels"
python=(qemu-aarch64-static -L system/aarch64-conda-linux-gnu/sysroot
  -E "LD_LIBRARY_PATH=$scratch/system/lib" system/bin/python3.15)
"${python[@]}" -c "import platform; print('Running on', platform.machine())"
"${python[@]}" "$root/tests/short_runs.py" | diff - "$root/tests/data/digests.csv"
echo "All $(($(wc -l <"$root/tests/data/digests.csv") - 1)) digests are identical."
