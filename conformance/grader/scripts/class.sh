# shellcheck shell=bash
# Shared by the scripts in this folder: a temporary course, and a class of tiny compilers.
#
# A test is one step: a two-line script prints the test's source. Real compilers take far longer,
# which would only hide the harness's own cost. Every fifth student is wrong on a third of the tests.

polyc=$(realpath "${1:-target/release/polyc}")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder" || exit

# make_course TESTS
make_course() {
    mkdir -p tests/run
    for ((test = 1; test <= $1; test++)); do
        echo "$((test % 3)) $test" > "tests/run/t$test.decaf"
        echo "$((test % 3)) $test" > "tests/run/t$test.out"
    done
    cat > course.toml <<'END'
name = "Measurement"

[[group]]
name = "codegen"
lang = "decaf"
tests = "tests/run"
points = 100
run = ["{submission}/mycc", "{source}"]
END
}

# make_class FOLDER STUDENTS
make_class() {
    for ((student = 1; student <= $2; student++)); do
        mkdir -p "$1/s$student"
        # shellcheck disable=SC2016 # The compiler expands its own arguments.
        printf '#!/bin/sh\nexec sed "s/^0/%s/" "$1"\n' $((student % 5 == 0)) > "$1/s$student/mycc"
        chmod +x "$1/s$student/mycc"
    done
}

grade() { "$polyc" grade course.toml "$@"; }
