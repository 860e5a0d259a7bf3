//! Runs IR as it was built on the interpreter, and expects the same of the optimiser and of native code.
//!
//! The random programs reach what the languages' own generator cannot: every type at once, counters at
//! the ends of their ranges, and checks that fail on a loop's last trip. `POLYC_SEEDS=FROM..TO` chooses
//! other seeds.
#![cfg(test)]

mod expressions;
mod extremes;
mod kernels;
mod program;
mod statements;

use std::ops::Range;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use polyc_backend::{Form, Options, Target};
use polyc_interp::{Library, Overflow};
use polyc_ir::passes::{self, Checks, Level, Pass};
use polyc_ir::{Module, PartLimits, text};

const TARGETS: [Target; 2] = [Target::Armv7, Target::Aarch64];

/// Standard output, standard error and exit status.
type Behaviour = (String, String, i32);

fn interpret(module: &Module) -> Behaviour {
    let (mut input, mut output) = (std::io::empty(), Vec::new());
    let result = polyc_interp::run(module, &mut Library::new(&mut input, &mut output), Overflow::Wraps);
    let (errors, status) = result
        .map_or_else(|fault| (format!("{fault}\n"), fault.exit_status()), |status| (String::new(), status));
    (String::from_utf8(output).unwrap(), errors, status.into())
}

fn optimised(module: &Module, level: Level, checks: Checks) -> Module {
    let mut module = module.clone();
    passes::run(&mut module, passes::pipeline(level), checks);
    module
}

fn execute(program: &Path, target: Target) -> Behaviour {
    let emulator = match target {
        Target::Armv7 => "qemu-arm",
        Target::Aarch64 => "qemu-aarch64",
        Target::X86_64 => unreachable!("the native back end is for ARM"),
    };
    let run = Command::new(emulator).arg(program).stdin(Stdio::null()).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    (text(run.stdout), text(run.stderr), run.status.code().unwrap_or(-1))
}

fn run_natively(module: &Module, target: Target) -> Behaviour {
    run_with(module, &Options::new(target, Form::Object, Level::O2))
}

fn run_with(module: &Module, options: &Options) -> Behaviour {
    let target = options.target;
    let object = polyc_arm::generate(module, options).unwrap();
    let executable = polyc_backend::link(&object, target).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("program");
    std::fs::write(&program, executable).unwrap();
    std::fs::set_permissions(&program, std::fs::Permissions::from_mode(0o755)).unwrap();
    execute(&program, target)
}

fn seeds(default: Range<u64>) -> Range<u64> {
    let chosen = std::env::var("POLYC_SEEDS").ok();
    let bounds = chosen.as_deref().and_then(|range| range.split_once(".."));
    bounds.map_or(default, |(from, to)| from.parse().unwrap()..to.parse().unwrap())
}

/// On a difference, keeps the program where `polyc run` can be tried on it.
fn expect_same(found: &Behaviour, expected: &Behaviour, module: &Module, name: &str) {
    if found != expected {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}.ir", name.replace(' ', "-")));
        std::fs::write(&path, text::print(module)).unwrap();
        let endings = [found, expected].map(|(output, errors, status)| (output.len(), errors, status));
        panic!("{} behaves differently: found and expected {endings:?}", path.display());
    }
}

/// On a difference, names the pass at fault and keeps what it was given.
fn expect_passes_to_keep_meaning(module: &Module, order: &[&Pass], checks: Checks, seed: u64) {
    let (expected, mut result) = (interpret(module), module.clone());
    passes::run(&mut result, order, checks);
    if interpret(&result) != expected {
        let mut before = module.clone();
        passes::run_watched(&mut module.clone(), order, checks, |pass, after| {
            expect_same(&interpret(after), &expected, &before, &format!("{seed} before {}", pass.name));
            before = after.clone();
        });
        panic!("{seed} behaves differently, but not when watched");
    }
}

#[test]
fn the_optimiser_keeps_the_meaning_of_random_programs() {
    for seed in seeds(0..400) {
        let module = program::generate(seed);
        let unchecked = interpret(&module).1.is_empty().then_some((Level::O2, Checks::Required));
        for (level, checks) in
            [(Level::O1, Checks::All), (Level::O2, Checks::All)].into_iter().chain(unchecked)
        {
            expect_passes_to_keep_meaning(&module, passes::pipeline(level), checks, seed);
        }
    }
}

#[test]
fn passes_keep_the_meaning_in_any_order() {
    for seed in seeds(0..200) {
        let mut random = fastrand::Rng::with_seed(seed);
        let order: Vec<_> = (0..30).filter_map(|_| random.choice(passes::ALL).copied()).collect();
        expect_passes_to_keep_meaning(&program::generate(seed), &order, Checks::All, seed);
    }
}

#[test]
fn watching_the_passes_changes_nothing() {
    for module in seeds(0..20).map(program::generate) {
        let (mut watched, pipeline, mut seen) = (module.clone(), passes::pipeline(Level::O2), 0);
        passes::run_watched(&mut watched, pipeline, Checks::All, |_, _| seen += 1);
        assert_eq!(seen, pipeline.len());
        assert_eq!(text::print(&watched), text::print(&optimised(&module, Level::O2, Checks::All)));
    }
}

