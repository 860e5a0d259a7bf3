//! The syntax tree of MINI. A literal's value is its spelling, which its span gives.

use polyc_dialect::syntax::{BinaryOp, UnaryOp};
use polyc_dialect::{Name, Span, Spanned, typed};

pub(crate) type Program<'a> = &'a [Class<'a>];

#[derive(Clone, Copy)]
pub(crate) struct Class<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) parent: Option<Name<'a>>,
    pub(crate) fields: &'a [Variable<'a>],
    pub(crate) methods: &'a [&'a Spanned<Method<'a>>],
}

#[derive(Clone, Copy)]
pub(crate) struct Method<'a> {
    pub(crate) header: Header<'a>,
    pub(crate) locals: &'a [Variable<'a>],
    pub(crate) body: &'a [Stmt<'a>],
}

/// The parameter of `main` is in no scope, and so is not among its formals.
#[derive(Clone, Copy)]
pub(crate) struct Header<'a> {
    pub(crate) result: Type<'a>,
    pub(crate) name: Name<'a>,
    pub(crate) formals: &'a [Variable<'a>],
}

#[derive(Clone, Copy)]
pub(crate) struct Variable<'a> {
    pub(crate) ty: Type<'a>,
    pub(crate) name: Name<'a>,
    pub(crate) initial: Option<Expr<'a>>,
}

pub(crate) type BasicType = Spanned<typed::Type>;

#[derive(Clone, Copy)]
pub(crate) enum Type<'a> {
    Void,
    Basic(BasicType),
    Array(BasicType),
    Object(Name<'a>),
}

pub(crate) type Stmt<'a> = &'a Spanned<StmtKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum StmtKind<'a> {
    Block(&'a [Stmt<'a>]),
    Assign { target: Expr<'a>, operator: Span, value: Expr<'a> },
    Call(Call<'a>),
    If { test: Expr<'a>, then: Stmt<'a>, otherwise: Option<Stmt<'a>> },
    While { test: Expr<'a>, body: Stmt<'a> },
    Print(Option<Expr<'a>>),
    Return { keyword: Span, value: Option<Expr<'a>> },
}

#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    /// The object, unless the method is named alone.
    pub(crate) receiver: Option<Expr<'a>>,
    pub(crate) method: Name<'a>,
    pub(crate) arguments: &'a [Expr<'a>],
}

pub(crate) type Expr<'a> = &'a Spanned<ExprKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum ExprKind<'a> {
    Int,
    Float,
    Bool(bool),
    String,
    This,
    Id(Name<'a>),
    Field(Expr<'a>, Name<'a>),
    Element(Expr<'a>, Expr<'a>),
    Length(Expr<'a>),
    Call(Call<'a>),
    NewArray { element: BasicType, size: Span },
    NewObject(Name<'a>, &'a [Expr<'a>]),
    Unary(Spanned<UnaryOp>, Expr<'a>),
    Binary(Expr<'a>, Spanned<BinaryOp>, Expr<'a>),
}
