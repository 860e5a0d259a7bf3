//! The tests before a vector loop. If one fails, the scalar loop does all the work.

use polyc_backend::LENGTH_OFFSET;

use super::{Count, SELDOM, VectorLoop};
use crate::mir::{Access, Address, AluOp, Cc, Class, LANE_BYTES, Op, Operand, Reg, Width};
use crate::vectoriser::{Overlap, StreamId};

impl VectorLoop<'_, '_> {
    fn give_up_if(&mut self, cc: Cc) {
        let params = self.plan.counted.params();
        let first_values = params.iter().map(|&param| self.selector.reg(param)).collect();
        self.jump_if(cc, SELDOM, self.scalar_entry, first_values);
    }

    /// How many iterations the vector code may take, as an unsigned number: all, or all but the last.
    pub(super) fn count_iterations(&mut self, takes_last: bool) -> Count {
        let counter = &self.plan.counted.counter;
        let kept_back = i32::from(!takes_last);
        if let Some(trip_count) = counter.trip_count {
            return self.known(trip_count - kept_back);
        }
        let first = self.selector.reg(counter.param);
        let bound = self.selector.reg(counter.bound);
        let (low, high) = if counter.step > 0 { (first, bound) } else { (bound, first) };
        // A counter that starts at its bound or beyond runs once, or wraps round.
        self.compare(Width::W32, low, Operand::Reg(high));
        self.give_up_if(Cc::Ge);
        let distance = self.selector.alu(AluOp::Sub, Width::W32, high, Operand::Reg(low));
        let reg = self.plus(Width::W32, distance, i32::from(counter.includes_bound) - kept_back);
        Count { reg, known: None }
    }

    pub(super) fn require_some(&mut self, vectors: Count) {
        if vectors.known.is_none_or(|known| known == 0) {
            self.compare(Width::W32, vectors.reg, Operand::Imm(0));
            self.give_up_if(Cc::Eq);
        }
    }

    /// Each stream's first index is within its array: the first iteration uses it, or else it is tested here.
    pub(super) fn find_starts(&mut self, iterations: Count) {
        for (id, stream) in &self.plan.memory.streams {
            let mut sum = None;
            for (&term, &factor) in &stream.index.terms {
                let term = self.selector.reg(term);
                sum = Some(match sum {
                    None if factor == 1 => term,
                    _ => {
                        let so_far = sum.unwrap_or_else(|| self.int(0));
                        self.plus_multiple(so_far, factor, term)
                    }
                });
            }
            let index = match sum {
                Some(sum) => self.plus(Width::W32, sum, stream.index.constant),
                None => self.int(stream.index.constant),
            };
            let array = self.selector.reg(stream.array);
            for access in self.plan.uncertain.iter().filter(|access| access.stream == id) {
                let first = self.plus(Width::W32, index, access.offset);
                self.require_in_bounds(array, first, stream.moves.then_some(iterations));
            }
            self.starts[id] = Some(self.plus_elements(array, index));
        }
    }

    /// Requires the element `first` to exist, and so many from it onwards if the stream moves.
    fn require_in_bounds(&mut self, array: Reg, first: Reg, elements: Option<Count>) {
        self.compare(self.selector.target.pointer.width(), array, Operand::Imm(0));
        self.give_up_if(Cc::Eq);
        let address = Address::Offset(array, LENGTH_OFFSET);
        let length = self.selector.define(Class::Int, |dst| Op::Load { access: Access::Word, dst, address });
        self.compare(Width::W32, first, Operand::Reg(length));
        self.give_up_if(Cc::Hs);

        let Some(elements) = elements else { return };
        let room = if self.plan.memory.stride() > 0 {
            self.selector.alu(AluOp::Sub, Width::W32, length, Operand::Reg(first))
        } else {
            self.plus(Width::W32, first, 1)
        };
        self.compare(Width::W32, elements.reg, Operand::Reg(room));
        self.give_up_if(Cc::Hi);
    }

    pub(super) fn start(&self, stream: StreamId) -> Reg {
        self.starts[stream].expect("the starts are found first")
    }

    /// `bytes`, plus the size of so many elements.
    fn plus_elements(&mut self, bytes: Reg, elements: Reg) -> Reg {
        let scaled = self.selector.target.scaled_index(elements, LANE_BYTES.ilog2());
        self.selector.alu(AluOp::Add, self.selector.target.pointer.width(), bytes, scaled)
    }

    /// Addresses are compared, so one test covers both which arrays they are and where in them.
    pub(super) fn rule_out_overlaps(&mut self, iterations: Count) {
        let memory = &self.plan.memory;
        let width = self.selector.target.pointer.width();
        for &Overlap { stream, other, start, end } in &self.plan.overlaps {
            let (ahead, behind) = if memory.stride() > 0 { (other, stream) } else { (stream, other) };
            let lead =
                self.selector.alu(AluOp::Sub, width, self.start(ahead), Operand::Reg(self.start(behind)));

            // Read as unsigned, a lead below the start is huge. So one comparison tests both ends of the range.
            let past_start = self.plus(width, lead, -start * LANE_BYTES);
            let mut length = self.selector.int(width, ((end - start) * LANE_BYTES).into());
            if !memory.streams[other].moves {
                length = self.plus_elements(length, iterations.reg);
            }
            self.compare(width, past_start, Operand::Reg(length));
            self.give_up_if(Cc::Lo);
        }
    }
}
