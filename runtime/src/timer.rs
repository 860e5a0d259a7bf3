//! The library functions that measure time.

use std::time::{Duration, Instant};

use crate::Library;

#[derive(Default)]
pub(crate) struct Timers {
    /// The line and moment of the latest start.
    started: Option<(u32, Instant)>,
    report: String,
}

impl Library<'_> {
    /// Starts the timer, at this source line.
    pub fn start_timer(&mut self, line: u32) {
        self.timers.started = Some((line, Instant::now()));
    }

    /// Notes the time since the latest start. A timer that was never started has measured nothing.
    pub fn stop_timer(&mut self, line: u32) {
        let (start_line, elapsed) =
            self.timers.started.map_or((0, Duration::ZERO), |(line, moment)| (line, moment.elapsed()));
        let seconds = elapsed.as_secs();
        self.timers.report += &format!(
            "Timer@{start_line:04}-{line:04}: {}H-{}M-{}S-{}us\n",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60,
            elapsed.subsec_micros()
        );
    }

    /// What goes to standard error when the program ends: one line for each stop.
    pub fn timer_report(&self) -> &str {
        &self.timers.report
    }
}
