#!/usr/bin/env bash
# A stand-in for a student's compiler. It borrows polyc's front end, and turns the tree into MIPS.
decaf() { polyc --lang=decaf --diagnostics=course "$@"; }
case ${PHASE:-3} in
    1) decaf --emit=tokens "$1" ;;
    2) decaf --emit=ast "$1" ;;
    *) polyc check --lang=decaf --diagnostics=course "$1" && decaf --emit=ast "$1" | awk -f "${0%/*}/mips.awk" ;;
esac
