//! Calls: direct, through a value, through a method table, and into the runtime.

use inkwell::attributes::AttributeLoc;
use inkwell::values::{BasicMetadataValueEnum, BasicValueEnum};
use polyc_ir::{Callee, Type, Value};

use crate::Built;
use crate::function::Translator;
use crate::runtime::Routine;

impl<'c> Translator<'_, 'c, '_> {
    pub(crate) fn call(
        &self,
        callee: Callee,
        args: &[Value],
        name: &str,
    ) -> Built<Option<BasicValueEnum<'c>>> {
        let decls = &self.unit.module.decls;
        let mut values: Vec<_> = args.iter().map(|&arg| self.value(arg)).collect();
        let (signature, address) = match callee {
            Callee::Builtin(builtin) => {
                values.extend(
                    builtin.info().takes_line.then(|| BasicValueEnum::from(self.i32(self.line.into()))),
                );
                return self.call_routine(Routine::Builtin(builtin), &values, name);
            }
            Callee::Direct(function) => {
                (decls.signature(function), self.unit.function(function).as_global_value().as_pointer_value())
            }
            Callee::Indirect(function) => {
                let Type::Func(signature) = self.body[function].ty else { return Err("no function".into()) };
                (&decls[signature], self.value(function).into_pointer_value())
            }
            Callee::Method(slot) => {
                let Type::Record(record) = self.body[args[0]].ty else { return Err("no receiver".into()) };
                (decls.signature(decls[record].methods[slot as usize]), self.method(args[0], slot)?)
            }
        };
        let ty = self.unit.function_type(signature);
        let call = self.builder.build_indirect_call(ty, address, &arguments(&values), name)?;
        if self.is_recursive {
            // polyc's inliner has taken in what leaves room for a million frames. LLVM's would not ask.
            call.add_attribute(AttributeLoc::Function, self.unit.attribute("noinline", 0));
        }
        Ok(call.try_as_basic_value().basic())
    }

    pub(crate) fn call_routine(
        &self,
        routine: Routine,
        args: &[BasicValueEnum<'c>],
        name: &str,
    ) -> Built<Option<BasicValueEnum<'c>>> {
        Ok(self
            .builder
            .build_call(self.unit.routine(routine), &arguments(args), name)?
            .try_as_basic_value()
            .basic())
    }
}

fn arguments<'c>(values: &[BasicValueEnum<'c>]) -> Vec<BasicMetadataValueEnum<'c>> {
    values.iter().map(|&value| value.into()).collect()
}
