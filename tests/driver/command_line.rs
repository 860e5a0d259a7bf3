//! Options, defaults and exit statuses.

use crate::support::{FACTORIAL, Folder};

fn folder() -> Folder {
    Folder::with(&[("fact.mini", FACTORIAL), ("bad.mini", "fun main() int { return x; }")])
}

#[test]
fn the_executable_is_named_after_the_source_and_needs_no_tools() {
    let folder = folder();
    folder
        .shell(
            r#"mkdir 'ça va'; cp fact.mini 'ça va/v1.2.MINI'; PATH= polyc --target=armv7 'ça va/v1.2.MINI'"#,
        )
        .succeeds();
    folder.shell("qemu-arm ./v1.2").gives(3, "120\n");
    folder
        .shell("polyc --target=aarch64-unknown-linux-gnu --lang=mini - < fact.mini && qemu-aarch64 a.out")
        .gives(3, "120\n");
    folder.shell("polyc --target=armv7 --emit=obj fact.mini && head -c4 fact.o").gives(0, "\x7fELF");
}

#[test]
fn run_passes_on_input_output_and_status_and_leaves_nothing() {
    let folder = Folder::with(&[("echo.mini", "fun main() int { int n; n = read; print n; return n; }")]);
    for options in ["", "--backend=interp", "--target=armv7 -O0", "--sanitize"] {
        folder
            .shell(&format!("printf '258\\r\\n' | TMPDIR=. polyc run {options} echo.mini"))
            .gives(2, "258 ");
    }
    assert_eq!(folder.listing(), "echo.mini");
}

#[test]
fn check_looks_at_every_file_and_trouble_outranks_a_verdict() {
    let folder = folder();
    folder.shell("polyc check fact.mini").gives(0, "");
    let ran = folder.shell("polyc check --diagnostics=short bad.mini fact.mini bad.mini");
    assert_eq!(ran.gives(1, "").stderr.matches("bad.mini:1:25: error").count(), 2);
    assert!(folder.shell("polyc check gone.mini bad.mini").gives(2, "").stderr.contains("bad.mini"));
    assert!(!folder.shell("polyc check bad.mini").stderr.contains('\x1b'), "colour is for terminals");
}

#[test]
fn contradictory_options_are_refused_by_name() {
    let folder = folder();
    for (options, cause) in [
        ("--backend=interp fact.mini", "polyc run --backend=interp"),
        ("--backend=native --target=x86_64 fact.mini", "--target=armv7"),
        ("--backend=native --target=armv7 --emit=llvm-ir fact.mini", "--backend=llvm"),
        ("run --sanitize --backend=llvm fact.mini", "--backend=interp"),
        ("-X nonsense fact.mini", "int32"),
        ("check -", "--lang"),
        ("chek", "did you mean `polyc check`?"),
    ] {
        folder.shell(&format!("polyc {options}")).is_refused(cause);
    }
    for options in ["--target=mips", "-O3", "--passes=nonsense", "--lang=c"] {
        folder.shell(&format!("polyc {options} fact.mini")).gives(2, "");
    }
}

#[test]
fn ir_text_goes_out_and_comes_back() {
    let folder = folder();
    folder
        .shell("polyc --emit=ir fact.mini -o fact.ir && polyc run --backend=interp fact.ir")
        .gives(3, "120\n");
    let ran = folder.shell("sed -i 's/return/retrun/' fact.ir; polyc check fact.ir");
    assert!(ran.gives(1, "").stderr.starts_with("fact.ir:"), "{ran:?}");
    assert!(folder.shell("polyc --emit=cfg fact.mini").succeeds().starts_with("digraph"));
}

#[test]
fn passes_can_be_chosen_watched_and_timed() {
    let folder = folder();
    let ran = folder.shell("polyc --emit=ir --passes=simplify-cfg,simplify-cfg --print-after=simplify-cfg --time-passes fact.mini");
    assert_eq!(ran.stderr.matches(&format!("; after simplify-cfg\n{}", ran.succeeds())).count(), 2);
    let table = ran.stderr.lines().skip_while(|line| !line.starts_with("stage"));
    let names: Vec<_> = table.filter_map(|line| line.split("  ").next()).collect();
    assert_eq!(names, ["stage", "front end", "lowering", "simplify-cfg", "printing", "total"]);
}

#[test]
fn only_optional_native_steps_can_be_skipped() {
    let folder = Folder::with(&[(
        "sum.fmj",
        "public int main() { int[] a; int i = 0; int s = 1; int row; a = new int[99]; row = getint();
             while (i < 50) { s = s * 3 + a[row + i]; i = i + 1; } return s; }",
    )]);
    let assembly =
        |options: &str| folder.shell(&format!("polyc --target=armv7 --emit=asm {options} sum.fmj"));
    assert!(assembly("").succeeds().contains("], #"));
    assert!(!assembly("--skip-steps=post-increment").succeeds().contains("], #"));
    assert!(assembly("--skip-steps=regalloc").stderr.contains("invalid value 'regalloc'"));
}

