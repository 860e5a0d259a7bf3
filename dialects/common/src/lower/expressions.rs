//! Expressions, as the instructions that compute their values from left to right.

use polyc_ir::{self as ir, Cond, Place, Value};
use smallvec::SmallVec;

use super::Lowering;
use crate::syntax::{BinaryOp, UnaryOp};
use crate::typed::{Callee, Expr, ExprKind, FunctionId, RecordId, Type};

impl Lowering<'_, '_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Variable(_) | ExprKind::Field(..) | ExprKind::Element(_) | ExprKind::Deref(_) => {
                let target = self.target(expr);
                self.locate(expr.span);
                self.load(target)
            }
            ExprKind::Assign(operands) => {
                let target = self.target(&operands[0]);
                let value = self.value(&operands[1]);
                self.store(target, value);
                value
            }
            ExprKind::ShortCircuit(..) => {
                self.choose(expr, expr.ty, |this| this.builder.bool(true), |this| this.builder.bool(false))
            }
            ExprKind::Conditional(operands) => {
                let [test, then, otherwise] = &**operands;
                self.choose(test, expr.ty, |this| this.value(then), |this| this.value(otherwise))
            }
            ExprKind::Sequence(statements, value) => {
                self.statements(statements);
                self.value(value)
            }
            _ => {
                let operands: SmallVec<[Value; 4]> =
                    expr.operands().iter().map(|operand| self.value(operand)).collect();
                self.apply(expr, &operands)
            }
        }
    }

    /// An expression that needs all its operands' values, given those.
    fn apply(&mut self, expr: &Expr, operands: &[Value]) -> Value {
        let ty = self.ir_type(expr.ty);
        self.locate(if let ExprKind::Binary(operator, _) = expr.kind { operator.span } else { expr.span });
        match (&expr.kind, operands) {
            (&ExprKind::Int(value), []) => self.builder.int(ty, value),
            (&ExprKind::Float(value), []) if ty == ir::Type::F32 => self.builder.f32(value as f32),
            (&ExprKind::Float(value), []) => self.builder.f64(value),
            (&ExprKind::Bool(value), []) => self.builder.bool(value),
            (ExprKind::Str(bytes), []) => self.builder.string(bytes),
            (ExprKind::Null, []) => self.builder.zero(ty),
            (&ExprKind::Function(function), []) => {
                self.builder.function(self.declarations.functions[function])
            }
            (&ExprKind::Reference(variable), []) => self.handle(variable),
            (ExprKind::AssignThrough(written), &[reference, value]) => {
                let target = self.content(reference, written[1].ty, expr.span);
                self.store(target, value);
                reference
            }
            (ExprKind::Unary(UnaryOp::Negate, _), &[operand]) => self.builder.neg(operand),
            (ExprKind::Unary(UnaryOp::Not, _), &[operand]) => self.builder.not(operand),
            (ExprKind::Binary(operator, _), &[left, right]) => self.binary(operator.kind, left, right),
            (ExprKind::Convert(_), &[operand]) => self.builder.convert(operand, ty),
            (ExprKind::Call(callee, written), _) => {
                let result = self.call(*callee, written, operands);
                // A slot of a vtable may promise only an ancestor of the class that this call gives.
                let is_wider = matches!(expr.ty, Type::Record(_)) && self.builder.type_of(result) != ty;
                if is_wider { self.builder.convert(result, ty) } else { result }
            }
            (&ExprKind::New(record), []) => self.construct(record),
            (ExprKind::NewArray(_), &[length]) => self.new_array(expr.ty, length),
            (ExprKind::Array(_), _) => self.filled_array(expr.ty, operands),
            (ExprKind::Length(_), &[array]) => self.builder.length(array),
            _ => unreachable!("a checked tree holds no other expression"),
        }
    }

    /// The value that `then` or `otherwise` makes, each in a basic block of its own. The block where they
    /// join takes that value as its parameter, which other compilers write as a phi.
    fn choose(
        &mut self,
        test: &Expr,
        ty: Type,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let if_true = self.builder.new_block();
        let if_false = self.builder.new_block();
        let join = self.builder.new_block();
        self.condition(test, if_true, if_false);

        self.builder.switch_to(if_true);
        let value = then(self);
        self.builder.jump_with(join, &[value]);

        self.builder.switch_to(if_false);
        let value = otherwise(self);
        self.builder.jump_with(join, &[value]);

        self.builder.switch_to(join);
        let ty = self.ir_type(ty);
        self.builder.block_param(join, ty)
    }

    fn binary(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        let builder = &mut self.builder;
        match operator {
            BinaryOp::Add => builder.binary(ir::BinaryOp::Add, left, right),
            BinaryOp::Subtract => builder.binary(ir::BinaryOp::Sub, left, right),
            BinaryOp::Multiply => builder.binary(ir::BinaryOp::Mul, left, right),
            BinaryOp::Divide => builder.binary(ir::BinaryOp::Div, left, right),
            BinaryOp::Remainder => builder.binary(ir::BinaryOp::Rem, left, right),
            BinaryOp::And => builder.binary(ir::BinaryOp::And, left, right),
            BinaryOp::Or => builder.binary(ir::BinaryOp::Or, left, right),
            BinaryOp::Less => builder.compare(Cond::Lt, left, right),
            BinaryOp::LessEqual => builder.compare(Cond::Le, left, right),
            BinaryOp::Greater => builder.compare(Cond::Gt, left, right),
            BinaryOp::GreaterEqual => builder.compare(Cond::Ge, left, right),
            BinaryOp::Equal => builder.compare(Cond::Eq, left, right),
            BinaryOp::NotEqual => builder.compare(Cond::Ne, left, right),
        }
    }

    fn call(&mut self, callee: Callee, written: &[Expr], arguments: &[Value]) -> Value {
        match callee {
            Callee::Direct(function) => {
                if self.program.functions[function].receiver.is_some() && !self.is_this(&written[0]) {
                    self.builder.check_null(arguments[0]);
                }
                self.call_directly(function, arguments)
            }
            Callee::Dispatched(slot) => self.builder.call_method(slot, arguments),
            Callee::Value => self.builder.call_indirect(arguments[0], &arguments[1..]),
            Callee::Library(builtin) => self.builder.call_builtin(builtin, arguments),
        }
    }

    fn call_directly(&mut self, id: FunctionId, arguments: &[Value]) -> Value {
        let function = &self.program.functions[id];
        let mut arguments = arguments.to_vec();
        arguments.extend(function.captures.iter().map(|&variable| self.handle(variable)));
        self.builder.call(self.declarations.functions[id], &arguments)
    }

    /// A new record, on which its ancestors' initialisers and then its own have run.
    fn construct(&mut self, record: RecordId) -> Value {
        let program = self.program;
        let object = self.builder.new_record(self.declarations.records[&record]);
        let initialisers: Vec<_> =
            program.ancestry(record).filter_map(|class| program.records[class].initialiser).collect();
        for initialiser in initialisers.into_iter().rev() {
            self.call_directly(initialiser, &[object]);
        }
        object
    }

    fn new_array(&mut self, ty: Type, length: Value) -> Value {
        let Type::Array(element) = ty else { unreachable!("a new array has an array type") };
        let element = self.ir_type(self.program.types.part(element));
        self.builder.new_array(element, length)
    }

    fn filled_array(&mut self, ty: Type, elements: &[Value]) -> Value {
        let length = self.builder.int(ir::Type::I32, elements.len() as i64);
        let array = self.new_array(ty, length);
        for (index, &element) in (0..).zip(elements) {
            let index = self.builder.int(ir::Type::I32, index);
            self.builder.store(Place::Element(array, index), element);
        }
        array
    }
}
