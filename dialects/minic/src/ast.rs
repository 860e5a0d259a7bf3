//! The syntax tree of MiniC. A literal's value is its spelling, which its span gives.

use polyc_dialect::syntax::{BinaryOp, UnaryOp};
use polyc_dialect::{Name, Span, Spanned, typed};

/// Definitions, which are also statements.
pub(crate) type Program<'a> = &'a [Stmt<'a>];

#[derive(Clone, Copy)]
pub(crate) struct Variable<'a> {
    /// Whether it is introduced by `ref`.
    pub(crate) is_reference: bool,
    pub(crate) name: Name<'a>,
    pub(crate) ty: Type<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Function<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) parameters: &'a [Variable<'a>],
    pub(crate) result: Type<'a>,
    pub(crate) body: Stmt<'a>,
}

pub(crate) type Type<'a> = &'a Spanned<TypeKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum TypeKind<'a> {
    Basic(typed::Type),
    Ref(Type<'a>),
    Function(&'a [Type<'a>], Type<'a>),
}

pub(crate) type Stmt<'a> = &'a Spanned<StmtKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum StmtKind<'a> {
    Variable(Variable<'a>, Expr<'a>),
    Function(Function<'a>),
    /// A lone `;` is an empty block.
    Block(&'a [Stmt<'a>]),
    Expression(Expr<'a>),
    Break {
        keyword: Span,
    },
    Continue {
        keyword: Span,
    },
    Return {
        keyword: Span,
        value: Expr<'a>,
    },
    If {
        test: Expr<'a>,
        then: Stmt<'a>,
        otherwise: Option<Stmt<'a>>,
    },
    While {
        test: Expr<'a>,
        body: Stmt<'a>,
    },
}

pub(crate) type Expr<'a> = &'a Spanned<ExprKind<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum ExprKind<'a> {
    Integer,
    Float,
    Bool(bool),
    Name(Name<'a>),
    Call(Expr<'a>, &'a [Expr<'a>]),
    Unary(Spanned<UnaryOp>, Expr<'a>),
    Reciprocal(Span, Expr<'a>),
    Binary(Expr<'a>, Spanned<BinaryOp>, Expr<'a>),
    Conditional(Expr<'a>, Expr<'a>, Expr<'a>),
    Assign(Expr<'a>, Span, Expr<'a>),
}
