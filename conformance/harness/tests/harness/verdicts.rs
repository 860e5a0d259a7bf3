//! The verdict that each kind of behaviour earns.

use std::fs;
use std::process::Command;

use polyc_harness::Verdict::*;
use polyc_harness::{
    Bindings, Case, ErrorDetail, Expected, Judgement, Kind, Language, Recipe, Refusal, Rules,
};
use polyc_harness::{ExpectedTrap, Sandbox, Step, Template, Trial};

use crate::{LIMITS, sandboxes};

fn sh(script: &str) -> Option<Template> {
    Template::try_from(["sh", "-c", script, "sh", "{source}"].map(String::from).to_vec()).ok()
}

/// A case with these side files, which lives as long as the folder.
fn case(kind: Kind, side_files: &[(&str, &str)]) -> (tempfile::TempDir, Case) {
    let folder = tempfile::tempdir().expect("a folder");
    let source = folder.path().join("it's a.test.mini");
    for (extension, text) in side_files.iter().chain(&[("mini", "source\n")]) {
        fs::write(source.with_extension(extension), text).expect("a file");
    }
    (folder, Case::new(Language::Mini, kind, source))
}

fn judge(sandbox: &Sandbox, case: &Case, recipe: &Recipe) -> Judgement {
    let expected = Expected::load(case).expect("valid side files");
    Trial::new(case, &expected, recipe, &Bindings::default(), &LIMITS, sandbox).run()
}

#[test]
fn a_crash_is_no_refusal() {
    let (_folder, case) = case(Kind::Reject, &[]);
    let table = [
        ("exit 1", Passed),
        ("exit 0", WronglyAccepted),
        ("exit 2", WrongExit),
        ("kill -SEGV $$", Crashed),
        ("sh -c 'kill -ABRT $$'; exit $?", Crashed),
        ("exit 101", Crashed),
        ("echo 'Exception in thread \"main\"' >&2; exit 1", Crashed),
        ("echo 'Traceback (most recent call last):' >&2; exit 1", Crashed),
        ("./no-such-compiler", CompileError),
    ];
    for sandbox in sandboxes() {
        for (script, verdict) in table {
            let judgement = judge(&sandbox, &case, &Recipe { compile: sh(script), ..Recipe::default() });
            assert_eq!(judgement.verdict, verdict, "{script} under {}", sandbox.isolation());
        }
    }
}

#[test]
fn refusals_can_be_judged_by_message_line_or_text() {
    let (_folder, case) = case(Kind::Reject, &[("err", "\r\n*** Error line 4.\r\n")]);
    let table = [
        (Refusal::AnyStatus, ErrorDetail::None, "exit 255", Passed),
        (Refusal::Message, ErrorDetail::None, "echo Error", Passed),
        (Refusal::Message, ErrorDetail::None, "exit 1", WronglyAccepted),
        (Refusal::Status1, ErrorDetail::Line, "echo '(line:4 col:9) bad' >&2; exit 1", Passed),
        (Refusal::Status1, ErrorDetail::Line, "echo 'a.mini:4:1: bad'; exit 1", Passed),
        (Refusal::Status1, ErrorDetail::Line, "echo 'line 14'; exit 1", WrongOutput),
        (Refusal::Message, ErrorDetail::Text, "echo '*** Error line 4.'", Passed),
        (Refusal::Message, ErrorDetail::Text, "echo '*** Error line 5.'", WrongOutput),
    ];
    let sandbox = Sandbox::trusting().unwrap();
    for (refusal, error_detail, script, verdict) in table {
        let recipe = Recipe {
            compile: sh(script),
            rules: Rules { refusal, error_detail, ..Rules::default() },
            ..Recipe::default()
        };
        assert_eq!(judge(&sandbox, &case, &recipe).verdict, verdict, "{script}");
    }
}

