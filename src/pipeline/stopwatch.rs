//! `--time-passes`.

use std::time::{Duration, Instant};

use crate::files::tell;

/// Adds up the time spent under each name, and prints the table when it is dropped.
pub(super) struct Stopwatch {
    shown: bool,
    lap_began: Instant,
    /// In the order that they first ran.
    stages: Vec<Stage>,
}

struct Stage {
    name: &'static str,
    runs: u32,
    time: Duration,
}

impl Stopwatch {
    pub(super) fn start(shown: bool) -> Stopwatch {
        Stopwatch { shown, lap_began: Instant::now(), stages: Vec::new() }
    }

    /// Does a stage's work, and ends a lap under its name.
    pub(super) fn time<T>(&mut self, name: &'static str, stage: impl FnOnce() -> T) -> T {
        let result = stage();
        self.lap(name);
        result
    }

    /// Puts the time since the last lap down to `name`.
    pub(super) fn lap(&mut self, name: &'static str) {
        let time = std::mem::replace(&mut self.lap_began, Instant::now()).elapsed();
        match self.stages.iter_mut().find(|stage| stage.name == name) {
            Some(stage) => (stage.runs, stage.time) = (stage.runs + 1, stage.time + time),
            None => self.stages.push(Stage { name, runs: 1, time }),
        }
    }
}

impl Drop for Stopwatch {
    fn drop(&mut self) {
        if !self.shown || self.stages.is_empty() {
            return;
        }
        let total: Duration = self.stages.iter().map(|stage| stage.time).sum();
        let milliseconds = |time: Duration| time.as_secs_f64() * 1000.0;
        tell(format_args!("{:24}{:>6}{:>12}{:>8}\n", "stage", "runs", "ms", "share"));
        for Stage { name, runs, time } in &self.stages {
            let share = 100.0 * time.div_duration_f64(total);
            tell(format_args!("{name:24}{runs:6}{:12.3}{share:7.1}%\n", milliseconds(*time)));
        }
        tell(format_args!("{:30}{:12.3}\n", "total", milliseconds(total)));
    }
}
