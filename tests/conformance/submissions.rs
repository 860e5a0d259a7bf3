//! Submissions as students hand them in, and what they may and may not do.

use crate::class::{CORRECT, Class};

const BUILD: &str = "[build]\ncommand = [\"./build.sh\"]\n";

#[test]
fn archives_with_a_wrapping_folder_litter_crlf_and_no_run_bits_are_ordinary() {
    let class = Class::new();
    class
        .append("course.toml", BUILD)
        .write("submissions/notes.txt", "")
        .write("submissions/rar.rar", "Rar!");
    class
        .write("work/p3/build.sh", "#!/bin/sh\r\ncp source mycc\r\n")
        .write("work/p3/source", format!("#!/bin/sh\r\n{CORRECT}\r\n"));
    class.write("work/__MACOSX/p3/._build.sh", "").write("work/.DS_Store", "");
    class.run("sh", &["-c", "cp -r work submissions/folder && cd work && zip -qr ../submissions/zip.ZIP . && tar czf ../submissions/tar.tar.gz ."], 0);
    class.run("sh", &["-c", "head -c 150 submissions/tar.tar.gz > submissions/cut.tgz && tar cPf submissions/outside.tar work/../course.toml"], 0);
    assert!(class.grade("").contains("notes.txt was not graded"));
    for id in ["folder", "zip", "tar"] {
        class.expect(id, 10.0, "passed passed");
    }
    for id in ["cut", "rar", "outside"] {
        class.expect(id, 0.0, "build-failed@unpack build-failed@unpack");
    }
    assert!(!class.path("submissions/folder/p3/mycc").exists(), "the build must happen in a copy");
}

#[test]
fn archives_keep_their_times_so_that_make_rebuilds_a_stale_program() {
    let class = Class::new();
    class.append("course.toml", "[build]\ncommand = ['make']\n");
    class.write("work/Makefile", "mycc: a-source\n\tcp a-source mycc\n");
    class.script("work/a-source", CORRECT).script("work/mycc", "exit 1");
    class.shell(
        "mkdir submissions; cd work; touch -d '2 days ago' mycc; cp -a . ../submissions/folder
         zip -q ../submissions/zip.zip *; zip -qX ../submissions/windows.zip *; tar czf ../submissions/tar.tgz *",
    );
    class.grade("");
    assert_eq!(class.scores(), "folder=10 tar=10 windows=10 zip=10");
}

