#!/bin/sh
# Runs a student's exec.sh on a test. The course's self-check collects the output in temp.out,
# so a script that writes that file itself passes there, and must pass here.
# Usage: run-phase.sh EXEC.sh TEST
rm -f temp.out
bash "$1" "$2"
status=$?
if [ -f temp.out ]; then cat temp.out; fi
exit $status
