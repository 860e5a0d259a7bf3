//! Writes the program as a relocatable ELF object.

use object::elf::RelocationType;
use object::write::{self, Object, Relocation, SectionId, StandardSection, SymbolId, SymbolSection};
use object::{
    BinaryFormat, Endianness, FileFlags, RelocationFlags, SectionFlags, SectionKind, SymbolFlags, SymbolKind,
    SymbolScope, elf,
};
use polyc_backend::mangle;
use rustc_hash::FxHashMap;

use super::data::{ALIGNMENT, Piece, read_only_data};
use super::dwarf::add_debug_sections;
use crate::buffer::{Code, INSTRUCTION_BYTES};
use crate::mir::Symbol;
use crate::program::Program;
use crate::target::FileFormat;

pub(crate) fn elf(program: &Program, code: &[Code]) -> Vec<u8> {
    let object = empty_object(&program.target.format, code);
    let mut writer = Writer { program, object, symbols: FxHashMap::default(), references: Vec::new() };
    let text = writer.add_code(code);
    writer.add_read_only_data(code);
    writer.add_globals();
    writer.add_relocations();
    if program.is_for_debugger() {
        add_debug_sections(&mut writer.object, program, code, text);
    }
    writer.object.write().expect("the object is well formed")
}

fn empty_object(format: &FileFormat, code: &[Code]) -> Object<'static> {
    let mut object = Object::new(BinaryFormat::Elf, format.architecture, Endianness::Little);
    object.flags = FileFlags::Elf { os_abi: elf::ELFOSABI_NONE, abi_version: 0, e_flags: format.elf_flags };
    // This tells the linker that the stack need not be executable.
    object.add_section(Vec::new(), b".note.GNU-stack".to_vec(), SectionKind::Other);
    let has_vectors = code.iter().any(|code| code.has_vectors);
    if let Some(attributes) = if has_vectors { format.vector_attributes } else { format.attributes } {
        let section = object.add_section(Vec::new(), b".ARM.attributes".to_vec(), SectionKind::Other);
        object.section_mut(section).flags =
            SectionFlags::Elf { sh_type: elf::SHT_ARM_ATTRIBUTES, sh_flags: elf::SectionFlags(0) };
        object.append_section_data(section, attributes, 1);
    }
    object
}

struct Writer<'a> {
    program: &'a Program<'a>,
    object: Object<'static>,
    symbols: FxHashMap<Symbol, SymbolId>,
    /// These become relocations once every symbol is defined.
    references: Vec<Reference>,
}

/// A place that needs a symbol's address.
struct Reference {
    section: SectionId,
    offset: u64,
    kind: RelocationType,
    symbol: Symbol,
}

/// Where a symbol's thing lies.
#[derive(Clone, Copy)]
struct Extent {
    section: SymbolSection,
    start: u64,
    size: u64,
}

impl Extent {
    /// In the runtime.
    const ELSEWHERE: Extent = Extent { section: SymbolSection::Undefined, start: 0, size: 0 };

    fn at(section: SectionId, start: u64) -> Extent {
        Extent { section: SymbolSection::Section(section), start, size: 0 }
    }
}

impl Writer<'_> {
    fn add_code(&mut self, code: &[Code]) -> SectionId {
        let section = self.object.section_id(StandardSection::Text);
        let mapping_symbol = self.program.target.format.mapping_symbol.to_owned();
        self.add_symbol(mapping_symbol, SymbolKind::Label, SymbolScope::Compilation, Extent::at(section, 0));

        for ((id, _), code) in self.program.module.functions().zip(code) {
            let start = self.object.append_section_data(section, &code.bytes, INSTRUCTION_BYTES.into());
            let extent = Extent { size: code.bytes.len() as u64, ..Extent::at(section, start) };
            self.declare(Symbol::Function(id), SymbolKind::Text, extent);
            for relocation in &code.relocations {
                let offset = start + u64::from(relocation.offset);
                self.references.push(Reference {
                    section,
                    offset,
                    kind: relocation.kind,
                    symbol: relocation.symbol,
                });
            }
        }
        section
    }

    fn add_read_only_data(&mut self, code: &[Code]) {
        let target = self.program.target;
        let section = self.object.section_id(StandardSection::ReadOnlyData);
        let mut data = Vec::new();
        for piece in read_only_data(self.program, code) {
            let offset = data.len() as u64;
            match piece {
                Piece::Align => data.resize(data.len().next_multiple_of(ALIGNMENT), 0),
                Piece::Define(symbol) => {
                    self.declare(symbol, SymbolKind::Data, Extent::at(section, offset));
                }
                Piece::Bytes(bytes) => data.extend(bytes),
                Piece::Word(word) | Piece::Distance { bytes: word, .. } => data.extend(word.to_le_bytes()),
                Piece::Pointer(symbol) => {
                    self.references.push(Reference {
                        section,
                        offset,
                        kind: target.format.pointer_relocation,
                        symbol,
                    });
                    data.resize(data.len() + target.pointer.bytes() as usize, 0);
                }
            }
        }
        self.object.set_section_data(section, data, ALIGNMENT as u64);
    }

    fn add_globals(&mut self) {
        let Program { module, globals, layout, target, .. } = self.program;
        if globals.bytes == 0 {
            return;
        }
        let section = self.object.section_id(StandardSection::UninitializedData);
        self.object.append_section_bss(section, globals.bytes.into(), target.format.globals_alignment);
        self.declare(Symbol::Globals, SymbolKind::Data, Extent::at(section, 0));
        for (id, global) in module.decls.globals() {
            let size = layout.size_of(global.ty).into();
            let extent = Extent { size, ..Extent::at(section, globals.offsets[id] as u64) };
            self.add_symbol(
                mangle::global(&module.decls, id),
                SymbolKind::Data,
                SymbolScope::Compilation,
                extent,
            );
        }
    }

    fn add_relocations(&mut self) {
        for Reference { section, offset, kind, symbol } in std::mem::take(&mut self.references) {
            let symbol = match self.symbols.get(&symbol) {
                Some(&known) => known,
                None => self.declare(symbol, SymbolKind::Text, Extent::ELSEWHERE),
            };
            let flags = RelocationFlags::Elf { r_type: kind };
            let relocation = Relocation { offset, symbol, addend: 0, flags };
            self.object.add_relocation(section, relocation).expect("an ELF relocation is taken as it is");
        }
    }

    /// Adds a symbol that code or data can refer to.
    fn declare(&mut self, symbol: Symbol, kind: SymbolKind, extent: Extent) -> SymbolId {
        let is_entry = symbol == Symbol::Function(self.program.module.entry);
        let is_shared_with_runtime = is_entry || matches!(symbol, Symbol::Runtime(_));
        let scope = if is_shared_with_runtime { SymbolScope::Dynamic } else { SymbolScope::Compilation };
        let id = self.add_symbol(self.program.name(symbol).to_string(), kind, scope, extent);
        self.symbols.insert(symbol, id);
        id
    }

    fn add_symbol(&mut self, name: String, kind: SymbolKind, scope: SymbolScope, extent: Extent) -> SymbolId {
        self.object.add_symbol(write::Symbol {
            name: name.into_bytes(),
            value: extent.start,
            size: extent.size,
            kind,
            scope,
            weak: false,
            section: extent.section,
            flags: SymbolFlags::None,
        })
    }
}
