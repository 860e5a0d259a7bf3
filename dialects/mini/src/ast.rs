//! The syntax tree of Mini. A literal's value is its spelling, which its span gives.

use polyc_dialect::syntax::{BinaryOp, UnaryOp};
use polyc_dialect::{Name, Span, Spanned};

#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    pub(crate) structs: &'a [&'a Spanned<Struct<'a>>],
    pub(crate) globals: &'a [Variable<'a>],
    pub(crate) functions: &'a [&'a Spanned<Function<'a>>],
}

#[derive(Clone, Copy)]
pub(crate) struct Struct<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) fields: &'a [Variable<'a>],
}

#[derive(Clone, Copy)]
pub(crate) struct Variable<'a> {
    pub(crate) ty: Type<'a>,
    pub(crate) name: Name<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Type<'a> {
    Void,
    Int,
    Bool,
    IntArray,
    Struct(Name<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Function<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) parameters: &'a [Variable<'a>],
    pub(crate) result: Type<'a>,
    pub(crate) locals: &'a [Variable<'a>],
    pub(crate) body: &'a [Stmt<'a>],
}

pub(crate) type Stmt<'a> = &'a Spanned<StmtKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum StmtKind<'a> {
    Block(&'a [Stmt<'a>]),
    Assign { target: Expr<'a>, operator: Span, source: Expr<'a> },
    Print { value: Expr<'a>, endl: bool },
    If { guard: Expr<'a>, then: Stmt<'a>, otherwise: Option<Stmt<'a>> },
    While { guard: Expr<'a>, body: Stmt<'a> },
    Delete(Expr<'a>),
    Return { keyword: Span, value: Option<Expr<'a>> },
    Invoke(Name<'a>, &'a [Expr<'a>]),
}

pub(crate) type Expr<'a> = &'a Spanned<ExprKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum ExprKind<'a> {
    Number,
    Bool(bool),
    Null,
    Read,
    Variable(Name<'a>),
    New(Name<'a>),
    NewArray { size: Span },
    Dot(Expr<'a>, Name<'a>),
    Index(Expr<'a>, Expr<'a>),
    Invoke(Name<'a>, &'a [Expr<'a>]),
    Unary(Spanned<UnaryOp>, Expr<'a>),
    Binary(Expr<'a>, Spanned<BinaryOp>, Expr<'a>),
}
