//! Statements and expressions. Operands are evaluated in the order in which they are listed.

use polyc_ir::Builtin;

use super::{FieldId, FunctionId, RecordId, Type, VariableId};
use crate::syntax::{BinaryOp, UnaryOp};
use crate::{Span, Spanned};

/// A statement.
pub type Stmt = Spanned<StmtKind>;

/// The kinds of statement.
#[derive(Debug)]
pub enum StmtKind {
    /// Evaluates an expression for its effects.
    Evaluate(Expr),
    /// Starts a variable's life, with its first value if it has one.
    Declare(VariableId, Option<Expr>),
    /// Statements in order.
    Block(Vec<Stmt>),
    /// Runs one of two statements.
    If {
        /// A bool.
        test: Expr,
        /// Runs if the test holds.
        then: Box<Stmt>,
        /// Runs if it does not.
        otherwise: Option<Box<Stmt>>,
    },
    /// Repeats a body while a test holds.
    Loop {
        /// A bool. A jump inside it belongs to the loop around this one.
        test: Expr,
        /// What is repeated.
        body: Box<Stmt>,
        /// Evaluated after each iteration.
        step: Option<Box<Expr>>,
    },
    /// Leaves the innermost loop.
    Break,
    /// Ends this iteration of the innermost loop.
    Continue,
    /// Leaves the function.
    Return(Option<Expr>),
    /// Frees a record or an array.
    Delete(Expr),
}

impl StmtKind {
    /// An `if`.
    pub fn branch(test: Expr, then: Stmt, otherwise: Option<Stmt>) -> StmtKind {
        StmtKind::If { test, then: Box::new(then), otherwise: otherwise.map(Box::new) }
    }

    /// A loop with no step.
    pub fn repeat(test: Expr, body: Stmt) -> StmtKind {
        StmtKind::Loop { test, body: Box::new(body), step: None }
    }

    /// This statement, written at `span`.
    pub fn at(self, span: Span) -> Stmt {
        Stmt { kind: self, span }
    }
}

impl Stmt {
    /// This statement, and then one byte written to standard output.
    pub fn followed_by(self, byte: u8) -> StmtKind {
        let byte = ExprKind::Int(byte.into()).typed(Type::I32, self.span);
        let print = Expr::library(Builtin::PrintByte, vec![byte], Type::Void, self.span);
        StmtKind::Block(vec![self, print.into_statement()])
    }
}

/// An expression.
#[derive(Debug)]
pub struct Expr {
    /// What it does.
    pub kind: ExprKind,
    /// The type of its value.
    pub ty: Type,
    /// Where it is written.
    pub span: Span,
}

/// The kinds of expression. `Variable`, `Field`, `Element` and `Deref` are places: they can be assigned.
#[derive(Debug)]
pub enum ExprKind {
    /// Stands for a mistake. A tree that holds one is never lowered.
    Invalid,
    /// An integer constant.
    Int(i64),
    /// A float constant, exactly representable in the expression's type.
    Float(f64),
    /// A bool constant.
    Bool(bool),
    /// A string constant.
    Str(Box<[u8]>),
    /// The null of the expression's type.
    Null,
    /// A function as a value.
    Function(FunctionId),

    /// A variable.
    Variable(VariableId),
    /// A field of a record.
    Field(Box<Expr>, FieldId),
    /// An array's element at an index.
    Element(Box<[Expr; 2]>),
    /// The variable that a reference is bound to.
    Deref(Box<Expr>),
    /// A reference to a variable that is [`shared`](super::Variable::shared).
    Reference(VariableId),
    /// Stores a value in a place, and gives the value. The place's checks come after the value.
    Assign(Box<[Expr; 2]>),
    /// Stores a value in the variable that a reference is bound to, and gives the reference.
    AssignThrough(Box<[Expr; 2]>),

