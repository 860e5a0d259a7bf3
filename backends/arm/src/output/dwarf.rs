//! What a debugger needs: a line table, each function's name and extent, and how to unwind its frame.

use std::convert::Infallible;

use gimli::write::{
    Address, AttributeValue, CallFrameInstruction, CommonInformationEntry, DwarfUnit, EndianVec,
    FrameDescriptionEntry, FrameTable, LineProgram, LineString, RelocateWriter, Relocation, RelocationTarget,
    Sections,
};
use gimli::{Encoding, Format, LineEncoding, LittleEndian, Register};
use object::write::{self, Object, SectionId};
use object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use rustc_hash::FxHashMap;

use super::data::{Placed, place};
use crate::buffer::{Code, INSTRUCTION_BYTES};
use crate::mir::{Frame, FrameState};
use crate::program::Program;
use crate::target::TargetInfo;

const DWARF_VERSION: u16 = 4;
/// `.debug_frame` numbers its versions separately.
const FRAME_TABLE_VERSION: u16 = 1;
/// Saved registers lie at multiples of this from the top of the frame.
const SAVE_STEP: i8 = -4;

pub(super) fn add_debug_sections(object: &mut Object, program: &Program, code: &[Code], text: SectionId) {
    const FITS: &str = "the tables fit DWARF's limits";
    let address_size = program.target.pointer.bytes() as u8;
    let encoding = Encoding { format: Format::Dwarf32, version: DWARF_VERSION, address_size };
    let mut sections =
        Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    compilation_unit(program, code, encoding).write(&mut sections).expect(FITS);
    let frames = frame_table(program, code, Encoding { version: FRAME_TABLE_VERSION, ..encoding });
    frames.write_debug_frame(&mut sections.debug_frame).expect(FITS);
    copy_sections(object, &sections, text);
}

fn copy_sections(object: &mut Object, sections: &Sections<Section>, text: SectionId) {
    let mut copies = FxHashMap::default();
    let mut relocations = Vec::new();
    let Ok(()) = sections.for_each(|id, section| {
        if !section.bytes.slice().is_empty() {
            let copy = object.add_section(Vec::new(), id.name().into(), SectionKind::Debug);
            object.append_section_data(copy, section.bytes.slice(), 1);
            copies.insert(id, copy);
            relocations.extend(section.relocations.iter().map(|&relocation| (copy, relocation)));
        }
        Ok::<(), Infallible>(())
    });

    for (section, Relocation { offset, size, target, addend, .. }) in relocations {
        let symbol = object.section_symbol(match target {
            RelocationTarget::Section(id) => copies[&id],
            RelocationTarget::Symbol(_) => text,
        });
        let flags = RelocationFlags::Generic {
            kind: RelocationKind::Absolute,
            encoding: RelocationEncoding::Generic,
            size: size * 8,
        };
        let relocation = write::Relocation { offset: offset as u64, symbol, addend, flags };
        object.add_relocation(section, relocation).expect("both targets have absolute relocations");
    }
}

/// An address in the text section, which is the only symbol that the tables use.
fn in_text(offset: u32) -> Address {
    Address::Symbol { symbol: 0, addend: offset.into() }
}

/// DWARF has no way to write an empty name, or one that holds a zero byte.
fn dwarf_string(text: &str) -> Vec<u8> {
    if text.is_empty() { b".".to_vec() } else { text.replace('\0', "").into_bytes() }
}

