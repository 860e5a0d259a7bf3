//! The syntax tree of Decaf 22. A literal's value is its spelling, which its span gives.

use polyc_dialect::syntax::{BinaryOp, UnaryOp};
use polyc_dialect::typed::Type;
use polyc_dialect::{Name, Span, Spanned};

pub(crate) type Program<'a> = &'a [Declaration<'a>];

#[derive(Clone, Copy)]
pub(crate) enum Declaration<'a> {
    Variable(Variable<'a>),
    Function(&'a Spanned<Function<'a>>),
}

#[derive(Clone, Copy)]
pub(crate) struct Variable<'a> {
    pub(crate) ty: Spanned<Type>,
    pub(crate) name: Name<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Function<'a> {
    pub(crate) result: Spanned<Type>,
    pub(crate) name: Name<'a>,
    pub(crate) formals: &'a [Variable<'a>],
    pub(crate) body: Stmt<'a>,
}

pub(crate) type Stmt<'a> = &'a Spanned<StmtKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum StmtKind<'a> {
    Block(&'a [Variable<'a>], &'a [Stmt<'a>]),
    Expression(Option<Expr<'a>>),
    If { test: Expr<'a>, then: Stmt<'a>, otherwise: Option<Stmt<'a>> },
    While { test: Expr<'a>, body: Stmt<'a> },
    For { init: Option<Expr<'a>>, test: Expr<'a>, step: Option<Expr<'a>>, body: Stmt<'a> },
    Break { keyword: Span },
    Return { keyword: Span, value: Option<Expr<'a>> },
    Print(&'a [Expr<'a>]),
}

pub(crate) type Expr<'a> = &'a Spanned<ExprKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum ExprKind<'a> {
    Int,
    Double,
    Bool,
    String,
    Null,
    ReadInteger,
    ReadLine,
    Variable(Name<'a>),
    Call(Name<'a>, &'a [Expr<'a>]),
    Unary(Spanned<UnaryOp>, Expr<'a>),
    Binary(Expr<'a>, Spanned<BinaryOp>, Expr<'a>),
    Assign(Expr<'a>, Span, Expr<'a>),
}
