//! Recognises syntax that people bring from other languages, by the tokens around an error.

use super::Token;
use super::brackets::Layout;
use super::pattern;
use crate::{Code, Diagnostic, Variant};

/// A known mistake, and what to say about it.
///
/// Its pattern is a row of words, with `^` just before the token at which the parser stopped.
///
/// | Word | Stands for |
/// |---|---|
/// | A spelling, `NAME`, `INTEGER`, `FLOAT` or `STRING` | Such a token. Choices are joined by a bar |
/// | `;`, first in the pattern | Also the start of the file |
/// | `(..)`, before the `^` | A pair of parentheses, and all between them |
/// | `..`, before the `^` | Any tokens of one statement, on one line |
/// | `...`, before the `^` | Any tokens on one line |
///
/// The error points at the `^`, unless dots come just before that: then it points at the pattern's start.
/// In the help, `$1` stands for the first token after the refused one, `$2` for the second, and so on.
#[derive(Debug)]
pub struct Habit {
    pattern: &'static str,
    message: &'static str,
    remedy: Remedy,
    blames_start: bool,
    pub(super) placement: Placement,
}

#[derive(Debug)]
enum Remedy {
    Rewrite(&'static str),
    Choose(&'static Variant),
}

/// Where what a habit recognises would be right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Placement {
    Nowhere,
    BeforeStatements,
    Elsewhere,
}

/// What is foreign to every dialect.
#[rustfmt::skip]
pub(super) const SHARED_HABITS: &[Habit] = &[
    Habit::new("^ + +", NO_STEP, SPELL_OUT_STEP),
    Habit::new("+ ^ +", NO_STEP, SPELL_OUT_STEP),
    Habit::new("^ - -", NO_STEP, SPELL_OUT_STEP),
    Habit::new("- - ^ ;|)", NO_STEP, SPELL_OUT_STEP),
    Habit::new("^ +|-|*|/|% =", NO_COMPOUND, SPELL_OUT_COMPOUND),
    Habit::new("+|-|*|/|% ^ =", NO_COMPOUND, SPELL_OUT_COMPOUND),
    Habit::new("= ^ <|>", "this comparison is written backwards", "write `<=` or `>=`"),
    Habit::new("< ^ >", "`<>` is not an operator", "write `!=`"),
    Habit::new("==|!= ^ =", "this operator has one `=` too many", "compare with `==` or `!=`"),
    Habit::new("private|protected ^", "nothing can be `private` or `protected`",
        "remove the word before this"),
    Habit::new("=|return|(|,|+|-|*|/ ( ^ int|double|float|bool|boolean )", "there are no casts",
        "compute the value in the type that is needed"),
    Habit::new(";|} ^ else", "this `else` has no `if`",
        "an `if` governs one statement or block; look for missing braces or a stray `;`"),
    Habit::new(";|{|} NAME ^ NAME ;|=|,", "the name before this one is not a type",
        "if this declares a variable, use one of the language's own types"),
    Habit::new("INTEGER ^ NAME", "a name cannot follow a number",
        "put an operator between them, such as `*` to multiply; a name starts with a letter"),
    Habit::new("INTEGER . ^ INTEGER", "there are only integers", "scale the values up, or round them"),
    Habit::new("if|while ^", "a condition goes in parentheses", "put `(` and `)` around it"),
    Habit::new("= NAME ^ =", "assignments do not chain", "write one statement for each"),
    Habit::new(")|INTEGER ^ =", "this is not something that can be assigned to", "to compare, write `==`"),
    Habit::new(";|{|} NAME ^ ;|+|-|*|/|<|>|==", "an expression is not a statement",
        "assign its value, or remove it"),
];

const NO_STEP: &str = "there is no `++` or `--`";
const SPELL_OUT_STEP: &str = "spell it out: `i = i + 1` or `i = i - 1`";
const NO_COMPOUND: &str = "there is no compound assignment";
const SPELL_OUT_COMPOUND: &str = "spell it out: `x = x + y`";

impl Habit {
    /// In a dialect that lacks it: a `for` loop.
    pub const FOR_LOOP: Habit = Habit::new(
        "for ( .. ^",
        "there is no `for` loop",
        "use `while`, with the first step before it and the last at the end of its body",
    );

