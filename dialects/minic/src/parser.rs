//! The generated parser, and the mistakes that people bring to it from other languages.

use polyc_dialect::syntax::{Builder, Habit, ParseError, Stream, Syntax};

use crate::ast::Program;
use crate::lexer::{COMMENTS, Token};

polyc_dialect::generated_parser!();

pub(crate) struct Grammar;

impl Syntax for Grammar {
    type Token = Token;
    type Tree<'a> = Program<'a>;

    #[rustfmt::skip]
    const HABITS: &[Habit] = &[
        Habit::new("^ / /", NOT_A_COMMENT, COMMENTS),
        Habit::new("/ / ... ^", NOT_A_COMMENT, COMMENTS),
        Habit::FOR_LOOP,
        Habit::new("var|ref NAME : .. ^ ;", "a definition needs a value", "add `= ...` before the `;`"),
        Habit::new("var|ref NAME ^ =", "a definition needs a type", VARIABLE_FORM),
        Habit::new("(|, ^ int|bool|float NAME", "a parameter's type follows its name", "write `x : int`"),
        Habit::new("^ int|bool|float NAME (", "a function starts with `fun`", FUNCTION_FORM),
        Habit::new("^ int|bool|float NAME", "a variable starts with `var`", VARIABLE_FORM),
        Habit::new("fun NAME (..) ^ {|:", "a function needs `->` and a result type", FUNCTION_FORM),
        Habit::new("-> ^ void", "there is no `void`", "every function has a result; `int` will do"),
        Habit::EMPTY_RETURN,
    ];

    fn parse<'a>(builder: &mut Builder<'a>, tokens: Stream<Token>) -> Result<Program<'a>, ParseError<Token>> {
        grammar::ProgramParser::new().parse(builder, tokens)
    }
}

const NOT_A_COMMENT: &str = "`//` does not start a comment in MiniC";
const VARIABLE_FORM: &str = "write `var x : int = 0;`";
const FUNCTION_FORM: &str = "write `fun name(x : int) -> int { ... }`";
