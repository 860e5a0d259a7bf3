//! Each preset grades a class of correct and faulty compilers, with the course's real tools.
//!
//! A faulty compiler is the sample submission with one edit. Its score is worked out from the
//! points in the course file.

use crate::class::Class;

/// A student's id, the file edited, the old and the new text, and the score deserved.
type Student<'a> = (&'a str, &'a str, &'a str, &'a str, f64);

fn grade_class(preset: &str, students: &[Student]) {
    let class = Class::empty();
    class.polyc(&format!("course init {preset}"), 0);
    class.polyc("course check", 0);
    for (id, file, old, new, _) in students {
        class.run("cp", &["-r", "submissions/sample", &format!("submissions/{id}")], 0);
        class.edit(&format!("submissions/{id}/{file}"), old, new);
        class.edit("course.toml", "lend_polyc_to = [", &format!("lend_polyc_to = ['submissions/{id}', "));
    }
    for stub in
        ["compile", "fdmjc", "minic", "parse", "typecheck", "interpret", "workdir/exec.sh", "build.sh"]
    {
        let body = if stub == "build.sh" { "" } else { "echo '*** Error line 3: not written yet'; exit 1" };
        class.script(&format!("submissions/stub/{stub}"), body);
    }
    assert!(!class.grade("").contains("pinned"));
    assert_eq!(class.marks("stub")["score"], 0.0);
    for (id, score) in students.iter().map(|student| (student.0, student.4)).chain([("sample", 100.0)]) {
        let marks = class.marks(id);
        assert!(
            marks["score"] == score && marks["provisional"] == 0.0,
            "{}",
            class.read(&format!("out/feedback/{id}.txt"))
        );
    }
}

#[test]
#[cfg(feature = "llvm")]
fn csc_431() {
    let check = r#"polyc check --lang=mini "$source""#;
    grade_class(
        "mini",
        &[
            ("crashes-on-errors", "compile", check, &format!("{check} || kill -SEGV $$"), 100.0 - 15.0),
            (
                "complains-and-goes-on",
                "compile",
                check,
                &format!("{check} 2> /dev/null || {{ echo 'Struct A already exists'; exit 0; }}"),
                100.0,
            ),
            ("ignores-input", "runtime.c", "return value;", "return 0;", 100.0 - 15.0 - 10.0 - 14.0),
            (
                "slow",
                "runtime.c",
                "return polyc_main",
                "for (volatile int i = 0; i < 3000000; i++); return polyc_main",
                100.0 - 14.0,
            ),
            ("wrong-own-test", "tests/countdown.out", "3", "4", 100.0 - 6.0),
            ("does-not-build", "runtime.c", "#include", "#inclde", 0.0),
        ],
    );
}

#[test]
#[cfg(feature = "llvm")]
fn fdmj() {
    grade_class(
        "fdmj",
        &[
            ("wrong-lines", "fdmjc", " >&2", " | sed s/line:/line:9/ >&2", 100.0 - 15.0),
            ("drops-mains-result", "glue.c", "return polyc_main();", "polyc_main();", 100.0 - 15.0 - 15.0),
            ("refuses-with-status-0", "fdmjc", " >&2", " >&2 || exit 0", 100.0),
            ("broken-getch", "glue.c", "return getch();", "return 48;", 100.0 - 20.0),
            ("bad-assembly", "fdmjc", "cortex-a15", "cortex-a15; echo 'frobnicate r0'", 100.0 - 30.0 - 20.0),
        ],
    );
}

