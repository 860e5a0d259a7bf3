//! Ways in which a submission might get marks, or sight of a test, that it has not earned.

use crate::class::{CORRECT, Class, POLYC, assert_holds};

fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

#[test]
fn filling_the_scratch_disk_earns_nothing_and_costs_classmates_nothing() {
    let class = Class::new();
    class
        .student("fills", "for n in $(seq 99); do head -c 8M /dev/zero > $n; done; exit 1")
        .student("honest", CORRECT);
    // The small disk exists only within a namespace of the test's own.
    let namespace = if is_root() { "--mount" } else { "--map-root-user --mount" };
    if !class.command("sh", &["-c", &format!("unshare {namespace} true")]).status().unwrap().success() {
        return;
    }
    class.shell(&format!(
        "chmod 755 .; mkdir small; unshare {namespace} sh -ec \
         'mount -t tmpfs -o size=96m,mode=1777 none small; TMPDIR=$PWD/small {POLYC} grade course.toml submissions --out out'"
    ));
    class.expect("fills", 0.0, "output-limit@compile output-limit@compile");
    class.expect("honest", 10.0, "passed passed");
}

#[test]
fn a_file_that_the_grader_may_not_read_earns_nothing() {
    let class = Class::new();
    class.student("locks", "exit 1").write("submissions/locks/locked", "");
    class.shell(&format!("cp {POLYC} polyc; chmod -R a+rwX .; chmod 0 submissions/locks/locked"));
    let as_ordinary_user = if is_root() { "setpriv --reuid=65534 --regid=65534 --clear-groups" } else { "" };
    let printed = class.shell(&format!("{as_ordinary_user} ./polyc grade course.toml submissions --out out"));
    assert_holds(&printed, &["locked was left out"]);
    class.expect("locks", 0.0, "compile-error@compile compile-error@compile");
}

#[test]
fn a_preset_lends_polyc_to_its_sample_and_to_no_copy_of_it() {
    let class = Class::empty();
    class.polyc("course init minic", 0);
    class.shell(&format!(
        "cd submissions; cp -r sample by-name; cp -r sample by-path; cp -r sample brings-it; cp -r sample asks
         sed -i 's,exec polyc,exec {POLYC},' by-path/minic
         sed -i 's,exec polyc,exec \"${{0%/*}}/helper\",' brings-it/minic; cp {POLYC} brings-it/helper
         echo \"run.result = ['{{polyc}}', 'run', '{{source}}']\" > asks/polyc.toml"
    ));
    assert_holds(&class.grade(""), &["helper is a copy of polyc"]);
    assert_eq!(class.marks("sample")["score"], 100.0);
    let is_walled_in = class.json("out/results.json")["isolation"] == "bubblewrap";
    for id in ["by-name", "asks"].into_iter().chain(is_walled_in.then_some("by-path")) {
        assert_eq!(class.marks(id)["score"], 0.0, "{id}");
    }
    // An empty file is a script that accepts everything.
    assert!(class.marks("brings-it")["score"].as_f64() <= Some(20.0));
}

#[test]
fn separate_users_do_not_collide_in_tmp_or_leave_notes_there() {
    if !is_root() {
        return;
    }
    let class = Class::new();
    let name = format!("/tmp/polyc-test-{}.s", std::process::id());
    let compiler = format!(r#"test ! -e {name} && cp "$1" {name} && sleep 0.1 && cp {name} "$2""#);
    class.student("a", &compiler).student("b", &compiler).grade("--isolation separate-user --jobs 4");
    assert_eq!(class.scores(), "a=10 b=10");
}

#[test]
#[cfg(target_arch = "x86_64")]
fn on_gradescope_a_build_sees_neither_polyc_nor_earlier_results_even_without_bubblewrap() {
    if !is_root() {
        return;
    }
    let class = Class::new();
    class
        .append("course.toml", "[build]\ncommand = ['./build.sh']\n[sandbox]\nhide_polyc = true\n")
        .secret_group("hidden");
    class.polyc("course export gradescope", 0);
    let autograder = class.path("autograder").display().to_string();
    class
        .write("autograder/submission_metadata.json", "SECRET results")
        .write("autograder/results/.keep", "");
    class.script(
        "autograder/submission/build.sh",
        &format!(
            "cat {autograder}/submission_metadata.json {autograder}/source/course/tests/late/run/*.out
             polyc --version; {autograder}/source/polyc/polyc --version; echo finished; exit 1"
        ),
    );
    class
        .script("bin/bwrap", "exit 1")
        .shell("unzip -q autograder.zip -d autograder/source; chmod -R a+rX .");
    for path in ["$PATH", "$PWD/bin:$PATH"] {
        class.shell(&format!("rm -rf autograder/source/graded; PATH={path} AUTOGRADER={autograder} autograder/source/run_autograder"));
        let output = class.json("autograder/results/results.json")["output"].to_string();
        assert!(
            output.contains("finished") && !output.contains("SECRET") && !output.contains("polyc 0."),
            "{output}"
        );
    }
}
