//! Sorts a loop's accesses into *streams*: those to one array whose indices stay a short, fixed distance apart, and
//! grow by a constant in each iteration.
//!
//! An index wraps round at 32 bits, and a 64-bit pointer does not. They agree all the same if the index never
//! comes near wrapping. The heap has no room for 2^30 words, so every index of a word that is accessed is below that:
//!
//! - A stream that every iteration accesses is therefore always far from wrapping.
//! - Such a stream moves less than 2^30 in all. So one that goes upwards, and no faster, cannot get from beyond the
//!   greatest integer round to zero.

use std::collections::BTreeMap;

use super::inner_loop::InnerLoop;
use crate::mir::{Address, AluOp, Block, Function, Inst, Op, Operand, Reg, Shift, Storage, Width};
use crate::target::TargetInfo;

const _: () = assert!(polyc_backend::HEAP_LIMIT_BYTES <= 4 << 30);

/// The elements must be words at least.
const LEAST_SCALE: u32 = 2;
/// The accesses of a stream lie within so many bytes of its first, so that each offset fits an instruction.
const WIDEST_SPREAD: i64 = 480;
/// The most elements that a stream moves in an iteration.
const LONGEST_STEP: i32 = 1 << 16;
/// How far into an index's expression the analysis looks.
const DEEPEST_INDEX: u32 = 5;

pub(super) struct Stream {
    pub(super) array: Reg,
    /// The logarithm of the elements' size.
    pub(super) scale: u32,
    /// How many bytes it moves in each iteration.
    pub(super) stride: i32,
    /// The first access's index.
    index: Linear,
    pub(super) accesses: Vec<ElementAccess>,
}

/// A load or store, at `offset` bytes from the element `index`.
#[derive(Clone, Copy)]
pub(super) struct ElementAccess {
    pub(super) block: Block,
    pub(super) position: usize,
    pub(super) index: Reg,
    pub(super) offset: i32,
    /// In bytes, from the element of its stream's index.
    pub(super) distance: i32,
}

impl ElementAccess {
    pub(super) fn inst<'f>(&self, function: &'f Function) -> &'f Inst {
        &function.blocks[self.block].insts[self.position]
    }
}

impl Stream {
    /// The last of the accesses that have the lowest address.
    pub(super) fn lowest(&self) -> ElementAccess {
        *self.accesses.iter().rev().min_by_key(|access| access.distance).expect("a stream is never empty")
    }

    /// For each access, the register of its address that the loop computes.
    pub(super) fn address_regs(&self, function: &Function) -> impl Iterator<Item = Reg> {
        self.accesses.iter().map(|access| match access.inst(function).op.address() {
            Some(Address::Indexed(_, reg) | Address::Offset(reg, _)) => reg,
            Some(Address::Frame(..)) | None => unreachable!("an array is on the heap"),
        })
    }
}

/// The streams that a pointer can follow.
pub(super) fn find(function: &Function, inner: &InnerLoop, target: &TargetInfo) -> Vec<Stream> {
    let mut streams = Vec::new();
    for &block in &inner.blocks {
        for position in 0..function.blocks[block].insts.len() {
            add_access(function, inner, block, position, &mut streams);
        }
    }
    if target.pointer.width() == Width::W32 {
        return streams;
    }

    let is_certain =
        |stream: &Stream| stream.accesses.iter().any(|access| inner.unavoidable.contains(&access.block));
    let step = |stream: &Stream| stream.stride >> stream.scale;
    let fastest = streams.iter().filter(|stream| is_certain(stream)).map(|stream| step(stream).abs()).max();
    streams.retain(|stream| is_certain(stream) || (0..=fastest.unwrap_or(0)).contains(&step(stream)));
    streams
}

