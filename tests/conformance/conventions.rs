//! Where courses start a compiler, and what they take for right output and for a refusal.

use crate::class::{CORRECT, Class, assert_holds};

#[test]
fn steps_start_in_the_first_folder_where_the_compiler_finds_its_files() {
    let class = Class::new();
    class.edit("course.toml", "{submission}/mycc", "{submission}/workdir/mycc").append(
        "course.toml",
        "copy_submission = true\nstart_in = ['workdir', '.']\n\
         [build]\ncommand = ['sh', '{submission}/workdir/build.sh']\nstart_in = ['workdir', '.']\nrequired = false\n",
    );
    for (id, top) in [("inside", ".."), ("outside", ".")] {
        class.script(&format!("submissions/{id}/src/compiler"), CORRECT);
        class.write(
            &format!("submissions/{id}/workdir/build.sh"),
            format!("cp {top}/src/compiler {top}/built"),
        );
        class.script(&format!("submissions/{id}/workdir/mycc"), &format!("{top}/built \"$@\""));
    }
    class.script("submissions/no-build/workdir/mycc", CORRECT).grade("");
    assert_eq!(class.scores(), "inside=10 no-build=10 outside=10");
}

#[test]
fn the_product_is_found_beside_the_source_in_the_current_folder_or_on_standard_output() {
    let class = Class::new();
    class.edit("course.toml", r#"["sh", "{work}/program"]"#, r#"["sh", "{product}"]"#);
    class.append("course.toml", "product = '{name}.s'\ncopy_submission = true\n");
    class.student("beside", r#"cp "$1" "${1%.*}.s""#).student("printed", r#"cat "$1""#);
    class.student("here", r#"cp "$1" "$(basename "$1" .decaf).s""#);
    // Answers that were handed in are not the compiler's work.
    class.student("stale", "").write("submissions/stale/one.s", "echo 1").grade("");
    assert_eq!(class.scores(), "beside=10 here=10 printed=10 stale=0");
}

#[test]
fn blank_lines_and_a_second_wording_are_overlooked_only_where_the_course_says() {
    let class = Class::new();
    class.student("blank", r#"(echo echo; cat "$1"; echo ';echo') > "$2""#);
    class.student("wordy", r#"sed 's/echo /echo number /' "$1" > "$2""#).grade("");
    assert_eq!(class.scores(), "blank=0 wordy=0");
    class
        .append(
            "course.toml",
            "ignore_blank_lines = true\nrewrite = [{ pattern = 'number (\\d)', to = '$1' }]\n",
        )
        .grade("");
    assert_eq!(class.scores(), "blank=10 wordy=10");
}

/// A group of one faulty program, which holds the word `bad`.
fn class_of_checkers(keys: &str) -> Class {
    let class = Class::new();
    class.edit("course.toml", "tests/run", "tests/reject").edit("course.toml", "run = [", "# [");
    class.append("course.toml", keys).write("tests/reject/faulty.decaf", "bad");
    class
}

#[test]
fn a_refusal_is_a_status_a_message_or_a_deliberate_exception() {
    let class = class_of_checkers("refusal = 'status-or-message'\nrefusal_exception = 'TypeException'\n");
    let compilers = [
        ("exit 255", "passed"),
        ("echo 'Error: line 1'", "passed"),
        ("echo 'Exception in thread \"main\" TypeException' >&2; exit 1", "passed"),
        ("echo 'Exception in thread \"main\" java.lang.NullPointerException' >&2; exit 1", "crashed@compile"),
        ("echo 'Traceback (most recent call last): Error' >&2", "crashed@compile"),
        ("echo 'Compiled with 0 errors'", "wrongly-accepted@compile"),
        ("echo 'warning: this may be an error'", "wrongly-accepted@compile"),
    ];
    for (index, (compiler, _)) in compilers.iter().enumerate() {
        class.student(&index.to_string(), compiler);
    }
    class.grade("");
    for (index, (_, verdict)) in compilers.into_iter().enumerate() {
        class.expect(&index.to_string(), if verdict == "passed" { 10.0 } else { 0.0 }, verdict);
    }
}

#[test]
fn a_refusal_earns_marks_only_from_a_compiler_that_reads_the_program() {
    let class = class_of_checkers("must_accept = ['tests/run']\nhide_names = true\n");
    class.student("honest", r#"! grep -q bad "$1""#).student("stub", "exit 1");
    class.student("reads-names", r#"[[ $1 != *faulty* ]]"#);
    class.student("one-bug", r#"! grep -q 'bad\|2' "$1""#).grade("");
    assert_eq!(class.scores(), "honest=10 one-bug=10 reads-names=0 stub=0");
    assert_holds(&class.read("out/feedback/stub.txt"), &["earns nothing", "accepted 0 of 2 programs"]);
}

#[test]
fn a_refusal_that_is_passed_on_as_code_is_called_a_refusal() {
    let class = Class::new();
    class.edit("course.toml", r#"["sh", "{work}/program"]"#, r#"["sh", "{product}"]"#);
    class.append("course.toml", "product = '{name}.s'\nrefusal = 'message'\n");
    class
        .student("refuses", "echo '*** Error line 1.'")
        .student("quotes", r#"echo '# error'; cat "$1""#)
        .grade("");
    class.expect("refuses", 0.0, "compile-error@compile compile-error@compile");
    class.expect("quotes", 10.0, "passed passed");
}

#[test]
fn javas_notice_of_its_options_is_not_output() {
    let class = Class::new();
    class
        .student("java", &format!("said=$(java -version 2>&1); [[ $said != *Picked* ]] && {CORRECT}"))
        .grade("");
    class.expect("java", 10.0, "passed passed");
}

#[test]
fn python_means_python_3_and_a_common_tool_that_is_missing_is_not_charged() {
    let class = Class::new();
    class.student("python", &format!("python -c 'print(f\"{{1}}\")' && {CORRECT}"));
    class.student("kotlin", "kotlinc Main.kt").student("imports", "python -S -c 'import sly'");
    let printed = class.grade("");
    assert_holds(
        &printed,
        &["kotlin: it needs `kotlinc`, which this machine lacks", "imports: it needs `sly`"],
    );
    class.expect("python", 10.0, "passed passed");
    assert_eq!(class.json("out/prairielearn/kotlin.json")["gradable"], false);

    class.edit("course.toml", "[limits]", "unavailable = ['kotlinc']\n[limits]").grade("");
    assert_eq!(class.json("out/prairielearn/kotlin.json")["score"], 0.0);
}
