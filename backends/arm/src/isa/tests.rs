//! Checks every form of instruction against GNU as: the text, assembled, must give the same bytes.

use std::process::Command;

use object::{Object, ObjectSection};
use polyc_ir::Module;

use super::{Aarch64, Armv7, Isa, Leave};
use crate::buffer::{Buffer, Style};
use crate::mir::{
    Access, Accumulate, Address, AluOp, Call, CallTarget, Cc, Class, Direction, Flags, FloatLanes, FloatOp,
    Frame, MulOp, Op, Operand, Reg, RegSet, Shift, Symbol, Test, Transfer, VectorOp, Width,
};
use crate::target::{Capabilities, Conditionals, VectorAddressing};

const WIDTHS: [Width; 2] = [Width::W32, Width::W64];
const ACCUMULATIONS: [Accumulate; 2] = [Accumulate::Add, Accumulate::Sub];
const CONDITIONS: [Cc; 12] =
    [Cc::Eq, Cc::Ne, Cc::Hs, Cc::Lo, Cc::Mi, Cc::Pl, Cc::Hi, Cc::Ls, Cc::Ge, Cc::Lt, Cc::Gt, Cc::Le];
const OFFSETS: [i32; 16] =
    [0, 4, 8, -4, -8, 252, 256, -256, 504, 1020, 1024, 4088, 4096, 32_760, 32_768, 1_234_568];

#[test]
fn armv7_agrees_with_gnu_as() {
    compare(&Armv7, "arm-linux-gnueabihf-as");
}

#[test]
fn aarch64_agrees_with_gnu_as() {
    compare(&Aarch64, "aarch64-linux-gnu-as");
}

fn compare(isa: &dyn Isa, assembler: &str) {
    let module = Module::new("test");
    let format = &isa.info().format;
    for far_calls in [false, true] {
        let mut out = Buffer::new(&module, module.entry, Style { text: true, far_calls });
        write_every_form(isa, &mut out);
        let code = out.finish(|branch, distance| isa.patch_branch(branch, distance)).unwrap();

        let folder = tempfile::tempdir().unwrap();
        std::fs::write(
            folder.path().join("forms.s"),
            [format.preamble, format.vector_preamble, &code.text].concat(),
        )
        .unwrap();
        let run =
            Command::new(assembler).args(["forms.s", "-o", "forms.o"]).current_dir(&folder).output().unwrap();
        assert!(run.status.success() && run.stderr.is_empty(), "{}", String::from_utf8_lossy(&run.stderr));
        let file = std::fs::read(folder.path().join("forms.o")).unwrap();
        let file = object::File::parse(&*file).unwrap();
        let expected = file.section_by_name(".text").unwrap().data().unwrap();

        let lines = code.text.lines().filter(|line| line.starts_with('\t'));
        for ((line, ours), theirs) in lines.zip(code.bytes.chunks(4)).zip(expected.chunks(4)) {
            assert_eq!(ours, theirs, "{line}");
        }
        assert_eq!(code.bytes.len(), expected.len());
    }
}

fn write_every_form(isa: &dyn Isa, out: &mut Buffer) {
    let has = &isa.info().has;
    let usable = isa.info().caller_saved | isa.info().callee_saved;
    // Between them, these put every bit of every register field both ways.
    for start in [0, 5, 9] {
        let pick = |class| {
            let regs: Vec<Reg> = usable.of_class(class).iter().collect();
            [0, 1, 2, 3].map(|step| regs[(start + step * (regs.len() / 4 + 1)) % regs.len()])
        };
        let (ints, floats) = (pick(Class::Int), pick(Class::Float));
        let mut ops =
            [integer_ops(isa, ints), float_ops(has, ints[0], floats), memory_ops(isa, ints, floats)].concat();
        ops.extend(
            call_targets(ints[0])
                .map(|target| Op::Call(Box::new(Call { target, args: vec![], results: vec![] }))),
        );
        for (index, op) in ops.iter().enumerate() {
            isa.encode(out, op, Cc::Always);
            if has.conditionals == Conditionals::Predication && !matches!(op, Op::Call(_)) {
                isa.encode(out, op, CONDITIONS[index % CONDITIONS.len()]);
            }
        }
        for op in vector_ops(isa, start, ints, floats[0]) {
            isa.encode(out, &op, Cc::Always);
        }
        write_branches(isa, out, ints[1]);
    }
    write_frames(isa, out);
}

