//! Writes `abi.h` from the tables in `polyc-abi`, so that C and Rust cannot disagree.

use polyc_abi::{AbiType, Builtin, Trap};

/// The whole header.
pub(crate) fn text() -> String {
    let constants: [(&str, i128); 10] = [
        ("LENGTH_OFFSET", polyc_abi::LENGTH_OFFSET.into()),
        ("HEAP_ALIGNMENT", polyc_abi::HEAP_ALIGNMENT.into()),
        ("SMALL_RECORD_BYTES", polyc_abi::SMALL_RECORD_BYTES.into()),
        ("HEAP_STATE_ALIGNMENT", polyc_abi::HEAP_STATE_ALIGNMENT.into()),
        ("HEAP_NEXT_OFFSET", polyc_abi::HEAP_NEXT_OFFSET.into()),
        ("HEAP_END_OFFSET", polyc_abi::HEAP_END_OFFSET.into()),
        ("HEAP_LIMIT_BYTES", polyc_abi::HEAP_LIMIT_BYTES.into()),
        ("STACK_GUARD_BYTES", polyc_abi::STACK_GUARD_BYTES.into()),
        ("NULL_GUARD_BYTES", polyc_abi::NULL_GUARD_BYTES.into()),
        ("TRAP_EXIT_STATUS", Trap::EXIT_STATUS.into()),
    ];
    let mut lines = vec!["#pragma once".to_string()];
    lines.extend(constants.map(|(name, value)| format!("#define {name} ({value})")));
    lines.extend(Trap::ALL.iter().map(|&trap| trap_code(trap)));
    lines.push(format!(
        "#define TRAP_ROWS {}",
        Trap::ALL.iter().map(|&trap| trap_row(trap)).collect::<String>()
    ));
    lines.extend(Builtin::ALL.iter().map(|&builtin| prototype(builtin)));
    lines.join("\n") + "\n"
}

fn trap_code(trap: Trap) -> String {
    format!("#define TRAP_{} {}", trap.name().to_uppercase(), trap as u8)
}

fn trap_row(trap: Trap) -> String {
    format!("{{{:?}, {}}}, ", trap.message(), trap.has_position())
}

fn prototype(builtin: Builtin) -> String {
    let info = builtin.info();
    let line = info.takes_line.then_some("int32_t line");
    let params: Vec<_> = info.params.iter().copied().map(c_type).chain(line).collect();
    let params = if params.is_empty() { "void".to_string() } else { params.join(", ") };
    format!("{} {}({params});", info.result.map_or("void", c_type), info.symbol)
}

fn c_type(ty: AbiType) -> &'static str {
    match ty {
        AbiType::Bool => "bool",
        AbiType::I32 => "int32_t",
        AbiType::I64 => "int64_t",
        AbiType::F32 => "float",
        AbiType::F64 => "double",
        AbiType::Str => "const char *",
        AbiType::I32Array => "int32_t *",
    }
}
