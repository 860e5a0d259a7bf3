//! The text form of the machine IR. It is only ever written, never parsed.
//!
//! ```text
//! b1(%2, %f3):                       a block and its parameters: an integer and a float, both virtual
//!     %4 = add.32 %2, %0 lsl 2       results, an operation and its width, operands
//!     if lt: r0 = const.32 1         a predicated instruction, on a physical register
//!     return %4 in r0                a register that the calling convention pins
//! ```

use polyc_ir::Module;

use crate::mir::{
    Accumulate, Address, AluOp, Area, Block, BlockData, Call, CallTarget, Class, Direction, Exit, FloatOp,
    Frame, Function, Inst, MulOp, Op, Operand, Pinned, Reg, Test, VectorOp, Width,
};
use crate::target::TargetInfo;

/// One line of machine IR.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// A label, an indented instruction or a comment.
    pub text: String,
    /// The source line that an instruction came from. One that the back end added, such as a spill, has none.
    pub source_line: Option<u32>,
}

impl Line {
    fn heading(text: String) -> Line {
        Line { text, source_line: None }
    }

    fn instruction(text: &str, line: u32) -> Line {
        Line { text: format!("    {text}"), source_line: if line == 0 { None } else { Some(line) } }
    }
}

pub(crate) fn print(function: &Function, module: &Module, target: &TargetInfo) -> Vec<Line> {
    let printer = Printer { module, target };
    let mut lines = Vec::new();
    if let Some(frame) = &function.frame {
        lines.push(Line::heading(printer.frame(frame)));
    }
    for &block in &function.order {
        let data = &function.blocks[block];
        lines.push(Line::heading(format!("{}:", printer.block(block, &data.params))));
        for inst in &data.insts {
            lines.push(Line::instruction(&printer.inst(inst), inst.line));
        }
        lines.push(Line::instruction(&printer.exit(data), data.exit_line));
    }
    lines
}

struct Printer<'a> {
    module: &'a Module,
    target: &'a TargetInfo,
}

