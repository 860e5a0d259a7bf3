//! A program in no particular dialect: the union of what the six languages can say.
//!
//! Statements and expressions live in arenas, so that the evaluator can mend one in place.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};

macro_rules! ids {
    ($($id:ident => $table:ident: $data:ty, $prefix:literal;)*) => {
        /// Everything that an id can name. An id displays as the name that it has in the source.
        #[derive(Clone, Default)]
        pub(crate) struct Program {
            $(pub $table: PrimaryMap<$id, $data>,)*
            /// The declarations of the global variables.
            pub globals: Vec<StmtId>,
            pub main: Function,
            /// The wires of one group lie close together, and may be sprung together.
            pub tripwires: Vec<Vec<Tripwire>>,
            /// A loop of `main` that may go round far more often than the others.
            pub long_loop: Option<StmtId>,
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
#[derive(Clone)]
pub(crate) struct Record {
    pub parent: Option<RecordId>,
    /// If so, a subclass is made in its stead, provided that it has one.
    pub is_abstract: bool,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub owner: RecordId,
    pub ty: Type,
    pub initial: Option<ExprId>,
    /// The inherited field whose name and type it takes.
    pub hides: Option<FieldId>,
    /// How many fields of its type come before it, only to push it far into the record.
    pub padding: usize,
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
#[derive(Clone)]
pub(crate) struct Routine {
    pub signature: SignatureId,
    pub home: Home,
    pub depth: Depth,
    pub bodies: Vec<Rc<Function>>,
}

/// How far a routine recurses. If it does, its first parameter counts down to the base case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Flat,
    Shallow,
    /// Too far for the evaluator's own stack. So it has one shape, which can be evaluated from the bottom up:
    ///
    /// ```text
    /// if (n <= 0) return ANYTHING;
    /// below = itself(n - 1);
    /// return ARITHMETIC ON n AND below;
    /// ```
    Deep,
}

/// Where a routine is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Home {
    Top,
    Class(RecordId),
    /// Inside another function, whose variables it sees.
    Nested,
}

#[derive(Clone, Default)]
pub(crate) struct Function {
    /// For a method, `this`. Its type says which class the body belongs to.
    pub receiver: Option<VariableId>,
    pub params: Vec<VariableId>,
    pub locals: Vec<VariableId>,
    pub body: Vec<StmtId>,
    /// What is returned at the end of the body.
    pub result: Option<ExprId>,
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub binding: Binding,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    /// Counts a loop or a recursion, so nothing else assigns to it.
    Counter,
    /// Keeps its first value, which the code around it relies on.
    Fixed,
    /// Is never assigned to, and so stands for `null` in a dialect that has no such literal.
    Null,
    This,
}

/// A number that the compiler cannot foresee, and another that would lead to a run-time error in its place.
#[derive(Clone, Copy)]
pub(crate) struct Tripwire {
    /// A read or a literal.
    pub source: ExprId,
    pub harmful: i64,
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
    /// Reads an integer. The input is written to suit: each time, it finds the next of these, in a cycle.
    /// If there are none, it finds the end of the input.
    Read(Rc<[i64]>),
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

    /// The field whose name this one bears.
    pub(crate) fn namesake(&self, field: FieldId) -> FieldId {
        self[field].hides.map_or(field, |hidden| self.namesake(hidden))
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
