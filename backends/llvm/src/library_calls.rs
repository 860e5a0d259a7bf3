//! Proves that the runtime has every routine that LLVM's code generator can call.
//!
//! LLVM turns an operation that the processor lacks into a call. Which operations it may meet is not
//! settled by what polyc writes, for its optimiser invents more: arithmetic in odd widths to count a loop's
//! iterations, intrinsics for the idioms that it recognises, and vectors of all these. So this test writes
//! each of them at each width, compiles them for each target, and links the result with the runtime.

use std::fmt::Write;

use inkwell::context::Context;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::targets::FileType;
use polyc_backend::{Target, link, symbol};
use polyc_ir::passes::Level;

use crate::machine::Machine;

/// The widths of the program's integers, the narrower ones that they shrink to, and those of the closed
/// forms of sums: one bit more for each factor of two in a binomial's divisor, or twice as many.
const WIDTHS: [u32; 11] = [1, 8, 16, 32, 33, 64, 65, 67, 128, 129, 256];

const INTEGER_OPERATORS: [&str; 13] =
    ["add", "sub", "mul", "sdiv", "udiv", "srem", "urem", "shl", "lshr", "ashr", "and", "or", "xor"];
const BINARY_INTRINSICS: [&str; 8] =
    ["smin", "smax", "umin", "umax", "sadd.sat", "uadd.sat", "ssub.sat", "usub.sat"];
const OVERFLOW_INTRINSICS: [&str; 6] = ["sadd", "uadd", "ssub", "usub", "smul", "umul"];

/// A module of functions that each do one thing to operands in memory.
#[derive(Default)]
struct Probes {
    text: String,
    count: usize,
}

impl Probes {
    /// Adds a function that stores the `result` of `operation`, on operands `%a` and `%b` of type `operands`.
    fn add(&mut self, operands: &str, result: &str, operation: &str) {
        let loads = format!("%a = load {operands}, ptr %p\n%b = load {operands}, ptr %q");
        self.add_statements(&format!("{loads}\n%r = {operation}\nstore {result} %r, ptr %p"));
    }

    fn add_statements(&mut self, statements: &str) {
        self.count += 1;
        writeln!(
            self.text,
            "define void @probe{}(ptr %p, ptr %q) {{\n{statements}\nret void\n}}",
            self.count
        )
        .unwrap();
    }

    fn add_integers(&mut self, ty: &str) {
        for operator in INTEGER_OPERATORS {
            self.add(ty, ty, &format!("{operator} {ty} %a, %b"));
        }
        for name in BINARY_INTRINSICS {
            self.add(ty, ty, &format!("call {ty} @llvm.{name}({ty} %a, {ty} %b)"));
        }
        for name in ["abs", "ctlz", "cttz"] {
            self.add(ty, ty, &format!("call {ty} @llvm.{name}({ty} %a, i1 false)"));
        }
        for name in ["ctpop", "bitreverse"] {
            self.add(ty, ty, &format!("call {ty} @llvm.{name}({ty} %a)"));
        }
    }

    /// Only the rotations of machine words are recognised.
    fn add_funnel_shifts(&mut self, ty: &str) {
        for name in ["fshl", "fshr"] {
            self.add(ty, ty, &format!("call {ty} @llvm.{name}({ty} %a, {ty} %a, {ty} %b)"));
        }
    }

    fn add_overflow_tests(&mut self, ty: &str) {
        let pair = format!("{{{ty}, i1}}");
        for name in OVERFLOW_INTRINSICS {
            self.add(ty, &pair, &format!("call {pair} @llvm.{name}.with.overflow({ty} %a, {ty} %b)"));
        }
    }

    /// `shape` makes a scalar or a vector type of an element type.
    fn add_floats(&mut self, shape: fn(&str) -> String) {
        let (single, double) = (shape("float"), shape("double"));
        self.add(&single, &double, &format!("fpext {single} %a to {double}"));
        self.add(&double, &single, &format!("fptrunc {double} %a to {single}"));
        for ty in [single, double] {
            for operator in ["fadd", "fsub", "fmul", "fdiv"] {
                self.add(&ty, &ty, &format!("{operator} {ty} %a, %b"));
            }
            self.add(&ty, &shape("i1"), &format!("fcmp ueq {ty} %a, %b"));
            self.add(&ty, &ty, &format!("call {ty} @llvm.fabs({ty} %a)"));
            self.add(&ty, &ty, &format!("call {ty} @llvm.copysign({ty} %a, {ty} %b)"));
            // A conversion's operand may be narrowed or made unsigned, but is never widened.
            for int in ["i1", "i8", "i32", "i33", "i64"].map(shape) {
                for conversion in ["sitofp", "uitofp"] {
                    self.add(&int, &ty, &format!("{conversion} {int} %a to {ty}"));
                }
            }
        }
    }

    /// Loops that fill or copy become these. ARMv7 has a routine for each alignment.
    fn add_runs_of_bytes(&mut self, size: &str) {
        let count = format!("%n = load {size}, ptr %q");
        for alignment in [1, 4, 8] {
            let to = format!("ptr align {alignment} %p");
            for byte in [0, 1] {
                self.add_statements(&format!(
                    "{count}\ncall void @llvm.memset({to}, i8 {byte}, {size} %n, i1 false)"
                ));
            }
            for name in ["memcpy", "memmove"] {
                let from = format!("ptr align {alignment} %q");
                self.add_statements(&format!(
                    "{count}\ncall void @llvm.{name}({to}, {from}, {size} %n, i1 false)"
                ));
            }
        }
        // And a chain of comparisons becomes one of these.
        for name in ["memcmp", "bcmp"] {
            writeln!(self.text, "declare i32 @{name}(ptr, ptr, {size})").unwrap();
            self.add(size, "i32", &format!("call i32 @{name}(ptr %p, ptr %q, {size} %a)"));
        }
    }
}

fn every_operation(target: Target) -> String {
    let mut probes = Probes::default();
    for width in WIDTHS {
        probes.add_integers(&format!("i{width}"));
        probes.add_overflow_tests(&format!("i{width}"));
    }
    for ty in ["i32", "i64", "<4 x i32>", "<2 x i64>"] {
        probes.add_funnel_shifts(ty);
    }
    probes.add_integers("<4 x i32>");
    probes.add_integers("<2 x i64>");
    probes.add_floats(str::to_owned);
    probes.add_floats(|element| format!("<4 x {element}>"));
    probes.add_runs_of_bytes(&format!("i{}", 8 * target.pointer_bytes()));
    // The linker keeps or drops a whole section, so this makes it bind every probe's calls.
    let main = format!("define i32 @{}() {{ ret i32 0 }}", symbol::MAIN);
    format!("{}\n{main}\n@{} = constant i8 0\n", probes.text, symbol::SOURCE_NAME)
}

#[test]
fn the_runtime_has_every_routine_that_llvm_can_call() {
    for target in Target::ALL {
        for level in [Level::O0, Level::O2] {
            let context = Context::create();
            let text = every_operation(target) + "\0";
            let buffer = MemoryBuffer::create_from_memory_range_copy(text.as_bytes(), "probes");
            let module = context.create_module_from_ir(buffer).unwrap();
            let machine = Machine::new(target, level).unwrap();
            machine.adopt(&module);
            let object = machine.emit(&module, FileType::Object).unwrap();
            if let Err(error) = link(&object, target) {
                panic!("on {target} at {level:?}: {error}");
            }
        }
    }
}