#[test]
fn decaf() {
    grade_class(
        "decaf",
        &[
            (
                "other-spacing",
                "workdir/exec.sh",
                r#"tokens "$1""#,
                r#"tokens "$1" | tr -d ' '; exit 7"#,
                100.0,
            ),
            ("writes-temp-out", "workdir/exec.sh", "esac", "esac > temp.out", 100.0),
            ("blank-lines", "workdir/exec.sh", r#"ast "$1" ;;"#, r#"ast "$1" | sed G ;;"#, 100.0),
            (
                "handouts-wording",
                "workdir/exec.sh",
                "*) polyc check",
                r#"*) set -o pipefail; reworded() { "$@" | sed -E "s/found for function (.*)/for Function \1 found/"; }
                   reworded polyc check"#,
                100.0,
            ),
            (
                "own-library",
                "workdir/mips.awk",
                "jal _Halt\"",
                "jal _Halt; _Halt: li $v0, 10; syscall\"",
                100.0,
            ),
            ("no-parser", "workdir/exec.sh", "2) decaf --emit=ast", "2) decaf --emit=tokens", 100.0 - 15.0),
            (
                "own-wording",
                "workdir/exec.sh",
                r#"course "$1" &&"#,
                r#"course "$1" | sed s/operands/types/ | grep . ||"#,
                100.0 - 10.0,
            ),
            ("adds-for-times", "workdir/mips.awk", "* mul", "* addu", 100.0 - 15.0),
            ("or-for-and", "workdir/mips.awk", "&& and", "&& or", 100.0 - 20.0),
        ],
    );
}

#[test]
fn psu() {
    grade_class(
        "psu",
        &[
            ("accepts-all", "typecheck", "exec", "exit #", 100.0 - 15.0),
            ("refuses-all", "typecheck", "exec", "echo TypeException #", 100.0 - 10.0 - 15.0),
            (
                "throws",
                "typecheck",
                "exec",
                "echo 'Exception in thread \"main\"' >&2; exit 1 #",
                100.0 - 10.0 - 15.0,
            ),
            (
                "refuses-by-throwing",
                "typecheck",
                r#"exec polyc check --lang=psu --diagnostics=short "$1""#,
                r#"polyc check --lang=psu "$1" 2> /dev/null || echo 'Exception in thread "main" TokenMgrError' >&2"#,
                100.0,
            ),
            (
                "catches-its-own-bug",
                "typecheck",
                r#"exec polyc check --lang=psu --diagnostics=short "$1""#,
                r#"polyc check --lang=psu "$1" 2> /dev/null || echo java.lang.NullPointerException >&2"#,
                100.0 - 15.0,
            ),
            ("other-floats", "interpret", r#""$1""#, r#""$1" | sed s/3.5/3.50/"#, 100.0 - 15.0),
            ("wrong-tree", "parse", r#""$1""#, r#""$1" | sed s/Relop/Binop/"#, 100.0 - 25.0),
        ],
    );
}

#[test]
fn minic() {
    grade_class(
        "minic",
        &[
            ("refuses-all", "minic", "exec polyc check", "exit 1; :", 100.0 - 20.0 - 30.0),
            ("accepts-all", "minic", "exec polyc check", "exit 0; :", 100.0 - 30.0),
            ("aborts", "minic", "exec polyc check", "kill -ABRT $$; :", 100.0 - 20.0 - 30.0),
            ("always-42", "minic", "exec polyc run", "exit 42; :", 100.0 - 15.0 - 20.0),
        ],
    );
}

#[test]
fn decafs_library_and_spims_limits_serve_deep_recursion_and_every_routine() {
    let class = Class::empty();
    class.polyc("course init decaf", 0);
    let program = r#"int depth(int n) { if (n == 0) return 0; return 1 + depth(n - 1); }
        void main() {
            string a; string b;
            a = ReadLine(); b = ReadLine();
            Print(depth(ReadInteger()), a, a == b, a == "same", "" == ReadLine(), a != "sam");
        }"#;
    class.write("tests/run/all.decaf", program).write("tests/run/all.in", "same\r\nother\n50000\n\n");
    class.write("tests/run/all.out", "50000samefalsetruetruetrue").grade("");
    assert!(class.marks("sample")["score"] == 100.0, "{}", class.read("out/feedback/sample.txt"));
}

#[test]
#[cfg(feature = "llvm")]
fn fdmjs_library_keeps_ints_in_64_bits_for_llvm() {
    let class = Class::empty();
    class.polyc("course init fdmj", 0);
    class.shell("cd support; bash build.sh");
    class.write(
        "words.ll",
        "declare i64 @getarray(ptr) declare void @putarray(i64, ptr)
         define i64 @main() {
           %array = alloca [3 x i64]
           %count = call i64 @getarray(ptr %array)
           call void @putarray(i64 %count, ptr %array)
           %last = getelementptr i64, ptr %array, i64 2
           call void @putarray(i64 1, ptr %last)
           ret i64 0
         }",
    );
    let printed = class.shell("llvm-link-19 --suppress-warnings words.ll support/library.ll -o words.bc; echo 3 7 -8 9 | lli-19 words.bc");
    assert_eq!(printed, "3: 7 -8 9\n1: 9\n");
}
