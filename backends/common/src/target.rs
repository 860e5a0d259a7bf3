//! The machines that polyc compiles for.

use std::fmt;
use std::str::FromStr;

use target_lexicon::{
    Aarch64Architecture, Architecture, ArmArchitecture, Environment, OperatingSystem, Triple,
};

/// A processor running Linux. Programs use no C library, so nothing else about the system matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// x86-64.
    X86_64,
    /// ARMv7: A32 code with VFPv3, hardware divide and the hard-float calling convention.
    Armv7,
    /// AArch64.
    Aarch64,
}

/// A name that is neither a target's nor a triple for one.
#[derive(Debug, thiserror::Error)]
#[error("polyc compiles for Linux on x86_64, armv7 (hard-float) and aarch64, not for `{0}`")]
pub struct UnknownTarget(String);

impl Target {
    /// Every target.
    pub const ALL: [Target; 3] = [Target::X86_64, Target::Armv7, Target::Aarch64];

    /// The machine that polyc itself runs on, if it is a target.
    pub fn host() -> Option<Target> {
        Target::from_triple(&target_lexicon::HOST)
    }

    /// The short name that `--target` takes.
    pub fn name(self) -> &'static str {
        match self {
            Target::X86_64 => "x86_64",
            Target::Armv7 => "armv7",
            Target::Aarch64 => "aarch64",
        }
    }

    /// The triple that LLVM knows it by.
    pub fn triple(self) -> &'static str {
        match self {
            Target::X86_64 => "x86_64-unknown-linux-gnu",
            Target::Armv7 => "armv7-unknown-linux-gnueabihf",
            Target::Aarch64 => "aarch64-unknown-linux-gnu",
        }
    }

    /// The size of a reference.
    pub fn pointer_bytes(self) -> u32 {
        match self {
            Target::Armv7 => 4,
            Target::X86_64 | Target::Aarch64 => 8,
        }
    }

    /// The program that runs this target's executables here, unless they run by themselves.
    pub fn emulator(self) -> Option<&'static str> {
        (Some(self) != Target::host()).then_some(match self {
            Target::X86_64 => "qemu-x86_64",
            Target::Armv7 => "qemu-arm",
            Target::Aarch64 => "qemu-aarch64",
        })
    }

    /// The runtime, as a relocatable ELF object.
    pub fn runtime(self) -> &'static [u8] {
        match self {
            Target::X86_64 => polyc_runtime::object::X86_64,
            Target::Armv7 => polyc_runtime::object::ARMV7,
            Target::Aarch64 => polyc_runtime::object::AARCH64,
        }
    }

    fn from_triple(triple: &Triple) -> Option<Target> {
        use ArmArchitecture::{Arm, Armv7, Armv7a, Armv7ve};
        let hard_float = matches!(triple.environment, Environment::Gnueabihf | Environment::Musleabihf);
        match triple.architecture {
            _ if triple.operating_system != OperatingSystem::Linux => None,
            Architecture::X86_64 => Some(Target::X86_64),
            Architecture::Aarch64(Aarch64Architecture::Aarch64) => Some(Target::Aarch64),
            Architecture::Arm(Arm | Armv7 | Armv7a | Armv7ve) if hard_float => Some(Target::Armv7),
            _ => None,
        }
    }
}

impl FromStr for Target {
    type Err = UnknownTarget;

    fn from_str(text: &str) -> Result<Target, UnknownTarget> {
        let by_name = Target::ALL.into_iter().find(|target| target.name() == text);
        by_name.or_else(|| Target::from_triple(&text.parse().ok()?)).ok_or_else(|| UnknownTarget(text.into()))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::Target;

    #[test]
    fn names_and_triples_choose_a_target() {
        for target in Target::ALL {
            assert_eq!(target.name().parse::<Target>().unwrap(), target);
            assert_eq!(target.triple().parse::<Target>().unwrap(), target);
        }
        assert_eq!("arm-linux-gnueabihf".parse::<Target>().unwrap(), Target::Armv7);
        assert_eq!("aarch64-linux-gnu".parse::<Target>().unwrap(), Target::Aarch64);
    }

    #[test]
    fn other_machines_are_refused() {
        for name in
            ["", "mips", "aarch64-apple-darwin", "armv7-unknown-linux-gnueabi", "aarch64_be-linux-gnu"]
        {
            assert!(name.parse::<Target>().is_err(), "{name}");
        }
    }
}
