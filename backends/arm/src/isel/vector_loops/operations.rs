//! The instructions for the nodes of a vector loop's graph.

use rustc_hash::FxHashMap;

use super::VectorLoop;
use crate::mir::{Access, Address, Class, LANE_BYTES, LANES, Op, Reg, VectorOp};
use crate::vectoriser::{AccessId, Node, NodeId};

const VECTOR_BYTES: i32 = LANES * LANE_BYTES;

impl VectorLoop<'_, '_> {
    /// Computes, before the loop, all that is the same in every iteration.
    pub(super) fn compute_uniforms(&mut self) {
        let plan = self.plan;
        for pair in plan.multipliers.chunks(2) {
            let scalars: Vec<Reg> = pair.iter().map(|&id| self.scalar(id)).collect();
            let packed = self.vector(VectorOp::PackMultipliers, &[scalars[0], scalars[scalars.len() - 1]]);
            self.multipliers.extend((0..).zip(pair).map(|(half, &id)| (id, (packed, half))));
        }
        for id in plan.graph.uniform_nodes().filter(|id| !plan.multipliers.contains(id)) {
            let vector = if let Node::Compute(op, operands) = &plan.graph.nodes[id] {
                self.compute(*op, operands, |_| None)
            } else {
                let scalar = self.scalar(id);
                self.vector(VectorOp::Splat, &[scalar])
            };
            self.uniforms.insert(id, vector);
        }
    }

    /// The one value that a node has in every lane.
    fn scalar(&mut self, id: NodeId) -> Reg {
        match self.plan.graph.nodes[id] {
            Node::Constant(bits) => self.int(bits),
            Node::Invariant(value) => self.selector.reg(value),
            Node::FixedElement(access) => {
                let access = self.plan.memory.accesses[access];
                let address = Address::Offset(self.start(access.stream), access.offset * LANE_BYTES);
                self.selector.define(Class::Int, |dst| Op::Load { access: Access::Word, dst, address })
            }
            _ => unreachable!("only a splat is made from a scalar"),
        }
    }

    /// Where each pointer stands for the first vector: at its lowest address.
    pub(super) fn first_pointers(&mut self) -> Vec<Reg> {
        let plan = self.plan;
        let lowest_lane = if plan.memory.stride() > 0 { 0 } else { 1 - LANES };
        let width = self.selector.target.pointer.width();
        let mut regs = Vec::new();
        for pointer in &plan.pointers.all {
            regs.push(self.plus(
                width,
                self.start(pointer.stream),
                (pointer.offset + lowest_lane) * LANE_BYTES,
            ));
        }
        regs
    }

    /// Writes one round of the loop, and advances the pointers. Gives each node's registers, one for each copy.
    ///
    /// Each node is done for all the copies before the next node, so they act as one long vector.
    pub(super) fn compute_varying(
        &mut self,
        pointers: &mut [Reg],
        variables: &[Vec<Reg>],
        copies: i32,
    ) -> FxHashMap<NodeId, Vec<Reg>> {
        let plan = self.plan;
        let nodes = plan.variables.iter().map(|variable| variable.node);
        let mut values: FxHashMap<NodeId, Vec<Reg>> = nodes.zip(variables.iter().cloned()).collect();
        for id in plan.graph.varying_nodes() {
            let mut results = Vec::new();
            for copy in 0..copies {
                let varying = |operand: NodeId| Some(values.get(&operand)?[copy as usize]);
                match plan.graph.nodes[id] {
                    Node::Load(access) => results.push(self.load(access, pointers, copy)),
                    Node::Store(access, value) => {
                        let src = varying(value).unwrap_or_else(|| self.uniforms[&value]);
                        self.store(access, src, pointers, copy);
                    }
                    Node::Compute(op, ref operands) => results.push(self.compute(op, operands, varying)),
                    Node::Variable(_) => results.extend(varying(id)),
                    Node::Constant(_) | Node::Invariant(_) | Node::FixedElement(_) => {
                        unreachable!("a splat is uniform")
                    }
                }
            }
            values.insert(id, results);
        }
        if !plan.pointers.advance_themselves {
            let width = self.selector.target.pointer.width();
            for pointer in pointers {
                *pointer = self.plus(width, *pointer, plan.memory.stride() * copies * VECTOR_BYTES);
            }
        }
        values
    }

    fn load(&mut self, access: AccessId, pointers: &mut [Reg], copy: i32) -> Reg {
        let (pointer, address) = self.address(access, pointers, copy);
        if !self.plan.pointers.advance_themselves {
            return self.selector.define(Class::Vector, |dst| Op::Load {
                access: Access::Quad,
                dst,
                address,
            });
        }
        let (base, next) = self.advance(&mut pointers[pointer]);
        self.selector.define(Class::Vector, |dst| Op::LoadNextVector { dst, base, next })
    }

    fn store(&mut self, access: AccessId, src: Reg, pointers: &mut [Reg], copy: i32) {
        let (pointer, address) = self.address(access, pointers, copy);
        if !self.plan.pointers.advance_themselves {
            return self.selector.emit(Op::Store { access: Access::Quad, src, address });
        }
        let (base, next) = self.advance(&mut pointers[pointer]);
        self.selector.emit(Op::StoreNextVector { src, base, next });
    }

    /// The pointer that an access goes through, and its address while that pointer has not moved.
    fn address(&self, access: AccessId, pointers: &[Reg], copy: i32) -> (usize, Address) {
        let (pointer, elements) = self.plan.pointers.of_access[&access];
        let offset = elements * LANE_BYTES + self.plan.memory.stride() * copy * VECTOR_BYTES;
        (pointer, Address::Offset(pointers[pointer], offset))
    }

    /// Gives a pointer a new register, for after an access. Returns the old one and the new.
    fn advance(&mut self, pointer: &mut Reg) -> (Reg, Reg) {
        let next = self.selector.out.new_reg(Class::Int);
        (std::mem::replace(pointer, next), next)
    }

    /// Emits an operation. `varying` has the registers of the operands that are not uniform.
    fn compute(&mut self, op: VectorOp, operands: &[NodeId], varying: impl Fn(NodeId) -> Option<Reg>) -> Reg {
        let packed = operands.iter().find_map(|operand| self.multipliers.get(operand)).copied();
        let whole = operands.iter().filter(|operand| !self.multipliers.contains_key(operand));
        let mut sources: Vec<Reg> =
            whole.map(|&id| varying(id).unwrap_or_else(|| self.uniforms[&id])).collect();
        let Some((multipliers, half)) = packed else { return self.vector(op, &sources) };
        sources.push(multipliers);
        match op {
            VectorOp::Mul => self.vector(VectorOp::MulByHalf(half), &sources),
            VectorOp::MulAdd => self.vector(VectorOp::MulAddByHalf(half), &sources),
            _ => unreachable!("{op:?} takes no packed multiplier"),
        }
    }
}
