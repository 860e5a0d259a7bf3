#!/usr/bin/env bash
# Builds the library for both of the course's targets.
set -e
clang-19 -O1 -S -emit-llvm library.c -o library.ll
arm-linux-gnueabihf-gcc -O2 -c library.c -o library.o
