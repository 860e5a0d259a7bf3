//! Writes the executable: its segments for the kernel, and its sections and symbols for other tools.

use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, SinglePhaseWriter as Writer, Sym};
use object::{Endianness, elf};

use super::LinkError;
use super::input::{Content, Inputs, Symbol};
use super::place::{BASE_ADDRESS, Image, Output, PAGE_BYTES};
use crate::Target;

pub(super) fn executable(
    inputs: &Inputs,
    image: &Image,
    start: &Symbol,
    target: Target,
) -> Result<Vec<u8>, LinkError> {
    let (mut file, mut headers) = (Vec::new(), Vec::new());
    let segments = segments(image);
    let mut writer = Writer::new_single_phase(Endianness::Little, target.pointer_bytes() == 8, &mut file);
    writer.write_file_header(&file_header(target, image.locate(start).map_or(0, |(_, address)| address)))?;
    writer.write_program_headers_placeholder(segments.len() as u32);
    for output in &image.outputs {
        writer.pad_until(output.file_offset);
        writer.write(&output.bytes);
    }
    let local_count = write_symbols(&mut writer, inputs, image);
    let names: Vec<_> =
        image.outputs.iter().map(|output| writer.add_section_name(output.name.as_bytes())).collect();
    writer.write_strtab()?;
    writer.write_shstrtab()?;

    writer.write_null_section_header();
    for (output, name) in image.outputs.iter().zip(names) {
        writer.write_section_header(&section_header(output, writer.section_name_offset(Some(name))));
    }
    writer.write_strtab_section_header();
    writer.write_symtab_section_header(local_count);
    writer.write_shstrtab_section_header();
    writer.write_headers_to(&mut headers, &segments)?;
    drop(writer);
    file[..headers.len()].copy_from_slice(&headers);
    Ok(file)
}

fn file_header(target: Target, e_entry: u64) -> FileHeader {
    let (e_machine, flags) = match target {
        Target::X86_64 => (elf::EM_X86_64, 0),
        Target::Armv7 => (elf::EM_ARM, elf::EF_ARM_EABI_VER5.0 | elf::EF_ARM_ABI_FLOAT_HARD),
        Target::Aarch64 => (elf::EM_AARCH64, 0),
    };
    let e_flags = elf::FileFlags(flags);
    FileHeader {
        os_abi: elf::ELFOSABI_NONE,
        abi_version: 0,
        e_type: elf::ET_EXEC,
        e_machine,
        e_entry,
        e_flags,
    }
}

fn segments(image: &Image) -> [ProgramHeader; 3] {
    let through = |last: Content| image.outputs.iter().filter(move |output| output.content <= last);
    let file_end = |last| through(last).map(|output| output.file_offset + output.size).max().unwrap_or(0);
    let (code_end, data_end, zeros_end) =
        (file_end(Content::Code), file_end(Content::Data), file_end(Content::Zeros));
    let segment = |p_type, p_flags, p_offset, p_vaddr, p_filesz, p_memsz| ProgramHeader {
        p_type,
        p_flags,
        p_offset,
        p_vaddr,
        p_paddr: p_vaddr,
        p_filesz,
        p_memsz,
        p_align: PAGE_BYTES,
    };
    let (executable, writable) = (elf::PF_R | elf::PF_X, elf::PF_R | elf::PF_W);
    let data_address = BASE_ADDRESS + PAGE_BYTES + code_end;
    [
        segment(elf::PT_LOAD, executable, 0, BASE_ADDRESS, code_end, code_end),
        segment(elf::PT_LOAD, writable, code_end, data_address, data_end - code_end, zeros_end - code_end),
        segment(elf::PT_GNU_STACK, writable, 0, 0, 0, 0),
    ]
}

/// Writes the named symbols, locals first as ELF demands, and gives the index of the first global.
fn write_symbols<'a>(writer: &mut Writer<'a>, inputs: &Inputs<'a>, image: &Image) -> u32 {
    let (globals, locals): (Vec<_>, Vec<_>) = inputs
        .symbols
        .iter()
        .filter(|symbol| !symbol.name.is_empty() && !symbol.name.starts_with(".L"))
        .filter_map(|symbol| Some((symbol, image.locate(symbol)?)))
        .partition(|(symbol, _)| symbol.is_global);
    writer.write_null_symbol();
    for &(symbol, (output, address)) in locals.iter().chain(&globals) {
        let name = writer.add_string(symbol.name.as_bytes());
        writer.write_symbol(&Sym {
            section: Some(output as u32 + 1),
            st_name: writer.string_offset(Some(name)),
            st_info: symbol.info,
            st_other: elf::SymbolOther::default(),
            st_shndx: elf::SHN_UNDEF,
            st_value: address,
            st_size: symbol.size,
        });
    }
    locals.len() as u32 + 1
}

fn section_header(output: &Output, sh_name: u32) -> SectionHeader {
    SectionHeader {
        sh_name,
        sh_type: if output.content == Content::Zeros { elf::SHT_NOBITS } else { elf::SHT_PROGBITS },
        sh_flags: match output.content {
            Content::Constants => elf::SHF_ALLOC,
            Content::Code => elf::SHF_ALLOC | elf::SHF_EXECINSTR,
            Content::Data | Content::Zeros => elf::SHF_ALLOC | elf::SHF_WRITE,
            Content::Notes | Content::Unwanted => elf::SectionFlags::default(),
        },
        sh_addr: output.address,
        sh_offset: output.file_offset,
        sh_size: output.size,
        sh_link: 0,
        sh_info: 0,
        sh_addralign: output.align,
        sh_entsize: 0,
    }
}
