//! The syntax tree of FDMJ2023 and SLP. A literal's value is its spelling, which its span gives.

use polyc_dialect::syntax::{BinaryOp, UnaryOp};
use polyc_dialect::{Builtin, Name, Span, Spanned};

#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    pub(crate) main: &'a Spanned<Method<'a>>,
    pub(crate) classes: &'a [Class<'a>],
}

#[derive(Clone, Copy)]
pub(crate) struct Class<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) parent: Option<Name<'a>>,
    pub(crate) fields: &'a [Variable<'a>],
    pub(crate) methods: &'a [&'a Spanned<Method<'a>>],
}

#[derive(Clone, Copy)]
pub(crate) struct Method<'a> {
    pub(crate) result: Type<'a>,
    pub(crate) name: Name<'a>,
    pub(crate) formals: &'a [Variable<'a>],
    pub(crate) locals: &'a [Variable<'a>],
    pub(crate) body: &'a [Stmt<'a>],
}

#[derive(Clone, Copy)]
pub(crate) struct Variable<'a> {
    pub(crate) ty: Type<'a>,
    pub(crate) name: Name<'a>,
    /// A constant, or a list of them.
    pub(crate) initial: Option<Expr<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Type<'a> {
    Int,
    IntArray,
    Class(Name<'a>),
}

pub(crate) type Stmt<'a> = &'a Spanned<StmtKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum StmtKind<'a> {
    Block(&'a [Stmt<'a>]),
    If {
        test: Expr<'a>,
        then: Stmt<'a>,
        otherwise: Option<Stmt<'a>>,
    },
    While {
        test: Expr<'a>,
        body: Option<Stmt<'a>>,
    },
    /// In `a[] = {...}`, the value is a [`ExprKind::List`].
    Assign {
        target: Expr<'a>,
        operator: Span,
        value: Expr<'a>,
    },
    /// SLP's assignment, which also declares the name if it is new.
    Bind {
        name: Name<'a>,
        operator: Span,
        value: Expr<'a>,
    },
    /// A call of a method or of the library.
    Call(Expr<'a>),
    Continue {
        keyword: Span,
    },
    Break {
        keyword: Span,
    },
    Return {
        keyword: Span,
        value: Expr<'a>,
    },
}

pub(crate) type Expr<'a> = &'a Spanned<ExprKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum ExprKind<'a> {
    Integer,
    Bool(bool),
    This,
    Variable(Name<'a>),
    List(&'a [Expr<'a>]),
    NewArray(Expr<'a>),
    NewObject(Name<'a>),
    Field(Expr<'a>, Name<'a>),
    Index(Expr<'a>, Expr<'a>),
    Length(Expr<'a>),
    Call(Expr<'a>, Name<'a>, &'a [Expr<'a>]),
    Library(Spanned<Builtin>, &'a [Expr<'a>]),
    Unary(Spanned<UnaryOp>, Expr<'a>),
    Binary(Expr<'a>, Spanned<BinaryOp>, Expr<'a>),
    Escape(&'a [Stmt<'a>], Expr<'a>),
}
