# shellcheck shell=bash
# Sourced by the scripts that fetch Debian packages.

# Runs apt-get silently. If it fails, shows its errors without the mirror's address.
quiet_apt() {
  local out
  out=$(DEBIAN_FRONTEND=noninteractive apt-get -qy --no-install-recommends \
    -o DPkg::Lock::Timeout=300 "$@" 2>&1) && return
  echo "apt-get failed: $(grep -E '^E:' <<<"$out" | sed -E 's#[a-z+]+://.*#(mirror)#')" >&2
  return 1
}

# Takes pairs of COMMAND=PACKAGE, and installs the packages whose command is missing.
install_missing() {
  local pair missing=()
  for pair; do
    type "${pair%=*}" &>/dev/null || missing+=("${pair#*=}")
  done
  ((${#missing[@]})) || return 0
  echo "installing ${missing[*]}" >&2
  quiet_apt update && quiet_apt install "${missing[@]}"
}
