#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the autograder's image.
set -euo pipefail
source=$(cd "$(dirname "$0")" && pwd)

# Add whatever else your students' compilers need.
apt-get update
DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends @PACKAGES@

# LLVM 15 is the newest on this image, and the first to read opaque pointers by default. It answers
# to the plain names and to the versioned ones that the course file may use.
for tool in clang lli llc llvm-link opt; do
    if [ -e "/usr/bin/$tool-15" ]; then
        for name in "$tool" "$tool"-{16..21}; do ln -sf "/usr/bin/$tool-15" "/usr/local/bin/$name"; done
    fi
done

# polyc stays here, out of the students' sight.
chmod -R u+x "$source/polyc"
