//! Which loops are vectorised, and the reasons given for the others.

use polyc_backend::Target;
use polyc_ir::passes::{self, Checks, Level, Pass};
use polyc_ir::{Module, text};

use super::{PRELUDE, TARGETS, assembly, case, options};

/// A loop over `i` with this body. If it carries an `s` of some type, the body defines `sum`, the next value.
fn looping(body: &str, carried: &str) -> Module {
    let (first, param, next) = match carried {
        "i32" => (", 0", ", s: i32", ", sum"),
        "f32" => (", 0.0f32", ", s: f32", ", sum"),
        _ => ("", "", ""),
    };
    let function = format!(
        "fun @f(a: [i32], b: [i32], f: [f32], n: i32) -> void {{
         b0: jump b1(0{first})
         b1(i: i32{param}):
             x: i32 = load a[i]
             next: i32 = add i, 1
             {body}
             more: bool = lt next, n
             branch more, b1(next{next}), b2 at 7
         b2: return
         }}"
    );
    text::parse(&format!("{PRELUDE}{function}")).unwrap()
}

fn verdict(module: &Module, target: Target) -> (bool, String) {
    let reports = polyc_arm::explain_vectors(module, &options(target)).unwrap();
    let [report] = &reports[..] else { panic!("one loop has the reports {reports:?}") };
    assert_eq!(report.line, 7);
    (report.vectorised, report.reason.clone())
}

#[test]
fn vector_loops_give_the_expected_assembly() {
    insta::assert_snapshot!("vectors", assembly(&case("vectors")));
}

#[test]
fn each_loop_has_its_reason() {
    let cases = [
        ("store b[i], x", "", true, "unless its accesses overlap"),
        ("y: i32 = load a[next]  store a[i], y", "", true, "16 iterations at a time"),
        ("far: i32 = add i, 8  store a[far], x", "", true, "8 iterations at a time"),
        ("sum: i32 = add s, x", "i32", true, "with a sum"),
        ("less: bool = lt x, s  sum: i32 = select less, x, s", "i32", true, "with a minimum"),
        ("store a[next], x", "", false, "write and use the same element"),
        ("store b[0], x", "", false, "write and use the same element"),
        ("sum: i32 = add s, x  store b[i], sum", "i32", false, "needs a value from the one before"),
        ("sum: i32 = sub x, s", "i32", false, "needs a value from the one before"),
        ("store b[x], i", "", false, "consecutive elements"),
        ("back: i32 = sub n, i  store b[back], x", "", false, "consecutive elements"),
        ("y: i32 = div x, n  store b[i], y", "", false, "divides"),
        ("call print_i32(x)", "", false, "makes a call"),
        ("fits: bool = ult i, x  check fits, index_out_of_bounds", "", false, "run-time check"),
        ("big: bool = gt x, 9  branch big, b2, on  on:", "", false, "from the middle"),
        ("big: bool = gt x, 9  branch big, arm, on  arm: store b[i], x  jump on  on:", "", true, "at a time"),
    ];
    for (body, carried, expected, phrase) in cases {
        for target in TARGETS {
            let (vectorised, reason) = verdict(&looping(body, carried), target);
            assert!(vectorised == expected && reason.contains(phrase), "{body} on {target}: {reason}");
        }
    }
}

#[test]
fn floats_are_vectorised_only_where_they_stay_exact() {
    let map = looping("y: f32 = convert x  store f[i], y", "");
    assert!(verdict(&map, Target::Aarch64).0);
    assert!(!verdict(&map, Target::Armv7).0);
    let sum = looping("y: f32 = load f[i]  sum: f32 = add s, y", "f32");
    assert!(TARGETS.iter().all(|&target| !verdict(&sum, target).0));
}

#[test]
fn an_array_that_may_be_deleted_is_not_accessed_ahead_of_its_condition() {
    let conditional = "big: bool = gt x, 9  branch big, arm, on  arm: store b[i], x  jump on  on:";
    let source =
        text::print(&looping(conditional, "")) + "fun @free(a: [i32]) -> void { b0: delete a  return }";
    let (vectorised, reason) = verdict(&text::parse(&source).unwrap(), Target::Aarch64);
    assert!(!vectorised && reason.contains("deleted"), "{reason}");
}

#[test]
fn without_neon_the_code_has_no_vectors() {
    let module = case("vectors");
    for (target, vector) in TARGETS.into_iter().zip(["q8", ".4s"]) {
        for neon in [true, false] {
            let mut options = options(target);
            options.neon = neon;
            let listing = String::from_utf8(polyc_arm::generate(&module, &options).unwrap()).unwrap();
            assert_eq!(listing.contains(vector), neon);
            assert_eq!(listing.contains(".fpu neon"), neon && target == Target::Armv7);
        }
    }
}

#[test]
fn unrolling_spares_only_the_loops_that_will_be_vectorised() {
    let unroll: Vec<&Pass> = passes::ALL.iter().copied().filter(|pass| pass.name == "unroll").collect();
    let is_unrolled = |body: &str, level| {
        let mut module = looping(body, "");
        // Only a loop that can run is worth unrolling.
        module.entry = module.functions().last().unwrap().0;
        let mut options = options(Target::Aarch64);
        options.level = level;
        let adapted = polyc_arm::passes_before_vectorising(&unroll, &options);
        passes::trace(&mut module, &[&adapted[0]], Checks::All)[0].changed
    };
    assert!(!is_unrolled("store b[i], x", Level::O2));
    assert!(is_unrolled("store b[i], x", Level::O1));
    assert!(is_unrolled("store b[x], x", Level::O2));
}
