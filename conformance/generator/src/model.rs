//! A program in no particular dialect: the union of what the six languages can say.
//!
//! Statements and expressions live in arenas, so that the evaluator can mend one in place.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};

macro_rules! ids {
    ($($id:ident => $table:ident: $data:ty, $prefix:literal;)*) => {
        /// Everything that an id can name. An id displays as the name that it has in the source.
        #[derive(Default)]
        pub(crate) struct Program {
            $(pub $table: PrimaryMap<$id, $data>,)*
            /// The declarations of the global variables.
            pub globals: Vec<StmtId>,
            pub main: Function,
        }
        $(
            #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
            pub(crate) struct $id(u32);
            entity_impl!($id, $prefix);

            impl std::ops::Index<$id> for Program {
                type Output = $data;

                fn index(&self, id: $id) -> &$data {
                    &self.$table[id]
                }
            }
        )*
    };
}

ids! {
    RecordId => records: Record, "T";
    FieldId => fields: Field, "m";
    SignatureId => signatures: Signature, "";
    RoutineId => routines: Routine, "f";
    VariableId => variables: Variable, "v";
    StmtId => statements: Stmt, "";
    ExprId => expressions: Expr, "";
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Void,
    Int,
    Bool,
    Float,
    Str,
    Record(RecordId),
    Array(&'static Type),
    Function(SignatureId),
}

impl Type {
    /// Whether every dialect that has this type also has literals for it.
    pub(crate) fn is_scalar(self) -> bool {
        matches!(self, Type::Int | Type::Bool | Type::Float | Type::Str)
    }
}

/// A struct or a class.
pub(crate) struct Record {
    pub parent: Option<RecordId>,
}

pub(crate) struct Field {
    pub owner: RecordId,
    pub ty: Type,
    pub initial: Option<ExprId>,
}

/// The type of a parameter, result or variable, and whether it is a reference to another variable.
#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub ty: Type,
    pub by_reference: bool,
}

impl From<Type> for Binding {
    fn from(ty: Type) -> Binding {
        Binding { ty, by_reference: false }
    }
}

#[derive(Clone)]
pub(crate) struct Signature {
    pub params: Vec<Binding>,
    pub result: Binding,
}

/// A name that can be called: a function, or a method with all its overrides.
pub(crate) struct Routine {
    pub signature: SignatureId,
    pub home: Home,
    /// If so, it calls itself, and its first parameter counts down to the base case.
    pub is_recursive: bool,
    pub bodies: Vec<Rc<Function>>,
}

/// Where a routine is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Home {
    Top,
    Class(RecordId),
    /// Inside another function, whose variables it sees.
    Nested,
}

#[derive(Default)]
pub(crate) struct Function {
    /// For a method, `this`. Its type says which class the body belongs to.
    pub receiver: Option<VariableId>,
    pub params: Vec<VariableId>,
    pub locals: Vec<VariableId>,
    pub body: Vec<StmtId>,
    /// What is returned at the end of the body.
    pub result: Option<ExprId>,
}

pub(crate) struct Variable {
    pub binding: Binding,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    /// Counts a loop or a recursion, so nothing else assigns to it.
    Counter,
    This,
}

pub(crate) type Block = Rc<[StmtId]>;

#[derive(Clone)]
pub(crate) enum Stmt {
    /// What is left of a statement that had to go.
    Nothing,
    Declare(VariableId, ExprId),
    Define(RoutineId),
    Evaluate(ExprId),
    /// Prints a value and a newline.
    Print(ExprId),
    If(ExprId, Block, Block),
    /// A loop with a step holds no `continue`.
    Loop {
        condition: ExprId,
        body: Block,
        step: Option<ExprId>,
    },
    Break,
    Continue,
    Return(Option<ExprId>),
    Delete(ExprId),
    /// A statement that breaks a rule, and the rule.
    Mistake(StmtId, &'static str),
}

#[derive(Clone)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
}

#[derive(Clone)]
pub(crate) enum ExprKind {
    Literal(Literal),
    Variable(VariableId),
    Field(ExprId, FieldId),
    Element(ExprId, ExprId),
    Length(ExprId),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    /// A conversion that the dialect makes without being asked.
    Coerce(ExprId),
    Conditional(ExprId, ExprId, ExprId),
    Assign(ExprId, ExprId),
    Call(Callee, Rc<[ExprId]>),
    New(RecordId),
    NewArray(ExprId),
    ArrayOf(Rc<[ExprId]>),
    /// Runs statements, then gives a value.
    Escape(Block, ExprId),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Literal {
    Int(i64),
    Bool(bool),
    Float(f64),
    Str(&'static str),
    Null,
    Function(RoutineId),
}

#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Direct(RoutineId),
    Method(ExprId, RoutineId),
    Value(ExprId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate,
    Not,
    Reciprocal,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
    And,
    Or,
}

impl Program {
    /// A record, then its parent, and so on.
    pub(crate) fn ancestry(&self, record: RecordId) -> impl Iterator<Item = RecordId> {
        std::iter::successors(Some(record), |&record| self[record].parent)
    }

    /// Whether a value of type `from` may be stored where `to` is expected.
    pub(crate) fn fits(&self, from: Type, to: Type) -> bool {
        match (from, to) {
            (Type::Record(from), Type::Record(to)) => self.ancestry(from).any(|record| record == to),
            _ => from == to,
        }
    }

    /// A record's fields, inherited ones included.
    pub(crate) fn fields_of(&self, record: RecordId) -> Vec<FieldId> {
        let belongs = |field: &FieldId| self.fits(Type::Record(record), Type::Record(self[*field].owner));
        self.fields.keys().filter(belongs).collect()
    }

    /// The body of a method that this very class declares.
    pub(crate) fn own_method(&self, class: RecordId, routine: RoutineId) -> Option<&Rc<Function>> {
        let is_own = |this| self.variables[this].binding.ty == Type::Record(class);
        self[routine].bodies.iter().find(|body| body.receiver.is_some_and(is_own))
    }

    pub(crate) fn signature(&self, routine: RoutineId) -> &Signature {
        &self[self[routine].signature]
    }

    pub(crate) fn add(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        self.expressions.push(Expr { kind, ty })
    }
}
