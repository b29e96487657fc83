# Sourced by the scripts in this folder: strict mode, a scratch folder, and finding JDKs.
set -euo pipefail

project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
libraries=(testkit primitives pools)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

step() { printf '\n== %s\n' "$*"; }

fail() {
  printf 'FAILED: %s\n' "$*" >&2
  exit 1
}

# Prints the home of a JDK with the given major version, or nothing.
find_jdk() {
  local major=$1 name home homes=()
  for name in "JAVA${major}_HOME" "JDK${major}_HOME" "JAVA_HOME_$major"{,_X64,_ARM64} JAVA_HOME; do
    homes+=("${!name:-}")
  done
  homes+=("${CONDA_PREFIX:-}/lib/jvm" ~/{micromamba,.conda}/envs/*/lib/jvm)
  homes+=(/usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/* /opt/java/*
    /Library/Java/JavaVirtualMachines/*/Contents/Home ~/.sdkman/candidates/java/* ~/.jdks/*)
  for home in "${homes[@]}"; do
    if [[ -x $home/bin/javac ]] && grep -qs "^JAVA_VERSION=\"$major[.\"-]" "$home/release"; then
      echo "$home"
      return
    fi
  done
}

require_jdk() {
  find_jdk "$1" | grep . || fail "found no JDK $1; set JAVA$1_HOME"
}
