//! Large Mini programs with C twins, for timing compilers.
//!
//! The two languages spell statements almost alike, so one writer makes both from the same random
//! choices. Functions mix arithmetic, branches, loops, fields, globals and calls. All are reachable
//! and feed the printed result, and the first value is read, so none can be folded away.

use fastrand::Rng;

const LOCALS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
const FIELDS: [&str; 3] = ["x", "y", "z"];
const GLOBALS: [&str; 3] = ["total", "phase", "mask"];
/// How many functions each of `main`'s helpers calls.
const GROUP: usize = 20;

/// The size of a program.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) lines: usize,
    /// About how long each function is.
    pub(crate) function_lines: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    /// Mini, with `-X int32`.
    Mini,
    C,
}

pub(crate) fn program(shape: Shape, syntax: Syntax) -> String {
    let mut writer = Writer { syntax, random: Rng::with_seed(1), lines: Vec::new(), functions: 0 };
    writer.prelude();
    // Each function will take one more line, to call it.
    while writer.lines.len() + writer.functions < shape.lines {
        writer.function(shape.function_lines);
    }
    writer.main();
    writer.lines.join("\n") + "\n"
}

struct Writer {
    syntax: Syntax,
    random: Rng,
    lines: Vec<String>,
    functions: usize,
}

impl Writer {
    fn prelude(&mut self) {
        self.line(0, self.either(
            "# The twin declares its library functions here.",
            "int printf(const char *, ...), scanf(const char *, ...); void *calloc(__SIZE_TYPE__, __SIZE_TYPE__);",
        ));
        self.line(0, "struct Point { int x; int y; int z; };");
        self.line(0, format!("int {};", GLOBALS.join(", ")));
    }

    fn function(&mut self, length: usize) {
        let end = self.lines.len() + length - 2;
        self.header(&format!("work{}", self.functions), "int a, int b, int depth, ");
        self.line(1, "int c, d, e, f, i1, i2;");
        self.line(1, "c = a + 1; d = b - 2; e = a - b; f = depth; i1 = 0; i2 = 0;");
        while self.lines.len() < end {
            self.statement(1);
        }
        self.line(1, "return a + b + c + d + e + f;");
        self.line(0, "}");
        self.functions += 1;
    }

    fn main(&mut self) {
        let groups = self.functions.div_ceil(GROUP);
        for group in 0..groups {
            self.header(&format!("group{group}"), "int a, ");
            for function in group * GROUP..self.functions.min((group + 1) * GROUP) {
                self.line(1, format!("a = a + work{function}(a, total, 2, p);"));
            }
            self.line(1, "return a; }");
        }
        self.line(
            0,
            self.either(
                "fun main() int { int a; struct Point p; p = new Point; a = read;",
                r#"int main(void) { int a; struct Point *p = calloc(1, sizeof *p); scanf("%d", &a);"#,
            ),
        );
        for group in 0..groups {
            self.line(
                1,
                format!("a = group{group}(a, p); {}", self.either("print a endl;", r#"printf("%d\n", a);"#)),
            );
        }
        self.line(1, "return 0; }");
    }

    fn header(&mut self, name: &str, parameters: &str) {
        let header = match self.syntax {
            Syntax::Mini => format!("fun {name}({parameters}struct Point p) int {{"),
            Syntax::C => format!("int {name}({parameters}struct Point *p) {{"),
        };
        self.line(0, header);
    }

    fn statement(&mut self, depth: usize) {
        let target = self.place();
        match self.random.u32(..12) {
            0 | 1 if depth < 3 => {
                let condition = self.condition();
                self.line(depth, format!("if ({condition}) {{"));
                self.block(depth + 1);
                if self.random.bool() {
                    self.line(depth, "} else {");
                    self.block(depth + 1);
                }
                self.line(depth, "}");
            }
            2 if depth < 3 => {
                let (bound, local) = (self.random.u32(2..9), self.pick(&LOCALS));
                self.line(depth, format!("i{depth} = 0;"));
                self.line(depth, format!("while (i{depth} < depth + {bound}) {{"));
                self.block(depth + 1);
                self.line(depth + 1, format!("{local} = {local} + i{depth}; i{depth} = i{depth} + 1;"));
                self.line(depth, "}");
            }
            3 if depth == 1 && self.functions > 0 => {
                let (callee, first, second) =
                    (self.random.usize(..self.functions), self.expression(1), self.place());
                self.line(
                    depth,
                    format!("if (depth > 0) {{ {target} = work{callee}({first}, {second}, depth - 1, p); }}"),
                );
            }
            _ => {
                let value = self.expression(2);
                self.line(depth, format!("{target} = {target} + {value};"));
            }
        }
    }

    fn block(&mut self, depth: usize) {
        for _ in 0..self.random.u32(1..4) {
            self.statement(depth);
        }
    }

    fn condition(&mut self) -> String {
        let comparison =
            format!("{} {} {}", self.place(), self.pick(&["<", ">", "<=", "!="]), self.expression(1));
        if self.random.u32(..4) > 0 {
            comparison
        } else {
            format!("{comparison} {} {}", self.pick(&["&&", "||"]), self.condition())
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        match self.random.u32(..8) {
            _ if depth == 0 => self.place(),
            0 | 1 => self.place(),
            2 => format!("{} {} {}", self.place(), self.pick(&["/", "*"]), self.random.u32(2..100)),
            _ => format!(
                "({} {} {})",
                self.expression(depth - 1),
                self.pick(&["+", "-", "*"]),
                self.expression(depth - 1)
            ),
        }
    }

    fn place(&mut self) -> String {
        match self.random.u32(..10) {
            0 => self.pick(&GLOBALS).to_owned(),
            1 | 2 => format!("{}{}", self.either("p.", "p->"), self.pick(&FIELDS)),
            _ => self.pick(&LOCALS).to_owned(),
        }
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn either(&self, mini: &'static str, c: &'static str) -> &'static str {
        if self.syntax == Syntax::Mini { mini } else { c }
    }

    fn line(&mut self, depth: usize, text: impl AsRef<str>) {
        self.lines.push("    ".repeat(depth) + text.as_ref());
    }
}
