//! The generated parser, and the mistakes that people bring to it from Java.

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
        Habit::FOR_LOOP,
        Habit::late_declaration(";|{|} ^ int|float|boolean NAME ;|=|,"),
        Habit::late_declaration(";|{|} ^ int|float|boolean [ ] NAME ;|=|,"),
        Habit::late_declaration(";|{|} NAME ^ NAME ;|="),
        Habit::list_of_variables(";|{ int|float|boolean|NAME NAME ^ ,"),
        Habit::new(". length ^ ;|)|]|,|+|-|*|/|<|<=|>|>=|==|!=|&&", "`length` is a method",
            "write `.length()`"),
        Habit::new("INTEGER ^ . INTEGER|;|)", "a float literal ends in `f`",
            "write `1.5f`; there are no doubles"),
        Habit::new("^ . INTEGER", "a float literal ends in `f`", "write `.5f`; there are no doubles"),
        Habit::new("^ public class", "a class is not marked `public`", "remove `public`; every class is"),
        Habit::new("^ import|package", "there are no packages", "a program is one file of classes"),
        Habit::new("public static ^ int|float|boolean|NAME", ONLY_MAIN_IS_STATIC, "remove `static`"),
        Habit::new("public static void ^ NAME", ONLY_MAIN_IS_STATIC,
            "remove `static`, or call the method `main`"),
        Habit::new("void ^ static", OUT_OF_ORDER, MAIN_FORM),
        Habit::new("^ static", ONLY_MAIN_IS_STATIC, MAIN_FORM),
        Habit::new("^ main (", "this is not the form of `main`", MAIN_FORM),
        Habit::new("main ( ^", "this is not the form of `main`", MAIN_FORM),
        Habit::new("main ( String ^", "this is not the form of `main`", MAIN_FORM),
        Habit::new("^ void public|static", OUT_OF_ORDER, MAIN_FORM),
        Habit::new("int|float|boolean NAME ^ [", "the brackets of an array type come before the name",
            "write `int[] a`"),
        Habit::new("^ void NAME (", NOT_PUBLIC, "add `public` before it"),
        Habit::new("} ^ int|float|boolean|NAME NAME (", NOT_PUBLIC, "add `public` before it"),
        Habit::new(";|{ int|float|boolean|NAME NAME ^ (", NOT_PUBLIC, "add `public` before it"),
        Habit::new("public NAME ^ (", "there are no constructors",
            "give fields initialisers, or add a result type"),
        Habit::new("public int|float|boolean|NAME|] NAME ^ ;|=", "a field is not marked `public`",
            "remove `public`"),
        Habit::new("^ String NAME", "there is no type `String`", STRINGS),
        Habit::new("^ STRING", "a string is not a value", STRINGS),
        Habit::new("STRING ^ +", "strings cannot be joined", STRINGS),
        Habit::new("^ new", "`new` can only be the whole value of an assignment or a declaration",
            USE_A_VARIABLE),
        Habit::new("new NAME (..) ^ .", "nothing can follow `new`", USE_A_VARIABLE),
        Habit::new("new int|float|boolean [ INTEGER ] ^ .", "nothing can follow `new`", USE_A_VARIABLE),
        Habit::new("= ^ {", "there are no lists of values",
            "make an array with `new`, and assign each element"),
        Habit::new(")|] ^ . NAME", "only a variable can be followed by `.`", USE_A_VARIABLE),
        Habit::computed_size("new int|float|boolean [ ^"),
        Habit::computed_size("new int|float|boolean [ INTEGER ^ +|-|*|/"),
        Habit::new("NAME [ ^ ] NAME", "there are no arrays of objects", BASIC_ELEMENTS),
        Habit::new("NAME ^ [ ] NAME", "there are no arrays of objects", BASIC_ELEMENTS),
        Habit::new("new NAME ^ [", "there are no arrays of objects", BASIC_ELEMENTS),
        Habit::new("] ^ [", "there are no arrays of arrays", BASIC_ELEMENTS),
        Habit::new("this ^ ;|)|,|=|==|!=", "`this` is not a value",
            "it can only come before `.` and a member's name"),
        Habit::LOOP_JUMP,
        Habit::ASSIGNMENT_AS_TEST,
        Habit::CHAINED_COMPARISON,
    ];

    fn parse<'a>(builder: &mut Builder<'a>, tokens: Stream<Token>) -> Result<Program<'a>, ParseError<Token>> {
        grammar::ProgramParser::new().parse(builder, tokens)
    }
}

const ONLY_MAIN_IS_STATIC: &str = "only `main` is `static`";
const OUT_OF_ORDER: &str = "these words are out of order";
const MAIN_FORM: &str = "`main` is always `public static void main(String[] args)`";
const NOT_PUBLIC: &str = "a method starts with `public`";
const STRINGS: &str = "a string can only be the whole argument of `System.out.println`";
const USE_A_VARIABLE: &str = "store the object or array in a variable first";
const BASIC_ELEMENTS: &str = "an array's elements are `int`, `float` or `boolean`";
