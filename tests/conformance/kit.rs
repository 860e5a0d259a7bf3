//! What a student is given: the kit, and feedback whose commands work from it.

use crate::class::{CORRECT, Class, HALF_RIGHT, assert_holds};

#[test]
fn the_kit_holds_nothing_hidden_and_gives_the_graders_verdicts() {
    let class = Class::new();
    class.secret_group("after_due_date").student("SECRET-student", CORRECT);
    class.append("course.toml", "# SECRET remark\n[override.SECRET-student]\nbuild = ['true']\n");
    class.polyc("course export student", 0);
    class.shell("unzip -q kit.zip -d kit; ! grep -r SECRET kit; ! find kit | grep SECRET");
    assert!(!class.shell("find kit; cat kit/course.toml").contains("SECRET"));

    class.script("kit/submissions/mine/mycc", HALF_RIGHT);
    assert_holds(&class.polyc("course try kit/course.toml kit/submissions/mine", 1), &["5 of 10 points"]);

    class.polyc("course export student --release after_due_date -o later", 0);
    assert_eq!(class.read("later/tests/late/run/SECRET-name.out"), "SECRET-output\n");
}

/// Runs the command that the feedback prints for the student's first failure, in a kit far from the grader's files.
fn repeat_in_kit(class: &Class, id: &str) -> String {
    let feedback = class.read(&format!("out/feedback/{id}.txt"));
    let command = feedback.lines().find_map(|line| line.strip_prefix("  $ ")).expect(&feedback);
    assert!(!feedback.contains(&*class.path("").to_string_lossy()), "{feedback}");

    let home = Class::empty();
    class.polyc(&format!("course export student -o {}", home.path("kit").display()), 0);
    class.shell(&format!("cp -r submissions/{id} {}; rm -r tests", home.path("kit/submissions").display()));
    home.run("sh", &["-c", &format!("cd kit/submissions/{id}; {command}; rm -r \"$work\"")], 0)
}

#[test]
fn the_printed_command_meets_the_same_name_folder_and_input() {
    let class = Class::new();
    class.write("tests/run/one.in", "typed\n");
    class.student("s", r#"echo "echo ${#1} ${1##*/} $(ls); cat" > "$2""#).grade("");
    let diff = class.marks("s")["tests"][0]["diff"].as_str().unwrap().to_owned();
    let graded: String =
        diff.lines().filter_map(|line| line.strip_prefix("+ ")).map(|line| format!("{line}\n")).collect();
    assert_holds(&graded, &["one.decaf one.decaf", "typed"]);
    assert_eq!(repeat_in_kit(&class, "s"), graded);
}

#[test]
fn the_printed_command_builds_and_uses_the_courses_library() {
    let class = Class::empty();
    class.polyc("course init decaf", 0);
    class.write("tests/run/parity.decaf", "void main() { Print(7); }").write("tests/run/parity.out", "7");
    let mips = "main: addiu $sp, $sp, -8\nli $t0, 8\nsw $t0, 4($sp)\njal _PrintInt\njal _Halt\n";
    class.write("submissions/s/workdir/code.s", mips).write("submissions/s/workdir/exec.sh", "cat code.s");
    // Only the groups that run MIPS are kept.
    let course = class.read("course.toml");
    let (start, end) =
        (course.find("[[group]]").unwrap(), course.find("[[group]]\nname = \"mips\"").unwrap());
    class.edit("course.toml", &course[start..end], "").grade("--student s");
    assert!(repeat_in_kit(&class, "s").ends_with("\n8"));
}

#[test]
fn feedback_shows_the_test_its_input_and_a_build_log_that_explains_the_failure() {
    let class = Class::new();
    class.append("course.toml", "[build]\ncommand = ['./build.sh']\n").write("tests/run/one.in", "typed\n");
    class.script("submissions/s/build.sh", "echo 'main.c:3: error: oops'");
    class.script("submissions/fine/build.sh", "echo 'warning: harmless'").student("fine", CORRECT).grade("");
    for page in ["s.txt", "s.html"] {
        assert_holds(
            &class.read(&format!("out/feedback/{page}")),
            &["echo 1", "typed", "main.c:3: error: oops"],
        );
    }
    assert!(!class.read("out/feedback/fine.txt").contains("harmless"));
}
