#!/usr/bin/env bash
set -e
clang-19 -O2 -S -emit-llvm runtime.c -o runtime-host.ll
clang-19 -O2 -S -emit-llvm --target=aarch64-linux-gnu runtime.c -o runtime-arm.ll