fn call_targets(reg: Reg) -> [CallTarget; 2] {
    [CallTarget::Direct(Symbol::Runtime("elsewhere")), CallTarget::Indirect(reg)]
}

/// Every run of ones at many rotations, repeated patterns, and numbers with no pattern.
fn numbers(width: Width) -> impl Iterator<Item = i64> {
    let runs = (0..64)
        .step_by(3)
        .flat_map(|ones| (0..64).step_by(5).map(move |by| ((1u64 << ones) - 1).rotate_left(by)));
    let others = [
        255,
        256,
        4095,
        4096,
        0xff_f000,
        0x5555_5555_5555_5555,
        0x0ff0_0ff0_0ff0_0ff0,
        0x1234_5678_9abc_def0,
    ];
    let all = runs.chain(others).flat_map(|bits| [bits as i64, !bits as i64]);
    all.map(move |value| if width == Width::W32 { i64::from(value as i32) } else { value })
}

fn integer_ops(isa: &dyn Isa, [dst, a, b, c]: [Reg; 4]) -> Vec<Op> {
    use AluOp::{Add, AddCarry, And, Clear, Or, ReverseSub, ReverseSubCarry, Sub, SubCarry, Xor};
    let has = &isa.info().has;
    let widths: &[Width] = if has.wide_registers { &WIDTHS } else { &[Width::W32] };
    let mut alu_ops = vec![Add, Sub, And, Or, Xor];
    if !has.wide_registers {
        alu_ops.extend([Clear, ReverseSub, AddCarry, SubCarry, ReverseSubCarry]);
    }
    let mut ops = vec![Op::Move { dst, src: a }];
    ops.extend([Symbol::Globals, Symbol::Runtime("elsewhere")].map(|symbol| Op::AddressOf { dst, symbol }));
    for &width in widths {
        let shifts = [Shift::Left, Shift::LogicalRight, Shift::ArithmeticRight].into_iter();
        let shifts = shifts
            .flat_map(|shift| [1, 18, width.bits() - 1].map(|amount| Operand::Shifted(b, shift, amount)));
        let registers: Vec<_> = shifts.chain([Operand::Reg(b)]).collect();
        ops.extend(registers.iter().map(|&src| Op::Copy { width, dst, src }));
        ops.extend(numbers(width).map(|bits| Op::Constant { width, dst, bits }));
        for &op in &alu_ops {
            let immediates =
                numbers(width).filter(|&value| isa.accepts_immediate(op, width, value)).map(Operand::Imm);
            let extended =
                (width == Width::W64 && matches!(op, Add | Sub)).then_some(Operand::Extended(b, 3));
            for b in immediates.chain(registers.iter().copied()).chain(extended) {
                ops.push(Op::Alu { op, width, flags: Flags::Keep, dst, a, b });
                if has.flags_from_any_operation || op.has_comparison() {
                    ops.extend([
                        Op::Alu { op, width, flags: Flags::Set, dst, a, b },
                        Op::Compare { op, width, a, b },
                    ]);
                }
            }
        }
        ops.push(Op::Negate { width, dst, src: a });
        ops.extend([MulOp::Mul, MulOp::Div, MulOp::UDiv].map(|op| Op::Mul { op, width, dst, a, b }));
        ops.extend(ACCUMULATIONS.map(|op| Op::MulAdd { op, width, dst, a, b, c }));
        if has.conditionals == Conditionals::Select {
            for cc in CONDITIONS {
                ops.push(Op::SetBool { cc, dst });
                ops.push(Op::Select { cc, width, dst, then: a, otherwise: b });
                ops.push(Op::SelectOrIncrement { cc, width, dst, then: a, otherwise: b });
            }
        }
    }
    if has.wide_registers {
        let products = [MulOp::High, MulOp::UHigh, MulOp::Widening, MulOp::UWidening];
        ops.extend(products.map(|op| Op::Mul { op, width: Width::W64, dst, a, b }));
        ops.push(Op::Copy { width: Width::W64, dst, src: Operand::Extended(a, 0) });
    } else {
        ops.extend([
            Op::Mul { op: MulOp::High, width: Width::W32, dst, a, b },
            Op::MulPair { low: dst, high: c, a, b },
        ]);
    }
    ops
}

