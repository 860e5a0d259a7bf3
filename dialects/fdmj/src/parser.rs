//! The generated parsers, and the mistakes that people bring to them from other languages.

use polyc_dialect::syntax::{Builder, Habit, ParseError, Stream, Syntax};

use crate::ast::Program;
use crate::lexer::Token;

polyc_dialect::generated_parser!();

pub(crate) struct Grammar;

impl Syntax for Grammar {
    type Token = Token;
    type Tree<'a> = Program<'a>;

    const OPENING: Option<&str> = Some(MAIN_HEADER);

    #[rustfmt::skip]
    const HABITS: &[Habit] = &[
        Habit::new("^ float NAME|[", FLOATS, ONLY_INTEGERS),
        Habit::new("float ^ NAME|[", FLOATS, ONLY_INTEGERS).at_start(),
        Habit::new("float [ ] ^ NAME", FLOATS, ONLY_INTEGERS).at_start(),
        Habit::new("INTEGER . ^ INTEGER|;|)|,", FLOATS, ONLY_INTEGERS).at_start(),
        FLOAT_LITERAL,
        Habit::new("=|(|,|{|+|-|*|/|return ^ . INTEGER", FLOATS, ONLY_INTEGERS),
        PUTNUM,
        Habit::new("getnum ^ (", "`getnum` belongs to FDMJ2024", "did you mean `getint`?").at_start(),
        Habit::new("int [ ^ INTEGER ]", "an array type with a size, `int[N]`, belongs to FDMJ2025",
            "write `int[]`, and give the size to `new int[N]`"),
        Habit::late_declaration(";|{|} ^ int NAME|["),
        Habit::late_declaration(";|{|} ^ class NAME NAME"),
        Habit::list_of_variables(";|{ int NAME ^ ,"),
        Habit::list_of_variables("int NAME = INTEGER ^ ,"),
        Habit::initialiser("class NAME NAME ^ ="),
        Habit::new("int NAME = ^ NAME|(|true|false|getint|getch|this|new|length|!", NOT_CONSTANT,
            ASSIGN_LATER),
        Habit::new("int NAME = INTEGER ^ +|-|*|/", NOT_CONSTANT, ASSIGN_LATER),
        Habit::new("int NAME = ^ {", "an `int` cannot hold a list", "declare it `int[]`"),
        Habit::new("int [ ] NAME = ^ NAME|INTEGER|new|this", "an array can be declared only with a list in braces",
            ASSIGN_LATER),
        Habit::new("NAME = ^ {", "a list is assigned to `a[]`, not to `a`", "write `a[] = {1, 2};`"),
        Habit::new("int NAME ^ [", "the brackets of an array type follow `int`", "write `int[] a;`"),
        Habit::new(". ^ length", "an array has no member `length`", "write `length(a)`"),
        Habit::new("public ^ static", "nothing is `static`",
            "a program starts with `public int main() { ... }`"),
        Habit::new("public ^ void", "there is no `void`", "give the method the result type `int`"),
        Habit::misplaced("; public ^ class NAME {|extends", "a program starts with `main`",
            "move the classes below it"),
        Habit::new("^ class NAME {|extends", "a class starts with `public`", "write `public class`"),
        Habit::new("^ int main", "`main` starts with `public`", "write `public int main()`"),
        Habit::new("int NAME ^ (", "a method starts with `public`", "methods follow the fields of a class"),
        Habit::new("public int|] NAME ^ ;|=", "a field is not marked `public`", "remove `public`"),
        Habit::EMPTY_RETURN,
        Habit::new("new NAME ( ^ NAME|INTEGER", "there are no constructors",
            "write `new C()`, and then call a method"),
        Habit::new("for ^ (", "there is no `for` loop",
            "use `while`, with the last step at the end of its body"),
        Habit::new("NAME ^ (", "a method is called on an object",
            "inside its own class, write `this.name(...)`"),
        Habit::new(";|{|} ^ NAME NAME ;|=|,", NO_CLASS_KEYWORD, CLASS_TYPE),
        Habit::new(";|{|} NAME ^ NAME ;|,", NO_CLASS_KEYWORD, CLASS_TYPE),
        Habit::new("public|(|, ^ NAME NAME", NO_CLASS_KEYWORD, CLASS_TYPE),
        Habit::new(";|{|}|)|else getint|getch|getarray|length (..) ^ ;", "this value must be used",
            "assign it to a variable"),
        Habit::ASSIGNMENT_AS_TEST,
    ];

    fn parse<'a>(builder: &mut Builder<'a>, tokens: Stream<Token>) -> Result<Program<'a>, ParseError<Token>> {
        grammar::ProgramParser::new().parse(builder, tokens)
    }
}

const MAIN_HEADER: &str = "public int main ( )";
const FLOATS: &str = "floats belong to FDMJ2024";
const ONLY_INTEGERS: &str = "the editions that polyc covers, of 2023 and 2026, have only integers";
const FLOAT_LITERAL: Habit = Habit::new("INTEGER ^ . INTEGER", FLOATS, ONLY_INTEGERS).at_start();
const PUTNUM: Habit =
    Habit::new("putnum ^ (", "`putnum` belongs to FDMJ2024", "did you mean `putint`?").at_start();
const NOT_CONSTANT: &str = "a declaration can give only an integer constant";
const ASSIGN_LATER: &str = "declare the variable, and assign it in a statement";
const NO_CLASS_KEYWORD: &str = "a type is `int`, `int[]` or `class Name`";
const CLASS_TYPE: &str = "for an object, write `class` before the name of its class";

pub(crate) struct SlpGrammar;

impl Syntax for SlpGrammar {
    type Token = Token;
    type Tree<'a> = Program<'a>;

    const OPENING: Option<&str> = Some(MAIN_HEADER);

    #[rustfmt::skip]
    const HABITS: &[Habit] = &[
        FLOAT_LITERAL,
        PUTNUM,
        Habit::new(";|{ ^ int|class", "SLP has no declarations",
            "a variable is made by its first assignment"),
        Habit::new("^ if|while|break|continue", "SLP has no control flow",
            "its statements run once, in order"),
        Habit::new("^ <|<=|>|>=|==|!=|&&|!", "SLP has no comparisons or logic",
            "its operators are `+ - * /`"),
    ];

    fn parse<'a>(builder: &mut Builder<'a>, tokens: Stream<Token>) -> Result<Program<'a>, ParseError<Token>> {
        grammar::SlpProgramParser::new().parse(builder, tokens)
    }
}
