# shellcheck shell=bash
# Shared by the scripts in this folder: a temporary course, and a class of tiny compilers.
#
# A test "program" is a shell script and a correct "compiler" copies it. Real compilers take far
# longer, which would only hide the harness's own cost. Every fifth student's compiler is wrong on a
# third of the tests.

polyc=$(realpath "${1:-target/release/polyc}")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder" || exit

# make_course TESTS
make_course() {
    mkdir -p tests/run
    for ((test = 1; test <= $1; test++)); do
        echo "echo $((test % 3)) $test" > "tests/run/t$test.decaf"
        echo "$((test % 3)) $test" > "tests/run/t$test.out"
    done
    cat > course.toml <<'END'
name = "Measurement"

[[group]]
name = "codegen"
lang = "decaf"
tests = "tests/run"
points = 100
compile = ["{submission}/mycc", "{source}", "{work}/program"]
run = ["sh", "{work}/program"]
END
}

# make_class FOLDER STUDENTS
make_class() {
    for ((student = 1; student <= $2; student++)); do
        mkdir -p "$1/s$student"
        # shellcheck disable=SC2016 # The compiler expands its own arguments.
        printf '#!/bin/sh\nexec sed "s/echo 0/echo %s/" "$1" > "$2"\n' $((student % 5 == 0)) > "$1/s$student/mycc"
        chmod +x "$1/s$student/mycc"
    done
}

grade() { "$polyc" grade course.toml "$@"; }
