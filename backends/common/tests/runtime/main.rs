//! Links a C program with the runtime for every target, runs it, and compares it with Rust.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use polyc_backend::{Target, link};
use polyc_runtime::{Library, float_text};

static PROBES: LazyLock<[(Target, PathBuf); 3]> =
    LazyLock::new(|| Target::ALL.map(|target| (target, build(target))));

fn build(target: Target) -> PathBuf {
    let object = Command::new("clang-19")
        .args(["-O1", "-g", "-ffreestanding", "-fno-pic", "-ffunction-sections", "-target", target.triple()])
        .args(["-c", "tests/runtime/probe.c", "-o", "-"])
        .output()
        .expect("clang-19 runs");
    assert!(object.status.success(), "{}", String::from_utf8_lossy(&object.stderr));
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("probe-{target}-{}", std::process::id()));
    fs::write(&path, link(&object.stdout, target).expect("the probe links")).expect("the folder is writable");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).expect("the file is ours");
    path
}

fn run_everywhere(input: &str) -> impl Iterator<Item = (Target, Output)> {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    fs::write(&file, input).expect("the file is writable");
    PROBES.iter().map(move |(target, probe)| {
        let mut command = Command::new(target.emulator().unwrap_or("env"));
        let input = File::open(&file).expect("the file is there");
        (*target, command.arg(probe).stdin(input).output().expect("the probe starts"))
    })
}

fn assert_prints(input: &str, expected: &str) {
    for (target, output) in run_everywhere(input) {
        let printed = String::from_utf8_lossy(&output.stdout);
        let difference =
            printed.lines().zip(expected.lines()).enumerate().find(|(_, (got, wanted))| got != wanted);
        assert_eq!(difference, None, "on {target}");
        assert_eq!((printed.len(), output.status.code()), (expected.len(), Some(3)), "on {target}");
    }
}

fn assert_traps(input: &str, printed: &str, report: &str) {
    for (target, output) in run_everywhere(input) {
        let got = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        assert_eq!((&*got.0, &*got.1, output.status.code()), (printed, report, Some(70)), "on {target}");
    }
}

/// Seeded numbers of every magnitude and both signs.
fn numbers(count: usize) -> impl Iterator<Item = i64> {
    let mut random = fastrand::Rng::with_seed(count as u64);
    let powers = (0..63).map(|bit| 1 << bit).chain((0..19).map(|power| 10i64.pow(power)));
    let edges = powers.flat_map(|power| [power - 1, power, power + 1, -power]).chain([i64::MIN, i64::MAX]);
    edges.chain((0..count).map(move |_| random.i64(..) >> random.u32(0..64)))
}

/// Runs the probe's `command` on each case, expecting the lines that `answer` gives for it.
fn assert_answers<const N: usize>(
    command: char,
    cases: impl Iterator<Item = [i64; N]>,
    answer: impl Fn([i64; N]) -> String,
) {
    let (mut input, mut expected) = (String::new(), String::new());
    for case in cases {
        input.push(command);
        input.extend(case.map(|number| format!(" {number}")));
        writeln!(expected, "{}", answer(case)).expect("a string takes any text");
    }
    assert_prints(&input, &expected);
}

#[test]
fn integers_are_read_and_printed() {
    assert_answers('l', numbers(20_000).map(|number| [number]), |[number]| number.to_string());
    assert_answers('i', numbers(20_000).map(|number| [(number as i32).into()]), |[number]| {
        number.to_string()
    });
}

#[test]
fn floats_print_as_in_rust() {
    let exponents = (0..256).flat_map(|exponent| [-1, 0, 1].map(|step| (exponent << 23) + step));
    let quarters = (0..2000).map(|step| (2_097_152.0 + step as f32 / 4.0).to_bits().into());
    let spread = (0..1 << 32).step_by(40_009);
    let cases = exponents.chain(quarters).chain(spread).chain(0..2000).map(|bits| [bits]);
    assert_answers('f', cases, |[bits]| float_text(f32::from_bits(bits as u32)));
}

#[test]
fn wide_division_and_conversion_are_exact() {
    let pairs = numbers(50).flat_map(|dividend| numbers(40).map(move |divisor| [dividend, divisor]));
    let defined = pairs.filter(|&pair| pair[1] != 0 && pair != [i64::MIN, -1]);
    assert_answers('d', defined, |[a, b]| {
        format!("{}\n{}\n{}\n{}", a / b, a % b, (a as f32).to_bits() as i32, (a as f64).to_bits() as i64)
    });
}

