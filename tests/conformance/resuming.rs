//! The journal, the deadline and shards: ways of not grading everything in one go.

use std::process::Stdio;
use std::time::Duration;

use crate::class::{CORRECT, Class, HALF_RIGHT, POLYC};

fn journal_lines(class: &Class) -> usize {
    std::fs::read_to_string(class.path("out/journal.jsonl")).map_or(0, |text| text.lines().count())
}

#[test]
fn only_what_has_changed_is_graded_again() {
    let class = Class::new();
    class.student("a", CORRECT).student("b", CORRECT);
    let newly_graded = || {
        let before = journal_lines(&class);
        class.grade("");
        journal_lines(&class) - before
    };
    assert_eq!((newly_graded(), newly_graded()), (4, 0));

    class.student("b", HALF_RIGHT);
    assert_eq!(newly_graded(), 2);
    class.expect("b", 5.0, "wrong-output@run passed");

    class.append("course.toml", "weights = { two = 3 }\n");
    assert_eq!(newly_graded(), 0);
    class.expect("b", 7.5, "wrong-output@run passed");

    class.write("tests/run/one.out", "0\n");
    assert_eq!(newly_graded(), 2);
    class.expect("a", 7.5, "wrong-output@run passed");

    class.edit("course.toml", "seconds = 20", "seconds = 21");
    assert_eq!(newly_graded(), 4);
}

#[test]
fn a_killed_run_with_a_torn_journal_resumes_to_the_same_results() {
    let class = Class::new();
    for number in 0..6 {
        class.student(&format!("s{number}"), &format!("sleep 0.05; {}", [CORRECT, HALF_RIGHT][number % 2]));
    }
    class.polyc("grade course.toml submissions --out whole", 0);

    let mut run = class
        .command(POLYC, &["grade", "course.toml", "submissions", "--out", "out", "-j1"])
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while journal_lines(&class) < 3 && run.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    run.kill().and_then(|()| run.wait()).unwrap();
    class.append("out/journal.jsonl", r#"{"version":1,"key":"12"#);
    assert!(class.grade("").contains("came from the journal"));
    assert_eq!(class.read("out/results.json"), class.read("whole/results.json"));
    assert!(class.grade("").contains("12 results came from the journal"));
}

#[test]
fn the_deadline_keeps_earned_points_and_leaves_the_rest_to_a_later_run() {
    let class = Class::new();
    class.student("a", CORRECT).grade("");
    class
        .test("run/zzz", "echo 3", "3\n")
        .edit("course.toml", "points = 10", "points = 9")
        .grade("--deadline 0");
    class.expect("a", 6.0, "passed passed timeout@setup");
    class.grade("");
    class.expect("a", 9.0, "passed passed passed");
}

#[test]
fn the_deadline_stops_a_build_or_a_step_that_is_under_way() {
    let class = Class::new();
    class
        .edit("course.toml", "seconds = 20", "seconds = 3600")
        .append("course.toml", "[build]\ncommand = ['./build.sh']\n");
    class.script("submissions/builds/build.sh", "sleep 3000").script("submissions/compiles/build.sh", "");
    class.student("compiles", "sleep 3000").grade("--deadline 2");
    class.expect("builds", 0.0, "timeout@build timeout@build");
    assert_eq!(class.scores(), "builds=0 compiles=0");
}

#[test]
fn shards_merge_to_the_same_reports_and_bad_sets_are_refused() {
    let class = Class::new();
    class.student("a", CORRECT).student("b", HALF_RIGHT).student("c", "exit 1").grade("");
    let shard = |shard: &str, out: &str| {
        class.polyc(&format!("grade course.toml submissions --shard {shard} --out {out}"), 0)
    };
    for index in ["1", "2", "3", "4"] {
        shard(&format!("{index}/4"), index);
    }
    class.polyc("merge 3 1 4 2 --out merged", 0);
    for file in ["results.json", "gradebook.csv", "report.html", "junit.xml", "feedback/b.html"] {
        assert_eq!(class.read(&format!("merged/{file}")), class.read(&format!("out/{file}")));
    }

    shard("2/3", "other-count");
    class.student("d", CORRECT);
    shard("4/4", "other-class");
    class.write("tests/run/two.out", "3\n");
    shard("4/4", "other-tests");
    let refusals = [
        ("1 2 4", "shard 3/4 is missing"),
        ("1 2 3 4 2", "shard 2/4 is repeated"),
        ("1 other-count", "shards 1/4 and 2/3"),
        ("1 2 3 other-class", "different submissions"),
        ("1 2 3 other-tests", "its tests"),
        ("1 2 3 tests", "has that run finished"),
    ];
    for (folders, reason) in refusals {
        assert!(class.polyc(&format!("merge {folders} --out refused"), 2).contains(reason), "{folders}");
    }
    assert!(!class.path("refused").exists());
}

#[test]
fn the_jobs_given_to_slurm_grade_the_class() {
    let class = Class::new();
    class.student("a", CORRECT).student("b", HALF_RIGHT).student("c", "exit 1").grade("");
    // A stand-in that runs each job at once. conformance/grader/scripts/check-slurm uses the real thing.
    let sbatch = r#"echo "$*" >> calls; for task in 1 2; do SLURM_ARRAY_TASK_ID=$task sh "${*: -1}" >&2 || exit; done; echo '41;cluster'"#;
    class.script("bin/sbatch", sbatch);
    let path = format!("PATH={}:/usr/bin:/bin", class.path("bin").display());
    let arguments = [
        "grade",
        "course.toml",
        "submissions",
        "--out",
        "it's $here",
        "--slurm",
        "--shards=2",
        "--sbatch=--time=5",
    ];
    class.run("env", &[&[&path, POLYC][..], &arguments].concat(), 0);
    assert_eq!(class.read("it's $here/results.json"), class.read("out/results.json"));
    let calls = class.read("it's $here/shards/calls");
    assert!(
        ["--array=1-2", "--dependency=afterany:41", "--time=5"].iter().all(|option| calls.contains(option)),
        "{calls}"
    );
}
