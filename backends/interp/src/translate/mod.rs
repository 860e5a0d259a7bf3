//! Translates a module's instructions to the machine's, and lays out its globals and strings.

mod control;

use cranelift_entity::{EntityRef, SecondaryMap};
use polyc_abi::LENGTH_OFFSET;
use polyc_backend::{Layout, Target};
use polyc_ir::{
    BinaryOp, Body, Callee, Const, Decls, GlobalId, Module, Op, Place, RecordId, StringId, Type, UnaryOp,
    Value,
};
use rustc_hash::FxHashMap;

use crate::code::{Address, CallSite, Instr, Number, Operand, Program, Routine, Slot, Width, Word};
use crate::fault::Cause;
use crate::heap::Heap;
use crate::slots::Slots;

/// Translates every function, and puts the module's globals and strings on the heap.
pub(crate) fn translate(module: &Module, heap: &mut Heap) -> Result<Program, Cause> {
    let decls = &module.decls;
    let mut shared = Shared {
        decls,
        // The heap is small enough for 32-bit addresses, so it borrows a 32-bit target's layout.
        layout: Layout::new(decls, Target::Armv7),
        globals: SecondaryMap::new(),
        strings: SecondaryMap::new(),
        constants: FxHashMap::default(),
        program: Program::default(),
    };
    for (global, _) in decls.globals() {
        shared.globals[global] = heap.new_global()?;
    }
    for (string, bytes) in decls.strings() {
        shared.strings[string] = heap.new_string(bytes)?;
    }
    for (_, body) in module.functions() {
        let slots = Slots::assign(body);
        let routine =
            Routine { start: shared.program.code.len() as Address, frame_slots: slots.frame_size() };
        shared.program.routines.push(routine);
        let locals = body.insts().filter(|&inst| body[inst].op == Op::Local).zip(0..).collect();
        let (uses, labels) = (body.use_counts(), control::Labels::default());
        Translator { shared: &mut shared, body, slots, uses, locals, labels, line: 0 }.function();
    }
    let mut program = shared.program;
    for (_, record) in decls.records() {
        program
            .method_tables
            .push(record.methods.iter().map(|method| program.routines[method.index()]).collect());
    }
    Ok(program)
}

/// What lasts from one function to the next.
struct Shared<'m> {
    decls: &'m Decls,
    layout: Layout,
    globals: SecondaryMap<GlobalId, Word>,
    strings: SecondaryMap<StringId, Word>,
    constants: FxHashMap<Word, Operand>,
    program: Program,
}

struct Translator<'a, 'm> {
    shared: &'a mut Shared<'m>,
    body: &'m Body,
    slots: Slots,
    uses: SecondaryMap<Value, u32>,
    /// A number for each instruction that makes a local record.
    locals: FxHashMap<Value, u32>,
    labels: control::Labels,
    line: u32,
}

impl Translator<'_, '_> {
    fn instruction(&mut self, inst: Value) {
        let body = self.body;
        let (to, ty) = (self.slots.of(inst), body[inst].ty);
        self.line = body[inst].line;
        let instr = match body[inst].op {
            Op::Param | Op::Const(_) => return,
            Op::Check { cond, trap, .. } => return self.check(cond, trap),
            Op::Select(cond, a, b) => return self.select(to, cond, a, b),
            Op::New | Op::Local => return self.new_record(inst),
            Op::Unary(UnaryOp::Convert, a) if ty.is_reference() => Instr::Move(to, self.operand(a)),
            Op::Unary(op, a) => Instr::Unary(op, number(body[a].ty), number(ty), to, self.operand(a)),
            Op::Binary(op, a, b) => binary(op, number(ty), to, self.operand(a), self.operand(b)),
            Op::Compare(cond, a, b) => {
                Instr::Compare(cond, number(body[a].ty), to, self.operand(a), self.operand(b))
            }
            Op::Load(place) => match self.place(place) {
                (width, Access::At(base, offset)) => Instr::Load(width, to, base, offset),
                (width, Access::Indexed(array, index)) => Instr::LoadElement(width, to, array, index),
            },
            Op::Store(place, value) => match (self.place(place), self.operand(value)) {
                ((width, Access::At(base, offset)), value) => Instr::Store(width, value, base, offset),
                ((width, Access::Indexed(array, index)), value) => {
                    Instr::StoreElement(width, value, array, index)
                }
            },
            Op::Length(array) => Instr::Load(Width::Half, to, self.operand(array), LENGTH_OFFSET),
            Op::NewArray(length) => Instr::NewArray(self.element_width(ty), to, self.operand(length)),
            Op::Delete(reference) => match body[reference].ty {
                Type::Record(record) => Instr::Delete(self.operand(reference), self.record_size(record)),
                array => Instr::DeleteArray(self.element_width(array), self.operand(reference)),
            },
            Op::Call(callee, ref args) => self.call(inst, callee, args),
        };
        self.emit(instr);
    }