fn float_ops(has: &Capabilities, int: Reg, [dst, a, b, _]: [Reg; 4]) -> Vec<Op> {
    let mut ops = vec![Op::Move { dst, src: a }];
    for (width, other) in [(Width::W32, Width::W64), (Width::W64, Width::W32)] {
        for value in [0.0, -0.0, 0.125, 0.1, 1.0, -1.9375, 31.0, 32.0, 1e30, f64::INFINITY] {
            let bits =
                if width == Width::W32 { (value as f32).to_bits().into() } else { value.to_bits() as i64 };
            ops.push(Op::Constant { width, dst, bits });
        }
        ops.extend([FloatOp::Add, FloatOp::Sub, FloatOp::Mul, FloatOp::Div].map(|op| Op::Float {
            op,
            width,
            dst,
            a,
            b,
        }));
        ops.extend([Some(b), None].map(|b| Op::FloatCompare { width, a, b }));
        ops.extend([Op::Negate { width, dst, src: a }, Op::Convert { to: width, from: other, dst, src: a }]);
        ops.push(Op::Convert { to: width, from: Width::W32, dst, src: int });
        if has.wide_registers {
            ops.push(Op::Convert { to: width, from: Width::W64, dst, src: int });
        }
        if has.conditionals == Conditionals::Select {
            ops.push(Op::Select { cc: Cc::Mi, width, dst, then: a, otherwise: b });
        }
        if has.unfused_multiply_add {
            ops.extend(ACCUMULATIONS.map(|op| Op::MulAdd { op, width, dst, a, b, c: dst }));
        }
        if has.packed_singles {
            ops.extend([Op::PackSingles { dst, low: dst, high: a }, Op::HighSingle { dst, src: a }]);
        }
    }
    ops
}

fn memory_ops(
    isa: &dyn Isa,
    [data, other, base, index]: [Reg; 4],
    [float, other_float, ..]: [Reg; 4],
) -> Vec<Op> {
    let target = isa.info();
    let mut ops = Vec::new();
    let ints = [Access::Byte, Access::Word, target.pointer].map(|access| (access, [data, other]));
    let floats = [Access::Word, Access::Double].map(|access| (access, [float, other_float]));
    let neighbours = (Access::Word, [Reg::int(6), Reg::int(7)]);
    for (access, regs) in ints.into_iter().chain(floats).chain([neighbours]) {
        let offsets =
            [base, target.stack_pointer].into_iter().flat_map(|base| OFFSETS.map(|offset| (base, offset)));
        let indexed = (target.has.indexed_floats || regs[0].class() == Class::Int)
            .then_some(Address::Indexed(base, index));
        for address in offsets.clone().map(|(base, offset)| Address::Offset(base, offset)).chain(indexed) {
            ops.extend([
                Op::Load { access, dst: regs[0], address },
                Op::Store { access, src: regs[0], address },
            ]);
        }
        for direction in [Direction::Load, Direction::Store] {
            let pair = isa.accepts_pair(access, regs, 0).then_some(Some(regs[1]));
            for second in pair.into_iter().chain([None]) {
                let transfer = Transfer { direction, access, first: regs[0], second };
                let steps = OFFSETS
                    .into_iter()
                    .chain([4, 8])
                    .filter(|&bytes| isa.accepts_post_index(transfer, bytes));
                let base = Reg::int(9);
                let is_apart = !regs.contains(&base);
                ops.extend(steps.filter(|_| is_apart).map(|bytes| Op::PostIndexed { transfer, base, bytes }));
            }
        }
        for (base, offset) in offsets.filter(|&(_, offset)| isa.accepts_pair(access, regs, offset)) {
            ops.extend([
                Op::LoadPair { access, dst: regs, base, offset },
                Op::StorePair { access, src: regs, base, offset },
            ]);
        }
    }
    ops.extend(OFFSETS.map(|offset| Op::AddressInFrame {
        dst: data,
        address: Address::Offset(target.stack_pointer, offset),
    }));
    ops
}

