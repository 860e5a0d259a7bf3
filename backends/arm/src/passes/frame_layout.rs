//! Frame layout: gives each area of the stack frame its place, now that their sizes are known.
//!
//! ```text
//! store r0, [outgoing]               store r0, [sp]
//! r1 = load [spills + 4]       =>    r1 = load [sp + 12]
//!
//!         | incoming arguments |    the caller's outgoing ones
//!         +--------------------+
//!         | saved registers    |
//!         | local records      |  \
//!         | spills             |   | the body
//!  sp ->  | outgoing arguments |  /
//! ```
//!
//! The stack pointer stays still from the prologue to the return, so each area is a fixed distance from it, and
//! no frame pointer is needed.

use crate::isa::Isa;
use crate::mir::{Address, Area, Frame, FrameState, Function, Storage};

/// Spills and records may hold doubles.
const AREA_ALIGNMENT: i32 = 8;

pub(crate) fn run(function: &mut Function, isa: &dyn Isa) -> bool {
    let target = isa.info();
    let saved = isa.registers_to_save(function.must_save);
    let register_bytes = saved.iter().map(|reg| target.whole_register(reg.class()).bytes()).sum();
    let saved_bytes = round_up(register_bytes, target.stack_alignment);

    let spills_start = round_up(function.outgoing_bytes, AREA_ALIGNMENT);
    let locals_start = round_up(spills_start + function.spill_bytes, AREA_ALIGNMENT);
    let body_bytes = round_up(locals_start + function.local_bytes, target.stack_alignment);
    let start_of = |area, state| match area {
        Area::Outgoing => 0,
        Area::Spills => spills_start,
        Area::Locals => locals_start,
        Area::Incoming if state == FrameState::Absent => 0,
        Area::Incoming => body_bytes + saved_bytes,
    };

    let mut changed = false;
    for &block in &function.order {
        // A prologue is the first instruction of its block, so this state holds for all the others.
        let state = function.blocks[block].frame;
        for inst in &mut function.blocks[block].insts {
            if inst.op.spill_slot().is_some() {
                inst.storage = Some(Storage::Spill);
            }
            if let Some(address) = inst.op.address_mut()
                && let Address::Frame(area, offset) = *address
            {
                *address = Address::Offset(target.stack_pointer, start_of(area, state) + offset);
                changed = true;
            }
        }
    }
    if function.order.iter().any(|&block| function.blocks[block].has_frame()) {
        function.frame = Some(Frame { saved, saved_bytes, body_bytes });
        changed = true;
    }
    changed
}

fn round_up(bytes: i32, alignment: i32) -> i32 {
    (bytes + alignment - 1) / alignment * alignment
}
