//! Declares the runtime's functions as they are needed, with attributes that say how little they touch.

use inkwell::attributes::AttributeLoc;
use inkwell::types::FunctionType;
use inkwell::values::FunctionValue;
use polyc_backend::{HEAP_ALIGNMENT, symbol};
use polyc_ir::{Builtin, Signature, Type};

use crate::unit::Unit;

/// A function of the runtime.
#[derive(Clone, Copy)]
pub(crate) enum Routine {
    New,
    NewArray,
    Delete,
    DeleteArray,
    Trap,
    Builtin(Builtin),
}

// The `memory` attribute has a read bit and a write bit for each kind of memory.
const READS_ARGUMENTS: u64 = 0b01;
const CHANGES_ARGUMENTS: u64 = 0b11;
const CHANGES_OWN_STATE: u64 = 0b11 << 2;

impl<'c> Unit<'c, '_> {
    pub(crate) fn routine(&self, routine: Routine) -> FunctionValue<'c> {
        let name = match routine {
            Routine::New => symbol::NEW,
            Routine::NewArray => symbol::NEW_ARRAY,
            Routine::Delete => symbol::DELETE,
            Routine::DeleteArray => symbol::DELETE_ARRAY,
            Routine::Trap => symbol::TRAP,
            Routine::Builtin(builtin) => builtin.info().symbol,
        };
        self.llvm.get_function(name).unwrap_or_else(|| {
            let function = self.llvm.add_function(name, self.routine_type(routine), None);
            self.describe(function, routine);
            function
        })
    }

    fn routine_type(&self, routine: Routine) -> FunctionType<'c> {
        let (void, pointer) = (self.context.void_type(), self.pointer_type());
        let (i32, size) = (self.context.i32_type().into(), self.size_type().into());
        match routine {
            Routine::New => pointer.fn_type(&[size], false),
            Routine::NewArray => pointer.fn_type(&[i32, size], false),
            Routine::Delete | Routine::DeleteArray => void.fn_type(&[pointer.into(), size], false),
            Routine::Trap => void.fn_type(&[i32, i32], false),
            Routine::Builtin(builtin) => {
                let info = builtin.info();
                let params = info.params.iter().copied().map(Type::from_abi);
                self.function_type(&Signature {
                    params: params.chain(info.takes_line.then_some(Type::I32)).collect(),
                    result: info.result.map_or(Type::Void, Type::from_abi),
                })
            }
        }
    }

    fn describe(&self, function: FunctionValue, routine: Routine) {
        let add = |place, name, value| function.add_attribute(place, self.attribute(name, value));
        let flag = |name| add(AttributeLoc::Function, name, 0);
        flag("nounwind");
        flag("nocallback");
        let memory = match routine {
            Routine::New | Routine::NewArray => {
                add(AttributeLoc::Return, "noalias", 0);
                add(AttributeLoc::Return, "nonnull", 0);
                add(AttributeLoc::Return, "align", HEAP_ALIGNMENT.into());
                CHANGES_OWN_STATE
            }
            Routine::Trap => {
                flag("noreturn");
                flag("cold");
                CHANGES_OWN_STATE
            }
            Routine::Builtin(builtin) if builtin.info().pure => {
                flag("willreturn");
                READS_ARGUMENTS
            }
            Routine::Delete | Routine::DeleteArray | Routine::Builtin(_) => {
                CHANGES_OWN_STATE | CHANGES_ARGUMENTS
            }
        };
        add(AttributeLoc::Function, "memory", memory);
        // C expects a `bool` argument to be clean in the whole register.
        for (index, ty) in (0..).zip(function.get_type().get_param_types()) {
            if ty == self.context.bool_type().into() {
                add(AttributeLoc::Param(index), "zeroext", 0);
            }
        }
    }
}