impl Printer<'_> {
    fn frame(&self, frame: &Frame) -> String {
        format!("; the frame saves [{}] above {} bytes", self.regs(&frame.saved), frame.body_bytes)
    }

    /// A block, with its parameters or the arguments for them.
    fn block(&self, block: Block, regs: &[Reg]) -> String {
        if regs.is_empty() { block.to_string() } else { format!("{block}({})", self.regs(regs)) }
    }

    fn inst(&self, inst: &Inst) -> String {
        let mut text = self.op(&inst.op);
        if inst.is_predicated() {
            text = format!("if {}: {text}", inst.when);
        }
        if let Some(line) = inst.null_check {
            text = format!("{text}, null check for line {line}");
        }
        text
    }

    fn op(&self, op: &Op) -> String {
        let reg = |reg: Reg| self.reg(reg);
        match *op {
            Op::Parameters(ref params) => assignment(&self.pinned(params), "parameters"),
            Op::Move { dst, src } => format!("{} = move {}", reg(dst), reg(src)),
            Op::Constant { width, dst, bits } => match dst.class() {
                Class::Int | Class::Vector => format!("{} = const.{} {bits}", reg(dst), width.bits()),
                Class::Float => format!("{} = const.{} {:?}", reg(dst), width.bits(), width.float(bits)),
            },
            Op::AddressOf { dst, symbol } => format!("{} = address {}", reg(dst), symbol.name(self.module)),
            Op::AddressInFrame { dst, address } => {
                format!("{} = address {}", reg(dst), self.address(address, 1))
            }

            Op::Copy { width, dst, src } => {
                format!("{} = copy.{} {}", reg(dst), width.bits(), self.operand(src))
            }
            Op::Alu { op, width, flags, dst, a, b } => {
                let name = format!("{}{}", op.mnemonic(), flags.suffix());
                format!("{}, {}", self.computation(dst, &name, width, &[a]), self.operand(b))
            }
            Op::Compare { op, width, a, b } => {
                format!("{}.{} {}, {}", comparison_name(op), width.bits(), reg(a), self.operand(b))
            }
            Op::Negate { width, dst, src } => self.computation(dst, "neg", width, &[src]),
            Op::Mul { op, width, dst, a, b } => self.computation(dst, mul_name(op), width, &[a, b]),
            Op::MulAdd { op, width, dst, a, b, c } => {
                self.computation(dst, mul_add_name(op), width, &[a, b, c])
            }
            Op::MulPair { low, high, a, b } => {
                format!("{} = umul_pair {}", self.regs(&[low, high]), self.regs(&[a, b]))
            }

            Op::SetBool { cc, dst } => format!("{} = set {cc}", reg(dst)),
            Op::Select { cc, width, dst, then, otherwise } => {
                format!("{} = select.{} {cc}, {}, {}", reg(dst), width.bits(), reg(then), reg(otherwise))
            }
            Op::SelectOrIncrement { cc, width, dst, then, otherwise } => {
                format!("{} = select.{} {cc}, {}, {} + 1", reg(dst), width.bits(), reg(then), reg(otherwise))
            }
            Op::Predicated { cc, old, ref update } => {
                format!("if {cc}: {}, else {}", self.op(update), reg(old))
            }

            Op::Float { op, width, dst, a, b } => self.computation(dst, float_name(op), width, &[a, b]),
            Op::FloatCompare { width, a, b } => {
                format!("fcmp.{} {}, {}", width.bits(), reg(a), b.map_or("#0.0".to_owned(), reg))
            }
            Op::Convert { to, from, dst, src } => {
                format!("{} = convert.{}.{} {}", reg(dst), to.bits(), from.bits(), reg(src))
            }
            Op::PackSingles { dst, low, high } => {
                format!("{} = pack_singles {}", reg(dst), self.regs(&[low, high]))
            }
            Op::HighSingle { dst, src } => format!("{} = high_single {}", reg(dst), reg(src)),

            Op::Vector { op, dst, ref sources } => {
                format!("{} = vector.{} {}", reg(dst), vector_name(op), self.regs(sources))
            }
            Op::LoadNextVector { dst, base, next } => {
                format!("{} = load_next.128 [{}]", self.regs(&[dst, next]), reg(base))
            }
            Op::StoreNextVector { src, base, next } => {
                format!("{} = store_next.128 {}, [{}]", reg(next), reg(src), reg(base))
            }

            Op::Load { access, dst, address } => {
                format!("{} = load.{} {}", reg(dst), access.bits(), self.address(address, access.bytes()))
            }
            Op::Store { access, src, address } => {
                format!("store.{} {}, {}", access.bits(), reg(src), self.address(address, access.bytes()))
            }
            Op::LoadPair { access, dst, base, offset } => {
                format!("{} = load_pair.{} {}", self.regs(&dst), access.bits(), at(&self.base(base), offset))
            }
            Op::StorePair { access, src, base, offset } => {
                format!("store_pair.{} {}, {}", access.bits(), self.regs(&src), at(&self.base(base), offset))
            }
            Op::PostIndexed { transfer, base, bytes } => {
                let data: Vec<Reg> = [transfer.first].into_iter().chain(transfer.second).collect();
                let (data, bits, base) = (self.regs(&data), transfer.access.bits(), reg(base));
                match transfer.direction {
                    Direction::Load => format!("{data} = load.{bits} [{base}], then {base} += {bytes}"),
                    Direction::Store => format!("store.{bits} {data}, [{base}], then {base} += {bytes}"),
                }
            }

            Op::Call(ref call) => {
                assignment(&self.pinned(&call.results), &format!("call {}", self.callee(call)))
            }
            Op::TrapIf { test, trap } => format!("trap_if {}, {}", self.test(test), trap.name()),
            Op::Prologue => "prologue".to_owned(),
        }
    }

    fn computation(&self, dst: Reg, name: &str, width: Width, sources: &[Reg]) -> String {
        format!("{} = {name}.{} {}", self.reg(dst), width.bits(), self.regs(sources))
    }

    fn exit(&self, block: &BlockData) -> String {
        let epilogue = if block.has_frame() { "epilogue, " } else { "" };
        match &block.exit {
            Exit::Jump(target, args) => format!("jump {}", self.block(*target, args)),
            Exit::Branch(branch) => {
                format!("branch {}, {}, {}", self.test(branch.test), branch.if_true, branch.if_false)
            }
            Exit::Return(results) if results.is_empty() => format!("{epilogue}return"),
            Exit::Return(results) => format!("{epilogue}return {}", self.pinned(results)),
            Exit::TailCall(call) => format!("{epilogue}tail_call {}", self.callee(call)),
            Exit::Unreachable => "unreachable".to_owned(),
        }
    }

    fn callee(&self, call: &Call) -> String {
        let args = self.pinned(&call.args);
        match call.target {
            CallTarget::Direct(symbol) => format!("{}({args})", symbol.name(self.module)),
            CallTarget::Indirect(reg) => format!("{}({args})", self.reg(reg)),
        }
    }

    fn test(&self, test: Test) -> String {
        match test {
            Test::Flags(cc) => cc.to_string(),
            Test::Zero(width, reg) => format!("zero.{} {}", width.bits(), self.reg(reg)),
            Test::NotZero(width, reg) => format!("not_zero.{} {}", width.bits(), self.reg(reg)),
            Test::BitClear(reg, bit) => format!("bit_clear {} #{bit}", self.reg(reg)),
            Test::BitSet(reg, bit) => format!("bit_set {} #{bit}", self.reg(reg)),
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Imm(value) => format!("#{value}"),
            Operand::Reg(reg) => self.reg(reg),
            Operand::Shifted(reg, shift, amount) => format!("{} {shift} {amount}", self.reg(reg)),
            Operand::Extended(reg, amount) => format!("{} sxtw {amount}", self.reg(reg)),
        }
    }

    fn address(&self, address: Address, element_bytes: i32) -> String {
        match address {
            Address::Offset(base, offset) => at(&self.base(base), offset),
            Address::Indexed(base, index) => {
                format!("[{} + {} * {element_bytes}]", self.base(base), self.reg(index))
            }
            Address::Frame(Area::Outgoing, offset) => at("outgoing", offset),
            Address::Frame(Area::Spills, offset) => at("spills", offset),
            Address::Frame(Area::Locals, offset) => at("locals", offset),
            Address::Frame(Area::Incoming, offset) => at("incoming", offset),
        }
    }

    /// The stack pointer is only ever a base. Elsewhere its number may mean the zero register.
    fn base(&self, reg: Reg) -> String {
        if reg == self.target.stack_pointer { "sp".to_owned() } else { self.reg(reg) }
    }

    fn reg(&self, reg: Reg) -> String {
        match (reg.class(), reg.virtual_index()) {
            (Class::Int, Some(index)) => format!("%{index}"),
            (Class::Float, Some(index)) => format!("%f{index}"),
            (Class::Int, None) if Some(reg) == self.target.zero => "zero".to_owned(),
            (Class::Int, None) if reg == self.target.link => "lr".to_owned(),
            (Class::Int, None) => format!("{}{}", self.target.register_letter, reg.number()),
            (Class::Float, None) => format!("d{}", reg.number()),
            (Class::Vector, Some(index)) => format!("%q{index}"),
            (Class::Vector, None) => format!("q{}", reg.number()),
        }
    }

    fn regs(&self, regs: &[Reg]) -> String {
        regs.iter().map(|&reg| self.reg(reg)).collect::<Vec<_>>().join(", ")
    }

    fn pinned(&self, operands: &[Pinned]) -> String {
        let one = |&Pinned { reg, physical }: &Pinned| {
            if reg == physical {
                self.reg(reg)
            } else {
                format!("{} in {}", self.reg(reg), self.reg(physical))
            }
        };
        operands.iter().map(one).collect::<Vec<_>>().join(", ")
    }
}

