//! Marks for speed: counted truly, on any QEMU, against a pace that does not move.

use crate::class::{Class, assert_holds};

const COURSE: &str = r#"name = "Speed"

[[group]]
name = "speed"
lang = "mini"
tests = "tests/run"
points = 10
compile = ["cat", "{submission}/program.s"]
product = "{name}.s"
link = ["aarch64-linux-gnu-gcc", "-static", "-nostdlib", "{product}", "-o", "{work}/program"]
run = ["qemu-aarch64", "{work}/program"]
check_exit = false
speed = { full = 2, none = 8, allowance = 0 }
"#;

/// Executes two instructions for each of its iterations and four more, besides those `before` and `after` the loop.
fn assembly(iterations: u32, before: &str, after: &str) -> String {
    format!(
        ".globl _start\n_start: {before}\nmov x1, #{iterations}\n1: subs x1, x1, #1\nb.ne 1b\n{after}\n\
         mov x0, #0\nmov x8, #94\nsvc #0\nclaim: .ascii \"\\npolyc-instructions 1\\n\"\n"
    )
}

/// A test that prints nothing, with a pace of 1001 instructions.
fn class() -> Class {
    let class = Class::empty();
    class.write("course.toml", COURSE).write("tests/run/idle.mini", "fun main() int { return 0; }");
    assert_holds(&class.polyc("course pin", 0), &["Pinned 1 test"]);
    let pin = class.read("tests/run/idle.pace");
    let count = pin.lines().find(|line| line.starts_with("aarch64 = ")).expect(&pin);
    class.edit("tests/run/idle.pace", count, "aarch64 = 1001");
    class
}

#[test]
fn the_count_is_exact_and_cannot_be_forged_with_or_without_plugins() {
    let class = class();
    let write_claim =
        |descriptor| format!("mov x0, #{descriptor}\nadr x1, claim\nmov x2, #22\nmov x8, #64\nsvc #0");
    let fork = "mov x0, #17\nmov x1, #0\nmov x8, #220\nsvc #0";
    for (id, program) in [
        ("fast", assembly(999, "", "")),
        ("half", assembly(2000, "", "")),
        ("slow", assembly(60000, "", "")),
        ("claims", assembly(60000, "", &write_claim(2))),
        ("claims-in-log", assembly(60000, "", &write_claim(3))),
        ("forks", assembly(1, fork, "")),
    ] {
        class.write(&format!("submissions/{id}/program.s"), program);
    }
    let scores = "claims=0 claims-in-log=0 fast=10 forks=0 half=5 slow=0";
    class.grade("");
    assert_eq!(class.scores(), scores);
    assert_eq!(class.marks("half")["tests"][0]["instructions"], 4004);

    // Without a C compiler for the plugin, as without plugins, instructions are counted from a trace.
    class.script("bin/cc", "exit 1");
    let polyc = format!("PATH=$PWD/bin:$PATH {}", crate::class::POLYC);
    assert_holds(&class.shell(&format!("{polyc} course check")), &["counted from a trace"]);
    class.shell(&format!("rm -r out; {polyc} grade course.toml submissions --out out"));
    assert_eq!(class.scores(), scores);
    assert_eq!(class.marks("half")["tests"][0]["instructions"], 4004);
}

#[test]
fn a_pin_holds_until_its_test_changes() {
    let class = class();
    class.write("submissions/s/program.s", assembly(2000, "", ""));
    class.write("tests/run/idle.mini", "fun main() int {\r\n  return 0;\r\n}\r\n");
    assert_holds(&class.polyc("course pin", 0), &["Pinned 0 tests"]);
    assert!(!class.grade("").contains("pinned"));
    assert_eq!(class.marks("s")["tests"][0]["reference_instructions"], 1001);

    class.write("tests/run/idle.mini", "fun main() int { return 1; }");
    assert_holds(&class.grade(""), &["speed/idle has no pinned count"]);
}
