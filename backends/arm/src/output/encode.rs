//! Encodes one function: its blocks in order, then the code that reports its run-time errors.
//!
//! A conditional branch is first assumed to reach. If some do not, the function is encoded again with
//! each of those hopping over a jump.

use cranelift_entity::EntityRef;
use polyc_backend::symbol;
use polyc_ir::{FuncId, Trap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Assembler, Code, Label, Style};
use crate::Error;
use crate::frame::Frame;
use crate::isa::{Departure, Isa};
use crate::mir::{
    Block, BlockData, Call, CallTarget, Cc, Class, Exit, Function, Inst, Op, Reg, Symbol, Test, Width,
};
use crate::program::Program;

/// The most of a source line that a comment quotes.
const QUOTED_CHARS: usize = 100;

const ALWAYS: Test = Test::Flags(Cc::Always);

pub(crate) fn emit(
    program: &Program,
    id: FuncId,
    function: &Function,
    frame: &Frame,
    style: Style,
) -> Result<Code, Error> {
    let mut far = FxHashSet::default();
    loop {
        let mut emitter = Emitter {
            program,
            isa: program.isa,
            function,
            frame,
            out: Assembler::new(program, id, style, function.blocks.len()),
            far: &far,
            conditionals: Vec::new(),
            reports: Vec::new(),
            report_labels: FxHashMap::default(),
            line: 0,
            framed: false,
        };
        emitter.function();
        let too_far = match emitter.out.finish() {
            Ok(code) => return Ok(code),
            Err(offsets) => {
                offsets.into_iter().map(|offset| emitter.conditionals.binary_search(&offset).ok())
            }
        };
        let too_large = || Error::FunctionTooLarge(program.module.decls[id].name.clone());
        far.extend(too_far.collect::<Option<Vec<_>>>().ok_or_else(too_large)?);
    }
}

/// An error to report: what, from which line, and whether there is a frame.
type Report = (Trap, u32, bool);

struct Emitter<'a> {
    program: &'a Program<'a>,
    isa: &'a dyn Isa,
    function: &'a Function,
    frame: &'a Frame,
    out: Assembler<'a>,
    /// Which conditional branches, by number, do not reach; and the offset of each so far.
    far: &'a FxHashSet<usize>,
    conditionals: Vec<u32>,
    reports: Vec<(Label, Report)>,
    report_labels: FxHashMap<Report, Label>,
    line: u32,
    framed: bool,
}

fn label(block: Block) -> Label {
    Label(block.index())
}

