//! What a debugger needs: a line table, each function's name and extent, and how to unwind its frame.

use gimli::write::{
    Address, AttributeValue, CallFrameInstruction, CommonInformationEntry, DwarfUnit, EndianVec,
    FrameDescriptionEntry, FrameTable, LineProgram, LineString, RelocateWriter, Relocation, RelocationTarget,
    Sections,
};
use gimli::{Encoding, Format, LineEncoding, LittleEndian, Register};
use object::write::{self, Object, SectionId};
use object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};

use super::Code;
use crate::program::Program;

pub(super) fn add_debug_sections(object: &mut Object, program: &Program, code: &[Code], text: SectionId) {
    let encoding = Encoding {
        format: Format::Dwarf32,
        version: 4,
        address_size: program.isa.facts().pointer.bytes() as u8,
    };
    let mut sections =
        Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    let fits = "the tables fit DWARF's limits";
    unit(program, code, encoding).write(&mut sections).expect(fits);
    frames(program, code, Encoding { version: 1, ..encoding })
        .write_debug_frame(&mut sections.debug_frame)
        .expect(fits);

    let mut added = Vec::new();
    let gathered = sections.for_each(|id, section| {
        if !section.bytes.slice().is_empty() {
            let own = object.add_section(Vec::new(), id.name().into(), SectionKind::Debug);
            object.append_section_data(own, section.bytes.slice(), 1);
            added.push((id, own, section.relocations.clone()));
        }
        Ok::<(), std::convert::Infallible>(())
    });
    let Ok(()) = gathered;
    for (_, section, relocations) in &added {
        for relocation in relocations {
            let target = added.iter().find(|(id, ..)| relocation.target == RelocationTarget::Section(*id));
            let symbol = object.section_symbol(target.map_or(text, |&(_, own, _)| own));
            let (kind, encoding) = (RelocationKind::Absolute, RelocationEncoding::Generic);
            let flags = RelocationFlags::Generic { kind, encoding, size: relocation.size * 8 };
            let relocation = write::Relocation {
                offset: relocation.offset as u64,
                symbol,
                addend: relocation.addend,
                flags,
            };
            object.add_relocation(*section, relocation).expect("both targets have absolute relocations");
        }
    }
}

/// An address in the text section.
fn in_text(offset: u64) -> Address {
    Address::Symbol { symbol: 0, addend: offset as i64 }
}

/// Each function's code, with where it starts.
fn placed(code: &[Code]) -> impl Iterator<Item = (u64, &Code)> {
    code.iter().scan(0, |end, code| Some((std::mem::replace(end, *end + code.bytes.len() as u64), code)))
}

fn unit(program: &Program, code: &[Code], encoding: Encoding) -> DwarfUnit {
    // DWARF has no way to write an empty name, or one that holds a zero byte.
    let plain =
        |text: &str| if text.is_empty() { b".".to_vec() } else { text.replace('\0', "").into_bytes() };
    let (directory, name) =
        (plain(program.options.debug_folder.unwrap_or_default()), plain(&program.module.source_name));
    let (folder, file) = (LineString::String(directory.clone()), LineString::String(name.clone()));
    let mut lines = LineProgram::new(encoding, LineEncoding::default(), folder, None, file.clone(), None);
    let file = lines.add_file(file, lines.default_directory(), None);

    let mut dwarf = DwarfUnit::new(encoding);
    let root = dwarf.unit.root();
    for ((_, function), (start, code)) in program.module.decls.functions().zip(placed(code)) {
        let size = code.bytes.len() as u64;
        let entry = dwarf.unit.add(root, gimli::DW_TAG_subprogram);
        let entry = dwarf.unit.get_mut(entry);
        entry.set(gimli::DW_AT_name, AttributeValue::String(plain(&function.name)));
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(in_text(start)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(size));
        lines.begin_sequence(Some(in_text(start)));
        for &(offset, line) in &code.lines {
            let row = lines.row();
            (row.file, row.address_offset, row.line) = (file, offset.into(), line.into());
            lines.generate_row();
        }
        lines.end_sequence(size);
    }
    dwarf.unit.line_program = lines;

    let root = dwarf.unit.get_mut(root);
    root.set(gimli::DW_AT_producer, AttributeValue::String(b"polyc".to_vec()));
    root.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C));
    root.set(gimli::DW_AT_name, AttributeValue::String(name));
    root.set(gimli::DW_AT_comp_dir, AttributeValue::String(directory));
    root.set(gimli::DW_AT_low_pc, AttributeValue::Address(in_text(0)));
    root.set(
        gimli::DW_AT_high_pc,
        AttributeValue::Udata(code.iter().map(|code| code.bytes.len() as u64).sum()),
    );
    dwarf
}

fn frames(program: &Program, code: &[Code], encoding: Encoding) -> FrameTable {
    let facts = program.isa.facts();
    let [link, stack] = [facts.link, facts.stack_pointer].map(|reg| Register(reg.number() as u16));
    let mut common = CommonInformationEntry::new(encoding, 4, -4, link);
    common.add_instruction(CallFrameInstruction::Cfa(stack, 0));
    let mut table = FrameTable::default();
    let common = table.add_cie(common);
    for (start, code) in placed(code) {
        let mut entry = FrameDescriptionEntry::new(in_text(start), code.bytes.len() as u32);
        for &(at, framed) in &code.framing {
            entry.add_instruction(
                at,
                CallFrameInstruction::CfaOffset(if framed { code.frame_bytes } else { 0 }),
            );
            for &(reg, offset) in &code.saves {
                let reg = Register(reg);
                entry.add_instruction(
                    at,
                    if framed {
                        CallFrameInstruction::Offset(reg, offset)
                    } else {
                        CallFrameInstruction::Restore(reg)
                    },
                );
            }
        }
        table.add_fde(common, entry);
    }
    table
}

/// A section being written, and the addresses in it that the linker must fill in.
#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}