#[test]
fn other_compressions_and_chinese_names_are_ordinary() {
    let class = Class::new();
    class
        .script("work/mycc", r#"sh "${0%/*}/编译器的源代码.sh" "$@""#)
        .write("work/编译器的源代码.sh", CORRECT);
    class.write(
        "pack.py",
        r#"
import os, tarfile, zipfile
os.chdir("work")
for name, method in ("bzip2", zipfile.ZIP_BZIP2), ("lzma", zipfile.ZIP_LZMA):
    with zipfile.ZipFile(f"../submissions/{name}.zip", "w", method) as archive:
        for file in os.listdir():
            archive.write(file)
for method in "bz2", "xz":
    with tarfile.open(f"../submissions/{method}.tar.{method}", f"w:{method}") as archive:
        archive.add(".")
zipfile.ZipInfo._encodeFilenameFlags = lambda info: (info.filename.encode("gbk"), info.flag_bits)
with zipfile.ZipFile("../submissions/gbk.zip", "w") as archive:
    for file in os.listdir():
        archive.write(file)
"#,
    );
    class.shell("mkdir submissions; LC_ALL=C.UTF-8 python3 pack.py");
    class.grade("");
    assert_eq!(class.scores(), "bz2=10 bzip2=10 gbk=10 lzma=10 xz=10");
}

#[test]
fn an_archive_that_unpacks_too_large_is_refused() {
    let class = Class::new();
    class
        .edit("course.toml", "[limits]", "unpacked_mb = 1\n[limits]")
        .student("small", CORRECT)
        .write("zeros", vec![0; 2 << 20]);
    class.run("tar", &["czf", "submissions/large.tar.gz", "zeros"], 0);
    class.grade("");
    class.expect("large", 0.0, "build-failed@unpack build-failed@unpack");
}

#[test]
fn two_submissions_of_one_name_are_refused() {
    let class = Class::new();
    class.student("s01", CORRECT).write("submissions/s01.zip", "");
    assert!(class.polyc("grade course.toml submissions --out out", 2).contains("are both `s01`"));
}

#[test]
fn a_whole_class_that_fails_alike_raises_a_warning() {
    let class = Class::new();
    class.student("a", "no-such-tool").student("b", "no-such-tool").student("c", "no-such-tool");
    assert!(class.grade("").contains("warning: nobody passed any test of codegen"));
    assert!(!class.student("d", CORRECT).grade("").contains("warning"));
}

#[test]
fn a_failed_build_is_reported_with_its_log() {
    let class = Class::new();
    class
        .append("course.toml", BUILD)
        .script("submissions/s/build.sh", "echo 'parser.y:3: oops' >&2; exit 2")
        .grade("");
    class.expect("s", 0.0, "build-failed@build build-failed@build");
    assert!(class.read("out/feedback/s.txt").contains("parser.y:3: oops"));
    let prairielearn = class.json("out/prairielearn/s.json");
    assert!(
        prairielearn["gradable"] == false
            && prairielearn["format_errors"][0].as_str().unwrap().contains("oops")
    );
}

#[test]
fn commands_can_be_overridden_by_the_student_if_allowed_and_by_the_instructor() {
    let class = Class::new();
    let copy = r#"codegen = ["cp", "{source}", "{work}/program"]"#;
    class
        .write("submissions/own/polyc.toml", format!("[compile]\n{copy}"))
        .write("submissions/helped/notes.txt", "");
    class
        .write("submissions/no-tool/polyc.toml", "compile.codegen = ['no-such-tool']")
        .write("submissions/typo/polyc.toml", "\ncompiel = 1");
    class.grade("");
    class.expect("own", 0.0, "compile-error@compile compile-error@compile");

    class
        .append("course.toml", &format!("overridable = true\n[override.helped.compile]\n{copy}\n"))
        .grade("");
    class.expect("own", 10.0, "passed passed");
    class.expect("helped", 10.0, "passed passed");
    class.expect("no-tool", 0.0, "compile-error@compile compile-error@compile");
    assert!(class.read("out/feedback/typo.txt").contains("polyc.toml:2:"));
}

#[test]
fn under_bubblewrap_a_compiler_sees_no_answers_classmates_or_results() {
    let class = Class::new();
    class.append("course.toml", "[sandbox]\nshare = ['.']\nhide_polyc = true\n").student("other", CORRECT);
    let secrets = ["tests/run/one.out", "submissions/other/mycc", "out/journal.jsonl"]
        .map(|name| class.path(name).display().to_string());
    let look = format!(
        "ls {} {}; command -v polyc; ls {}; exit 1",
        secrets.join(" "),
        crate::class::POLYC,
        class.path("course.toml").display()
    );
    class.run("chmod", &["755", "."], 0);
    class.student("spy", &format!("exec 2>/dev/null; {look}")).grade("");
    if class.json("out/results.json")["isolation"] == "bubblewrap" {
        assert_eq!(
            class.marks("spy")["tests"][0]["log"],
            format!("{}\n", class.path("course.toml").display())
        );
    }
}

#[test]
fn a_program_in_a_dialect_is_graded_on_the_courses_inputs() {
    let class = Class::empty();
    class.write("course.toml", "name = 'Doubling'\n[[group]]\nname = 'g'\nlang = 'mini'\ntests = 'inputs'\npoints = 4\nprogram = 'double.mini'");
    class
        .write("inputs/a.in", "2")
        .write("inputs/a.out", "4\n")
        .write("inputs/b.in", "3")
        .write("inputs/b.out", "6\n");
    for (id, value) in
        [("right", "n + n"), ("squares", "n * n"), ("ill-typed", "true"), ("traps", "4 / (3 - n)")]
    {
        class.write(
            &format!("submissions/{id}/double.mini"),
            format!("fun main() int {{ int n; n = read; print {value} endl; return 0; }}"),
        );
    }
    class.write("submissions/absent/other.mini", "").grade("");
    class.expect("right", 4.0, "passed passed");
    class.expect("squares", 2.0, "passed wrong-output@run");
    class.expect("traps", 2.0, "passed crashed@run");
    class.expect("ill-typed", 0.0, "compile-error@run compile-error@run");
    class.expect("absent", 0.0, "compile-error@run compile-error@run");
}

#[test]
fn handed_in_tests_must_be_distinct_right_and_well_defined() {
    let class = Class::empty();
    class.write("course.toml", "name = 'Tests'\n[[group]]\nname = 'g'\nlang = 'mini'\npoints = 4\nhanded_in = { folder = 'tests', count = 2 }\n[sandbox]\nhide_polyc = true");
    let hand_in = |id: &str, name: &str, value: &str, output: &str| {
        class.write(
            &format!("submissions/{id}/tests/{name}.mini"),
            format!("fun main() int {{ int n; print {value} endl; return 0; }}"),
        );
        class.write(&format!("submissions/{id}/tests/{name}.out"), output);
    };
    for (id, value, output) in [
        ("good", "2", "2\n"),
        ("copy", " 1", "1\n"),
        ("wrong", "2", "3\n"),
        ("unset", "n", "0\n"),
        ("link", "2", ""),
    ] {
        hand_in(id, "a", "1", "1\n");
        hand_in(id, "b", value, output);
    }
    class.run(
        "ln",
        &["-sf", &class.path("course.toml").display().to_string(), "submissions/link/tests/b.out"],
        0,
    );
    class.grade("");
    class.expect("good", 4.0, "passed passed");
    class.expect("copy", 2.0, "passed compile-error@setup");
    class.expect("wrong", 2.0, "passed wrong-output@run");
    class.expect("unset", 2.0, "passed crashed@run");
    class.expect("link", 2.0, "passed compile-error@setup");
}
