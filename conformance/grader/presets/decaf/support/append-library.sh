#!/bin/sh
# Writes a student's MIPS, followed by the routines of library.s that it does not define itself.
# Usage: append-library.sh PROGRAM.s LINKED.s
set -e
program=$1
linked=$2

if ! grep -aqE '^[[:space:]]*main[[:space:]]*:' "$program"; then
    echo "This is not a MIPS program: it has no label main. It begins:" >&2
    head -n 8 "$program" >&2
    exit 1
fi

defined=$(sed -nE 's/^[[:space:]]*(_[A-Za-z]+)[[:space:]]*:.*/\1/p' "$program" | tr '\n' ' ')
{
    cat "$program"
    echo
    # Each paragraph of the library is one routine, and its first label is the routine's name.
    awk -v RS= -v defined=" $defined" '
        match($0, /_[A-Za-z]+:/) && !index(defined, " " substr($0, RSTART, RLENGTH - 1) " ") { print ".text\n" $0 }
    ' "${0%/*}/library.s"
} > "$linked"