fn assignment(results: &str, operation: &str) -> String {
    if results.is_empty() { operation.to_owned() } else { format!("{results} = {operation}") }
}

fn at(base: &str, offset: i32) -> String {
    match offset {
        ..0 => format!("[{base} - {}]", offset.unsigned_abs()),
        0 => format!("[{base}]"),
        1.. => format!("[{base} + {offset}]"),
    }
}

fn comparison_name(op: AluOp) -> String {
    match op {
        AluOp::Sub => "cmp".to_owned(),
        AluOp::Add => "cmn".to_owned(),
        AluOp::And => "tst".to_owned(),
        _ => format!("cmp_by_{}", op.mnemonic()),
    }
}

fn mul_name(op: MulOp) -> &'static str {
    match op {
        MulOp::Mul => "mul",
        MulOp::Div => "sdiv",
        MulOp::UDiv => "udiv",
        MulOp::High => "smul_high",
        MulOp::UHigh => "umul_high",
        MulOp::Widening => "smul_wide",
        MulOp::UWidening => "umul_wide",
    }
}

fn mul_add_name(op: Accumulate) -> &'static str {
    match op {
        Accumulate::Add => "madd",
        Accumulate::Sub => "msub",
    }
}

fn vector_name(op: VectorOp) -> String {
    match op {
        VectorOp::Shift(shift, amount) => format!("{shift}({amount})"),
        VectorOp::Float(op) => format!("float_{}", snake_case(&format!("{op:?}"))),
        _ => snake_case(&format!("{op:?}")),
    }
}

/// `MulAdd` as `mul_add`.
fn snake_case(name: &str) -> String {
    let mut text = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !text.is_empty() {
            text.push('_');
        }
        text.push(letter.to_ascii_lowercase());
    }
    text
}

fn float_name(op: FloatOp) -> &'static str {
    match op {
        FloatOp::Add => "fadd",
        FloatOp::Sub => "fsub",
        FloatOp::Mul => "fmul",
        FloatOp::Div => "fdiv",
    }
}
