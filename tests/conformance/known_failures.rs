//! Ways in which other graders have failed. Each is a test here.

use std::fs;

use crate::class::{CORRECT, Class, POLYC, assert_holds};

#[test]
fn a_looping_compiler_does_not_hang_the_run() {
    let class = Class::new();
    class.edit("course.toml", "seconds = 20", "seconds = 0.5");
    class
        .student("compiler", "while :; do :; done")
        .student("program", r#"echo 'sleep 60' > "$2""#)
        .grade("");
    class.expect("compiler", 0.0, "timeout@compile timeout@compile");
    class.expect("program", 0.0, "timeout@run timeout@run");
}

#[test]
fn a_forked_child_that_keeps_the_pipe_open_costs_nothing() {
    let class = Class::new();
    class.student("forks", &format!("sleep 100 & {CORRECT}")).grade("--isolation limits");
    class.expect("forks", 10.0, "passed passed");
}

#[test]
fn detached_children_do_not_survive_the_time_out() {
    let marker = format!("98.{}", std::process::id());
    for options in ["", "--isolation limits"] {
        let class = Class::new();
        class.edit("course.toml", "seconds = 20", "seconds = 0.5");
        class.student("detaches", &format!("(setsid sleep {marker} &); sleep 60")).grade(options);
        class.expect("detaches", 0.0, "timeout@compile timeout@compile");
        let mut command_lines = fs::read_dir("/proc")
            .unwrap()
            .flatten()
            .filter_map(|entry| fs::read(entry.path().join("cmdline")).ok());
        assert!(!command_lines.any(|line| String::from_utf8_lossy(&line).contains(&marker)));
    }
}

#[test]
fn huge_output_does_not_make_a_platform_drop_the_results() {
    let class = Class::new();
    for number in 0..150 {
        class.test(&format!("run/more{number}"), "", "other\n");
    }
    let noisy = r#"echo 'head -c 9000 /dev/zero | fold -w 200; head -c 9000 /dev/zero >&2' > "$2""#;
    class.student("noisy", noisy).grade("--isolation limits");
    assert!(class.read("out/results.json").len() > 1 << 20);
    for platform in ["prairielearn", "gradescope"] {
        let name = format!("out/{platform}/noisy.json");
        assert!(class.read(&name).len() <= 1 << 20);
        assert_eq!(class.json(&name)["tests"].as_array().unwrap().len(), 152);
    }
}

#[test]
fn endless_output_and_appetite_meet_their_limits() {
    let class = Class::new();
    class.edit("course.toml", "seconds = 20", "seconds = 20\nmemory_mb = 32\noutput_kb = 8");
    class
        .student("endless", r#"echo yes > "$2""#)
        .student("greedy", "dd if=/dev/zero of=/dev/null bs=64M")
        .grade("");
    class.expect("endless", 0.0, "output-limit@run output-limit@run");
    class.expect("greedy", 0.0, "memory-limit@compile memory-limit@compile");
}

#[test]
fn bytes_that_are_not_text_leave_every_report_readable() {
    let class = Class::new();
    class.student("binary", r#"echo "printf '\377\376\033[31m\000]]>&'" > "$2""#).grade("");
    class.expect("binary", 0.0, "wrong-output@run wrong-output@run");
    let failure = class.run("xmllint", &["--xpath", "string(//failure)", "out/junit.xml"], 0);
    assert!(failure.contains(r"\xff\xfe\x1b[31m\x00]]>&"), "{failure}");
}

#[test]
fn crlf_in_an_expected_file_does_not_fail_correct_work() {
    let class = Class::new();
    class
        .test("run/one", "echo 1; echo 2", "1\r\n2\r\n")
        .write("tests/run/one.exit", "0\r\n")
        .student("correct", CORRECT)
        .grade("");
    class.expect("correct", 10.0, "passed passed");
}

#[test]
fn hidden_tests_do_not_leak_through_feedback() {
    let class = Class::new();
    class.secret_group("after_published");
    class.student("spy", r#"echo "cat - $1; cat $1 >&2" > "$2""#).grade("");
    let for_students = ["feedback/spy.html", "feedback/spy.txt", "prairielearn/spy.json", "autolab/spy.txt"];
    for file in for_students {
        assert!(!class.read(&format!("out/{file}")).contains("SECRET"), "{file}");
    }
    let mut gradescope = class.json("out/gradescope/spy.json");
    assert_eq!(gradescope["tests"][2].take()["visibility"], "after_published");
    assert!(!gradescope.to_string().contains("SECRET"));
    assert!(class.read("out/report.html").contains("SECRET-input"));

    class.grade("--release after_due_date");
    assert!(!class.read("out/feedback/spy.txt").contains("SECRET"));
    class.grade("--release after_published");
    assert!(class.read("out/feedback/spy.txt").contains("SECRET-output"));
}

#[test]
fn a_compilers_crash_does_not_count_as_rejecting() {
    let class = Class::new();
    class.edit("course.toml", "tests/run", "tests/reject").edit(
        "course.toml",
        "run = [",
        "refusal = \"any-status\"\n# [",
    );
    class
        .write("tests/reject/faulty.decaf", "void")
        .student("refuses", "exit 3")
        .student("accepts", "exit 0");
    class.student("dies", "kill -SEGV $$").student("wrapped", "sh -c 'kill -ABRT $$'; exit $?");
    class
        .write("submissions/absent/notes.txt", "")
        .write("submissions/broken/mycc", "#!/no/such/interpreter\n")
        .grade("");
    class.expect("refuses", 10.0, "passed");
    class.expect("accepts", 0.0, "wrongly-accepted@compile");
    for (id, verdict) in [
        ("dies", "crashed"),
        ("wrapped", "crashed"),
        ("absent", "compile-error"),
        ("broken", "compile-error"),
    ] {
        class.expect(id, 0.0, &format!("{verdict}@compile"));
    }
}

#[test]
fn parallel_tests_do_not_share_a_folder() {
    let compiler = r#"test ! -e scratch && cp "$1" scratch && sleep 0.2 && cp scratch "$2""#;
    for option in ["", "copy_submission = true\n"] {
        let class = Class::new();
        class.append("course.toml", option).student("a", compiler).student("b", compiler).grade("--jobs 4");
        class.expect("a", 10.0, "passed passed");
        class.expect("b", 10.0, "passed passed");
    }
}

#[test]
fn a_failure_shows_a_command_that_repeats_it_by_hand() {
    let class = Class::new();
    class.student("off-by-one", r#"sed s/1/0/ "$1" > "$2""#).grade("");
    let command = class.marks("off-by-one")["tests"][0]["command"].as_str().unwrap().to_owned();
    assert!(class.read("out/feedback/off-by-one.txt").contains(&command));
    assert_eq!(class.shell(&format!("cd submissions/off-by-one; {command}; rm -r \"$work\"")), "0\n");
}

#[test]
fn the_graders_own_fault_is_not_charged_to_the_student() {
    let class = Class::new();
    let tool = class.path("tools/emulator");
    class.edit("course.toml", "\"sh\"", &format!("{tool:?}")).student("half", r#"sed s/1/0/ "$1" > "$2""#);
    assert!(class.grade("").contains("warning: the harness could not run 2 tests"));
    class.expect("half", 10.0, "harness-error@run harness-error@run");
    assert_eq!(class.marks("half")["provisional"], 10.0);

    class.script("tools/emulator", r#"exec sh "$1""#).grade("");
    class.expect("half", 5.0, "wrong-output@run passed");
}

#[test]
fn grading_goes_on_where_the_sandbox_cannot_run_and_says_so() {
    let class = Class::new();
    class
        .script("bin/bwrap", "echo 'bwrap: No permissions to create a new namespace' >&2; exit 1")
        .student("correct", CORRECT);
    let grade = |options: &[&str]| {
        let mut command = class.command(POLYC, &["grade", "course.toml", "submissions", "--out", "out"]);
        command.args(options).env("PATH", class.path("bin")).output().unwrap()
    };
    let weak = grade(&[]);
    assert!(String::from_utf8(weak.stdout).unwrap().contains("Isolation: resource limits"));
    let warning = String::from_utf8(weak.stderr).unwrap();
    assert_holds(&warning, &["WEAK ISOLATION", "No permissions to create a new namespace", "Cure: "]);
    class.expect("correct", 10.0, "passed passed");
    let expected = if rustix::process::geteuid().is_root() { "separate-user" } else { "limits" };
    assert_eq!(class.json("out/results.json")["isolation"], expected);

    let insisting = grade(&["--isolation", "bubblewrap"]);
    assert!(
        insisting.status.code() == Some(2)
            && String::from_utf8(insisting.stderr).unwrap().contains("No permissions")
    );
}