    /// An operator on one operand.
    Unary(UnaryOp, Box<Expr>),
    /// An operator on two operands of one type. Both are always evaluated.
    Binary(Spanned<BinaryOp>, Box<[Expr; 2]>),
    /// And or or, which evaluates its second operand only if the first does not decide.
    ShortCircuit(BinaryOp, Box<[Expr; 2]>),
    /// A bool, the value if it is true, and the value if it is false.
    Conditional(Box<[Expr; 3]>),
    /// A bool or a number, converted to the expression's type.
    Convert(Box<Expr>),
    /// Statements, and then a value.
    Sequence(Vec<Stmt>, Box<Expr>),

    /// A call with its arguments.
    Call(Callee, Vec<Expr>),
    /// A new record, with its class's initialisers run.
    New(RecordId),
    /// A new array of this length.
    NewArray(Box<Expr>),
    /// A new array of these elements.
    Array(Vec<Expr>),
    /// An array's length.
    Length(Box<Expr>),
}

/// What a call reaches.
#[derive(Clone, Copy, Debug)]
pub enum Callee {
    /// This function. If it is a method, the first argument is its receiver, which must not be null.
    Direct(FunctionId),
    /// This slot in the vtable of the first argument's class.
    Dispatched(u32),
    /// The function that is the first argument.
    Value,
    /// A function of the runtime.
    Library(Builtin),
}

impl ExprKind {
    /// This expression, with its type and its place in the source.
    pub fn typed(self, ty: Type, span: Span) -> Expr {
        Expr { kind: self, ty, span }
    }
}

impl Expr {
    /// What stands for a mistake that has been reported.
    pub fn invalid(span: Span) -> Expr {
        ExprKind::Invalid.typed(Type::Error, span)
    }

    /// A call of a function of the runtime.
    pub fn library(builtin: Builtin, arguments: Vec<Expr>, ty: Type, span: Span) -> Expr {
        ExprKind::Call(Callee::Library(builtin), arguments).typed(ty, span)
    }

    /// This expression as a statement.
    pub fn into_statement(self) -> Stmt {
        let span = self.span;
        StmtKind::Evaluate(self).at(span)
    }

    /// A statement that writes this value to standard output, and nothing after it. The runtime prints bools,
    /// integers, singles and strings; a checker must report any other type.
    pub fn printed(self) -> Stmt {
        let builtin = match self.ty {
            Type::Bool => Builtin::PrintBool,
            Type::I32 => Builtin::PrintI32,
            Type::I64 => Builtin::PrintI64,
            Type::F32 => Builtin::PrintF32,
            Type::Str => Builtin::PrintStr,
            // The checker has refused such a value, so this tree is never lowered.
            Type::Error
            | Type::Void
            | Type::Null
            | Type::F64
            | Type::Array(_)
            | Type::Record(_)
            | Type::Ref(_)
            | Type::Function(_) => return Expr::invalid(self.span).into_statement(),
        };
        let span = self.span;
        Expr::library(builtin, vec![self], Type::Void, span).into_statement()
    }

    /// This expression converted to `ty`.
    pub fn converted(self, ty: Type) -> Expr {
        let span = self.span;
        ExprKind::Convert(Box::new(self)).typed(ty, span)
    }

    /// Whether a value can be stored here.
    pub fn is_place(&self) -> bool {
        matches!(
            self.kind,
            ExprKind::Variable(_) | ExprKind::Field(..) | ExprKind::Element(_) | ExprKind::Deref(_)
        )
    }

    /// The expressions directly inside this one, in the order of their evaluation.
    pub fn operands(&self) -> &[Expr] {
        use ExprKind::*;
        match &self.kind {
            Invalid | Int(_) | Float(_) | Bool(_) | Str(_) | Null => &[],
            Function(_) | Variable(_) | Reference(_) | New(_) => &[],
            Field(only, _) | Deref(only) | Unary(_, only) | Convert(only) => std::slice::from_ref(only),
            Sequence(_, only) | NewArray(only) | Length(only) => std::slice::from_ref(only),
            Element(pair) | Assign(pair) | AssignThrough(pair) | Binary(_, pair) | ShortCircuit(_, pair) => {
                &**pair
            }
            Conditional(three) => &**three,
            Call(_, list) | Array(list) => list,
        }
    }
}
