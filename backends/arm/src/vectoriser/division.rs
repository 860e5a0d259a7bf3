//! Division of each lane by a constant. NEON cannot divide integers, so it shifts, or multiplies by a reciprocal
//! (Granlund and Montgomery, "Division by invariant integers using multiplication", sections 4 and 5).

use polyc_ir::BinaryOp;

use super::{Graph, NodeId};
use crate::mir::{Shift, VectorOp};

const BITS: u32 = 32;

/// A quotient or remainder, for a divisor from 2 to the greatest integer.
pub(super) fn divide(graph: &mut Graph, op: BinaryOp, n: NodeId, divisor: u32) -> NodeId {
    let is_signed = matches!(op, BinaryOp::Div | BinaryOp::Rem);
    let quotient = match (is_signed, divisor.is_power_of_two()) {
        (true, true) => signed_by_shift(graph, n, divisor.ilog2()),
        (true, false) => signed_by_reciprocal(graph, n, divisor),
        (false, true) => graph.shift(n, Shift::LogicalRight, divisor.ilog2()),
        (false, false) => unsigned_by_reciprocal(graph, n, divisor),
    };
    if matches!(op, BinaryOp::Div | BinaryOp::UDiv) {
        return quotient;
    }
    let divisor = graph.constant(divisor as i32);
    let multiple = graph.compute(VectorOp::Mul, &[quotient, divisor]);
    graph.compute(VectorOp::Sub, &[n, multiple])
}

/// -1 in each lane that is negative, and 0 in the others.
fn signs(graph: &mut Graph, n: NodeId) -> NodeId {
    graph.shift(n, Shift::ArithmeticRight, BITS - 1)
}

/// A shift rounds down, so a negative dividend is first raised by the divisor less one.
fn signed_by_shift(graph: &mut Graph, n: NodeId, amount: u32) -> NodeId {
    let signs = signs(graph, n);
    let bias = graph.shift(signs, Shift::LogicalRight, BITS - amount);
    let raised = graph.compute(VectorOp::Add, &[n, bias]);
    graph.shift(raised, Shift::ArithmeticRight, amount)
}

fn signed_by_reciprocal(graph: &mut Graph, n: NodeId, divisor: u32) -> NodeId {
    let shift = divisor.ilog2();
    let multiplier = (1u64 << (BITS + shift)).div_ceil(divisor.into());
    let high = high_product(graph, n, multiplier as u32);
    let rounded_down = graph.shift(high, Shift::ArithmeticRight, shift);
    let signs = signs(graph, n);
    graph.compute(VectorOp::Sub, &[rounded_down, signs])
}

/// The multiplier has 33 bits. Its top one adds `n` to the high product, and the average keeps that sum in range.
fn unsigned_by_reciprocal(graph: &mut Graph, n: NodeId, divisor: u32) -> NodeId {
    let shift = divisor.ilog2();
    let low_bits = (1u64 << (BITS + shift + 1)).div_ceil(divisor.into()) as u32;
    let as_if_signed = high_product(graph, n, low_bits);

    // A dividend with its top bit set was taken as 2^32 too small, which left that short by the multiplier.
    let signs = signs(graph, n);
    let multiplier = graph.constant(low_bits as i32);
    let shortfall = graph.compute(VectorOp::And, &[signs, multiplier]);
    let high = graph.compute(VectorOp::Add, &[as_if_signed, shortfall]);

    let average = graph.compute(VectorOp::UnsignedAverage, &[n, high]);
    graph.shift(average, Shift::LogicalRight, shift)
}

/// The top half of the product of a signed `n` and an unsigned multiplier.
fn high_product(graph: &mut Graph, n: NodeId, multiplier: u32) -> NodeId {
    let as_signed = multiplier as i32;
    assert_ne!(as_signed, i32::MIN, "no divisor has the one reciprocal that could saturate");
    let factor = graph.constant(as_signed);
    let doubled = graph.compute(VectorOp::DoubledHighProduct, &[n, factor]);
    let high = graph.shift(doubled, Shift::ArithmeticRight, 1);
    // A multiplier with its top bit set was taken as 2^32 too small, which left that short by `n`.
    if as_signed < 0 { graph.compute(VectorOp::Add, &[high, n]) } else { high }
}
