//! Statements, and conditions as jumps.

use polyc_ir::Block;

use super::{LoopTargets, Lowering};
use crate::syntax::{BinaryOp, UnaryOp};
use crate::typed::{Expr, ExprKind, Stmt, StmtKind, Type};

impl Lowering<'_, '_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        self.locate(statement.span);
        match &statement.kind {
            StmtKind::Evaluate(expr) => _ = self.value(expr),
            StmtKind::Declare(variable, initial) => {
                let initial = initial.as_ref().map(|initial| self.value(initial));
                self.declare(*variable, initial);
            }
            StmtKind::Block(statements) => self.statements(statements),
            StmtKind::If { test, then, otherwise } => self.branch(test, then, otherwise.as_deref()),
            StmtKind::Loop { test, body, step } => self.repeat(test, body, step.as_deref()),
            StmtKind::Break => self.builder.jump(self.innermost_loop().exit),
            StmtKind::Continue => self.builder.jump(self.innermost_loop().next_iteration),
            StmtKind::Return(result) => {
                let result = result.as_ref().map(|result| self.value(result));
                self.builder.ret(result);
            }
            StmtKind::Delete(reference) if reference.ty == Type::Null => {}
            StmtKind::Delete(reference) => {
                let reference = self.value(reference);
                self.builder.delete(reference);
            }
        }
    }

    fn branch(&mut self, test: &Expr, then: &Stmt, otherwise: Option<&Stmt>) {
        let then_block = self.builder.new_block();
        let end = self.builder.new_block();
        let else_block = if otherwise.is_some() { self.builder.new_block() } else { end };
        self.condition(test, then_block, else_block);

        self.builder.switch_to(then_block);
        self.statement(then);
        self.builder.jump(end);
        if let Some(otherwise) = otherwise {
            self.builder.switch_to(else_block);
            self.statement(otherwise);
            self.builder.jump(end);
        }
        self.builder.switch_to(end);
    }

    fn repeat(&mut self, test: &Expr, body: &Stmt, step: Option<&Expr>) {
        let header = self.builder.new_block();
        let body_block = self.builder.new_block();
        let exit = self.builder.new_block();
        let next_iteration = if step.is_some() { self.builder.new_block() } else { header };
        self.builder.jump(header);
        self.builder.switch_to(header);
        self.condition(test, body_block, exit);

        self.builder.switch_to(body_block);
        self.loops.push(LoopTargets { next_iteration, exit });
        self.statement(body);
        self.loops.pop();
        self.builder.jump(next_iteration);
        if let Some(step) = step {
            self.builder.switch_to(next_iteration);
            self.value(step);
            self.builder.jump(header);
        }
        self.builder.switch_to(exit);
    }

    fn innermost_loop(&self) -> LoopTargets {
        *self.loops.last().expect("checkers allow jumps only in loops")
    }

    /// Jumps on a bool. And, or and not become jumps themselves, and compute no value.
    pub(super) fn condition(&mut self, test: &Expr, if_true: Block, if_false: Block) {
        match &test.kind {
            ExprKind::Bool(constant) => self.builder.jump(if *constant { if_true } else { if_false }),
            ExprKind::Unary(UnaryOp::Not, operand) => self.condition(operand, if_false, if_true),
            ExprKind::ShortCircuit(operator, operands) => {
                let undecided = self.builder.new_block();
                match operator {
                    BinaryOp::And => self.condition(&operands[0], undecided, if_false),
                    BinaryOp::Or => self.condition(&operands[0], if_true, undecided),
                    _ => unreachable!("only and and or short-circuit"),
                }
                self.builder.switch_to(undecided);
                self.condition(&operands[1], if_true, if_false);
            }
            _ => {
                let value = self.value(test);
                self.builder.branch(value, if_true, if_false);
            }
        }
    }
}
