//! Encodes one function: its blocks in order, then the *stubs* that report its run-time errors.
//!
//! Every conditional branch is first assumed to reach. If some do not, the function is encoded again with each
//! of those lengthened (*branch relaxation*), which may put others out of reach in turn.
//!
//! ```text
//! tbz w0, #3, far          =>        tbnz w0, #3, past
//!                                    b far
//!                                past:
//! ```

use cranelift_entity::EntityRef;
use polyc_backend::symbol;
use polyc_ir::{FuncId, Trap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::annotations::Annotations;
use crate::buffer::{Buffer, Code, INSTRUCTION_BYTES, Label, NullCheck, Style};
use crate::error::Error;
use crate::isa::{Isa, Leave};
use crate::mir::{
    Block, BlockData, Branch, Call, CallTarget, Cc, Exit, Frame, FrameState, Function, Inst, Op, Reg, Test,
    Width,
};
use crate::program::Program;

pub(crate) fn encode(
    program: &Program,
    id: FuncId,
    function: &Function,
    style: Style,
) -> Result<Code, Error> {
    let mut far_branches = FxHashSet::default();
    loop {
        let mut emitter = Emitter::new(program, id, function, style, &far_branches);
        emitter.function();
        let Emitter { out, branch_offsets, .. } = emitter;
        let out_of_reach = match out.finish(|branch, distance| program.isa.patch_branch(branch, distance)) {
            Ok(code) => return Ok(Code { has_vectors: function.has_vectors, ..code }),
            Err(offsets) => offsets,
        };
        for offset in out_of_reach {
            // Anything else is a jump, which has no longer form.
            let Ok(number) = branch_offsets.binary_search(&offset) else {
                return Err(Error::FunctionTooLarge(program.module.decls[id].name.clone()));
            };
            far_branches.insert(number);
        }
    }
}

/// Code that reports an error. Checks that agree in all of this share one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Stub {
    trap: Trap,
    line: u32,
    frame: FrameState,
}

struct Emitter<'a> {
    isa: &'a dyn Isa,
    function: &'a Function,
    out: Buffer<'a>,
    annotations: Annotations<'a>,
    /// The conditional branches that are known not to reach, numbered in the order of the code.
    far_branches: &'a FxHashSet<usize>,
    /// The offset of each conditional branch so far.
    branch_offsets: Vec<u32>,
    stubs: Vec<Stub>,
    stub_labels: FxHashMap<Stub, Label>,
}

/// The first labels are those of the blocks.
fn label(block: Block) -> Label {
    Label::new(block.index())
}

impl<'a> Emitter<'a> {
    fn new(
        program: &'a Program<'a>,
        id: FuncId,
        function: &'a Function,
        style: Style,
        far_branches: &'a FxHashSet<usize>,
    ) -> Self {
        let mut out = Buffer::new(program.module, id, style);
        for _ in function.blocks.keys() {
            out.new_label();
        }
        Emitter {
            isa: program.isa,
            function,
            out,
            annotations: Annotations::new(program, function.frame.as_ref()),
            far_branches,
            branch_offsets: Vec::new(),
            stubs: Vec::new(),
            stub_labels: FxHashMap::default(),
        }
    }

    fn function(&mut self) {
        let function = self.function;
        self.annotations.set_line(&mut self.out, first_line(function));
        for (position, &block) in function.order.iter().enumerate() {
            // The entry has the function's own symbol.
            if block != Block::ENTRY {
                self.out.place(label(block));
            }
            let data = &function.blocks[block];
            self.annotations.set_frame(&mut self.out, data.frame_on_entry());
            for inst in &data.insts {
                self.inst(inst);
            }
            self.exit(data, function.order.get(position + 1).copied());
        }
        for stub in std::mem::take(&mut self.stubs) {
            self.stub(stub);
        }
    }

    fn inst(&mut self, inst: &Inst) {
        self.annotations.set_line(&mut self.out, inst.line);
        match inst.op {
            Op::Prologue => {
                let frame = self.laid_out_frame();
                self.isa.prologue(&mut self.out, frame);
                self.annotations.set_frame(&mut self.out, FrameState::Built);
            }
            Op::TrapIf { test, trap } => {
                let label = self.label_of(Stub { trap, line: inst.line, frame: self.annotations.frame() });
                self.branch(test, label);
            }
            _ => match inst.null_check {
                Some(line) => self.null_check(inst, line),
                None => self.isa.encode(&mut self.out, &inst.op, inst.when),
            },
        }
    }

