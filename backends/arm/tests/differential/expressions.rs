//! Random values and places.

use polyc_ir::BinaryOp::{Add, And, Div, Mul, Or, Rem, Sub, UDiv, URem, Xor};
use polyc_ir::{Cond, Place, Type, Value};

use crate::program::{LENGTH, Writer};

const SIGNED: [Cond; 6] = [Cond::Eq, Cond::Ne, Cond::Lt, Cond::Le, Cond::Gt, Cond::Ge];
const UNSIGNED: [Cond; 4] = [Cond::ULt, Cond::ULe, Cond::UGt, Cond::UGe];

impl Writer<'_> {
    /// An integer, which half the time the optimiser cannot see to be constant.
    pub(crate) fn int(&mut self, ty: Type, value: i64) -> Value {
        let constant = self.code.int(ty, value);
        if self.random.bool() {
            return constant;
        }
        let secret = self.code.load(Place::Global(self.world.secret));
        let secret = self.code.convert(secret, ty);
        self.code.binary(Add, secret, constant)
    }

    fn number(&mut self) -> i64 {
        let power = 1i64 << self.random.u32(..64);
        match self.random.u8(..8) {
            0..4 => self.random.i64(-3..12),
            4 => power.wrapping_add(self.random.i64(-1..=1)),
            5 => power.wrapping_neg().wrapping_add(self.random.i64(-1..=1)),
            6 => self.random.i64(-5000..5000),
            _ => self.random.i64(..) >> self.random.u32(..64),
        }
    }

    fn constant(&mut self, ty: Type) -> Value {
        let number = self.number();
        let float = if self.once_in(30) { f64::NAN } else { number as f64 / 4.0 };
        match ty {
            Type::Bool => self.code.bool(number % 2 == 0),
            Type::F32 => self.code.f32(float as f32),
            Type::F64 => self.code.f64(float),
            _ => self.code.int(ty, number),
        }
    }

    pub(crate) fn allocate(&mut self, ty: Type) -> Value {
        match ty {
            Type::Array(array) => {
                let (element, length) = (self.code.decls()[array], self.int(Type::I32, LENGTH));
                self.code.new_array(element, length)
            }
            _ => self.code.new_record(self.world.record),
        }
    }

    fn leaf(&mut self, ty: Type) -> Value {
        let counters = self.loops.iter().map(|open| (open.counter, open.ty));
        let visible: Vec<_> =
            self.variables.iter().copied().chain(counters).filter(|&(_, of)| of == ty).collect();
        match self.random.choice(visible) {
            Some((variable, _)) if !self.once_in(4) => self.code.read(variable),
            _ if ty.is_reference() && self.once_in(600) => self.code.zero(ty),
            _ if ty.is_reference() && self.once_in(4) => self.allocate(ty),
            _ if ty.is_reference() => {
                let global = self.world.globals.iter().find(|&&(_, of)| of == ty).unwrap().0;
                self.code.load(Place::Global(global))
            }
            _ => self.constant(ty),
        }
    }

    pub(crate) fn expression(&mut self, ty: Type, depth: u32) -> Value {
        self.line += 1;
        self.code.set_line(self.line);
        // A field may hold null, so references come only from where they cannot.
        if depth == 0 || ty.is_reference() {
            return self.leaf(ty);
        }
        match (self.random.u8(..10), ty) {
            (0, _) => self.leaf(ty),
            (1 | 2, _) if self.world.types.contains(&ty) => {
                let place = self.place(ty);
                self.code.load(place)
            }
            (3, Type::Bool) => {
                let operand = self.expression(ty, depth - 1);
                self.code.not(operand)
            }
            (3, _) if self.random.bool() => {
                let operand = self.expression(ty, depth - 1);
                self.code.neg(operand)
            }
            (3, _) => {
                let sources = if ty.is_int() {
                    [Type::Bool, Type::I32, Type::I64]
                } else {
                    [Type::I32, Type::I64, Type::F32]
                };
                let from = self.random.choice(sources).unwrap();
                let operand = self.expression(from, depth - 1);
                self.code.convert(operand, ty)
            }
            (5.., Type::Bool) => self.comparison(depth),
            _ => self.arithmetic(ty, depth),
        }
    }

    fn comparison(&mut self, depth: u32) -> Value {
        let ty = self.any_type();
        let conds = match ty {
            _ if ty.is_int() && self.once_in(6) => &UNSIGNED[..],
            _ if ty.is_int() || ty.is_float() => &SIGNED[..],
            _ => &SIGNED[..2],
        };
        let a = self.expression(ty, depth - 1);
        let b = if self.once_in(4) { self.code.zero(ty) } else { self.expression(ty, depth - 1) };
        self.code.compare(*self.random.choice(conds).unwrap(), a, b)
    }

    fn arithmetic(&mut self, ty: Type, depth: u32) -> Value {
        let ops = match ty {
            Type::Bool => &[And, Or, Xor][..],
            Type::F32 | Type::F64 => &[Add, Sub, Mul, Div],
            _ if self.once_in(8) => &[UDiv, URem, And, Or, Xor],
            _ => &[Add, Add, Add, Sub, Sub, Mul, Mul, Div, Rem],
        };
        let op = *self.random.choice(ops).unwrap();
        let a = self.expression(ty, depth - 1);
        let mut b = if self.once_in(3) { self.constant(ty) } else { self.expression(ty, depth - 1) };
        if ty.is_int() && op.divides() && !self.once_in(100) {
            let (number, one) = (self.number(), self.code.int(ty, 1));
            b = if self.random.bool() && number as i32 != 0 {
                self.code.int(ty, number)
            } else {
                self.code.binary(Or, b, one)
            };
        }
        self.code.binary(op, a, b)
    }

    /// A global, field or element that holds one of the world's types.
    pub(crate) fn place(&mut self, ty: Type) -> Place {
        let array = self.code.decls().array_of(ty);
        if self.world.types.contains(&array) && !self.once_in(3) {
            let (array, index) = (self.leaf(array), self.index());
            return self.code.element(array, index);
        }
        let holding: Vec<_> =
            (0..self.world.types.len()).filter(|&index| self.world.types[index] == ty).collect();
        let index = self.random.choice(holding).unwrap();
        if self.random.bool() {
            return Place::Global(self.world.globals[index].0);
        }
        let record = self.leaf(Type::Record(self.world.record));
        self.code.field(record, self.world.fields[index].0)
    }

    /// An index that is linear in a counter if there is one, and now and then strays just past an end.
    fn index(&mut self) -> Value {
        let Some(open) =
            self.random.choice(&self.loops).filter(|open| open.range.1.abs_diff(open.range.0) < 13)
        else {
            let index = self.random.i64(0..4);
            return self.int(Type::I32, index);
        };
        let (ty, (low, high), counter) = (open.ty, open.range, self.code.read(open.counter));
        let factor = self.random.choice([1, 1, 1, 1, -1, 2, 3]).unwrap();
        let (start, room) =
            (if factor > 0 { low } else { high }, LENGTH - 1 - (high - low) * i64::abs(factor));
        let ends = if self.once_in(40) { [-1, room + 1] } else { [0, room] };
        let position = if self.random.bool() {
            self.random.choice(ends).unwrap()
        } else {
            self.random.i64(0..=room.min(3))
        };
        let offset = self.int(ty, position.wrapping_sub(start.wrapping_mul(factor)));
        match factor {
            1 => self.code.binary(Add, counter, offset),
            -1 => self.code.binary(Sub, offset, counter),
            _ => {
                let factor = self.int(ty, factor);
                let scaled = self.code.binary(Mul, counter, factor);
                self.code.binary(Add, scaled, offset)
            }
        }
    }
}
