//! Recognises syntax that people bring from other languages, by the tokens around an error.

use super::brackets::Layout;
use super::{Class, Token};
use crate::{Code, Diagnostic, Span, Variant};

/// How many tokens `..` may stand for.
const LONGEST_GAP: usize = 64;

/// A known mistake, and what to say about it.
///
/// Its pattern is a row of words, with `^` just before the token at which the parser stopped. A word
/// is a token's spelling, `NAME`, `INTEGER`, `FLOAT` or `STRING`, or several of these joined by `|`. Before
/// the `^`, `..` stands for any tokens on the same line, and `;` also for the start of the file. The
/// error points at the `^`, unless the pattern ends in `.. ^`: then it points at the pattern's start.
#[derive(Debug)]
pub struct Habit {
    pattern: &'static str,
    message: &'static str,
    remedy: Remedy,
}

#[derive(Debug)]
enum Remedy {
    Rewrite(&'static str),
    Choose(&'static Variant),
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
        "put an operator between them; a number has no suffix, and `x` does not multiply"),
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
        Habit::new(
            pattern,
            "a variable cannot be declared here",
            "declarations come first: move it above the code that it follows",
        )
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
        Habit { pattern, message, remedy: Remedy::Rewrite(help) }
    }

    /// Syntax that a variant allows.
    pub const fn of_variant(
        pattern: &'static str,
        message: &'static str,
        variant: &'static Variant,
    ) -> Habit {
        Habit { pattern, message, remedy: Remedy::Choose(variant) }
    }

    pub(super) fn diagnostic(&self, span: Span) -> Diagnostic {
        match self.remedy {
            Remedy::Rewrite(help) => Diagnostic::new(Code::ForeignSyntax, span, self.message).help(help),
            Remedy::Choose(variant) => {
                Diagnostic::new(Code::NeedsVariant, span, self.message).cured_by(variant)
            }
        }
    }

    /// If the pattern fits an error at the token `index`, the token to blame.
    pub(super) fn find<T: Token>(&self, layout: &Layout<T>, index: usize) -> Option<usize> {
        let (before, after) = self.pattern.split_once('^')?;
        (index..)
            .zip(after.split_whitespace())
            .all(|(index, word)| fits(layout, index, word))
            .then_some(())?;
        let start = start_of_match(layout, index, &before.split_whitespace().collect::<Vec<_>>())?;
        Some(if self.pattern.ends_with(".. ^") { start } else { index })
    }
}

/// Where `words` start, if they fit the tokens just before `end`.
fn start_of_match<T: Token>(layout: &Layout<T>, end: usize, words: &[&str]) -> Option<usize> {
    match (words, end.checked_sub(1)) {
        ([], _) => Some(end),
        ([word], None) => word.split('|').any(|choice| choice == ";").then_some(0),
        (_, None) => None,
        ([earlier @ .., ".."], Some(last)) => (0..end)
            .rev()
            .take(LONGEST_GAP)
            .take_while(|&index| layout.line(index) == layout.line(last))
            .find_map(|index| start_of_match(layout, index + 1, earlier)),
        ([earlier @ .., word], Some(last)) => {
            fits(layout, last, word).then(|| start_of_match(layout, last, earlier))?
        }
    }
}

fn fits<T: Token>(layout: &Layout<T>, index: usize, word: &str) -> bool {
    let class = layout.tokens.get(index).map(|token| token.kind.class());
    word.split('|').any(|choice| match choice {
        "NAME" => class == Some(Class::Name),
        "INTEGER" => class == Some(Class::Integer),
        "FLOAT" => class == Some(Class::Float),
        "STRING" => class == Some(Class::String),
        spelling => spelling == layout.text(index),
    })
}
