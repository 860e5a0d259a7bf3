//! The generated parser, and the mistakes that people bring to it from other languages.

use polyc_dialect::syntax::{Builder, Habit, ParseError, Stream, Syntax};

use crate::ast::Program;
use crate::lexer::Token;

polyc_dialect::generated_parser!();

pub(crate) struct Grammar;

impl Syntax for Grammar {
    type Token = Token;
    type Tree<'a> = Program<'a>;

    #[rustfmt::skip]
    const HABITS: &[Habit] = &[
        Habit::initialiser("int|double|bool|string NAME ^ ="),
        Habit::list_of_variables(";|{|} int|double|bool|string NAME ^ ,"),
        Habit::late_declaration(";|} ^ int|double|bool|string NAME ;|=|,"),
        Habit::new("for ( ^ int|double", "a `for` loop cannot declare its variable",
            "declare it at the top of the block"),
        Habit::new("for ( .. ; ^ ;", "a `for` loop needs a test",
            "for a loop that never ends by itself, write `true`"),
        Habit::new("NAME ( ^ void )", "an empty list of parameters is written `()`", "remove `void`"),
        Habit::new("void NAME ^ ;|=", "a variable cannot be `void`", "only a function's result can"),
        Habit::new("int|double|bool|string|void NAME (..) ^ ;", "a function needs a body", NO_PROTOTYPES),
        Habit::new("Print ( ^ )", "`Print` needs an argument", r#"to end a line, write `Print("\n")`"#),
        Habit::new("FLOAT ^ .", "a number has only one point", "remove the second"),
        Habit::new("^ . INTEGER", "a double needs a digit before its point", "write `0.5`, not `.5`"),
        Habit::new("NAME|) ^ . NAME", "there are no fields or methods", NO_CLASSES),
        Habit::new("^ class|interface NAME", "there are no classes", NO_CLASSES),
        Habit::new("do ^ {", "there is no `do` loop", "use `while` or `for`"),
        Habit::CHAINED_COMPARISON,
    ];

    fn parse<'a>(builder: &mut Builder<'a>, tokens: Stream<Token>) -> Result<Program<'a>, ParseError<Token>> {
        grammar::ProgramParser::new().parse(builder, tokens)
    }
}

const NO_PROTOTYPES: &str = "remove the prototype: every function can be called from anywhere in the file";
const NO_CLASSES: &str = "Decaf 22 leaves out the classes and arrays of the full Decaf language";