#[test]
fn passes_can_be_skipped() {
    let folder = folder();
    let ir =
        |options: &str| folder.shell(&format!("polyc --emit=ir {options} fact.mini")).succeeds().to_owned();
    assert_eq!(ir("--passes=tail-calls,gvn,tail-calls --skip-passes=tail-calls"), ir("--passes=gvn"));
    assert!(
        folder.shell("polyc --emit=ir --print-after=inline --skip-passes=inline fact.mini").stderr.is_empty()
    );
    assert_ne!(ir("--skip-passes=inline,tail-calls"), ir(""));
}

#[test]
fn the_typed_tree_can_be_shown_and_timed() {
    let ran = folder().shell("polyc --emit=typed --time-passes fact.mini");
    assert!(ran.succeeds().contains("Function main: int\n"), "{ran:?}");
    assert!(ran.stderr.contains("\ntyped tree "), "{ran:?}");
}

#[test]
fn the_native_steps_can_be_watched_and_timed() {
    let folder = folder();
    let plain = folder.shell("polyc --target=armv7 --emit=asm fact.mini");
    let ran = folder.shell("polyc --target=armv7 --emit=asm --time-passes --print-machine-ir fact.mini");
    assert_eq!(ran.succeeds(), plain.succeeds());
    for step in polyc_arm::STEPS {
        assert!(ran.stderr.contains(&format!("; after {}", step.name)), "no dump after {}", step.name);
        assert!(ran.stderr.contains(&format!("\n{}  ", step.name)), "no row for {}", step.name);
    }

    let ran = folder.shell("polyc --target=aarch64 --print-machine-ir=regalloc,isel fact.mini");
    let headings: Vec<_> = ran.stderr.lines().filter(|line| line.starts_with("; after")).collect();
    assert_eq!(headings, ["; after isel", "; after regalloc"]);
}

#[test]
fn vectors_are_explained_and_can_be_switched_off() {
    let program = "public int main() { int[] a; int i = 0; a = new int[getint()];\n\
                   while (i < length(a)) { a[i] = i * i; i = i + 1; }\n\
                   return a[getint()]; }";
    let folder = Folder::with(&[("squares.fmj", program)]);
    let ran = folder.shell("polyc --target=armv7 --explain-vectors squares.fmj");
    assert!(ran.stderr.starts_with("squares.fmj:2: loop vectorised: "), "{}", ran.stderr);
    folder.shell("echo 30 11 | qemu-arm ./squares").gives(121, "");

    let ran = folder.shell("polyc --target=armv7 --explain-vectors --no-neon squares.fmj");
    assert_eq!(ran.stderr, "squares.fmj:2: loop not vectorised: vectorising needs -O2, without --no-neon\n");
    // This processor has VFP and hardware division, but no NEON.
    folder.shell("echo 30 11 | qemu-arm -cpu cortex-r5f ./squares").gives(121, "");

    let ran = folder.shell("polyc run --backend=interp --explain-vectors squares.fmj");
    ran.is_refused("--explain-vectors needs the native back end");
}

#[test]
fn the_machine_ir_is_refused_where_there_is_none() {
    let folder = folder();
    for options in ["--target=armv7 --emit=ir", "--target=armv7 --backend=llvm", "run --backend=interp"] {
        let ran = folder.shell(&format!("polyc {options} --print-machine-ir fact.mini"));
        ran.is_refused("--print-machine-ir needs the native back end");
    }
}

#[test]
fn every_subcommand_has_an_example_and_a_manual_page() {
    let folder = Folder::with(&[]);
    let help = folder.shell("polyc man pages && polyc --help");
    let listed = help
        .succeeds()
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<_> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(names.contains(&"run") && names.contains(&"grade"), "{names:?}");
    for name in names.into_iter().filter(|name| !["", "help"].contains(name)) {
        let help = folder.shell(&format!("polyc {name} --help"));
        assert!(help.succeeds().contains("Example"), "`polyc {name} --help` has no example");
        assert!(folder.read(&format!("pages/polyc-{name}.1")).contains(".SH SYNOPSIS"));
    }
    let completed = folder.shell("source <(polyc completions bash); COMP_WORDS=(polyc run --san) COMP_CWORD=2; _polyc polyc --san run; echo $COMPREPLY");
    completed.gives(0, "--sanitize\n");
}

#[test]
fn doctor_tries_the_engines_and_names_missing_packages() {
    let folder = Folder::with(&[]);
    let row = |script: &str, name: &str| {
        let ran = folder.shell(script);
        ran.succeeds()
            .lines()
            .find(|line| line.split_whitespace().nth(1) == Some(name))
            .map(str::to_owned)
            .unwrap()
    };
    assert!(row("polyc doctor", "armv7").starts_with("  ok"));
    let missing = row("PATH=/nowhere polyc doctor", "armv7");
    assert!(missing.starts_with("  missing") && missing.contains("qemu-user"), "{missing}");
}
