//! polyc's output in other people's tools: assemblers, linkers and a debugger.

use crate::support::{FACTORIAL, Folder, compilers, has_namespaces};

/// Divides, so that the assembly must ask for ARMv7's divide instruction.
const FLOATS: &str = "fun main() -> int { print(1.0 / 3.0); print(84 / (read() + 1)); return 0; }";

fn gcc(target: &str) -> &'static str {
    match target {
        "armv7" => "arm-linux-gnueabihf-gcc",
        "aarch64" => "aarch64-linux-gnu-gcc",
        _ => "gcc",
    }
}

/// The command that runs a program for this target.
fn runner(target: &str) -> String {
    format!("qemu-{}", target.trim_end_matches("v7"))
}

#[test]
fn objects_and_assembly_link_with_gnu_tools() {
    let folder = Folder::with(&[("p.mc", FLOATS)]);
    for (options, target) in compilers() {
        for (emit, file) in [("obj", "p.o"), ("asm", "p.s"), ("asm -g", "p.s")] {
            let build = format!(
                "polyc runtime --target={target} -o r.o && polyc {options} --emit={emit} p.mc -o {file}"
            );
            let link = format!("{} -nostdlib -static -Wl,--fatal-warnings {file} r.o -o p", gcc(target));
            folder
                .shell(&format!("{build} && {link} && echo 1 | {} ./p", runner(target)))
                .gives(0, "0.33333334\n42\n");
        }
    }
}

#[cfg(feature = "llvm")]
#[test]
fn llvm_ir_builds_with_clang() {
    let folder = Folder::with(&[("p.mc", FLOATS)]);
    for target in polyc_backend::Target::ALL {
        let build = format!(
            "polyc runtime --target={target} -o r.o && polyc --target={target} --emit=llvm-ir p.mc -o p.ll"
        );
        let link =
            format!("clang-19 --target={} -fuse-ld=lld -nostdlib -static p.ll r.o -o p", target.triple());
        folder
            .shell(&format!("{build} && {link} && echo 1 | {} ./p", runner(target.name())))
            .gives(0, "0.33333334\n42\n");
    }
}

#[test]
fn assembly_quotes_the_source() {
    let folder = Folder::with(&[("fact.mini", FACTORIAL)]);
    for (options, _) in compilers() {
        let ran = folder.shell(&format!("polyc {options} -O0 --emit=asm fact.mini"));
        assert!(
            ran.succeeds().contains("return n * factorial(n - 1);") && !ran.stdout.contains(".debug_"),
            "{ran:#?}"
        );
    }
}

/// gdb talks to qemu through a socket in the test's own folder.
#[test]
fn gdb_breaks_on_a_line_and_shows_the_calls() {
    let folder = Folder::with(&[("fact.mini", FACTORIAL)]);
    for (options, target) in compilers() {
        let script = format!(
            "polyc {options} -O0 -g fact.mini && rm -f socket || exit
             timeout 60 {} -g socket ./fact &
             until [ -S socket ] || ! kill -0 $!; do sleep 0.02; done
             gdb-multiarch -nx -batch -ex 'target remote socket' -ex 'break fact.mini:3' -ex continue -ex backtrace -ex kill fact
             wait",
            runner(target)
        );
        let ran = folder.shell(&script);
        let frames = ran.stdout.lines().filter(|line| line.starts_with('#'));
        let places: Vec<_> = frames.filter_map(|frame| frame.split_once(" (")).take(6).collect();
        let expected = [
            ("factorial", 3),
            ("factorial", 5),
            ("factorial", 5),
            ("factorial", 5),
            ("factorial", 5),
            ("main", 8),
        ];
        let matches = |(&(name, place), (function, line)): (&(&str, &str), (&str, u32))| {
            name.ends_with(function) && place.ends_with(&format!("fact.mini:{line}"))
        };
        assert!(places.len() == 6 && places.iter().zip(expected).all(matches), "{ran:#?}");
    }
}

/// The setting belongs to the new namespace of processes alone. Linux before 6.3 has none.
#[test]
fn a_program_runs_where_memory_files_are_not_executable() {
    if !has_namespaces() {
        return;
    }
    let folder = Folder::with(&[("f.mini", FACTORIAL)]);
    for (options, _) in compilers() {
        for setting in [1, 2] {
            let harden = format!("f=/proc/sys/vm/memfd_noexec; test ! -e $f || echo {setting} > $f");
            let script = format!(r#"{harden} && "$POLYC" run {options} f.mini"#);
            folder.shell(&format!("unshare -r --pid --fork --mount-proc sh -c '{script}'")).gives(3, "120\n");
        }
    }
}
