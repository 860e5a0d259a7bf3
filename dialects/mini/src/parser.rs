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
        Habit::initialiser("int|bool|int_array NAME ^ ="),
        Habit::initialiser("struct NAME NAME ^ ="),
        Habit::late_declaration(";|{|} ^ int|bool|int_array NAME ;|=|,"),
        Habit::late_declaration(";|{|} ^ struct NAME NAME"),
        Habit::new(";|{|} NAME ^ NAME ;|,", "the name before this one is not a type",
            "the types are `int`, `bool` and, with the keyword, `struct Name`"),
        Habit::list_of_variables(";|{ int|bool NAME ^ ,"),
        Habit::misplaced("struct NAME ^ {", LATE_STRUCT, PROGRAM_ORDER),
        Habit::misplaced("^ struct NAME {", LATE_STRUCT, PROGRAM_ORDER),
        Habit::new("struct NAME { ^ }", "a struct needs at least one field",
            "add one, such as `int unused;`"),
        Habit::new(";|{|} int|bool NAME ^ (", C_FUNCTION, FUNCTION_FORM),
        Habit::new("^ void|int|bool NAME (", C_FUNCTION, FUNCTION_FORM),
        Habit::new("fun NAME (..) ^ {", "this function has no result type",
            "write it before the `{`; it may be `void`"),
        Habit::new("^ void NAME ;|,|)", "a variable cannot be `void`", "only a function's result can"),
        Habit::new("else ^ if", "`else` must be followed by a block", "write `else { if (...) { ... } }`"),
        Habit::new("if|while (..) ^ NAME|print|return|delete|if|while", NO_BRACES,
            "put it between `{` and `}`"),
        Habit::new("else ^ NAME|print|return|delete|while", NO_BRACES, "put it between `{` and `}`"),
        Habit::new("NAME|) - ^ >", "there is no `->`", "select a field with `.`"),
        Habit::new("NAME ^ - >", "there is no `->`", "select a field with `.`"),
        Habit::new("struct NAME ^ *", "there are no pointer types",
            "a variable of a struct type is a reference already"),
        Habit::new("new ^ struct", "`new` takes only the struct's name", "remove `struct`"),
        Habit::new("new NAME ^ (", "`new` takes no arguments", "remove the parentheses"),
        Habit::computed_size("new int_array [ ^"),
        Habit::computed_size("new int_array [ INTEGER ^ +|-|*|/"),
        Habit::new("int|bool ^ [", NO_SUCH_ARRAY, ARRAY_FORM),
        Habit::new("int|bool NAME ^ [", NO_SUCH_ARRAY, ARRAY_FORM),
        Habit::new(";|{|} ^ read NAME ;", READ_STATEMENT, "write `$1 = read;`"),
        Habit::new(";|{|} ^ read ( NAME ) ;", READ_STATEMENT, "write `$2 = read;`"),
        Habit::new(";|{|} ^ read NAME . NAME ;", READ_STATEMENT, "write `$1.$3 = read;`"),
        Habit::new(";|{|} ^ read", READ_STATEMENT, READ_FORM),
        Habit::new("^ read", "`read` is not an expression", READ_FORM),
        Habit::new("read ^ (|+|-|*|/", "`read` stands alone", READ_FORM),
        Habit::new("print ^ endl", "`print` needs a value", "`endl` only chooses what follows the value"),
        Habit::LOOP_JUMP,
        Habit::FOR_LOOP,
        Habit::ASSIGNMENT_AS_TEST,
    ];

    fn parse<'a>(builder: &mut Builder<'a>, tokens: Stream<Token>) -> Result<Program<'a>, ParseError<Token>> {
        grammar::ProgramParser::new().parse(builder, tokens)
    }
}

const LATE_STRUCT: &str = "a struct cannot be defined here";
const PROGRAM_ORDER: &str = "a program has its structs first, then its global variables, then its functions";
const C_FUNCTION: &str = "a function starts with `fun`";
const FUNCTION_FORM: &str = "the result type comes last: `fun name(int x) int { ... }`";
const NO_BRACES: &str = "the body of an `if`, an `else` or a `while` must be a block";
const NO_SUCH_ARRAY: &str = "Mini has no such array type";
const ARRAY_FORM: &str = "the only array type is `int_array`, in the variant `arrays`";
const READ_STATEMENT: &str = "`read` is not a statement";
const READ_FORM: &str = "it can only be the whole right side of an assignment: `x = read;`";