    fn new_record(&mut self, inst: Value) {
        let Type::Record(record) = self.body[inst].ty else { return };
        let (to, bytes) = (self.slots.of(inst), self.record_size(record));
        self.emit(
            self.locals.get(&inst).map_or(Instr::New(to, bytes), |&local| Instr::Local(to, local, bytes)),
        );
        if self.shared.layout.has_method_table(record) {
            self.emit(Instr::SetClass(Operand::slot(to), record));
        }
    }

    fn call(&mut self, inst: Value, callee: Callee, args: &[Value]) -> Instr {
        let site = CallSite {
            callee,
            function: if let Callee::Indirect(function) = callee {
                self.operand(function)
            } else {
                self.constant(0)
            },
            args: args.iter().map(|&arg| self.operand(arg)).collect(),
            result: self.slots.of(inst),
            result_is_used: self.uses[inst] > 0,
            frame_slots: self.slots.frame_size(),
        };
        self.shared.program.calls.push(site);
        Instr::Call(self.shared.program.calls.len() as u32 - 1)
    }

    fn place(&mut self, place: Place) -> (Width, Access) {
        let access = match place {
            Place::Global(global) => Access::At(self.constant(self.shared.globals[global]), 0),
            Place::Field(record, field) => {
                Access::At(self.operand(record), self.shared.layout.offset(field) as i32)
            }
            Place::Element(array, index) => Access::Indexed(self.operand(array), self.operand(index)),
        };
        (self.width(place.content_type(self.shared.decls, self.body)), access)
    }

    fn operand(&mut self, value: Value) -> Operand {
        let Some(constant) = self.body.as_const(value) else { return Operand::slot(self.slots.of(value)) };
        self.constant(match constant {
            Const::Int(int) => int,
            Const::F32(bits) => (bits as i32).into(),
            Const::F64(bits) => bits as Word,
            Const::Null => 0,
            Const::Str(string) => self.shared.strings[string],
            Const::Func(function) => function.index() as Word + 1,
        })
    }

    fn constant(&mut self, word: Word) -> Operand {
        let Shared { constants, program, .. } = self.shared;
        *constants.entry(word).or_insert_with(|| {
            program.constants.push(word);
            Operand::constant(program.constants.len() - 1)
        })
    }

    fn record_size(&self, record: RecordId) -> u32 {
        self.shared.layout.record_size(record)
    }

    fn width(&self, ty: Type) -> Width {
        match self.shared.layout.size_of(ty) {
            1 => Width::Byte,
            4 => Width::Half,
            8 => Width::Full,
            bytes => unreachable!("no value takes {bytes} bytes"),
        }
    }

    fn element_width(&self, array: Type) -> Width {
        let Type::Array(element) = array else { unreachable!("{array:?} has no elements") };
        self.width(self.shared.decls[element])
    }

    fn emit(&mut self, instr: Instr) {
        self.shared.program.code.push(instr);
        self.shared.program.lines.push(self.line);
    }
}

enum Access {
    At(Operand, i32),
    Indexed(Operand, Operand),
}

fn number(ty: Type) -> Number {
    match ty {
        Type::I64 => Number::I64,
        Type::F32 => Number::F32,
        Type::F64 => Number::F64,
        Type::Bool | Type::I32 => Number::I32,
        // A reference is a 32-bit address.
        Type::Str | Type::Record(_) | Type::Array(_) | Type::Func(_) => Number::I32,
        Type::Void => unreachable!("nothing computes with nothing"),
    }
}

fn binary(op: BinaryOp, number: Number, to: Slot, a: Operand, b: Operand) -> Instr {
    match (op, number) {
        (BinaryOp::Add, Number::I32) => Instr::Add32(to, a, b),
        (BinaryOp::Sub, Number::I32) => Instr::Sub32(to, a, b),
        (BinaryOp::Mul, Number::I32) => Instr::Mul32(to, a, b),
        (BinaryOp::Add, Number::I64) => Instr::Add64(to, a, b),
        (BinaryOp::Sub, Number::I64) => Instr::Sub64(to, a, b),
        (BinaryOp::Mul, Number::I64) => Instr::Mul64(to, a, b),
        _ => Instr::Binary(op, number, to, a, b),
    }
}