    /// In a dialect where assignment is a statement: `=` written for `==`.
    pub const ASSIGNMENT_AS_TEST: Habit =
        Habit::new("if|while ( NAME ^ =", "an assignment is not a condition", "to compare, write `==`");

    /// In a dialect that lacks them: `break` and `continue`.
    pub const LOOP_JUMP: Habit = Habit::new(
        "break|continue ^ ;",
        "there is no `break` or `continue`",
        "make the loop's condition false instead",
    );

    /// In a dialect where every function has a result: an empty `return`.
    pub const EMPTY_RETURN: Habit = Habit::new(
        "return ^ ;",
        "`return` needs a value",
        "nothing is `void` here; `return 0;` will often do",
    );

    /// In a dialect whose comparisons do not associate: `a < b < c`.
    pub const CHAINED_COMPARISON: Habit = Habit::new(
        "<|<=|>|>=|==|!= .. NAME|INTEGER|FLOAT|true|false|)|] ^ <|<=|>|>=|==|!=",
        "comparisons do not chain",
        "write `a < b && b < c`, or put one comparison in parentheses",
    );

    /// In a dialect whose declarations come first: one that does not.
    pub const fn late_declaration(pattern: &'static str) -> Habit {
        let help = "declarations come first: move it above the code that it follows";
        Habit {
            placement: Placement::BeforeStatements,
            ..Habit::new(pattern, "a variable cannot be declared here", help)
        }
    }

    /// In a dialect whose declarations take no value: one that does.
    pub const fn initialiser(pattern: &'static str) -> Habit {
        Habit::new(
            pattern,
            "a declaration cannot give a value",
            "declare the variable, and assign it in a statement",
        )
    }

    /// In a dialect that declares one variable at a time: a list of them.
    pub const fn list_of_variables(pattern: &'static str) -> Habit {
        Habit::new(
            pattern,
            "a declaration names only one variable",
            "give each variable a declaration of its own",
        )
    }

    /// In a dialect whose arrays have a literal size: any other.
    pub const fn computed_size(pattern: &'static str) -> Habit {
        Habit::new(pattern, "an array's size must be an integer literal", "write the number itself")
    }

    /// A mistake that is mended by writing something else.
    pub const fn new(pattern: &'static str, message: &'static str, help: &'static str) -> Habit {
        Habit {
            pattern,
            message,
            remedy: Remedy::Rewrite(help),
            blames_start: false,
            placement: Placement::Nowhere,
        }
    }

    /// A mistake that is mended by moving something. Several in a row draw one error.
    pub const fn misplaced(pattern: &'static str, message: &'static str, help: &'static str) -> Habit {
        Habit { placement: Placement::Elsewhere, ..Habit::new(pattern, message, help) }
    }

    /// Syntax that a variant allows.
    pub const fn of_variant(
        pattern: &'static str,
        message: &'static str,
        variant: &'static Variant,
    ) -> Habit {
        Habit { remedy: Remedy::Choose(variant), ..Habit::new(pattern, message, "") }
    }

    /// The same, with an error that points at the start of the pattern.
    pub const fn at_start(self) -> Habit {
        Habit { blames_start: true, ..self }
    }

    /// The error, if the pattern fits a parser that has refused the token at `index`.
    pub(super) fn recognise<T: Token>(&self, layout: &Layout<T>, index: usize) -> Option<Diagnostic> {
        let start = pattern::find(self.pattern, layout, index)?;
        let blamed = if self.blames_start || self.pattern.ends_with(".. ^") { start } else { index };
        let span = layout.tokens.get(blamed).or(layout.tokens.last())?.span;
        Some(match self.remedy {
            Remedy::Choose(variant) => {
                Diagnostic::new(Code::NeedsVariant, span, self.message).cured_by(variant)
            }
            Remedy::Rewrite(template) => {
                let mut help = template.to_owned();
                for place in 1..=9 {
                    help = help.replace(&format!("${place}"), layout.text(index + place));
                }
                Diagnostic::new(Code::ForeignSyntax, span, self.message).help(help)
            }
        })
    }
}