/// Puts an instruction in its stream, if it belongs to one.
fn add_access(
    function: &Function,
    inner: &InnerLoop,
    block: Block,
    position: usize,
    streams: &mut Vec<Stream>,
) -> Option<()> {
    let Element { array, index, scale, offset } =
        Element::of(inner, &function.blocks[block].insts[position])?;
    let mut linear = Linear::default();
    linear.add(inner, index, 1, DEEPEST_INDEX)?;
    let step = linear.step(function, inner)?;
    if !inner.is_invariant(array) || scale < LEAST_SCALE || !(-LONGEST_STEP..=LONGEST_STEP).contains(&step) {
        return None;
    }

    let access_at = |distance: i32| ElementAccess { block, position, index, offset, distance };
    for stream in streams.iter_mut() {
        let elements = linear.constant.wrapping_sub(stream.index.constant);
        let distance = (i64::from(elements) << scale) + i64::from(offset);
        let is_parallel =
            stream.array == array && stream.scale == scale && stream.index.terms == linear.terms;
        if is_parallel && distance.abs() <= WIDEST_SPREAD {
            stream.accesses.push(access_at(distance as i32));
            return Some(());
        }
    }
    streams.push(Stream {
        array,
        scale,
        stride: step << scale,
        index: linear,
        accesses: vec![access_at(offset)],
    });
    Some(())
}

/// The address `array + (index << scale) + offset`.
struct Element {
    array: Reg,
    index: Reg,
    scale: u32,
    offset: i32,
}

impl Element {
    fn of(inner: &InnerLoop, inst: &Inst) -> Option<Element> {
        let (Op::Load { access, address, .. } | Op::Store { access, address, .. }) = inst.op else {
            return None;
        };
        if inst.storage != Some(Storage::Element) {
            return None;
        }
        match address {
            Address::Indexed(array, index) => {
                Some(Element { array, index, scale: access.scale(), offset: 0 })
            }
            Address::Offset(shared, offset) => match inner.sums.get(&shared)?.op {
                Op::Alu {
                    op: AluOp::Add,
                    a: array,
                    b: Operand::Shifted(index, Shift::Left, scale) | Operand::Extended(index, scale),
                    ..
                } => Some(Element { array, index, scale, offset }),
                _ => None,
            },
            Address::Frame(..) => None,
        }
    }
}

/// A constant plus multiples of registers that are not the loop's sums. Like an index, it wraps.
#[derive(Default)]
struct Linear {
    terms: BTreeMap<Reg, i32>,
    constant: i32,
}

impl Linear {
    /// Adds `factor * reg`, unless its expression is too deep.
    fn add(&mut self, inner: &InnerLoop, reg: Reg, factor: i32, depth: u32) -> Option<()> {
        let Some(sum) = inner.sums.get(&reg) else {
            let coefficient = self.terms.entry(reg).or_default();
            *coefficient = coefficient.wrapping_add(factor);
            return Some(());
        };
        let Op::Alu { op, width: Width::W32, a, b, .. } = sum.op else { return None };
        let depth = depth.checked_sub(1)?;
        self.add(inner, a, factor, depth)?;

        let factor = if op == AluOp::Sub { factor.wrapping_neg() } else { factor };
        match b {
            Operand::Imm(constant) => {
                self.constant = self.constant.wrapping_add(factor.wrapping_mul(constant as i32));
                Some(())
            }
            Operand::Reg(b) => self.add(inner, b, factor, depth),
            Operand::Shifted(b, Shift::Left, amount) => self.add(inner, b, factor << amount, depth),
            Operand::Shifted(..) | Operand::Extended(..) => None,
        }
    }

    /// How much it grows in each iteration, if that is a constant.
    fn step(&self, function: &Function, inner: &InnerLoop) -> Option<i32> {
        let mut total: i32 = 0;
        for (&term, &factor) in self.terms.iter().filter(|&(&term, _)| !inner.is_invariant(term)) {
            // Only an induction variable will do: a parameter whose next value is itself plus a constant.
            let mut next = Linear::default();
            next.add(inner, inner.argument(function, inner.latch, term)?, 1, DEEPEST_INDEX)?;
            if next.terms != BTreeMap::from([(term, 1)]) {
                return None;
            }
            total = total.wrapping_add(next.constant.wrapping_mul(factor));
        }
        Some(total)
    }
}
