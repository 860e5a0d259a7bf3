//! Random loops over arrays, of the kinds that the vectoriser takes and of kinds just beyond them.
//!
//! Each kernel is a function of three arrays, which may be the same one. It is called with many trip counts, and
//! a hash of its result and of every element is printed after each call. All indices are within bounds.

use std::fmt::Write;

use fastrand::Rng;
use polyc_ir::{Module, text};

const KERNELS: usize = 12;
const CALLS: usize = 8;
/// Counters stay from 60 to 140, and an index is at most 60 from its counter.
const LENGTH: i32 = 210;
const INTEGERS: [i32; 12] = [0, 1, -1, 2, 3, 7, 255, -256, 65_537, 1_000_000_007, i32::MAX, i32::MIN];
const DIVISORS: [i32; 12] = [2, 3, 5, 7, 10, 16, 199, 256, 641, 1 << 30, 1_431_655_765, i32::MAX];
const OFFSETS: [i32; 12] = [0, 0, 0, 0, 0, 1, -1, 3, -4, 8, -15, 40];

/// `fill` writes numbers of every size. `hash` prints a hash of the integers, and the sum of the floats.
const HELPERS: &str = "
fun @fill(a: [i32], f: [f32], seed: i32) -> void {
b0: jump b1(0, seed)
b1(i: i32, x: i32):
    product: i32 = mul x, 1103515245
    y: i32 = add product, 12345
    square: i32 = mul i, i
    size: i32 = mul square, square
    divisor: i32 = add size, 1
    z: i32 = div y, divisor
    store a[i], z
    real: f32 = convert z
    store f[i], real
    next: i32 = add i, 1
    more: bool = lt next, LENGTH
    branch more, b1(next, y), b2
b2: return
}
fun @hash(a: [i32], f: [f32], result: i32) -> void {
b0: jump b1(0, result, 0.0f64)
b1(i: i32, h: i32, total: f64):
    x: i32 = load a[i]
    product: i32 = mul h, 31
    mixed: i32 = add product, x
    real: f32 = load f[i]
    wide: f64 = convert real
    positive: bool = gt real, 0.0f32
    sign: i32 = convert positive
    signed: i32 = add mixed, sign
    sum: f64 = add total, wide
    next: i32 = add i, 1
    more: bool = lt next, LENGTH
    branch more, b1(next, signed, sum), b2
b2: call print_i32(signed)
    call print_byte(32)
    rounded: f32 = convert sum
    call print_f32(rounded)
    call print_byte(10)
    return
}
";

pub(crate) fn generate(seed: u64) -> Module {
    let mut random = Rng::with_seed(seed);
    let mut source = format!("version 1 source \"kernels\" entry @main {HELPERS}");
    let mut main = String::from("fun @main() -> i32 { b0:\n");
    for array in 0..3 {
        writeln!(main, "a{array}: [i32] = new_array LENGTH  f{array}: [f32] = new_array LENGTH").unwrap();
    }
    for number in 0..KERNELS {
        let goes_up = random.u32(..4) > 0;
        source += &Kernel::new(&mut random).function(number, goes_up);
        for call in 0..CALLS {
            write_call(&mut main, &mut random, number, call, goes_up);
        }
    }
    let source = format!("{source}{main} return 0 }}").replace("LENGTH", &LENGTH.to_string());
    text::parse(&source).unwrap_or_else(|error| panic!("{error}\n{source}"))
}

fn write_call(main: &mut String, random: &mut Rng, kernel: usize, call: usize, goes_up: bool) {
    for array in 0..3 {
        writeln!(main, "call @fill(a{array}, f{array}, {})", random.i32(..)).unwrap();
    }
    let [a, b, c] = if random.bool() { [0, 1, 2] } else { [(); 3].map(|()| random.usize(..3)) };
    let first = if goes_up { random.i32(60..70) } else { random.i32(130..140) };
    let trips = random.i32(1..70);
    let bound = if goes_up { first + trips } else { first - trips };
    let (shift, k) = (random.i32(-18..=18), random.i32(..));
    let arguments = format!("a{a}, a{b}, a{c}, f{a}, f{b}, f{c}, {first}, {bound}, {shift}, {k}");
    writeln!(main, "r{kernel}_{call}: i32 = call @kernel{kernel}({arguments})").unwrap();
    for array in 0..3 {
        writeln!(main, "call @hash(a{array}, f{array}, r{kernel}_{call})").unwrap();
    }
}

