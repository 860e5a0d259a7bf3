//! Counting the instructions that a program executes under qemu-user.
//!
//! Time under an emulator says little about time on the real processor. A count of instructions
//! ignores caches and pipelines, but it is exact, and the same on every machine.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::files::set_mode;
use crate::text::excerpt;

const PLUGIN_SOURCE: &str = include_str!("counter.c");
/// What the plugin prints before the count.
const LABEL: &str = "polyc-instructions ";

/// A QEMU plugin, compiled for the emulator at hand.
#[derive(Clone, Debug)]
pub struct Counter {
    plugin: PathBuf,
}

impl Counter {
    /// Compiles the plugin into `folder` with the host's C compiler, and checks that `emulator` has plugins.
    pub fn build(folder: &Path, emulator: &str) -> Result<Counter> {
        let ask = |option| {
            let answer = Command::new(emulator).arg(option).output();
            answer.map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
        };
        let version =
            ask("--version").with_context(|| format!("cannot run {emulator}; install qemu-user"))?;
        ensure!(
            ask("--help")?.contains("-plugin"),
            "{emulator} was built without plugins, so it cannot count instructions"
        );
        let major = version.split([' ', '.']).find_map(|word| word.parse::<u32>().ok()).unwrap_or_default();

        let (source, plugin) = (folder.join("counter.c"), folder.join(format!("counter-{emulator}.so")));
        fs::write(&source, PLUGIN_SOURCE)?;
        let mut cc = Command::new("cc");
        cc.args(["-O2", "-shared", "-fPIC", &format!("-DQEMU_MAJOR={major}"), "-o"]).args([&plugin, &source]);
        let built = cc.output().context("counting instructions needs a C compiler named cc; install gcc")?;
        ensure!(
            built.status.success(),
            "cannot compile the instruction counter: {}",
            excerpt(&built.stderr, 600)
        );
        set_mode(&plugin, 0o755)?;
        Ok(Counter { plugin })
    }

    /// The options that load it, which go straight after the emulator's name.
    pub fn options(&self) -> [OsString; 2] {
        ["-plugin".into(), self.plugin.clone().into()]
    }

    /// The count that ends a run's standard error.
    pub fn reading(stderr: &[u8]) -> Option<u64> {
        String::from_utf8_lossy(stderr).rsplit_once(LABEL)?.1.trim_end().parse().ok()
    }
}
