//! The LLVM module, and everything in it but the code: types, globals, strings and method tables.

use cranelift_entity::EntityRef;
use inkwell::AddressSpace;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::module::{Linkage, Module as LlvmModule};
use inkwell::types::{BasicType, BasicTypeEnum, FunctionType, IntType, PointerType};
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, GlobalValue, PointerValue};
use polyc_backend::{Layout, Options, STACK_GUARD_BYTES, Target, mangle, symbol};
use polyc_ir::analysis::CallGraph;
use polyc_ir::{Const, FuncId, GlobalId, Module, RecordId, Signature, Type};

use crate::debug::Debug;
use crate::machine::Machine;

pub(crate) struct Unit<'c, 'm> {
    pub context: &'c Context,
    pub llvm: LlvmModule<'c>,
    pub module: &'m Module,
    pub target: Target,
    pub layout: Layout,
    pub call_graph: CallGraph,
    pub debug: Option<Debug<'c>>,
    // These four are indexed by the IR's ids.
    functions: Vec<FunctionValue<'c>>,
    globals: Vec<PointerValue<'c>>,
    strings: Vec<PointerValue<'c>>,
    method_tables: Vec<Option<PointerValue<'c>>>,
}

impl<'c, 'm> Unit<'c, 'm> {
    pub(crate) fn declare(
        context: &'c Context,
        module: &'m Module,
        machine: &Machine,
        options: &Options,
    ) -> Self {
        // LLVM takes names as C strings.
        let (decls, name) = (&module.decls, module.source_name.replace('\0', ""));
        let llvm = context.create_module(&name);
        machine.adopt(&llvm);
        let mut unit = Unit {
            debug: Debug::new(&llvm, &name, options),
            context,
            llvm,
            module,
            target: options.target,
            layout: Layout::new(decls, options.target),
            call_graph: CallGraph::of(module),
            functions: Vec::new(),
            globals: Vec::new(),
            strings: Vec::new(),
            method_tables: Vec::new(),
        };
        unit.constant_data(symbol::SOURCE_NAME, context.const_string(name.as_bytes(), true))
            .set_linkage(Linkage::External);
        unit.functions = decls.functions().map(|(id, _)| unit.declare_function(id, machine)).collect();
        unit.globals = decls.globals().map(|(id, _)| unit.declare_global(id)).collect();
        unit.strings =
            decls.strings().map(|(id, bytes)| unit.declare_string(&mangle::string(id), bytes)).collect();
        unit.method_tables = decls.records().map(|(id, _)| unit.declare_method_table(id)).collect();
        unit
    }

