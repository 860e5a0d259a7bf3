//! Reads objects into one list of sections and one of symbols, and binds references to definitions.

use object::elf::{self, SymbolInfo};
use object::{File, Object, ObjectSection, ObjectSymbol, RelocationFlags, SectionKind, SymbolFlags};
use rustc_hash::FxHashMap;

use super::LinkError;
use super::relocate::Method;
use crate::Target;

/// What a section holds. The order is that of the executable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Content {
    Constants,
    Code,
    Data,
    Zeros,
    /// For debuggers and disassemblers; never loaded.
    Notes,
    /// Of no use in an executable that never unwinds.
    Unwanted,
}

pub(super) struct Section<'a> {
    pub name: &'a str,
    pub content: Content,
    pub bytes: &'a [u8],
    pub size: u64,
    pub align: u64,
    pub relocations: Vec<Relocation>,
}

pub(super) struct Relocation {
    pub offset: u64,
    /// An index into [`Inputs::symbols`].
    pub symbol: usize,
    /// None if the addend is stored in the place to be patched, as on ARMv7.
    pub addend: Option<i64>,
    pub method: Method,
}

#[derive(Default)]
pub(super) struct Symbol<'a> {
    pub name: &'a str,
    /// An index into [`Inputs::sections`], if this is a definition.
    pub section: Option<usize>,
    pub offset: u64,
    pub size: u64,
    pub info: SymbolInfo,
    pub is_global: bool,
}

#[derive(Default)]
pub(super) struct Inputs<'a> {
    pub sections: Vec<Section<'a>>,
    pub symbols: Vec<Symbol<'a>>,
    /// The definition of each global name. The first wins, so a program overrides the runtime.
    globals: FxHashMap<&'a str, usize>,
}

impl<'a> Inputs<'a> {
    pub(super) fn read(objects: &[&'a [u8]], target: Target) -> Result<Inputs<'a>, LinkError> {
        let mut inputs = Inputs::default();
        for &object in objects {
            inputs.add(&File::parse(object)?, target)?;
        }
        Ok(inputs)
    }

    /// The definition of a global name.
    pub(super) fn global(&self, name: &str) -> Result<&Symbol<'a>, LinkError> {
        self.globals
            .get(name)
            .map(|&index| &self.symbols[index])
            .ok_or_else(|| LinkError::Undefined(name.into()))
    }

    /// The definition that a relocation refers to.
    pub(super) fn target_of(&self, relocation: &Relocation) -> Result<&Symbol<'a>, LinkError> {
        let symbol = &self.symbols[relocation.symbol];
        if symbol.is_global { self.global(symbol.name) } else { Ok(symbol) }
    }

    fn add(&mut self, file: &File<'a>, target: Target) -> Result<(), LinkError> {
        // ELF counts sections from one. Symbol zero is a blank, which some relocations name.
        let (first_section, blank_symbol) = (self.sections.len(), self.symbols.len());
        self.symbols.push(Symbol::default());
        for symbol in file.symbols() {
            let SymbolFlags::Elf { st_info: info, .. } = symbol.flags() else { return Err(not_elf()) };
            let (name, is_global) = (symbol.name()?, symbol.is_global());
            let section = symbol.section_index().map(|index| first_section + index.0 - 1);
            if is_global && section.is_some() {
                self.globals.entry(name).or_insert(self.symbols.len());
            }
            self.symbols.push(Symbol {
                name,
                section,
                offset: symbol.address(),
                size: symbol.size(),
                info,
                is_global,
            });
        }
        for section in file.sections() {
            let name = section.name()?;
            let content = classify(name, section.kind());
            let mut relocations = Vec::new();
            for (offset, entry) in section.relocations().filter(|_| content != Content::Unwanted) {
                relocations.extend(read_relocation(offset, &entry, blank_symbol, target)?);
            }
            let (bytes, size, align) = (section.data()?, section.size(), section.align().max(1));
            self.sections.push(Section { name, content, bytes, size, align, relocations });
        }
        Ok(())
    }
}

fn classify(name: &str, kind: SectionKind) -> Content {
    match kind {
        _ if name == ".eh_frame" || name.starts_with(".ARM.ex") => Content::Unwanted,
        _ if name.starts_with(".debug_") => Content::Notes,
        SectionKind::Text => Content::Code,
        SectionKind::ReadOnlyData | SectionKind::ReadOnlyString => Content::Constants,
        SectionKind::Data | SectionKind::ReadOnlyDataWithRel => Content::Data,
        SectionKind::UninitializedData => Content::Zeros,
        _ => Content::Unwanted,
    }
}

fn read_relocation(
    offset: u64,
    entry: &object::Relocation,
    blank_symbol: usize,
    target: Target,
) -> Result<Option<Relocation>, LinkError> {
    let RelocationFlags::Elf { r_type } = entry.flags() else { return Err(not_elf()) };
    let object::RelocationTarget::Symbol(symbol) = entry.target() else { return Ok(None) };
    // Every target numbers its empty relocation alike.
    if r_type == elf::R_ARM_NONE {
        return Ok(None);
    }
    let method = Method::of(r_type, target)
        .ok_or_else(|| LinkError::BadObject(format!("{target} relocation {} is not supported", r_type.0)))?;
    let addend = (!entry.has_implicit_addend()).then(|| entry.addend());
    Ok(Some(Relocation { offset, symbol: blank_symbol + symbol.0, addend, method }))
}

fn not_elf() -> LinkError {
    LinkError::BadObject("it is not ELF".into())
}
