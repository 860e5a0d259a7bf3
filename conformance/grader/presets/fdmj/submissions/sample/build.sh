#!/usr/bin/env bash
set -e
for target in x86_64-linux-gnu aarch64-linux-gnu arm-linux-gnueabihf; do
    clang-19 -O2 -S -emit-llvm --target=$target glue.c -o "glue-${target%%-*}.ll"
done