    pub(crate) fn finish(self) -> LlvmModule<'c> {
        if let Some(debug) = self.debug {
            debug.finish();
        }
        self.llvm
    }

    pub(crate) fn function(&self, function: FuncId) -> FunctionValue<'c> {
        self.functions[function.index()]
    }

    /// LLVM will translate the function as it stands, with its quick instruction selector. It accepts `optnone`
    /// only together with `noinline`.
    pub(crate) fn forbid_optimising(&self, function: FuncId) {
        for name in ["optnone", "noinline"] {
            self.function(function).add_attribute(AttributeLoc::Function, self.attribute(name, 0));
        }
    }

    pub(crate) fn global(&self, global: GlobalId) -> PointerValue<'c> {
        self.globals[global.index()]
    }

    pub(crate) fn method_table(&self, record: RecordId) -> Option<PointerValue<'c>> {
        self.method_tables[record.index()]
    }

    pub(crate) fn constant(&self, ty: Type, constant: Const) -> BasicValueEnum<'c> {
        match constant {
            Const::Int(int) => self.ty(ty).into_int_type().const_int(int as u64, true).into(),
            Const::F32(bits) => self.context.f32_type().const_float(f32::from_bits(bits).into()).into(),
            Const::F64(bits) => self.context.f64_type().const_float(f64::from_bits(bits)).into(),
            Const::Null => self.pointer_type().const_null().into(),
            Const::Str(string) => self.strings[string.index()].into(),
            Const::Func(function) => self.function(function).as_global_value().as_basic_value_enum(),
        }
    }

    /// The LLVM type of a value. There are no values of type `Void`.
    pub(crate) fn ty(&self, ty: Type) -> BasicTypeEnum<'c> {
        match ty {
            Type::Void | Type::Bool => self.context.bool_type().into(),
            Type::I32 => self.context.i32_type().into(),
            Type::I64 => self.context.i64_type().into(),
            Type::F32 => self.context.f32_type().into(),
            Type::F64 => self.context.f64_type().into(),
            Type::Str | Type::Record(_) | Type::Array(_) | Type::Func(_) => self.pointer_type().into(),
        }
    }

    pub(crate) fn function_type(&self, signature: &Signature) -> FunctionType<'c> {
        let params: Vec<_> = signature.params.iter().map(|&param| self.ty(param).into()).collect();
        match signature.result {
            Type::Void => self.context.void_type().fn_type(&params, false),
            result => self.ty(result).fn_type(&params, false),
        }
    }

    pub(crate) fn pointer_type(&self) -> PointerType<'c> {
        self.context.ptr_type(AddressSpace::default())
    }

    /// C's `size_t`.
    pub(crate) fn size_type(&self) -> IntType<'c> {
        if self.target.pointer_bytes() == 8 { self.context.i64_type() } else { self.context.i32_type() }
    }

    pub(crate) fn attribute(&self, name: &str, value: u64) -> Attribute {
        self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value)
    }

    fn declare_function(&self, id: FuncId, machine: &Machine) -> FunctionValue<'c> {
        let linkage = if id == self.module.entry { Linkage::External } else { Linkage::Internal };
        let ty = self.function_type(self.module.decls.signature(id));
        let function = self.llvm.add_function(&mangle::function(self.module, id), ty, Some(linkage));
        function.add_attribute(AttributeLoc::Function, self.attribute("nounwind", 0));
        let set = |key, value| {
            function.add_attribute(AttributeLoc::Function, self.context.create_string_attribute(key, value));
        };
        set("target-features", machine.features);
        set("disable-tail-calls", "true");
        match self.target {
            Target::X86_64 | Target::Aarch64 => {
                set("probe-stack", "inline-asm");
                set("stack-probe-size", &(STACK_GUARD_BYTES / 2).to_string());
            }
            // LLVM has no inline probes for ARMv7. A frame that outgrew the guard would hold 130,000 values.
            Target::Armv7 => {}
        }
        function
    }

    fn declare_global(&self, id: GlobalId) -> PointerValue<'c> {
        let ty = self.module.decls[id].ty;
        let global = self.llvm.add_global(self.ty(ty), None, &mangle::global(&self.module.decls, id));
        global.set_linkage(Linkage::Internal);
        global.set_initializer(&self.ty(ty).const_zero());
        global.set_alignment(self.layout.size_of(ty));
        global.as_pointer_value()
    }

    /// A string is the address of its bytes, which follow its length.
    #[expect(unsafe_code, reason = "inkwell cannot check the indices of a getelementptr")]
    fn declare_string(&self, name: &str, bytes: &[u8]) -> PointerValue<'c> {
        let i32 = self.context.i32_type();
        let fields =
            [i32.const_int(bytes.len() as u64, false).into(), self.context.const_string(bytes, false).into()];
        let string = self.constant_data(name, self.context.const_struct(&fields, false));
        // SAFETY: one index steps over whole values of the given type, and is valid for any type.
        unsafe { string.as_pointer_value().const_in_bounds_gep(i32, &[i32.const_int(1, false)]) }
    }

    fn declare_method_table(&self, record: RecordId) -> Option<PointerValue<'c>> {
        let address = |&method| self.function(method).as_global_value().as_pointer_value();
        let methods: Vec<_> = self.module.decls[record].methods.iter().map(address).collect();
        let name = mangle::method_table(&self.module.decls, record);
        (!methods.is_empty())
            .then(|| self.constant_data(&name, self.pointer_type().const_array(&methods)).as_pointer_value())
    }

    fn constant_data(&self, name: &str, value: impl BasicValue<'c>) -> GlobalValue<'c> {
        let global = self.llvm.add_global(value.as_basic_value_enum().get_type(), None, name);
        global.set_linkage(Linkage::Internal);
        global.set_constant(true);
        global.set_initializer(&value);
        global
    }
}