impl Emitter<'_> {
    fn function(&mut self) {
        self.describe_frame();
        let blocks = self.function.order.iter().map(|&block| &self.function.blocks[block]);
        let mut lines =
            blocks.flat_map(|block| block.insts.iter().map(|inst| inst.line).chain([block.exit_line]));
        self.set_line(lines.find(|&line| line != 0).unwrap_or_default());

        for (position, &block) in self.function.order.iter().enumerate() {
            let data = &self.function.blocks[block];
            if position > 0 {
                self.out.place(label(block));
            }
            self.set_framed(data.framed && !data.insts.iter().any(|inst| inst.op == Op::Prologue));
            data.insts.iter().for_each(|inst| self.inst(inst));
            self.exit(data, self.function.order.get(position + 1).copied());
        }
        for (label, report) in std::mem::take(&mut self.reports) {
            self.out.place(label);
            self.report(report);
        }
    }

    fn inst(&mut self, inst: &Inst) {
        self.set_line(inst.line);
        let start = self.out.offset();
        if let Some(line) = inst.null_check {
            let label = self.out.new_label();
            self.out.place(label);
            self.out.code.null_checks.push((self.out.offset(), label, line));
        }
        match inst.op {
            Op::Prologue => {
                self.isa.prologue(&mut self.out, self.frame);
                self.set_framed(true);
            }
            Op::TrapIf { test, trap } => {
                let report = (trap, inst.line, self.framed);
                let label = *self.report_labels.entry(report).or_insert_with(|| {
                    let label = self.out.new_label();
                    self.reports.push((label, report));
                    label
                });
                self.branch(test, label);
            }
            ref op => self.isa.emit(&mut self.out, op, inst.when),
        }
        debug_assert!(
            inst.null_check.is_none() || self.out.offset() == start + 4,
            "{inst:?} is one instruction"
        );
    }

    fn exit(&mut self, block: &BlockData, next: Option<Block>) {
        let frame = block.framed.then_some(self.frame);
        match block.exit {
            Exit::Jump(target, _) if Some(target) == next => return,
            _ => self.set_line(block.exit_line),
        }
        match block.exit {
            Exit::Jump(target, _) => self.isa.branch(&mut self.out, ALWAYS, label(target)),
            Exit::Branch(test, [first, second], chance) => {
                let turn = Some(first) == next || Some(second) != next && chance < 0.5;
                let (test, taken, other) =
                    if turn { (test.inverted(), second, first) } else { (test, first, second) };
                let only_returns = matches!(&self.function.blocks[taken], BlockData { exit: Exit::Return(_), insts, .. } if insts.is_empty());
                match test {
                    Test::Flags(cc) if only_returns && self.isa.returns_conditionally(frame) => {
                        self.isa.depart(&mut self.out, frame, Departure::Return, cc);
                    }
                    _ => self.branch(test, label(taken)),
                }
                if Some(other) != next {
                    self.isa.branch(&mut self.out, ALWAYS, label(other));
                }
            }
            Exit::Return(_) => self.isa.depart(&mut self.out, frame, Departure::Return, Cc::Always),
            Exit::TailCall(ref call) => {
                self.isa.depart(&mut self.out, frame, Departure::TailCall(call.target), Cc::Always)
            }
            Exit::Unreachable => {}
        }
    }

    fn branch(&mut self, test: Test, target: Label) {
        let far = self.far.contains(&self.conditionals.len());
        self.conditionals.push(self.out.offset());
        if far {
            let past = self.out.new_label();
            self.isa.branch(&mut self.out, test.inverted(), past);
            self.isa.branch(&mut self.out, ALWAYS, target);
            self.out.place(past);
        } else {
            self.isa.branch(&mut self.out, test, target);
        }
    }

    fn report(&mut self, (trap, line, framed): Report) {
        self.set_line(line);
        self.set_framed(framed);
        for (number, bits) in [(0, trap as i64), (1, line.into())] {
            self.isa.emit(
                &mut self.out,
                &Op::Constant { width: Width::W32, dst: Reg::int(number), bits },
                Cc::Always,
            );
        }
        // Without a frame the return address is only in the link register, which a call would lose.
        let target = CallTarget::Direct(Symbol::Runtime(symbol::TRAP));
        if framed {
            let call = Op::Call(Box::new(Call { target, args: Vec::new(), results: Vec::new() }));
            self.isa.emit(&mut self.out, &call, Cc::Always);
        } else {
            self.isa.depart(&mut self.out, None, Departure::TailCall(target), Cc::Always);
        }
    }

    fn set_line(&mut self, line: u32) {
        if line == 0 || line == std::mem::replace(&mut self.line, line) {
            return;
        }
        self.out.code.lines.push((self.out.offset(), line));
        if let Some(source) = self.program.source_lines.get(line as usize - 1) {
            let printable = |c: char| if c.is_control() { ' ' } else { c };
            let quote: String = source.trim_start().chars().take(QUOTED_CHARS).map(printable).collect();
            self.out.text(format_args!("\t{} {line}: {}", self.isa.facts().comment, quote.trim_end()));
        }
        if self.program.debug() {
            self.out.text(format_args!("\t.loc 1 {line}"));
        }
    }

    /// Tells a debugger how to find the caller from here on.
    fn set_framed(&mut self, framed: bool) {
        if framed == std::mem::replace(&mut self.framed, framed) || !self.program.debug() {
            return;
        }
        self.out.code.framing.push((self.out.offset(), framed));
        let bytes = if framed { self.out.code.frame_bytes } else { 0 };
        self.out.text(format_args!("\t.cfi_def_cfa_offset {bytes}"));
        for (reg, offset) in self.out.code.saves.clone() {
            if framed {
                self.out.text(format_args!("\t.cfi_offset {reg}, {offset}"));
            } else {
                self.out.text(format_args!("\t.cfi_restore {reg}"));
            }
        }
    }

    fn describe_frame(&mut self) {
        let (facts, mut offset) = (self.isa.facts(), -self.frame.saved_bytes);
        self.out.code.frame_bytes = self.frame.saved_bytes + self.frame.body_bytes;
        for &reg in &self.frame.saved {
            let first = if reg.class() == Class::Float { facts.first_float_in_dwarf } else { 0 };
            self.out.code.saves.push((first + reg.number() as u16, offset));
            offset += facts.whole(reg.class()).bytes();
        }
    }
}
