//! Declares a program's records, globals and functions in the IR, and translates its types.
//!
//! The IR cannot take a variable's address. So a variable that is shared lives in a cell, a record
//! with one field, and a reference is a reference to the cell.

use cranelift_entity::PrimaryMap;
use polyc_ir::{self as ir, Decls, Module};
use rustc_hash::FxHashMap;

use crate::Source;
use crate::typed::{FieldId, FunctionId, Program, RecordId, SignatureId, Storage, Type, VariableId};

/// What each declaration of the program became.
pub(super) struct Declarations<'p> {
    program: &'p Program,
    pub(super) records: FxHashMap<RecordId, ir::RecordId>,
    pub(super) fields: PrimaryMap<FieldId, ir::FieldId>,
    pub(super) globals: FxHashMap<VariableId, ir::GlobalId>,
    pub(super) functions: PrimaryMap<FunctionId, ir::FuncId>,
    cells: FxHashMap<Type, Cell>,
    function_types: FxHashMap<SignatureId, ir::Type>,
}

/// The record that holds a shared variable of some type, and its one field.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) record: ir::RecordId,
    pub(super) content: ir::FieldId,
}

impl<'p> Declarations<'p> {
    pub(super) fn new(program: &'p Program, source: &Source, module: &mut Module) -> Self {
        let mut this = Declarations {
            program,
            records: FxHashMap::default(),
            fields: PrimaryMap::new(),
            globals: FxHashMap::default(),
            functions: PrimaryMap::from_iter([module.entry]),
            cells: FxHashMap::default(),
            function_types: FxHashMap::default(),
        };
        let decls = &mut module.decls;
        this.declare_records(decls, source);
        for (id, variable) in
            program.variables.iter().filter(|(_, variable)| variable.storage == Storage::Global)
        {
            let ty = this.handle_type(decls, id);
            this.globals.insert(id, decls.add_global(source.slice(variable.name), ty));
        }
        for id in program.functions.keys() {
            if id != Program::START {
                this.declare_function(decls, source, id);
            }
        }
        for (id, record) in &program.records {
            decls.set_methods(
                this.records[&id],
                record.table.iter().map(|&method| this.functions[method]).collect(),
            );
        }
        this
    }

    pub(super) fn ir_type(&mut self, decls: &mut Decls, ty: Type) -> ir::Type {
        match ty {
            Type::Error => unreachable!("a program with errors is not lowered"),
            Type::Void => ir::Type::Void,
            Type::Bool => ir::Type::Bool,
            Type::I32 => ir::Type::I32,
            Type::I64 => ir::Type::I64,
            Type::F32 => ir::Type::F32,
            Type::F64 => ir::Type::F64,
            // A null that stayed untyped meets only another, so any reference type will do.
            Type::Str | Type::Null => ir::Type::Str,
            Type::Record(record) => ir::Type::Record(self.records[&record]),
            Type::Ref(target) => ir::Type::Record(self.cell(decls, self.program.types.part(target)).record),
            Type::Array(element) => {
                let element = self.ir_type(decls, self.program.types.part(element));
                decls.array_of(element)
            }
            Type::Function(signature) => self.function_type(decls, signature),
        }
    }

    pub(super) fn cell(&mut self, decls: &mut Decls, content: Type) -> Cell {
        if let Some(&cell) = self.cells.get(&content) {
            return cell;
        }
        let ty = self.ir_type(decls, content);
        let record = decls.add_record("cell", None);
        let cell = Cell { record, content: decls.add_field(record, "value", ty) };
        *self.cells.entry(content).or_insert(cell)
    }

    fn function_type(&mut self, decls: &mut Decls, id: SignatureId) -> ir::Type {
        if let Some(&ty) = self.function_types.get(&id) {
            return ty;
        }
        let signature = self.program.types.signature(id);
        let params = signature.parameters.iter().map(|&ty| self.ir_type(decls, ty)).collect();
        let result = self.ir_type(decls, signature.result);
        *self.function_types.entry(id).or_insert(decls.function_type(ir::Signature { params, result }))
    }

    /// The type of a variable's cell if it has one, or else of its value.
    fn handle_type(&mut self, decls: &mut Decls, id: VariableId) -> ir::Type {
        let variable = &self.program.variables[id];
        if variable.shared {
            ir::Type::Record(self.cell(decls, variable.ty).record)
        } else {
            self.ir_type(decls, variable.ty)
        }
    }

    fn declare_records(&mut self, decls: &mut Decls, source: &Source) {
        for id in self.program.parents_first() {
            let record = &self.program.records[id];
            let parent = record.parent.map(|parent| self.records[&parent]);
            self.records.insert(id, decls.add_record(source.slice(record.name), parent));
        }
        for field in self.program.fields.values() {
            let ty = self.ir_type(decls, field.ty);
            self.fields.push(decls.add_field(self.records[&field.owner], source.slice(field.name), ty));
        }
    }

    /// A function takes its receiver, then its parameters, then the variables that it captures.
    fn declare_function(&mut self, decls: &mut Decls, source: &Source, id: FunctionId) {
        let program = self.program;
        let function = &program.functions[id];
        let mut name = source.slice(function.name).to_owned();
        let mut params = Vec::new();
        if let Some((class, _)) = function.receiver {
            let method = if name.is_empty() { "new" } else { &name };
            name = format!("{}.{method}", source.slice(program.records[class].name));
            params.push(ir::Type::Record(self.records[&class]));
        }
        params.extend(function.parameters.iter().map(|&id| self.ir_type(decls, program.variables[id].ty)));
        params.extend(function.captures.iter().map(|&id| self.handle_type(decls, id)));
        let result = self.ir_type(decls, self.result_of_slot(id));
        self.functions.push(decls.add_function(&name, ir::Signature { params, result }));
    }

    /// In the IR, all the methods of one slot have one result type. So an override that returns a
    /// subclass is declared with the result of the method that began its slot, and calls convert it.
    fn result_of_slot(&self, id: FunctionId) -> Type {
        let program = self.program;
        let function = &program.functions[id];
        let in_slot = |class: RecordId| program.records[class].table.get(function.slot as usize).copied();
        match (function.receiver, function.result) {
            (Some((class, _)), Type::Record(_)) if in_slot(class) == Some(id) => {
                let first = program.ancestry(class).map_while(in_slot).last().unwrap_or(id);
                program.functions[first].result
            }
            _ => function.result,
        }
    }
}
