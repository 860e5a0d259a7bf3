//! The statements and expressions of every dialect, with only the parentheses that they need.

use super::Syntax;
use crate::model::{
    Binary, Callee, ExprId, ExprKind, Function, Home, Literal, Program, RecordId, Role, RoutineId, Stmt,
    StmtId, Type, Unary, VariableId,
};
use crate::profile::{Profile, Property, Rule};
use crate::variant::Variant;

/// Begins the comment on the line that holds a deliberate error.
const MISTAKE_MARK: &str = "wrong: ";
/// Stands before the marked expression until its line has been counted.
const MARK: &str = "\0";
const PADDING_PER_LINE: usize = 8;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Assignment,
    Conditional,
    Or,
    And,
    Equality,
    Order,
    Sum,
    Product,
    Prefix,
    Postfix,
}

pub(crate) struct Printer<'p> {
    pub program: &'p Program,
    pub syntax: &'static dyn Syntax,
    pub profile: Profile,
    /// An expression whose line is wanted.
    pub marked: Option<ExprId>,
}

pub(crate) fn line_of_mistake(source: &str) -> usize {
    line_of(MISTAKE_MARK, source)
}

fn line_of(mark: &str, source: &str) -> usize {
    1 + source.lines().take_while(|line| !line.contains(mark)).count()
}

/// `head { contents }`, indented.
pub(super) fn braced(head: &str, contents: &str) -> String {
    let indented: String =
        contents.lines().flat_map(|line| [if line.is_empty() { "" } else { "    " }, line, "\n"]).collect();
    format!("{head} {{\n{indented}}}\n")
}