    /// Encodes an access, and notes it for the table of those that may fault.
    fn null_check(&mut self, access: &Inst, line: u32) {
        let offset = self.out.offset();
        let label = self.out.new_label();
        self.out.place(label);
        self.out.code.null_checks.push(NullCheck { offset, label, line });
        self.isa.encode(&mut self.out, &access.op, access.when);
        debug_assert_eq!(self.out.offset(), offset + INSTRUCTION_BYTES, "{access:?} is one instruction");
    }

    /// `next` is the block that this one falls through into.
    fn exit(&mut self, block: &BlockData, next: Option<Block>) {
        if matches!(block.exit, Exit::Jump(target, _) if Some(target) == next) {
            return;
        }
        self.annotations.set_line(&mut self.out, block.exit_line);
        let frame = if block.has_frame() { Some(self.laid_out_frame()) } else { None };
        match block.exit {
            Exit::Jump(target, _) => self.jump(label(target)),
            Exit::Branch(branch) => self.two_way_branch(branch, frame, next),
            Exit::Return(_) => self.isa.epilogue(&mut self.out, frame, Leave::Return, Cc::Always),
            Exit::TailCall(ref call) => {
                self.isa.epilogue(&mut self.out, frame, Leave::TailCall(call.target), Cc::Always);
            }
            Exit::Unreachable => {}
        }
    }

    fn two_way_branch(&mut self, mut branch: Branch, frame: Option<&Frame>, next: Option<Block>) {
        // The false side should be the one that falls through. Failing that it needs a jump, so the rarer one.
        let neither_is_next = next != Some(branch.if_true) && next != Some(branch.if_false);
        if next == Some(branch.if_true) || (neither_is_next && branch.probability < 0.5) {
            branch = branch.inverted();
        }

        let taken = &self.function.blocks[branch.if_true];
        let only_returns = taken.insts.is_empty() && matches!(taken.exit, Exit::Return(_));
        if only_returns
            && let Test::Flags(cc) = branch.test
            && self.isa.returns_conditionally(frame)
        {
            self.isa.epilogue(&mut self.out, frame, Leave::Return, cc);
        } else {
            self.branch(branch.test, label(branch.if_true));
        }
        if next != Some(branch.if_false) {
            self.jump(label(branch.if_false));
        }
    }

    fn branch(&mut self, test: Test, target: Label) {
        let number = self.branch_offsets.len();
        self.branch_offsets.push(self.out.offset());
        if self.far_branches.contains(&number) {
            let past = self.out.new_label();
            self.isa.branch(&mut self.out, test.inverted(), past);
            self.jump(target);
            self.out.place(past);
        } else {
            self.isa.branch(&mut self.out, test, target);
        }
    }

    fn jump(&mut self, target: Label) {
        self.isa.branch(&mut self.out, Test::ALWAYS, target);
    }

    fn label_of(&mut self, stub: Stub) -> Label {
        *self.stub_labels.entry(stub).or_insert_with(|| {
            self.stubs.push(stub);
            self.out.new_label()
        })
    }

    /// Passes the error and its line to the runtime, which does not return.
    fn stub(&mut self, stub: Stub) {
        self.out.place(self.stub_labels[&stub]);
        self.annotations.set_line(&mut self.out, stub.line);
        self.annotations.set_frame(&mut self.out, stub.frame);
        for (number, bits) in [(0, stub.trap as i64), (1, stub.line.into())] {
            let argument = Op::Constant { width: Width::W32, dst: Reg::int(number), bits };
            self.isa.encode(&mut self.out, &argument, Cc::Always);
        }
        let target = CallTarget::runtime(symbol::TRAP);
        match stub.frame {
            FrameState::Built => {
                let call = Op::Call(Box::new(Call { target, args: Vec::new(), results: Vec::new() }));
                self.isa.encode(&mut self.out, &call, Cc::Always);
            }
            // The return address is only in the link register, and a backtrace would miss it after a call.
            FrameState::Absent => self.isa.epilogue(&mut self.out, None, Leave::TailCall(target), Cc::Always),
        }
    }

    fn laid_out_frame(&self) -> &'a Frame {
        self.function.frame.as_ref().expect("a frame that is used has been laid out")
    }
}

/// The first source line that a function mentions, which its prologue is put down to.
fn first_line(function: &Function) -> u32 {
    for &block in &function.order {
        let block = &function.blocks[block];
        let mut lines = block.insts.iter().map(|inst| inst.line).chain([block.exit_line]);
        if let Some(line) = lines.find(|&line| line != 0) {
            return line;
        }
    }
    0
}