#[test]
fn error_codes_and_lines_must_match_and_warnings_do_not_count() {
    let (_folder, case) = case(Kind::Reject, &[("errors", "E0301 3\n")]);
    let sandbox = Sandbox::trusting().unwrap();
    for (line, verdict) in [(3, Passed), (4, WrongOutput)] {
        let json = format!(
            r#"{{"diagnostics":[{{"severity":"warning","code":"W1","line":1}},{{"severity":"error","code":"E0301","line":{line}}}]}}"#
        );
        let rules = Rules { error_detail: ErrorDetail::Codes, ..Rules::default() };
        let recipe =
            Recipe { compile: sh(&format!("echo '{json}' >&2; exit 1")), rules, ..Recipe::default() };
        assert_eq!(judge(&sandbox, &case, &recipe).verdict, verdict);
    }
}

#[test]
fn a_programs_high_status_is_told_from_a_signal() {
    let (_folder, case) = case(Kind::Run, &[("in", "7\n"), ("out", "7\r\n")]);
    for sandbox in sandboxes() {
        for (script, verdict) in
            [("cat; exit 139", Passed), ("cat; kill -SEGV $$", Crashed), ("printf '\\377'", WrongOutput)]
        {
            let judgement = judge(&sandbox, &case, &Recipe { run: sh(script), ..Recipe::default() });
            assert_eq!(judgement.verdict, verdict, "{script} under {}", sandbox.isolation());
        }
    }
}

#[test]
fn a_run_time_error_must_have_the_kind_and_line_of_the_trap_file() {
    let (_folder, case) = case(Kind::Trap, &[("trap", ":4: runtime error: null reference\r\n")]);
    let table = [
        ("a.mini:4: runtime error: null reference", Passed),
        ("a.mini:14: runtime error: null reference", WrongOutput),
        ("a.mini: runtime error: null reference", WrongOutput),
        ("a.mini:4: runtime error: division by zero", WrongOutput),
    ];
    let sandbox = Sandbox::trusting().unwrap();
    let (expected, bindings) = (Expected::default(), Bindings::default());
    let trap = ExpectedTrap::load(&case).unwrap();
    for (report, verdict) in table {
        let run = sh(&format!("echo '{report}' >&2; exit 70"));
        let rules = Rules { polyc_promises: true, ..Rules::default() };
        let recipe = Recipe { run, rules, ..Recipe::default() };
        let trial = Trial::new(&case, &expected, &recipe, &bindings, &LIMITS, &sandbox);
        assert_eq!(trial.run_expecting(trap.as_ref()).verdict, verdict, "{report}");
    }
}

#[test]
fn a_missing_tool_is_the_harnesss_fault_but_a_missing_program_the_compilers() {
    let (_folder, case) = case(Kind::Run, &[("out", "")]);
    for sandbox in sandboxes() {
        for (command, verdict) in [
            ("no-such-emulator", HarnessError),
            ("{work}/program", CompileError),
            ("./program", CompileError),
        ] {
            let judgement =
                judge(&sandbox, &case, &Recipe { run: command.parse().ok(), ..Recipe::default() });
            assert_eq!(judgement.verdict, verdict, "{command} under {}: {judgement}", sandbox.isolation());
        }
    }
}

#[test]
fn the_product_may_be_a_file_or_standard_output_and_the_shown_command_repeats_the_test() {
    let (folder, case) = case(Kind::Run, &[("in", "input\n"), ("out", "other\n"), ("exit", "-1")]);
    assert_eq!(Expected::load(&case).unwrap().status, Some(255));
    let sandbox = Sandbox::trusting().unwrap();
    for compiler in ["cat \"$1\"", "echo noise; cat \"$1\" > \"${1%.mini}.s\""] {
        let run = "cat {product} -".parse().ok();
        let recipe =
            Recipe { compile: sh(compiler), product: Some("{name}.s".into()), run, ..Recipe::default() };
        let failure = judge(&sandbox, &case, &recipe).failure.unwrap();
        assert_eq!(
            (failure.step, &*failure.diff),
            (Step::Run, "--- expected (line 1)\n+++ actual\n- other\n+ source\n+ input\n")
        );

        let by_hand = tempfile::tempdir_in(folder.path()).unwrap();
        let repeated =
            Command::new("sh").args(["-c", &failure.command]).current_dir(by_hand.path()).output().unwrap();
        assert_eq!(repeated.stdout, b"source\ninput\n", "{}", failure.command);
    }
}
