//! Connects calls of the runtime's functions to its Rust library.

use polyc_abi::{Builtin, Trap};
use polyc_runtime::{Library, float_text};

use crate::arithmetic::{from_f64, to_f32, to_f64};
use crate::code::{Width, Word};
use crate::fault::Cause;
use crate::heap::Heap;

/// Gives the function's result, or zero. Arguments that it does not take are zero too.
#[inline(never)]
pub(crate) fn call_builtin<const SANITIZE: bool>(
    builtin: Builtin,
    [a, b]: [Word; 2],
    line: u32,
    heap: &mut Heap,
    library: &mut Library,
) -> Result<Word, Cause> {
    match builtin {
        Builtin::PrintI32 | Builtin::PrintI64 => library.print(a)?,
        Builtin::PrintF32 => library.print(float_text(to_f32(a)))?,
        Builtin::PrintBool => library.print(a != 0)?,
        Builtin::PrintStr => library.print_bytes(heap.string(a)?)?,
        Builtin::PrintByte => library.print_bytes(&[a as u8])?,
        Builtin::PrintArray => print_array::<SANITIZE>(a, b, heap, library)?,
        Builtin::StartTimer => library.start_timer(line),
        Builtin::StopTimer => library.stop_timer(line),
        Builtin::ReadI32 => return Ok(library.read_integer::<i32>()?.into()),
        Builtin::ReadI64 => return Ok(library.read_integer()?),
        Builtin::ReadByte => return Ok(library.read_byte()?.map_or(-1, Word::from)),
        Builtin::ReadLine => return heap.new_string(&library.read_line()?),
        Builtin::ReadLineI32 => return Ok(library.read_line_integer()?.into()),
        Builtin::ReadArray => return read_array::<SANITIZE>(a, heap, library),
        Builtin::StrEqual => return Ok((heap.string(a)? == heap.string(b)?).into()),
        Builtin::RemF64 => return Ok(from_f64(to_f64(a) % to_f64(b))),
    }
    Ok(0)
}

fn print_array<const SANITIZE: bool>(
    count: Word,
    array: Word,
    heap: &Heap,
    library: &mut Library,
) -> Result<(), Cause> {
    check_count(count, array, heap)?;
    library.print(format_args!("{count}:"))?;
    for index in 0..count {
        let element = heap.load::<SANITIZE>(Width::Half, array, Width::Half.times(index))?;
        library.print(format_args!(" {element}"))?;
    }
    Ok(library.print('\n')?)
}

fn read_array<const SANITIZE: bool>(
    array: Word,
    heap: &mut Heap,
    library: &mut Library,
) -> Result<Word, Cause> {
    let count = library.read_integer::<i32>()?.into();
    check_count(count, array, heap)?;
    for index in 0..count {
        let element = library.read_integer::<i32>()?;
        heap.store::<SANITIZE>(Width::Half, array, Width::Half.times(index), element.into())?;
    }
    Ok(count)
}

fn check_count(count: Word, array: Word, heap: &Heap) -> Result<(), Cause> {
    if count <= heap.length(array)? { Ok(()) } else { Err(Trap::IndexOutOfBounds.into()) }
}
