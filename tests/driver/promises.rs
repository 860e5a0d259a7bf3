//! What every engine promises, where a test case's files cannot say it.

use crate::support::{Folder, Ran, engines, has_namespaces};

/// Runs `script` for every engine at `-O0` and `-O2`, with `$RUN` as the command that runs `file`.
fn on_every_engine(file: (&str, &str), script: &str, check: impl Fn(&Ran)) {
    let folder = Folder::with(&[file]);
    for engine in engines() {
        for level in ["-O0", "-O2"] {
            let options = engine.options().join(" ");
            check(&folder.shell(&format!(r#"RUN="$POLYC run {options} {level} {}"; {script}"#, file.0)));
        }
    }
}

#[test]
fn unusual_ir_means_the_same_everywhere() {
    on_every_engine(("edges.ir", include_str!("ir/edges.ir")), "$RUN", |ran| {
        ran.gives(3, "2 3 1 8 9 7 0 144 -2147483648 0 268435455 615.0 a\0b true");
    });
}

#[test]
fn a_runaway_recursion_overflows_under_a_memory_cap() {
    on_every_engine(
        ("runaway.ir", include_str!("ir/runaway.ir")),
        "ulimit -v 6291456; timeout 60 $RUN",
        |ran| {
            assert_eq!(ran.gives(70, "before").stderr, "runtime error: stack overflow\n");
        },
    );
}

#[test]
fn an_error_names_the_file_and_line() {
    let source = "struct S { int x; };\nfun main() int {\n struct S s;\n s = null; print 1;\n return s.x;\n}";
    on_every_engine(("null.mini", source), "$RUN", |ran| {
        assert_eq!(ran.gives(70, "1 ").stderr, "null.mini:5: runtime error: null reference\n");
    });
}

/// The loop is long enough to be compiled in parts, between which a reference to a local must stay good.
#[test]
fn a_function_of_thousands_of_lines_runs() {
    let steps = "n = n + read(); r = r + 1;\n".repeat(7_000);
    let source = format!(
        "fun bump(ref x : int) -> int return x = x + 1;
        fun main() -> int {{
            var n : int = 0;
            while (n < 14000) {{ var fresh : int = 0; ref r : int = fresh; {steps} bump(r); print(fresh); }}
            print(n);
            return 1 / (n - 14000);
        }}"
    );
    on_every_engine(("long.mc", &source), "yes 1 | $RUN", |ran| {
        let error = &ran.gives(70, "7001\n7001\n14000\n").stderr;
        assert_eq!(error, "long.mc:7006: runtime error: division by zero\n");
    });
}

#[test]
fn loops_nest_thousands_deep() {
    let (opening, closing) = ("{ int i; for (i = 0; i < n; i = i + 1) ".repeat(2_500), "}".repeat(2_500));
    let source = format!(
        "void main() {{ int n; int k; n = ReadInteger(); for (k = 0; k < 3; k = k + 1) {opening} Print(k + i); {closing} }}"
    );
    on_every_engine(("nest.decaf", &source), "echo 1 | $RUN", |ran| {
        ran.gives(0, "012");
    });
}

/// The answer is sent only after the prompt has been seen. Afterwards the program must not end.
#[test]
fn a_prompt_is_shown_in_time_and_an_endless_loop_is_kept() {
    let source = "fun main() int { int n; print 1 endl; n = read; print n endl; n = read; while (n > 0) {} return 0; }";
    let script = r#"coproc $RUN; pid=$COPROC_PID; read -t 60 a <&$COPROC; echo 2 >&${COPROC[1]}; read -t 60 b <&$COPROC
                    echo 3 >&${COPROC[1]}; sleep 0.05; kill $pid; wait $pid; echo $a $b $?"#;
    on_every_engine(("ask.mini", source), script, |ran| {
        ran.gives(0, "1 2 143\n");
    });
}

#[test]
fn the_interpreter_survives_what_is_left_open() {
    let source = "struct S { int_array a; struct S next; };
        fun main() int {
            struct S s; int_array a; int i;
            a = new int_array[1]; s = new S; s.a = a;
            delete s; delete s; delete a; delete a;
            i = -3;
            while (i < 9) { a[i] = 99999999999; i = i + 1; }
            delete a;
            print s.next.next.a[2000000000];
            return 0;
        }";
    let ran = Folder::with(&[("wild.mini", source)])
        .shell("polyc run --backend=interp -O0 --unchecked -X arrays wild.mini");
    assert!(ran.gives(70, "").stderr.contains("invalid memory access"), "{ran:?}");
}

/// The program sees a container's limit of 64 MiB, though none is enforced.
#[test]
fn a_program_keeps_within_a_small_machine() {
    if !has_namespaces() {
        return;
    }
    let source = "public int main() {
            int[] a;
            putint(new Well().down(getint()));
            a = new int[getint()];
            return a[length(a) - 1];
        }
        public class Well { public int down(int n) { if (n == 0) return 0; return this.down(n - 1) / 2 + n; } }";
    let script = r#"echo $((64 << 20)) > limit
        small() { bwrap --dev-bind / / --tmpfs /sys/fs/cgroup --ro-bind limit /sys/fs/cgroup/memory.max "$@"; }
        for input in "1 100000" "20000000 1" "1 20000000"; do echo $input | small $RUN 2>&1; echo $?; done"#;
    on_every_engine(("small.fmj", source), script, |ran| {
        ran.gives(0, "10\nruntime error: stack overflow\n70\n1runtime error: out of memory\n70\n");
    });
}