struct Kernel<'r> {
    random: &'r mut Rng,
    code: String,
    names: usize,
    /// The integers that may be used here.
    values: Vec<String>,
    /// The latest value of the reduction.
    total: String,
    fold: &'static str,
}

impl<'r> Kernel<'r> {
    fn new(random: &'r mut Rng) -> Self {
        let fold = random.choice(["", "", "add", "sub", "lt", "ge"]).unwrap();
        let values = ["i", "j", "k"].map(String::from).to_vec();
        Kernel { random, code: String::new(), names: 0, values, total: "t".into(), fold }
    }

    fn function(mut self, number: usize, goes_up: bool) -> String {
        let element = self.element('a');
        let loaded = self.define("i32", &format!("load {element}"));
        self.values.push(loaded);
        for _ in 0..self.random.usize(1..7) {
            self.statement(&element);
        }
        let stored = self.element('a');
        let last = self.values.last().unwrap();
        writeln!(self.code, "store {stored}, {last}").unwrap();

        let (step, tests) = if goes_up { (1, ["lt", "le", "ne"]) } else { (-1, ["gt", "ge", "ne"]) };
        let test = self.pick(&tests);
        let (first, bound) = match self.random.u32(..4) {
            0 => ("100".to_owned(), (100 + step * self.random.i32(10..40)).to_string()),
            _ => ("first".to_owned(), "bound".to_owned()),
        };
        let (start, param, next, result) = match self.fold {
            "" => ("", "", String::new(), self.pick(&["0", "0", "j", "next"]).to_owned()),
            _ => (", k", ", t: i32", format!(", {}", self.total), self.total.clone()),
        };
        format!(
            "fun @kernel{number}(a0: [i32], a1: [i32], a2: [i32], f0: [f32], f1: [f32], f2: [f32],
                                 first: i32, bound: i32, shift: i32, k: i32) -> i32 {{
             b0: jump head({first}, k{start})
             head(i: i32, j: i32{param}):
                 {}
                 next: i32 = add i, {step}
                 next_j: i32 = add j, 123456789
                 more: bool = {test} next, {bound}
                 branch more, head(next, next_j{next}), done
             done: return {result}
             }}\n",
            self.code
        )
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    fn define(&mut self, ty: &str, operation: &str) -> String {
        let name = self.name();
        writeln!(self.code, "{name}: {ty} = {operation}").unwrap();
        name
    }

    fn value(&mut self) -> String {
        let recent = &self.values[self.values.len().saturating_sub(4)..];
        recent[self.random.usize(..recent.len())].clone()
    }

    fn operand(&mut self) -> String {
        if self.random.u32(..3) == 0 { self.pick(&INTEGERS).to_string() } else { self.value() }
    }

    /// An element of one of the arrays whose names start with this letter.
    fn element(&mut self, letter: char) -> String {
        let root = if self.random.u32(..4) == 0 { self.define("i32", "add i, shift") } else { "i".into() };
        let offset = self.pick(&OFFSETS);
        let index = self.define("i32", &format!("add {root}, {offset}"));
        format!("{letter}{}[{index}]", self.random.usize(..3))
    }

    fn condition(&mut self) -> String {
        let relation = self.pick(&["eq", "ne", "lt", "le", "gt", "ge", "ult", "ule", "ugt", "uge"]);
        let (a, b) = (self.value(), self.operand());
        self.define("bool", &format!("{relation} {a}, {b}"))
    }

    /// `certain` is an element that every iteration accesses.
    fn statement(&mut self, certain: &str) {
        let (a, b) = (self.value(), self.operand());
        let operation = match self.random.u32(..12) {
            0 | 1 => format!("load {}", self.element('a')),
            2 => format!("load a{}[{}]", self.random.usize(..3), self.random.i32(50..150)),
            3 | 4 => format!("{} {a}, {b}", self.pick(&["add", "sub", "mul", "and", "or", "xor"])),
            5 => format!("{} {a}, {}", self.pick(&["div", "rem", "udiv", "urem"]), self.pick(&DIVISORS)),
            6 => format!("select {}, {a}, {b}", self.condition()),
            7 => format!("convert {}", self.condition()),
            8 => self.weighted_sum(a),
            9 if self.random.bool() => self.floats(&a),
            9 => {
                let element = self.element('a');
                writeln!(self.code, "store {element}, {a}").unwrap();
                format!("neg {a}")
            }
            10 => self.either_store(),
            _ => self.branches(certain),
        };
        let result = self.define("i32", &operation);
        self.values.push(result);
        if self.random.bool() {
            self.reduce();
        }
    }

