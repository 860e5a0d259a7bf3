//! What is noted beside a function's instructions, for a reader or a debugger: where the source line changes,
//! and where the frame comes and goes.

use super::dwarf::saved_registers;
use crate::buffer::Buffer;
use crate::mir::{Frame, FrameState};
use crate::program::Program;

/// The most of a source line that a comment quotes.
const QUOTED_CHARS: usize = 100;

pub(super) struct Annotations<'a> {
    program: &'a Program<'a>,
    layout: Option<&'a Frame>,
    // What holds for the next instruction.
    line: u32,
    frame: FrameState,
}

impl<'a> Annotations<'a> {
    pub(super) fn new(program: &'a Program<'a>, layout: Option<&'a Frame>) -> Self {
        Annotations { program, layout, line: 0, frame: FrameState::Absent }
    }

    pub(super) fn frame(&self) -> FrameState {
        self.frame
    }

    /// An instruction with no line, such as a spill, counts towards the one before.
    pub(super) fn set_line(&mut self, out: &mut Buffer, line: u32) {
        if line == 0 || line == self.line {
            return;
        }
        self.line = line;
        out.code.line_changes.push((out.offset(), line));
        if out.style().text
            && let Some(source) = self.program.source_lines.get(line as usize - 1)
        {
            out.text(format_args!("\t{} {line}: {}", self.program.target.format.comment, quotation(source)));
        }
        if self.program.is_for_debugger() {
            out.text(format_args!("\t.loc 1 {line}"));
        }
    }

    /// Tells a debugger how to find the caller from here on: the *call frame information*.
    pub(super) fn set_frame(&mut self, out: &mut Buffer, state: FrameState) {
        let previous = std::mem::replace(&mut self.frame, state);
        if state == previous || !self.program.is_for_debugger() {
            return;
        }
        let layout = self.layout.expect("a frame that is used has been laid out");
        out.code.frame.get_or_insert_with(|| layout.clone());
        out.code.frame_changes.push((out.offset(), state));

        let saved = saved_registers(layout, self.program.target);
        match state {
            FrameState::Built => {
                out.text(format_args!("\t.cfi_def_cfa_offset {}", layout.bytes()));
                for reg in saved {
                    out.text(format_args!("\t.cfi_offset {}, {}", reg.number, reg.offset));
                }
            }
            FrameState::Absent => {
                out.text(format_args!("\t.cfi_def_cfa_offset 0"));
                for reg in saved {
                    out.text(format_args!("\t.cfi_restore {}", reg.number));
                }
            }
        }
    }
}

/// A source line, made safe to stand in a comment of one line.
fn quotation(source: &str) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = source.trim_start().chars().take(QUOTED_CHARS).map(printable).collect();
    start.trim_end().to_owned()
}
