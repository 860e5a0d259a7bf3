//! Writes the program as a relocatable ELF object.

use object::elf::RelocationType;
use object::write::{self, Object, Relocation, SectionId, StandardSection, SymbolId, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, FileFlags, RelocationFlags, SectionKind, SymbolFlags, SymbolKind,
    SymbolScope, elf,
};
use polyc_backend::mangle;
use rustc_hash::FxHashMap;

use super::Code;
use super::data::{ALIGNMENT, Piece, read_only_data};
use crate::mir::Symbol;
use crate::program::Program;

/// The attributes that tell a linker that this is ARMv7-A code which passes floats in VFP registers.
const ARM_ATTRIBUTES: &[u8] = b"A\x19\0\0\0aeabi\0\x01\x0f\0\0\0\x06\x0a\x07A\x08\x01\x0a\x04\x1c\x01";

pub(crate) fn elf(program: &Program, code: &[Code]) -> Vec<u8> {
    let mut writer =
        Writer { program, object: empty_object(program), symbols: FxHashMap::default(), pending: Vec::new() };
    let text = writer.add_code(code);
    writer.add_read_only_data(code);
    writer.add_globals();
    for (section, offset, r_type, symbol) in std::mem::take(&mut writer.pending) {
        let symbol = match writer.symbols.get(&symbol) {
            Some(&known) => known,
            None => writer.define(symbol, SymbolSection::Undefined, 0, 0),
        };
        relocate(&mut writer.object, section, offset, r_type, symbol);
    }
    if program.debug() {
        super::dwarf::add_debug_sections(&mut writer.object, program, code, text);
    }
    writer.object.write().expect("the object is well formed")
}

fn empty_object(program: &Program) -> Object<'static> {
    let wide = program.isa.facts().is_64_bit();
    let architecture = if wide { Architecture::Aarch64 } else { Architecture::Arm };
    let mut object = Object::new(BinaryFormat::Elf, architecture, Endianness::Little);
    object.add_section(Vec::new(), b".note.GNU-stack".to_vec(), SectionKind::Other);
    if !wide {
        let e_flags = elf::EF_ARM_EABI_VER5;
        object.flags = FileFlags::Elf { os_abi: elf::ELFOSABI_NONE, abi_version: 0, e_flags };

        let attributes = object.add_section(Vec::new(), b".ARM.attributes".to_vec(), SectionKind::Other);
        let (sh_type, sh_flags) = (elf::SHT_ARM_ATTRIBUTES, elf::SectionFlags(0));
        object.section_mut(attributes).flags = object::SectionFlags::Elf { sh_type, sh_flags };
        object.append_section_data(attributes, ARM_ATTRIBUTES, 1);
    }
    object
}

fn relocate(object: &mut Object, section: SectionId, offset: u64, r_type: RelocationType, symbol: SymbolId) {
    let relocation = Relocation { offset, symbol, addend: 0, flags: RelocationFlags::Elf { r_type } };
    object.add_relocation(section, relocation).expect("an ELF relocation is taken as it is");
}

struct Writer<'a> {
    program: &'a Program<'a>,
    object: Object<'static>,
    symbols: FxHashMap<Symbol, SymbolId>,
    /// Relocations, which wait until every symbol is defined.
    pending: Vec<(SectionId, u64, RelocationType, Symbol)>,
}

impl Writer<'_> {
    fn add_code(&mut self, code: &[Code]) -> SectionId {
        let text = self.object.section_id(StandardSection::Text);
        // Tools learn which instruction set a section holds from a symbol of this name.
        let mapping = if self.program.isa.facts().is_64_bit() { "$x" } else { "$a" };
        self.add_symbol(
            mapping.into(),
            SymbolKind::Label,
            SymbolScope::Compilation,
            SymbolSection::Section(text),
            0,
            0,
        );
        for ((id, _), code) in self.program.module.functions().zip(code) {
            let start = self.object.append_section_data(text, &code.bytes, 4);
            self.define(Symbol::Function(id), SymbolSection::Section(text), start, code.bytes.len() as u64);
            let placed =
                |&(offset, kind, symbol): &(u32, _, _)| (text, start + u64::from(offset), kind, symbol);
            self.pending.extend(code.relocations.iter().map(placed));
        }
        text
    }

    fn add_read_only_data(&mut self, code: &[Code]) {
        let (section, facts) =
            (self.object.section_id(StandardSection::ReadOnlyData), self.program.isa.facts());
        let mut data = Vec::new();
        for piece in read_only_data(self.program, code) {
            match piece {
                Piece::Align => data.resize(data.len().next_multiple_of(ALIGNMENT), 0),
                Piece::Label(symbol) => {
                    self.define(symbol, SymbolSection::Section(section), data.len() as u64, 0);
                }
                Piece::Bytes(bytes) => data.extend(bytes),
                Piece::Word(word) | Piece::Distance(word, _) => data.extend(word.to_le_bytes()),
                Piece::Pointer(symbol) => {
                    self.pending.push((section, data.len() as u64, facts.pointer_relocation, symbol));
                    data.resize(data.len() + facts.pointer.bytes() as usize, 0);
                }
            }
        }
        self.object.set_section_data(section, data, ALIGNMENT as u64);
    }

    fn add_globals(&mut self) {
        let (program, decls) = (self.program, &self.program.module.decls);
        if program.global_bytes == 0 {
            return;
        }
        let bss = self.object.section_id(StandardSection::UninitializedData);
        self.object.append_section_bss(
            bss,
            program.global_bytes.into(),
            program.isa.facts().globals_alignment,
        );
        let section = SymbolSection::Section(bss);
        self.define(Symbol::Globals, section, 0, 0);
        for (id, global) in decls.globals() {
            let (value, size) = (program.global_offsets[id] as u64, program.layout.size_of(global.ty).into());
            self.add_symbol(
                mangle::global(decls, id),
                SymbolKind::Data,
                SymbolScope::Compilation,
                section,
                value,
                size,
            );
        }
    }

    fn define(&mut self, symbol: Symbol, section: SymbolSection, value: u64, size: u64) -> SymbolId {
        let is_code = matches!(symbol, Symbol::Function(_)) || section == SymbolSection::Undefined;
        let shared =
            matches!(symbol, Symbol::Runtime(_)) || symbol == Symbol::Function(self.program.module.entry);
        let kind = if is_code { SymbolKind::Text } else { SymbolKind::Data };
        let scope = if shared { SymbolScope::Dynamic } else { SymbolScope::Compilation };
        let id = self.add_symbol(self.program.name(symbol).to_string(), kind, scope, section, value, size);
        self.symbols.insert(symbol, id);
        id
    }

    fn add_symbol(
        &mut self,
        name: String,
        kind: SymbolKind,
        scope: SymbolScope,
        section: SymbolSection,
        value: u64,
        size: u64,
    ) -> SymbolId {
        let (name, flags) = (name.into_bytes(), SymbolFlags::None);
        self.object.add_symbol(write::Symbol { name, value, size, kind, scope, weak: false, section, flags })
    }
}
