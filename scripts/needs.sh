# shellcheck shell=bash
# For scripts/setup on a distribution whose packages it does not know: finds out what is missing by trying it.

lacking=()

# need WHAT PACKAGE COMMAND...: notes WHAT, with Debian's name for it, unless the command succeeds.
need() {
  "${@:3}" >/dev/null 2>&1 </dev/null || lacking+=("$1 (Debian's $2)")
}

has_program() {
  local name
  for name; do command -v "$name" && return; done
}

can_link() {
  echo 'int main(void) { return 0; }' | cc -x c - "-l$1" -o /dev/null
}

# Looks where LLVM's Rust binding does, and runs what it finds.
llvm_config() {
  local program
  for program in ${LLVM_SYS_191_PREFIX:+"$LLVM_SYS_191_PREFIX/bin/llvm-config"} llvm-config{-19,19,}; do
    if [[ $("$program" --version 2>/dev/null) == 19.* ]]; then
      "$program" "$@"
      return
    fi
  done
  return 1
}

has_llvm_libraries() {
  llvm_config --link-static --libfiles || llvm_config --link-shared --libfiles
}

# report_needs build|test: fails if anything is missing.
report_needs() {
  need "a C compiler and linker, as cc" build-essential can_link c
  need "the C++ library" build-essential can_link stdc++
  need "clang, on the PATH or named by POLYC_CLANG" clang-19 has_program ${POLYC_CLANG:+"$POLYC_CLANG"} clang-19 clang
  need "LLVM 19's llvm-config, on the PATH or under LLVM_SYS_191_PREFIX" llvm-19-dev llvm_config --version
  need "LLVM 19's libraries, Polly's among them" "llvm-19-dev and libpolly-19-dev" has_llvm_libraries
  need "libffi" libffi-dev can_link ffi
  need "zlib" zlib1g-dev can_link z
  need "zstd" libzstd-dev can_link zstd
  if [[ $1 == test ]]; then
    local entry
    for entry in qemu-arm:qemu-user qemu-aarch64:qemu-user clang-19:clang-19 lli-19:llvm-19 ld.lld-19:lld-19 \
      arm-linux-gnueabihf-gcc:gcc-arm-linux-gnueabihf aarch64-linux-gnu-gcc:gcc-aarch64-linux-gnu \
      gdb-multiarch:gdb-multiarch bwrap:bubblewrap spim:spim tcc:tcc chromium:chromium xmllint:libxml2-utils \
      zip:zip unzip:unzip java:default-jre-headless git:git python3:python3 shellcheck:shellcheck npm:npm \
      dpkg-shlibdeps:dpkg-dev; do
      need "the program ${entry%:*}" "${entry#*:}" has_program "${entry%:*}"
    done
  elif ! has_program qemu-arm qemu-arm-static >/dev/null; then
    echo "note: running ARM programs will need qemu-arm and qemu-aarch64 (Debian's qemu-user)" >&2
  fi

  ((${#lacking[@]})) || return 0
  echo "error: this is not Debian 12 or 13, so please install these yourself:" >&2
  printf '  - %s\n' "${lacking[@]}" >&2
  echo "Without LLVM, 'cargo install --locked --path . --no-default-features' needs only cc and clang." >&2
  return 2
}