impl Printer<'_> {
    /// The whole program, and the line of the marked expression.
    pub(crate) fn source(&self) -> (String, usize) {
        let text = self.syntax.program(self);
        (text.replace(MARK, ""), line_of(MARK, &text))
    }

    pub(super) fn type_name(&self, ty: Type) -> String {
        self.syntax.type_name(self, ty)
    }

    /// `type name`.
    pub(super) fn typed(&self, variable: VariableId) -> String {
        format!("{} {variable}", self.type_name(self.program[variable].binding.ty))
    }

    pub(super) fn declarations(&self, variables: impl IntoIterator<Item = VariableId>) -> String {
        variables.into_iter().map(|variable| self.typed(variable) + ";\n").collect()
    }

    /// The variables that a block itself declares.
    pub(super) fn declared_in(&self, block: &[StmtId]) -> Vec<VariableId> {
        let declared = |&id: &StmtId| {
            if let Stmt::Declare(variable, _) = self.program[id] { Some(variable) } else { None }
        };
        block.iter().filter_map(declared).collect()
    }

    /// `name(type name, ...)`.
    pub(super) fn heading(&self, routine: RoutineId, function: &Function) -> String {
        format!(
            "{routine}({})",
            function.params.iter().map(|&param| self.typed(param)).collect::<Vec<_>>().join(", ")
        )
    }

    pub(super) fn result_type(&self, routine: RoutineId) -> String {
        self.type_name(self.program.signature(routine).result.ty)
    }

    /// The functions that are in no class and no other function.
    pub(super) fn top_functions(&self) -> impl Iterator<Item = (RoutineId, &Function)> {
        let top = self.program.routines.iter().filter(|(_, routine)| routine.home == Home::Top);
        top.filter_map(|(id, routine)| Some((id, &**routine.bodies.first()?)))
    }

    /// A method as Java writes it.
    pub(super) fn method(&self, routine: RoutineId, function: &Function) -> String {
        let head = format!("public {} {}", self.result_type(routine), self.heading(routine, function));
        braced(&head, &(self.declarations(function.locals.iter().copied()) + &self.body(function)))
    }

    /// A class as Java writes it.
    pub(super) fn class(&self, keyword: &str, class: RecordId) -> String {
        let parent = self.program[class].parent.map_or(String::new(), |parent| format!(" extends {parent}"));
        let own = |routine| Some(self.method(routine, self.program.own_method(class, routine)?));
        let methods: String = self.program.routines.keys().filter_map(own).collect();
        braced(&format!("{keyword} {class}{parent}"), &(self.fields(class) + &methods))
    }

    pub(super) fn fields(&self, record: RecordId) -> String {
        let mut text = String::new();
        for (id, field) in self.program.fields.iter().filter(|(_, field)| field.owner == record) {
            let ty = self.type_name(field.ty);
            let padding: Vec<_> = (0..field.padding).map(|number| format!("{ty} {id}p{number};")).collect();
            text.extend(padding.chunks(PADDING_PER_LINE).map(|line| line.join(" ") + "\n"));
            let initial =
                field.initial.map_or(String::new(), |initial| format!(" = {}", self.expression(initial)));
            text += &format!("{ty} {}{initial};\n", self.program.namesake(id));
        }
        text
    }

    /// A function's statements and final `return`.
    pub(super) fn body(&self, function: &Function) -> String {
        let result =
            function.result.map_or(String::new(), |result| format!("return {};\n", self.expression(result)));
        self.statements(&function.body) + &result
    }

    pub(super) fn statements(&self, block: &[StmtId]) -> String {
        let lines = block.iter().map(|&id| self.statement(id)).filter(|text| !text.is_empty());
        lines.map(|text| text.trim_end().to_owned() + "\n").collect()
    }

    fn block(&self, block: &[StmtId]) -> String {
        self.syntax.block_head(self, block) + &self.statements(block)
    }

    fn statement(&self, id: StmtId) -> String {
        match &self.program[id] {
            Stmt::Nothing => String::new(),
            &Stmt::Declare(variable, value) => self.syntax.declaration(self, variable, value),
            &Stmt::Define(routine) => self.syntax.definition(self, routine),
            &Stmt::Evaluate(effect) => self.expression(effect) + ";",
            &Stmt::Print(value) => self.syntax.print(self, value),
            Stmt::If(condition, then, otherwise) => {
                let then = braced(&format!("if ({})", self.expression(*condition)), &self.block(then));
                match self.block(otherwise) {
                    nothing if nothing.is_empty() && !self.syntax.requires_else(self) => then,
                    otherwise => braced(&format!("{} else", then.trim_end()), &otherwise),
                }
            }
            Stmt::Loop { condition, body, step } => {
                let (condition, body) = (self.expression(*condition), self.block(body));
                match step.map(|step| self.expression(step)) {
                    Some(step) if self.syntax.has_for() => {
                        braced(&format!("for (; {condition}; {step})"), &body)
                    }
                    Some(step) => braced(&format!("while ({condition})"), &format!("{body}{step};")),
                    None => braced(&format!("while ({condition})"), &body),
                }
            }
            Stmt::Break => "break;".into(),
            Stmt::Continue => "continue;".into(),
            Stmt::Return(None) => "return;".into(),
            &Stmt::Return(Some(result)) => format!("return {};", self.expression(result)),
            &Stmt::Delete(record) => format!("delete {};", self.expression(record)),
            &Stmt::Mistake(inner, rule) => {
                format!("{} {} {MISTAKE_MARK}{rule}", one_line(&self.statement(inner)), self.syntax.comment())
            }
        }
    }

    pub(super) fn expression(&self, id: ExprId) -> String {
        self.operand(id, Level::Assignment)
    }

    pub(super) fn assignment(&self, place: &str, value: ExprId) -> String {
        let brackets = if matches!(self.program[value].kind, ExprKind::ArrayOf(_)) { "[]" } else { "" };
        let least = if self.has(Variant::ChainedAssign) { Level::Assignment } else { Level::Conditional };
        format!("{place}{brackets} {} {}", self.syntax.assignment_sign(self), self.operand(value, least))
    }

    /// An expression that binds at least as tightly as `least`.
    fn operand(&self, id: ExprId, least: Level) -> String {
        let (text, level) = self.bare(id);
        if level < least { format!("({text})") } else { text }
    }

    /// An expression without parentheses around it, and how tightly it binds.
    fn bare(&self, id: ExprId) -> (String, Level) {
        let (text, level) = self.unmarked(id);
        (if self.marked == Some(id) { format!("{MARK}{text}") } else { text }, level)
    }

    fn unmarked(&self, id: ExprId) -> (String, Level) {
        let tight = |id| self.operand(id, Level::Postfix);
        let text = match &self.program[id].kind {
            &ExprKind::Literal(literal) => return self.literal(literal),
            &ExprKind::Coerce(operand) => return self.bare(operand),
            &ExprKind::Binary(op, left, right) => return self.binary(op, left, right),
            &ExprKind::Unary(op, operand) => {
                return (format!("{}{}", self.unary(op), tight(operand)), Level::Prefix);
            }
            &ExprKind::Assign(place, value) => {
                return (self.assignment(&tight(place), value), Level::Assignment);
            }
            &ExprKind::Conditional(condition, yes, no) => {
                let [condition, yes] = [condition, yes].map(|part| self.operand(part, Level::Or));
                return (
                    format!("{condition} ? {yes} : {}", self.operand(no, Level::Conditional)),
                    Level::Conditional,
                );
            }
            &ExprKind::NewArray(length) => {
                let Type::Array(&element) = self.program[id].ty else { unreachable!("it makes an array") };
                return (self.syntax.new_array(self, element, &self.expression(length)), Level::Prefix);
            }
            ExprKind::Read(_) => self.syntax.read().into(),
            &ExprKind::Variable(variable) if self.program[variable].role == Role::This => "this".into(),
            ExprKind::Variable(variable) => variable.to_string(),
            &ExprKind::Field(base, field) => {
                format!("{}{}", self.selector(base), self.program.namesake(field))
            }
            &ExprKind::Element(array, index) => format!("{}[{}]", tight(array), self.expression(index)),
            &ExprKind::Length(array) => self.syntax.length(&tight(array)),
            ExprKind::Call(Callee::Direct(routine), args) => format!("{routine}({})", self.list(args)),
            ExprKind::Call(Callee::Value(function), args) => {
                format!("{}({})", tight(*function), self.list(args))
            }
            ExprKind::Call(Callee::Method(receiver, routine), args) => {
                format!("{}{routine}({})", self.selector(*receiver), self.list(args))
            }
            &ExprKind::New(record) => self.syntax.new_record(record),
            ExprKind::ArrayOf(elements) => format!("{{{}}}", self.list(elements)),
            ExprKind::Escape(block, result) => {
                format!("({{{}}} {})", one_line(&self.statements(block)), self.expression(*result))
            }
        };
        (text, Level::Postfix)
    }

    /// What precedes a member's name. Where `this.` may be left out, it is, half the time.
    fn selector(&self, base: ExprId) -> String {
        let text = self.operand(base, Level::Postfix) + ".";
        let is_implied = text == "this." && self.has(Rule::PathsOnly) && base.as_u32().is_multiple_of(2);
        if is_implied { String::new() } else { text }
    }

    fn list(&self, items: &[ExprId]) -> String {
        items.iter().map(|&item| self.expression(item)).collect::<Vec<_>>().join(", ")
    }

    fn unary(&self, op: Unary) -> &'static str {
        self.syntax.unary(op).unwrap_or(match op {
            Unary::Negate => "-",
            Unary::Not => "!",
            Unary::Reciprocal => "/",
        })
    }

    fn binary(&self, op: Binary, left: ExprId, right: ExprId) -> (String, Level) {
        use Level::{And, Equality, Or, Order, Prefix, Product, Sum};
        // In PSU MINI all six comparisons share a level.
        let compared = if self.has(Rule::PathsOnly) { Sum } else { Order };
        let (spelling, level, least_left, least_right) = match op {
            Binary::Or => ("||", Or, Or, And),
            Binary::And => ("&&", And, And, Equality),
            Binary::Eq => ("==", Equality, compared, compared),
            Binary::Ne => ("!=", Equality, compared, compared),
            Binary::Lt => ("<", Order, Sum, Sum),
            Binary::Le => ("<=", Order, Sum, Sum),
            Binary::Gt => (">", Order, Sum, Sum),
            Binary::Ge => (">=", Order, Sum, Sum),
            Binary::Add => ("+", Sum, Sum, Product),
            Binary::Sub => ("-", Sum, Sum, Product),
            Binary::Mul => ("*", Product, Product, Prefix),
            Binary::Div => ("/", Product, Product, Prefix),
            Binary::Rem => ("%", Product, Product, Prefix),
        };
        let spelling = self.syntax.binary(self, op).unwrap_or(spelling);
        (format!("{} {spelling} {}", self.operand(left, least_left), self.operand(right, least_right)), level)
    }

    fn literal(&self, literal: Literal) -> (String, Level) {
        let least = if self.has(Rule::WideInts) { i64::MIN } else { i32::MIN.into() };
        let text = match literal {
            // Not every dialect can spell the least integer.
            Literal::Int(int) if int == least => return (format!("{} - 1", int + 1), Level::Sum),
            Literal::Int(int) => int.to_string(),
            Literal::Float(float) => {
                let digits =
                    if self.has(Rule::Doubles) { float.to_string() } else { (float as f32).to_string() };
                self.syntax.float(if digits.contains('.') { digits } else { digits + ".0" })
            }
            Literal::Bool(truth) => truth.to_string(),
            Literal::Str(text) => format!("\"{text}\""),
            Literal::Null => "null".into(),
            Literal::Function(routine) => routine.to_string(),
        };
        let level = if text.starts_with('-') { Level::Prefix } else { Level::Postfix };
        (text, level)
    }

    pub(super) fn has(&self, property: impl Property) -> bool {
        self.profile.has(property)
    }
}

fn one_line(text: &str) -> String {
    text.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}
