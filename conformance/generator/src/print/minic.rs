//! MiniC.

use super::common::braced;
use super::{Printer, Syntax};
use crate::feature::Feature::{self, *};
use crate::model::{Binary, Binding, ExprId, RoutineId, Type, Unary, VariableId};
use crate::profile::Rule::{self, *};
use crate::variant::Variant;

pub(super) struct MiniC;

impl Syntax for MiniC {
    fn features(&self) -> &'static [Feature] {
        &[
            Remainder,
            Bools,
            Floats,
            Reciprocals,
            Conditionals,
            AssignmentValues,
            Break,
            Continue,
            Globals,
            References,
            FunctionValues,
            NestedFunctions,
            Input,
        ]
    }

    fn rules(&self) -> &'static [Rule] {
        &[FirstClassBools, TopLevelRoutines, ExitStatus, Control, ReadsAnywhere, CheckedInput]
    }

    fn program(&self, printer: &Printer) -> String {
        let functions: String =
            printer.top_functions().map(|(routine, _)| self.definition(printer, routine)).collect();
        let main = braced("fun main() -> int", &printer.body(&printer.program.main));
        printer.statements(&printer.program.globals) + &functions + &main
    }

    fn type_name(&self, printer: &Printer, ty: Type) -> String {
        match ty {
            Type::Bool => "bool".into(),
            Type::Float => "float".into(),
            Type::Function(signature) => {
                let signature = &printer.program[signature];
                let params: Vec<_> =
                    signature.params.iter().map(|&param| bound_type(printer, param)).collect();
                format!("({}) -> {}", params.join(", "), bound_type(printer, signature.result))
            }
            _ => "int".into(),
        }
    }

    fn print(&self, printer: &Printer, value: ExprId) -> String {
        format!("print({});", printer.expression(value))
    }

    fn declaration(&self, printer: &Printer, variable: VariableId, value: ExprId) -> String {
        let Binding { ty, by_reference } = printer.program[variable].binding;
        let keyword = if by_reference { "ref" } else { "var" };
        format!("{keyword} {variable} : {} = {};", printer.type_name(ty), printer.expression(value))
    }

    fn definition(&self, printer: &Printer, routine: RoutineId) -> String {
        let (program, function) = (printer.program, &printer.program[routine].bodies[0]);
        let param =
            |&param: &VariableId| format!("{param} : {}", bound_type(printer, program[param].binding));
        let params: Vec<_> = function.params.iter().map(param).collect();
        let result = bound_type(printer, program.signature(routine).result);
        braced(&format!("fun {routine}({}) -> {result}", params.join(", ")), &printer.body(function))
    }

    fn comment(&self) -> &'static str {
        "#"
    }

    fn requires_else(&self, printer: &Printer) -> bool {
        !printer.has(Variant::OptionalElse)
    }

    fn assignment_sign(&self, printer: &Printer) -> &'static str {
        if printer.has(Variant::EqualsCompares) { "←" } else { "=" }
    }

    fn unary(&self, op: Unary) -> Option<&'static str> {
        (op == Unary::Not).then_some("not ")
    }

    fn binary(&self, printer: &Printer, op: Binary) -> Option<&'static str> {
        match op {
            Binary::And => Some("and"),
            Binary::Or => Some("or"),
            Binary::Eq if printer.has(Variant::EqualsCompares) => Some("="),
            _ => None,
        }
    }
}

fn bound_type(printer: &Printer, binding: Binding) -> String {
    format!("{}{}", if binding.by_reference { "ref " } else { "" }, printer.type_name(binding.ty))
}