fn vector_ops(isa: &dyn Isa, start: usize, [int, other_int, base, _]: [Reg; 4], float: Reg) -> Vec<Op> {
    use VectorOp::{
        Add, And, DoubledHighProduct, Equal, FirstLane, Float, Greater, GreaterOrEqual, Max, Min, Mul,
        MulAdd, MulAddByHalf, MulByHalf, MulSub, Negate, Not, Or, PackMultipliers, Rotate, Select, SetLane,
        Splat, Sub, UnsignedAverage, UnsignedGreater, UnsignedGreaterOrEqual, Xor,
    };
    let unit = &isa.info().vectors;
    let regs: Vec<Reg> = unit.registers.iter().collect();
    let [dst, a, b] = [0, 3, 6].map(|step| regs[(start + step) % regs.len()]);
    let vector = |op, dst, sources: &[Reg]| Op::Vector { op, dst, sources: sources.into() };

    let mut unary = vec![Negate, Not, Rotate(1), Rotate(2)];
    for shift in [Shift::Left, Shift::LogicalRight, Shift::ArithmeticRight] {
        unary.extend([1, 18, 31].map(|amount| VectorOp::Shift(shift, amount)));
    }
    let mut binary = vec![Add, Sub, Mul, Min, Max, DoubledHighProduct, UnsignedAverage, And, Or, Xor];
    binary.extend([Equal, Greater, GreaterOrEqual, UnsignedGreater, UnsignedGreaterOrEqual]);
    let mut ops = vec![
        Op::Move { dst, src: a },
        vector(Splat, dst, &[int]),
        vector(FirstLane, int, &[a]),
        vector(PackMultipliers, float, &[int, other_int]),
    ];
    if unit.exact_floats {
        unary.extend([FloatLanes::Negate, FloatLanes::FromInt].map(Float));
        binary.extend([FloatLanes::Add, FloatLanes::Sub, FloatLanes::Mul, FloatLanes::Div].map(Float));
        binary.extend([FloatLanes::Equal, FloatLanes::Greater, FloatLanes::GreaterOrEqual].map(Float));
        ops.push(vector(Splat, dst, &[float]));
    }
    ops.extend(unary.into_iter().map(|op| vector(op, dst, &[a])));
    ops.extend(binary.into_iter().map(|op| vector(op, dst, &[a, b])));
    ops.extend([MulAdd, MulSub, Select].map(|op| vector(op, dst, &[dst, a, b])));
    ops.extend((0..4).map(|lane| vector(SetLane(lane), dst, &[dst, int])));
    for half in [0, 1] {
        ops.push(vector(MulByHalf(half), dst, &[a, float]));
        ops.push(vector(MulAddByHalf(half), dst, &[dst, a, float]));
    }

    let access = Access::Quad;
    for offset in OFFSETS {
        let address = Address::Offset(base, offset);
        ops.extend([Op::Load { access, dst, address }, Op::Store { access, src: a, address }]);
        if isa.accepts_pair(access, [a, b], offset) {
            ops.push(Op::LoadPair { access, dst: [a, b], base, offset });
            ops.push(Op::StorePair { access, src: [a, b], base, offset });
        }
    }
    if matches!(unit.addressing, VectorAddressing::PostIncrement) {
        ops.push(Op::LoadNextVector { dst, base, next: base });
        ops.push(Op::StoreNextVector { src: a, base, next: base });
    }
    ops
}

fn write_branches(isa: &dyn Isa, out: &mut Buffer, reg: Reg) {
    let mut tests: Vec<Test> = CONDITIONS.into_iter().chain([Cc::Always]).map(Test::Flags).collect();
    if isa.info().has.register_branches {
        for width in WIDTHS {
            tests.extend([Test::Zero(width, reg), Test::NotZero(width, reg)]);
        }
        for bit in [0, 31, 32, 63] {
            tests.extend([Test::BitClear(reg, bit), Test::BitSet(reg, bit)]);
        }
    }
    let (back, forward) = (out.new_label(), out.new_label());
    out.place(back);
    for test in tests {
        isa.branch(out, test, back);
        isa.branch(out, test, forward);
    }
    out.place(forward);
}

fn write_frames(isa: &dyn Isa, out: &mut Buffer) {
    let target = isa.info();
    let endings = [Leave::Return, Leave::TailCall(call_targets(Reg::int(0))[0])];
    for leave in endings {
        isa.epilogue(out, None, leave, Cc::Always);
    }
    for (count, body_bytes) in [(0, 0), (1, 16), (2, 4096), (5, 70_000 * 16), (64, 0)] {
        let used: RegSet = target.callee_saved.iter().take(count).collect();
        let saved = isa.registers_to_save(used.with(target.link));
        let frame = Frame { saved_bytes: (saved.len() as i32 + 1) / 2 * 16, saved, body_bytes };
        isa.prologue(out, &frame);
        for leave in endings {
            isa.epilogue(out, Some(&frame), leave, Cc::Always);
        }
    }
}