#[test]
fn dividing_functions_keeps_the_meaning() {
    for seed in seeds(0..150) {
        let module = program::generate(seed);
        let expected = interpret(&module);
        for level in [Level::O0, Level::O2] {
            let mut divided = optimised(&module, level, Checks::All);
            let limits = PartLimits { size: 1 + (seed as usize % 20).pow(2), nesting: seed as u32 % 3 };
            polyc_ir::divide_huge_functions(&mut divided, limits);
            polyc_ir::verify(&divided).unwrap();
            expect_same(&interpret(&divided), &expected, &module, &format!("{seed} {level:?} divided"));
            if seed % 10 == 0 {
                let found = run_natively(&divided, TARGETS[seed as usize / 10 % 2]);
                expect_same(&found, &expected, &divided, &format!("{seed} {level:?} divided native"));
            }
        }
    }
}

#[test]
fn text_round_trips() {
    for module in seeds(0..50).map(program::generate) {
        for module in [optimised(&module, Level::O2, Checks::All), module] {
            let printed = text::print(&module);
            let parsed = text::parse(&printed).unwrap();
            assert_eq!(text::print(&parsed), printed);
            assert_eq!(interpret(&parsed), interpret(&module));
        }
    }
}

#[test]
fn native_code_keeps_the_meaning_of_random_programs() {
    for seed in seeds(0..60) {
        let module = program::generate(seed);
        let expected = interpret(&module);
        for level in [Level::O0, Level::O2] {
            let code = optimised(&module, level, Checks::All);
            for target in TARGETS {
                expect_same(
                    &run_natively(&code, target),
                    &expected,
                    &module,
                    &format!("{seed} {level:?} {target}"),
                );
            }
        }
    }
}

#[test]
fn watching_the_native_steps_changes_nothing() {
    for module in seeds(0..10).map(program::generate) {
        for target in TARGETS {
            let options = Options::new(target, Form::Object, Level::O2);
            let watched = polyc_arm::generate_watched(&module, &options, |_| {}).unwrap();
            assert!(watched == polyc_arm::generate(&module, &options).unwrap());
        }
    }
}

#[test]
fn native_steps_say_truly_whether_they_changed_a_function() {
    for module in seeds(0..20).map(program::generate) {
        for module in [optimised(&module, Level::O2, Checks::All), module] {
            for target in TARGETS {
                let stages =
                    polyc_arm::stages(&module, &Options::new(target, Form::Object, Level::O2)).unwrap();
                for [earlier, later] in stages.array_windows() {
                    for (before, after) in earlier.functions.iter().zip(&later.functions) {
                        let step = later.step.name;
                        assert_eq!(after.changed, before.lines != after.lines, "{step}:\n{before}{after}");
                    }
                }
            }
        }
    }
}

#[test]
fn vector_loops_do_what_the_scalar_ones_would() {
    for seed in seeds(0..20) {
        let module = kernels::generate(seed);
        let expected = interpret(&module);
        for target in TARGETS {
            let reports = polyc_arm::explain_vectors(&module, &Options::new(target, Form::Object, Level::O2));
            assert!(reports.unwrap().iter().any(|report| report.vectorised), "{seed} tests no vectors");
            expect_same(
                &run_natively(&module, target),
                &expected,
                &module,
                &format!("kernels {seed} {target}"),
            );
        }
    }
}

/// Without NEON the kernels are unrolled, and their indices become pointers.
#[test]
fn pointers_reach_the_elements_that_indices_would() {
    for seed in seeds(0..10) {
        let module = kernels::generate(seed);
        let expected = interpret(&module);
        for (shape, module) in [("unrolled", optimised(&module, Level::O2, Checks::All)), ("plain", module)] {
            for target in TARGETS {
                let mut options = Options::new(target, Form::Object, Level::O2);
                options.neon = false;
                let name = format!("{shape} kernels {seed} {target}");
                expect_same(&run_with(&module, &options), &expected, &module, &name);
            }
        }
    }
}

#[test]
fn native_code_copes_with_extremes() {
    for (name, module) in extremes::all() {
        let expected = interpret(&module);
        for target in TARGETS {
            expect_same(&run_natively(&module, target), &expected, &module, &format!("{name} {target}"));
        }
    }
}

#[test]
fn ordinary_tools_build_the_same_program_from_assembly_and_from_objects() {
    for (target, tools) in TARGETS.into_iter().zip(["arm-linux-gnueabihf", "aarch64-linux-gnu"]) {
        for seed in seeds(0..6) {
            let (module, folder) = (program::generate(seed), tempfile::tempdir().unwrap());
            let mut options = Options::new(target, Form::Assembly, Level::O2);
            options.debug_folder = (seed % 2 == 0).then_some("/");
            options.source_text = "/* a comment's start\n\"quoted\" \\\n";
            std::fs::write(folder.path().join("text.s"), polyc_arm::generate(&module, &options).unwrap())
                .unwrap();
            options.form = Form::Object;
            std::fs::write(folder.path().join("direct.o"), polyc_arm::generate(&module, &options).unwrap())
                .unwrap();
            std::fs::write(folder.path().join("runtime.o"), target.runtime()).unwrap();
            let tool = |name: &str, args: [&str; 4]| {
                let run =
                    Command::new(format!("{tools}-{name}")).args(args).current_dir(&folder).output().unwrap();
                assert!(
                    run.status.success() && run.stderr.is_empty(),
                    "{}",
                    String::from_utf8_lossy(&run.stderr)
                );
            };
            tool("as", ["--fatal-warnings", "text.s", "-o", "text.o"]);
            for object in ["text.o", "direct.o"] {
                tool("ld", [object, "runtime.o", "-o", "program"]);
                assert_eq!(execute(&folder.path().join("program"), target), interpret(&module), "{object}");
            }
        }
    }
}
