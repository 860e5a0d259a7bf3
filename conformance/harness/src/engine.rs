//! polyc's own ways of running a program, as recipes like any other compiler's.

use serde::{Deserialize, Serialize};

use crate::{ErrorDetail, Kind, Recipe, Rules, Template};

/// A back end and a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Engine {
    /// The IR interpreter.
    Interp,
    /// LLVM, for the host.
    Llvm,
    /// The native back end, for ARMv7.
    Armv7,
    /// The native back end, for AArch64.
    Aarch64,
    /// LLVM, for ARMv7.
    LlvmArmv7,
    /// LLVM, for AArch64.
    LlvmAarch64,
}

crate::text::named_by_serde!(Engine);

impl Engine {
    /// Every engine.
    pub const ALL: [Engine; 6] = [
        Engine::Interp,
        Engine::Llvm,
        Engine::Armv7,
        Engine::Aarch64,
        Engine::LlvmArmv7,
        Engine::LlvmAarch64,
    ];

    /// The options that select it.
    pub fn options(self) -> &'static [&'static str] {
        match self {
            Engine::Interp => &["--backend=interp"],
            Engine::Llvm => &["--backend=llvm"],
            Engine::Armv7 => &["--backend=native", "--target=armv7"],
            Engine::Aarch64 => &["--backend=native", "--target=aarch64"],
            Engine::LlvmArmv7 => &["--backend=llvm", "--target=armv7"],
            Engine::LlvmAarch64 => &["--backend=llvm", "--target=aarch64"],
        }
    }

    /// Whether it needs a polyc that was built with LLVM.
    pub fn needs_llvm(self) -> bool {
        matches!(self, Engine::Llvm | Engine::LlvmArmv7 | Engine::LlvmAarch64)
    }

    /// The qemu-user program for its target, unless that is always the host.
    pub fn emulator(self) -> Option<&'static str> {
        match self {
            Engine::Interp | Engine::Llvm => None,
            Engine::Armv7 | Engine::LlvmArmv7 => Some("qemu-arm"),
            Engine::Aarch64 | Engine::LlvmAarch64 => Some("qemu-aarch64"),
        }
    }

    /// Builds a program with these further options, and runs it.
    pub fn recipe(self, options: &[&str]) -> Recipe {
        if self == Engine::Interp {
            let run = polyc(&[&["run"], self.options(), options].concat());
            return Recipe { run: Some(run), ..promising() };
        }
        let compile = polyc(&[self.options(), options, &["-o", "{work}/program"]].concat());
        let run = Template::known(self.emulator().into_iter().chain(["{work}/program"]));
        Recipe { compile: Some(compile), run: Some(run), ..promising() }
    }
}

impl Recipe {
    /// How polyc proves a case fair: a program runs under the sanitiser, which stops at anything
    /// that the courses leave undefined.
    pub fn sanitised(kind: Kind) -> Recipe {
        if kind.is_executed() {
            Engine::Interp.recipe(&["--sanitize"])
        } else {
            Recipe::front_end(kind, ErrorDetail::None)
        }
    }

    /// How polyc checks or dumps a case that is not run, when this much of a refusal is compared.
    pub fn front_end(kind: Kind, error_detail: ErrorDetail) -> Recipe {
        let arguments: &[&str] = match (kind, error_detail) {
            (Kind::Tokens, _) => &["--emit=tokens", "--diagnostics=course"],
            (Kind::Ast, _) => &["--emit=ast", "--diagnostics=course"],
            (_, ErrorDetail::None) => &["check"],
            (_, ErrorDetail::Line | ErrorDetail::Text) => &["check", "--diagnostics=course"],
            (_, ErrorDetail::Codes) => &["check", "--diagnostics=json"],
        };
        let mut recipe = Recipe { compile: Some(polyc(arguments)), ..promising() };
        recipe.rules.error_detail = error_detail;
        recipe
    }
}

fn polyc(arguments: &[&str]) -> Template {
    Template::known([&["{polyc}"], arguments, &["--lang={lang}", "{flags}", "{source}"]].concat())
}

fn promising() -> Recipe {
    Recipe { rules: Rules { polyc_promises: true, ..Rules::default() }, ..Recipe::default() }
}
