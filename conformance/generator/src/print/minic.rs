//! MiniC.

use super::common::braced;
use super::{Printer, Syntax};
use crate::feature::Feature::{self, *};
use crate::model::{Binary, Binding, ExprId, RoutineId, Type, Unary, VariableId};

pub(super) struct MiniC;

impl Syntax for MiniC {
    fn features(&self) -> &'static [Feature] {
        &[
            Remainder,
            Bools,
            FirstClassBools,
            Floats,
            Reciprocal,
            Globals,
            Functions,
            References,
            FunctionValues,
            NestedFunctions,
            ExitStatus,
            Control,
            Break,
            Continue,
            Conditionals,
            AssignmentValues,
        ]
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

    fn requires_else(&self) -> bool {
        true
    }

    fn unary(&self, op: Unary) -> Option<&'static str> {
        (op == Unary::Not).then_some("not ")
    }

    fn binary(&self, op: Binary) -> Option<&'static str> {
        match op {
            Binary::And => Some("and"),
            Binary::Or => Some("or"),
            _ => None,
        }
    }
}

fn bound_type(printer: &Printer, binding: Binding) -> String {
    format!("{}{}", if binding.by_reference { "ref " } else { "" }, printer.type_name(binding.ty))
}
