//! The ARM targets, and how the C compilers are called for each.

use clap::ValueEnum;

pub(crate) const CLANG: &str = "clang-19";
/// These give C the dialects' arithmetic: integers wrap, and each float operation is rounded.
pub(crate) const C_OPTIONS: [&str; 3] = ["-O2", "-fwrapv", "-ffp-contract=off"];

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Target {
    Armv7,
    Aarch64,
}

/// What the tools call a target.
pub(crate) struct Names {
    pub(crate) polyc: &'static str,
    pub(crate) title: &'static str,
    pub(crate) triple: &'static str,
    pub(crate) emulator: &'static str,
    /// Options that hold a C compiler to the instruction set that polyc uses, hardware division included.
    pub(crate) machine: &'static [&'static str],
    /// The processor whose cycles are modelled, and the triple by which LLVM knows it.
    pub(crate) core: &'static str,
    pub(crate) core_triple: &'static str,
}

impl Target {
    pub(crate) fn names(self) -> Names {
        match self {
            Target::Armv7 => Names {
                polyc: "armv7",
                title: "ARMv7",
                triple: "arm-linux-gnueabihf",
                emulator: "qemu-arm",
                machine: &["-mcpu=cortex-a72", "-marm", "-mfpu=neon"],
                // LLVM has no usable model of an in-order core that runs 32-bit code.
                core: "cortex-a57",
                core_triple: "armv8a-linux-gnueabihf",
            },
            Target::Aarch64 => Names {
                polyc: "aarch64",
                title: "AArch64",
                triple: "aarch64-linux-gnu",
                emulator: "qemu-aarch64",
                machine: &["-mcpu=cortex-a72"],
                core: "cortex-a53",
                core_triple: "aarch64-linux-gnu",
            },
        }
    }

    pub(crate) fn gcc(self) -> Vec<String> {
        self.c_compiler(&[&format!("{}-gcc", self.names().triple)])
    }

    pub(crate) fn clang(self) -> Vec<String> {
        self.c_compiler(&[CLANG, &format!("--target={}", self.names().triple)])
    }

    fn c_compiler(self, start: &[&str]) -> Vec<String> {
        [start, &C_OPTIONS, self.names().machine].concat().into_iter().map(String::from).collect()
    }
}
