//! A tiny program whose count is known, on which a way of counting must prove itself.
//!
//! It loops, and then exits with the result of `dup(0)`: the first descriptor that the emulator has
//! left free.

use anyhow::{Result, bail};

/// One before the loop, two in each of its 1000 iterations, and five after it.
pub(super) const INSTRUCTIONS: u64 = 1 + 2 * 1000 + 5;

const ARMV7: [u32; 8] = [
    0xe3a0_1ffa, // mov  r1, #1000
    0xe251_1001, // subs r1, r1, #1
    0x1aff_fffd, // bne  back to the subs
    0xe3a0_0000, // mov  r0, #0
    0xe3a0_7029, // mov  r7, #41     (dup)
    0xef00_0000, // svc  #0
    0xe3a0_70f8, // mov  r7, #248    (exit_group)
    0xef00_0000, // svc  #0
];
const AARCH64: [u32; 8] = [
    0xd280_7d01, // mov  x1, #1000
    0xf100_0421, // subs x1, x1, #1
    0x54ff_ffe1, // b.ne back to the subs
    0xd280_0000, // mov  x0, #0
    0xd280_02e8, // mov  x8, #23     (dup)
    0xd400_0001, // svc  #0
    0xd280_0bc8, // mov  x8, #94     (exit_group)
    0xd400_0001, // svc  #0
];

const LOAD_ADDRESS: u64 = 0x40_0000;

/// The program as an ELF file for this emulator.
pub(super) fn executable(emulator: &str) -> Result<Vec<u8>> {
    use object::elf::{EF_ARM_EABI_VER5, EM_AARCH64, EM_ARM, ET_EXEC, PF_R, PF_X, PT_LOAD};
    use object::write::elf::{FileHeader, ProgramHeader, Writer};

    let (code, is_64, e_machine, e_flags) = match emulator {
        "qemu-arm" => (ARMV7, false, EM_ARM, EF_ARM_EABI_VER5),
        "qemu-aarch64" => (AARCH64, true, EM_AARCH64, Default::default()),
        _ => bail!("instructions are counted under qemu-arm and qemu-aarch64, not {emulator}"),
    };
    let code: Vec<u8> = code.into_iter().flat_map(u32::to_le_bytes).collect();

    let mut file = Vec::new();
    let mut writer = Writer::new(object::Endianness::Little, is_64, &mut file);
    writer.reserve_file_header();
    writer.reserve_program_headers(1);
    let code_offset = writer.reserve(code.len() as _, 4);
    let size = code_offset + code.len() as u64;
    writer.write_file_header(&FileHeader {
        os_abi: Default::default(),
        abi_version: 0,
        e_type: ET_EXEC,
        e_machine,
        e_entry: LOAD_ADDRESS + code_offset,
        e_flags,
    })?;
    writer.write_align_program_headers();
    writer.write_program_header(&ProgramHeader {
        p_type: PT_LOAD,
        p_flags: PF_R | PF_X,
        p_offset: 0,
        p_vaddr: LOAD_ADDRESS,
        p_paddr: LOAD_ADDRESS,
        p_filesz: size,
        p_memsz: size,
        p_align: 0x1_0000,
    });
    writer.write(&code);
    Ok(file)
}