    fn reduce(&mut self) {
        let (total, value) = (self.total.clone(), self.value());
        self.total = match self.fold {
            "" => return,
            "add" | "sub" => self.define("i32", &format!("{} {total}, {value}", self.fold)),
            relation => {
                let is_better = self.define("bool", &format!("{relation} {value}, {total}"));
                self.define("i32", &format!("select {is_better}, {value}, {total}"))
            }
        };
        // A loop that looks at its running total must stay scalar.
        if self.random.u32(..10) == 0 {
            self.values.push(self.total.clone());
        }
    }

    /// A convolution, with enough weights to crowd the registers.
    fn weighted_sum(&mut self, mut sum: String) -> String {
        for offset in 0..self.random.i32(1..24) {
            let index = self.define("i32", &format!("add i, {offset}"));
            let element = self.define("i32", &format!("load a1[{index}]"));
            let weight = if offset < 3 { self.operand() } else { self.random.i32(..).to_string() };
            let product = self.define("i32", &format!("mul {element}, {weight}"));
            let op = self.pick(&["add", "add", "add", "sub"]);
            sum = self.define("i32", &format!("{op} {sum}, {product}"));
        }
        format!("neg {sum}")
    }

    fn floats(&mut self, integer: &str) -> String {
        let (from, to) = (self.element('f'), self.element('f'));
        let loaded = self.define("f32", &format!("load {from}"));
        let converted = self.define("f32", &format!("convert {integer}"));
        let op = self.pick(&["add", "sub", "mul"]);
        let result = self.define("f32", &format!("{op} {loaded}, {converted}"));
        let scaled = self.define("f32", &format!("div {result}, 3.0e9f32"));
        let negated = self.define("f32", &format!("neg {scaled}"));
        writeln!(self.code, "store {to}, {negated}").unwrap();
        let relation = self.pick(&["eq", "ne", "lt", "le", "gt", "ge"]);
        format!("convert {}", self.define("bool", &format!("{relation} {loaded}, {converted}")))
    }

    /// Each side of an `if` stores, often to one element. One side reads an element that may not exist for
    /// the iterations that skip it.
    fn either_store(&mut self) -> String {
        let [then, otherwise, join, merged] = [(); 4].map(|()| self.name());
        let first = self.element('a');
        let second = if self.random.bool() { first.clone() } else { self.element('a') };
        let distance = self.pick(&[0, -75, 85, -100]);
        let far = self.define("i32", &format!("add i, {distance}"));
        let exists = self.define("bool", &format!("ult {far}, LENGTH"));
        let wanted = self.condition();
        let both = self.define("bool", &format!("and {exists}, {wanted}"));
        writeln!(self.code, "branch {both}, {then}, {otherwise}\n{then}:").unwrap();
        let (loaded, other) = (self.define("i32", &format!("load a2[{far}]")), self.operand());
        writeln!(self.code, "store {first}, {loaded}  jump {join}({loaded})").unwrap();
        writeln!(self.code, "{otherwise}: store {second}, {other}  jump {join}({other})").unwrap();
        writeln!(self.code, "{join}({merged}: i32):").unwrap();
        format!("neg {merged}")
    }

    /// An `if` inside an `if`, with a store in one arm. All three ways meet at one block.
    fn branches(&mut self, certain: &str) -> String {
        let [outer, inner, join, merged, total] = [(); 5].map(|()| self.name());
        let (first, skipped, before) = (self.condition(), self.operand(), self.total.clone());
        let carries = |total: &str, fold: &str| if fold.is_empty() { "0".into() } else { total.to_owned() };
        let before = carries(&before, self.fold);
        writeln!(self.code, "branch {first}, {outer}, {join}({skipped}, {before})\n{outer}:").unwrap();
        let (second, kept) = (self.condition(), self.operand());
        writeln!(self.code, "branch {second}, {join}({kept}, {before}), {inner}\n{inner}:").unwrap();

        let (stored, visible) = (self.value(), self.values.len());
        self.reduce();
        self.values.truncate(visible);
        let after = carries(&self.total, self.fold);
        writeln!(self.code, "store {certain}, {stored}  jump {join}({stored}, {after})").unwrap();
        writeln!(self.code, "{join}({merged}: i32, {total}: i32):").unwrap();
        self.total = total;
        format!("neg {merged}")
    }
}
