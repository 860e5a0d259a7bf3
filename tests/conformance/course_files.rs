//! Course files: their mistakes, `course check`, `course try` and `course export`.

use crate::class::{Class, POLYC};

#[test]
fn a_mistake_is_reported_with_its_line() {
    let mistakes = [
        ("seconds = 20", "seconds = 0", 4, "above 0"),
        ("seconds = 20", "secs = 20", 4, "unknown field `secs`"),
        ("\"decaf\"", "\"cool\"", 8, "expected one of `mini`"),
        ("tests/run", "nowhere/run", 9, "cannot find"),
        ("tests/run", "tests", 9, "the folder's name is the kind"),
        ("\"decaf\"", "\"mini\"", 9, "holds no .mini file"),
        ("points = 10", "points = -1", 10, "from 0"),
        ("points = 10", "points = 10\nvisibility = 'hiden'", 11, "`hidden`"),
        ("points = 10", "points = 10\nweights = { three = 2 }", 11, "no test called `three`"),
        ("points = 10", "points = 10\nspeed = { full = 1, none = 2 }", 11, "qemu-arm"),
        ("points = 10", "points = 10\nproduct = '../x'", 11, "a file's name"),
        ("points = 10", "points = 10\nerror_pattern = '('", 11, "group"),
        ("{source}", "{sorce}", 11, "{sorce} is no placeholder"),
        ("{source}", "{product}", 11, "sets `product`"),
        ("[\"sh\", \"{work}/program\"]", "\"sh program\"", 12, "expected a sequence"),
        ("run = [", "# [", 7, "needs a `run` command"),
        ("points = 10", "points = 10\nstart_in = 'workdir'", 11, "needs `copy_submission"),
        ("points = 10", "points = 10\nmust_accept = ['tests/run']", 11, "`reject` tests"),
        ("[limits]", "[late]\npercent_per_day = 5\ndue = 2026-12-01\n[limits]", 5, "an offset"),
        ("name = \"Project\"", "name = Project", 1, "string"),
    ];
    for (old, new, line, message) in mistakes {
        let class = Class::new();
        let printed = class.edit("course.toml", old, new).polyc("course check", 2);
        assert!(
            printed.starts_with(&format!("error: course.toml:{line}: ")) && printed.contains(message),
            "{new}: {printed}"
        );
    }
}

#[test]
fn check_finds_missing_tools_and_unfair_tests() {
    let class = Class::new();
    class.edit("course.toml", "\"sh\"", "\"no-such-emulator\"").test(
        "run/one",
        "void main() { Print(1); }",
        "1",
    );
    class.test("run/two", "void main() { int n; Print(n); }", "0").test(
        "run/wrong",
        "void main() { Print(1); }",
        "2",
    );
    let printed = class.polyc("course check", 1);
    for expected in [
        "`no-such-emulator` cannot be run",
        "codegen/two is not fair",
        "codegen/wrong is not fair",
        "3 problems",
    ] {
        assert!(printed.contains(expected), "{printed}");
    }
}

#[test]
fn a_student_runs_the_visible_tests_without_having_the_hidden_ones() {
    let class = Class::empty();
    class.polyc("course init minic", 0);
    assert!(class.polyc("course init minic", 2).contains("exists already"));
    std::fs::remove_dir_all(class.path("tests/hidden")).unwrap();
    assert!(class.polyc("course try course.toml submissions/sample", 0).contains("80 of 80 points"));
    class.script("submissions/sample/minic", "exit 1");
    assert!(class.polyc("course try course.toml submissions/sample", 1).contains("0 of 80 points"));
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_gradescope_zip_grades_a_submission_with_only_its_own_libraries() {
    let class = Class::new();
    class
        .student("private", "")
        .script("autograder/submission/mycc", r#"sed s/1/0/ "$1" > "$2""#)
        .write("autograder/results/.keep", "");
    class.polyc("course export gradescope", 0);
    class.run("unzip", &["-q", "autograder.zip", "-d", "autograder/source"], 0);
    assert!(
        class.read("autograder/source/setup.sh").contains("bubblewrap")
            && !class.path("autograder/source/course/submissions").exists()
    );

    let source = class.path("autograder/source").display().to_string();
    let loaded = class.run(
        &format!("{source}/polyc/lib/ld-linux-x86-64.so.2"),
        &["--library-path", &format!("{source}/polyc/lib"), "--list", POLYC],
        0,
    );
    assert!(loaded.lines().all(|line| line.contains(&source) || line.contains("vdso")), "{loaded}");

    let places =
        [format!("AUTOGRADER={}", class.path("autograder").display()), format!("POLYC={source}/polyc/polyc")];
    class.run("env", &[&places[0], &places[1], &format!("{source}/run_autograder")], 0);
    assert_eq!(class.json("autograder/results/results.json")["score"], 5.0);

    // Gradescope refuses results that have neither a score nor tests.
    class.run("env", &[&places[0], "POLYC=false", &format!("{source}/run_autograder")], 1);
    let fallback = class.json("autograder/results/results.json");
    assert!(fallback["score"] == 0 && fallback["extra_data"]["final"] == false, "{fallback}");
}
