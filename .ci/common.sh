# shellcheck shell=bash
# What the scripts in this folder share.

# provide PROGRAM PACKAGE...: installs the packages unless the program is there.
provide() {
  command -v "$1" >/dev/null && return
  shift
  apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

# skip REASON: ends a check that cannot be set up here. `.ci/run` repeats the line at its end.
skip() {
  echo "SKIPPED ${0##*/}: $1" | tee -a "${SKIPPED_LOG:-/dev/null}"
  exit 0
}