fn compilation_unit(program: &Program, code: &[Code], encoding: Encoding) -> DwarfUnit {
    let folder = dwarf_string(program.options.debug_folder.unwrap_or_default());
    let file = dwarf_string(&program.module.source_name);
    let mut dwarf = DwarfUnit::new(encoding);
    dwarf.unit.line_program = line_table(program, code, encoding, &folder, &file);

    let root = dwarf.unit.root();
    for Placed { id, start, code } in place(program, code) {
        let entry = dwarf.unit.add(root, gimli::DW_TAG_subprogram);
        let entry = dwarf.unit.get_mut(entry);
        entry.set(gimli::DW_AT_name, AttributeValue::String(dwarf_string(&program.module.decls[id].name)));
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(in_text(start)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(code.bytes.len() as u64));
    }

    let text_bytes = code.iter().map(|code| code.bytes.len() as u64).sum();
    let root = dwarf.unit.get_mut(root);
    root.set(gimli::DW_AT_producer, AttributeValue::String(b"polyc".to_vec()));
    root.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C));
    root.set(gimli::DW_AT_name, AttributeValue::String(file));
    root.set(gimli::DW_AT_comp_dir, AttributeValue::String(folder));
    root.set(gimli::DW_AT_low_pc, AttributeValue::Address(in_text(0)));
    root.set(gimli::DW_AT_high_pc, AttributeValue::Udata(text_bytes));
    dwarf
}

fn line_table(
    program: &Program,
    code: &[Code],
    encoding: Encoding,
    folder: &[u8],
    file: &[u8],
) -> LineProgram {
    let folder = LineString::String(folder.to_vec());
    let file = LineString::String(file.to_vec());
    let mut table = LineProgram::new(encoding, LineEncoding::default(), folder, None, file.clone(), None);
    let file = table.add_file(file, table.default_directory(), None);
    for Placed { start, code, .. } in place(program, code) {
        table.begin_sequence(Some(in_text(start)));
        for &(offset, line) in &code.line_changes {
            let row = table.row();
            row.file = file;
            row.address_offset = offset.into();
            row.line = line.into();
            table.generate_row();
        }
        table.end_sequence(code.bytes.len() as u64);
    }
    table
}

/// A debugger finds saved registers from the *canonical frame address*: the stack pointer as it was on entry.
fn frame_table(program: &Program, code: &[Code], encoding: Encoding) -> FrameTable {
    let target = program.target;
    let link = Register(target.dwarf_number(target.link));
    let stack_pointer = Register(target.dwarf_number(target.stack_pointer));
    let mut on_entry = CommonInformationEntry::new(encoding, INSTRUCTION_BYTES as u8, SAVE_STEP, link);
    on_entry.add_instruction(CallFrameInstruction::Cfa(stack_pointer, 0));

    let mut table = FrameTable::default();
    let on_entry = table.add_cie(on_entry);
    for Placed { start, code, .. } in place(program, code) {
        let mut entry = FrameDescriptionEntry::new(in_text(start), code.bytes.len() as u32);
        if let Some(frame) = &code.frame {
            for &(offset, state) in &code.frame_changes {
                for rule in unwinding_rules(frame, state, target) {
                    entry.add_instruction(offset, rule);
                }
            }
        }
        table.add_fde(on_entry, entry);
    }
    table
}

fn unwinding_rules(frame: &Frame, state: FrameState, target: &TargetInfo) -> Vec<CallFrameInstruction> {
    let mut rules = vec![CallFrameInstruction::CfaOffset(match state {
        FrameState::Built => frame.bytes(),
        FrameState::Absent => 0,
    })];
    for SavedRegister { number, offset } in saved_registers(frame, target) {
        rules.push(match state {
            FrameState::Built => CallFrameInstruction::Offset(Register(number), offset),
            FrameState::Absent => CallFrameInstruction::Restore(Register(number)),
        });
    }
    rules
}

/// A register, by DWARF's number for it, and where it is saved from the top of the frame.
pub(super) struct SavedRegister {
    pub(super) number: u16,
    pub(super) offset: i32,
}

pub(super) fn saved_registers(frame: &Frame, target: &TargetInfo) -> Vec<SavedRegister> {
    let mut saved = Vec::with_capacity(frame.saved.len());
    let mut offset = -frame.saved_bytes;
    for &reg in &frame.saved {
        saved.push(SavedRegister { number: target.dwarf_number(reg), offset });
        offset += target.whole_register(reg.class()).bytes();
    }
    saved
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