#[test]
fn arithmetic_in_128_bits_is_exact() {
    let halves = [0, 1, 7, -1, i64::MIN, i64::MAX, 0x1234_5678_9abc_def1];
    let values = || halves.into_iter().flat_map(|high| halves.map(|low| [high, low]));
    let whole = |high: i64, low: i64| i128::from(high) << 64 | i128::from(low as u64);
    let cases = values().flat_map(|[a, b]| values().map(move |[c, d]| [a, b, c, d]));
    let defined = cases.filter(|&[a, b, c, d]| whole(a, b).checked_div(whole(c, d)).is_some());
    assert_answers('w', defined, |[a, b, c, d]| {
        let (x, y) = (whole(a, b), whole(c, d));
        let results = [(x as u128 / y as u128) as i128, (x as u128 % y as u128) as i128, x / y, x % y];
        let lines = results.map(|result| format!("{}\n{}\n", (result >> 64) as i64, result as i64));
        format!("{}{}", lines.concat(), i32::from(x.checked_mul(y).is_none()))
    });
}

#[test]
fn bytes_compare_as_unsigned_from_the_first() {
    let values = [0, 1, 128, 256, -1, i64::MIN];
    assert_answers('c', values.into_iter().flat_map(|a| values.map(|b| [a, b])), |[a, b]| {
        format!("{}\n{}", a.to_le_bytes().cmp(&b.to_le_bytes()) as i32, i32::from(a != b))
    });
}

#[test]
fn float_remainders_are_exact() {
    let plain =
        [0.0, -0.0, 0.1, -5.5, 2.0, 1e300, f64::INFINITY, f64::NAN].map(|value| value.to_bits() as i64);
    let values = || numbers(60).step_by(3).chain(plain);
    assert_answers('m', values().flat_map(|a| values().map(move |b| [a, b])), |[a, b]| {
        let rest = f64::from_bits(a as u64) % f64::from_bits(b as u64);
        if rest.is_nan() { -1 } else { rest.to_bits() as i64 }.to_string()
    });
}

#[test]
fn reused_memory_is_zeroed_in_every_size_class() {
    let lengths = (0..300).chain(numbers(0).filter(|length| (0..1 << 20).contains(length)));
    assert_answers('h', lengths.map(|length| [length]), |_| "0".into());
}

#[test]
fn lines_are_read_alike_in_c_and_rust() {
    let long = "x".repeat(200_000);
    let input = format!("a  -12x\r\na\na+7\na4294967297\nsone\r\ns\ns\r\r\ns{long}\nsend\r");
    let expected = format!("-12\n0\n7\n1\none||\r|{long}|end\r|");
    assert_prints(&input, &expected);

    let (mut reader, mut printed) = (input.as_bytes(), Vec::new());
    let mut library = Library::new(&mut reader, &mut printed);
    while let Some(command) = library.read_byte().unwrap() {
        let text = match command {
            b'a' => format!("{}\n", library.read_line_integer().unwrap()).into_bytes(),
            _ => [library.read_line().unwrap(), b"|".to_vec()].concat(),
        };
        library.print_bytes(&text).unwrap();
    }
    drop(library);
    assert_eq!(printed, expected.as_bytes());
}

#[test]
fn input_that_is_no_number_in_range_traps() {
    for bad in [
        "i",
        "i -",
        "i x",
        "i 2147483648",
        "i -2147483649",
        "l 9223372036854775808",
        "l 18446744073709551617",
    ] {
        assert_traps(
            &format!("i 1{bad}"),
            "1\n",
            "probe:7: runtime error: input is not the number asked for\n",
        );
    }
}

#[test]
fn faults_become_errors_after_the_output_is_flushed() {
    assert_traps("r 1000000 r -1 ", "1000000\n", "runtime error: stack overflow\n");
    assert_traps("i 1 o", "1\n", "runtime error: out of memory\n");
    assert_traps("i 1 n -4 ", "1\n", "probe: runtime error: null reference\n");
}

#[test]
fn timers_are_reported_at_exit() {
    for (target, output) in run_everywhere("tt") {
        let report = String::from_utf8_lossy(&output.stderr);
        let timings =
            report.lines().filter(|line| line.starts_with("Timer@0012-0013: 0H-0M-") && line.ends_with("us"));
        assert_eq!(timings.count(), 2, "on {target}: {report}");
    }
}
