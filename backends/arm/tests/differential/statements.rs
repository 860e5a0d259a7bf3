//! Random statements. Every loop ends, although its counter may wrap round on the way.

use polyc_ir::{BinaryOp, Block, Builtin, Cond, Place, Type, Value};

use crate::program::{LENGTH, OpenLoop, Writer};

const MOST_TRIPS: usize = 13;

impl Writer<'_> {
    pub(crate) fn statements(&mut self, count: usize, depth: u32) {
        (0..count).for_each(|_| self.statement(depth));
    }

    fn statement(&mut self, depth: u32) {
        let (variable, ty) = *self.random.choice(&self.variables).unwrap();
        match self.random.u8(..16) {
            0..2 if depth > 0 => self.conditional(depth),
            2..6 if depth > 0 && self.loops.len() < 2 => self.counted_loop(depth),
            6..9 => {
                let (value, place) = (self.expression(ty, 2), self.place(ty));
                self.code.store(place, value);
            }
            9 => {
                let value = self.expression(ty, 2);
                self.print(value);
            }
            10 if self.calls_left > 0 && self.loops.len() < 2 && !self.world.functions.is_empty() => {
                let (function, signature) = self.random.choice(&self.world.functions).unwrap();
                self.calls_left -= 1 + (self.calls_left - 1) * self.loops.len() as u32;
                let depth = self.random.i64(0..2);
                let depth = self.int(Type::I32, depth);
                let result = self.call(*function, signature, depth);
                self.variables
                    .iter()
                    .find(|&&(_, ty)| ty == signature.result)
                    .inspect(|&&(variable, _)| self.code.write(variable, result));
            }
            11..14 if ty.is_int() => {
                let (old, depth) = (self.code.read(variable), self.random.u32(..2));
                let term = self.expression(ty, depth);
                let sum =
                    self.code.binary(self.random.choice([BinaryOp::Add, BinaryOp::Sub]).unwrap(), old, term);
                self.code.write(variable, sum);
            }
            _ => {
                let depth = self.random.u32(..4);
                let value = self.expression(ty, depth);
                self.code.write(variable, value);
            }
        }
    }

    fn conditional(&mut self, depth: u32) {
        let [then, otherwise, join] = [(); 3].map(|()| self.code.new_block());
        let cond = self.expression(Type::Bool, 2);
        self.code.branch(cond, then, otherwise);
        for arm in [then, otherwise] {
            self.code.switch_to(arm);
            let count = self.random.usize(..3);
            self.statements(count, depth - 1);
            match (self.random.usize(..16), self.loops.last()) {
                (way @ 0..2, Some(open)) => self.code.jump(open.exits[way]),
                (2, _) if self.random.bool() => {
                    let result = self.expression(self.result, 1);
                    self.code.ret(Some(result));
                }
                _ => self.code.jump(join),
            }
        }
        self.code.switch_to(join);
    }

    fn counted_loop(&mut self, depth: u32) {
        let ty = if self.once_in(4) { Type::I32 } else { self.world.types[0] };
        let wrap = |value: i64| if ty == Type::I32 { i64::from(value as i32) } else { value };
        let step = self.random.choice([1, 1, 1, 1, -1, -1, 2, 3, -2, -5]).unwrap();
        let cond =
            self.random.choice(if step > 0 { [Cond::Lt, Cond::Le] } else { [Cond::Gt, Cond::Ge] }).unwrap();
        let cond = if i64::abs(step) == 1 && self.once_in(6) { Cond::Ne } else { cond };
        let least = if ty == Type::I32 { i32::MIN.into() } else { i64::MIN };
        let near = if self.once_in(4) { least } else { 0 };
        let bound = wrap(near.wrapping_add(self.random.i64(-4..12)));
        let first = wrap(bound.wrapping_sub(i64::signum(step) * self.random.i64(-1..13)));

        let holds = |&value: &i64| match cond {
            Cond::Lt => value < bound,
            Cond::Le => value <= bound,
            Cond::Gt => value > bound,
            Cond::Ge => value >= bound,
            _ => value != bound,
        };
        let values = std::iter::successors(Some(first), |value| Some(wrap(value.wrapping_add(step))));
        let values: Vec<i64> = values.take_while(holds).take(MOST_TRIPS + 1).collect();
        let range = (values.iter().copied().min().unwrap_or(0), values.iter().copied().max().unwrap_or(0));

        let [test, body, next, done] = [(); 4].map(|()| self.code.new_block());
        let [first, bound] = [first, bound].map(|value| self.int(ty, value));
        let step = if self.once_in(3) { self.int(ty, step) } else { self.code.int(ty, step) };
        let counter = self.code.declare(ty, Some(first));
        self.code.jump(test);
        self.code.switch_to(test);
        let value = self.code.read(counter);
        self.leave_unless(cond, value, bound, body, done);
        if let Some(&enough) = values.get(MOST_TRIPS) {
            let (enough, on) = (self.int(ty, enough), self.code.new_block());
            self.leave_unless(Cond::Ne, value, enough, on, done);
        }
        self.loops.push(OpenLoop { counter, ty, range, exits: [next, done] });
        let (count, depth) = (self.random.usize(..4), self.random.u32(..depth));
        self.statements(count, depth);
        self.loops.pop();
        self.code.jump(next);
        self.code.switch_to(next);
        let value = self.code.binary(BinaryOp::Add, value, step);
        self.code.write(counter, value);
        self.code.jump(test);
        self.code.switch_to(done);
        if self.once_in(3) {
            let last = self.code.read(counter);
            self.print(last);
        }
    }

    fn leave_unless(&mut self, cond: Cond, a: Value, b: Value, on: Block, done: Block) {
        let holds = self.code.compare(cond, a, b);
        self.code.branch(holds, on, done);
        self.code.switch_to(on);
    }

    pub(crate) fn print(&mut self, value: Value) {
        let (builtin, value) = match self.code.type_of(value) {
            Type::I32 => (Builtin::PrintI32, value),
            Type::I64 => (Builtin::PrintI64, value),
            Type::Bool => (Builtin::PrintBool, value),
            Type::F32 | Type::F64 => (Builtin::PrintF32, self.code.convert(value, Type::F32)),
            Type::Array(_) => {
                let indices = [0, 1, 3, LENGTH - 1].map(|index| self.code.int(Type::I32, index));
                let places = indices.map(|index| self.code.element(value, index));
                return self.print_places(&places);
            }
            _ => {
                let fields = self.world.fields.iter().filter(|(_, ty)| !ty.is_reference());
                let places: Vec<_> = fields.map(|&(field, _)| self.code.field(value, field)).collect();
                return self.print_places(&places);
            }
        };
        let newline = self.code.int(Type::I32, b'\n'.into());
        self.code.call_builtin(builtin, &[value]);
        self.code.call_builtin(Builtin::PrintByte, &[newline]);
    }

    fn print_places(&mut self, places: &[Place]) {
        for &place in places {
            let value = self.code.load(place);
            self.print(value);
        }
    }
}
