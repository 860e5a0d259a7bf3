//! Records, arrays and globals.
//!
//! Each access is tagged for LLVM's type-based alias analysis. Every field, global and element type
//! has a tag of its own, which is sound because no dialect has casts or pointer arithmetic.

use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum, InstructionValue, IntValue, PointerValue};
use polyc_backend::{HEAP_ALIGNMENT, LENGTH_OFFSET, mangle};
use polyc_ir::{Place, Type, Value};

use crate::Built;
use crate::function::Translator;
use crate::runtime::Routine;

const METHOD_TABLE_TAG: &str = "method table";

impl<'c> Translator<'_, 'c, '_> {
    pub(crate) fn load(&self, place: Place, name: &str) -> Built<BasicValueEnum<'c>> {
        let ty = self.unit.ty(place.content_type(&self.unit.module.decls, self.body));
        let (address, tag) = self.address(place)?;
        self.load_tagged(ty, address, &tag, name)
    }

    pub(crate) fn store(&self, place: Place, value: Value) -> Built {
        let (address, tag) = self.address(place)?;
        self.tag(self.builder.build_store(address, self.value(value))?, &tag)
    }

    pub(crate) fn length(&self, array: Value, name: &str) -> Built<BasicValueEnum<'c>> {
        let context = self.unit.context;
        let address = self.offset(array, LENGTH_OFFSET.into(), "length.addr")?;
        let length = self.load_tagged(context.i32_type().into(), address, "length", name)?;
        let load = instruction(length)?;
        let not_negative = [self.i32(0).into(), self.i32(i32::MIN.into()).into()];
        load.set_metadata(context.metadata_node(&not_negative), context.get_kind_id("range"))?;
        load.set_metadata(context.metadata_node(&[]), context.get_kind_id("invariant.load"))?;
        Ok(length)
    }

    /// The function in a slot of a record's method table.
    pub(crate) fn method(&self, receiver: Value, slot: u32) -> Built<PointerValue<'c>> {
        let pointer = self.unit.pointer_type().into();
        let table = self.load_tagged(pointer, self.pointer(receiver), METHOD_TABLE_TAG, "methods")?;
        let entry = self.step(pointer, table.into_pointer_value(), self.i32(slot.into()), "method.addr")?;
        Ok(self.load_tagged(pointer, entry, "method", "method")?.into_pointer_value())
    }

    /// Makes room in the frame for the record that `inst` makes.
    pub(crate) fn reserve_local(&mut self, inst: Value) -> Built {
        let ty = self.unit.context.i8_type().array_type(self.bytes_of(self.body[inst].ty));
        let storage = self.builder.build_alloca(ty, &inst.to_string())?;
        instruction(storage.into())?.set_alignment(HEAP_ALIGNMENT)?;
        self.locals.insert(inst, storage);
        Ok(())
    }

    pub(crate) fn new_record(&self, inst: Value, name: &str) -> Built<PointerValue<'c>> {
        let ty = self.body[inst].ty;
        let address = match self.locals.get(&inst) {
            Some(&storage) => {
                let zero = self.unit.context.i8_type().const_zero();
                self.builder.build_memset(storage, HEAP_ALIGNMENT, zero, self.size(ty))?;
                storage
            }
            None => self.allocate(Routine::New, &[self.size(ty).into()], name)?,
        };
        if let Type::Record(record) = ty
            && let Some(table) = self.unit.method_table(record)
        {
            self.tag(self.builder.build_store(address, table)?, METHOD_TABLE_TAG)?;
        }
        Ok(address)
    }

    pub(crate) fn new_array(&self, ty: Type, length: Value, name: &str) -> Built<PointerValue<'c>> {
        self.allocate(Routine::NewArray, &[self.value(length), self.size(ty).into()], name)
    }

    pub(crate) fn delete(&self, reference: Value) -> Built {
        let ty = self.body[reference].ty;
        let routine = if matches!(ty, Type::Array(_)) { Routine::DeleteArray } else { Routine::Delete };
        self.call_routine(routine, &[self.value(reference), self.size(ty).into()], "").map(drop)
    }

    fn allocate(&self, routine: Routine, args: &[BasicValueEnum<'c>], name: &str) -> Built<PointerValue<'c>> {
        Ok(self.call_routine(routine, args, name)?.ok_or("an allocator gave nothing")?.into_pointer_value())
    }

    /// A place's address and its alias tag.
    fn address(&self, place: Place) -> Built<(PointerValue<'c>, String)> {
        let decls = &self.unit.module.decls;
        Ok(match place {
            Place::Global(global) => (self.unit.global(global), mangle::global(decls, global)),
            Place::Field(record, field) => {
                let (owner, name) = (&decls[decls[field].owner].name, &decls[field].name);
                let address =
                    self.offset(record, self.unit.layout.offset(field).into(), &format!("{name}.addr"))?;
                (address, format!("{owner}::{name}"))
            }
            Place::Element(array, index) => {
                let ty = self.unit.ty(place.content_type(decls, self.body));
                // An index is never negative, and extending it with zeros is free on the 64-bit targets.
                let index = self.builder.build_int_z_extend_or_bit_cast(
                    self.int(index),
                    self.unit.size_type(),
                    "index",
                )?;
                let address = self.step(ty, self.pointer(array), index, "element.addr")?;
                (address, format!("{}[]", ty.print_to_string().to_string_lossy()))
            }
        })
    }

    fn offset(&self, base: Value, bytes: i64, name: &str) -> Built<PointerValue<'c>> {
        self.step(self.unit.context.i8_type().into(), self.pointer(base), self.i32(bytes), name)
    }

    /// The address of `base[count]`.
    #[expect(unsafe_code, reason = "inkwell cannot check the indices of a getelementptr")]
    fn step(
        &self,
        ty: BasicTypeEnum<'c>,
        base: PointerValue<'c>,
        count: IntValue<'c>,
        name: &str,
    ) -> Built<PointerValue<'c>> {
        // SAFETY: one index steps over whole values of the given type, and is valid for any type.
        Ok(unsafe { self.builder.build_in_bounds_gep(ty, base, &[count], name) }?)
    }

    fn load_tagged(
        &self,
        ty: BasicTypeEnum<'c>,
        from: PointerValue<'c>,
        tag: &str,
        name: &str,
    ) -> Built<BasicValueEnum<'c>> {
        let value = self.builder.build_load(ty, from, name)?;
        self.tag(instruction(value)?, tag)?;
        Ok(value)
    }

    fn tag(&self, access: InstructionValue<'c>, name: &str) -> Built {
        let context = self.unit.context;
        let offset = context.i64_type().const_zero().into();
        let root = context.metadata_node(&[context.metadata_string("polyc").into()]).into();
        let ty = context.metadata_node(&[context.metadata_string(name).into(), root, offset]).into();
        Ok(access.set_metadata(context.metadata_node(&[ty, ty, offset]), context.get_kind_id("tbaa"))?)
    }

    fn pointer(&self, value: Value) -> PointerValue<'c> {
        self.value(value).into_pointer_value()
    }

    /// The size of a record, or of one element of an array.
    fn bytes_of(&self, ty: Type) -> u32 {
        match ty {
            Type::Record(record) => self.unit.layout.record_size(record),
            Type::Array(element) => self.unit.layout.size_of(self.unit.module.decls[element]),
            other => unreachable!("only records and arrays are allocated, not {other:?}"),
        }
    }

    fn size(&self, ty: Type) -> IntValue<'c> {
        self.unit.size_type().const_int(self.bytes_of(ty).into(), false)
    }
}

fn instruction(value: BasicValueEnum) -> Built<InstructionValue> {
    Ok(value.as_instruction_value().ok_or("a value is no instruction")?)
}
