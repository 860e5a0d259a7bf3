//! *Widening*: translates each scalar instruction of a loop into vector operations.
//!
//! Lanes cannot branch apart, so both sides of a branch are computed. A *mask* says in which lanes each block
//! would have run, and chooses between the values where the sides meet (*if-conversion*).
//!
//! ```text
//! x = a[i]                        x = a[i..i+4]
//! if (x < low)            =>      mask = low > x
//!     a[i] = low - x              a[i..i+4] = select(mask, low - x, a[i..i+4])
//! ```
//!
//! No vector operation can stop the program, so computing an unwanted lane is harmless.

use polyc_ir::{BinaryOp, Block, Cond, Const, Edge, Op, Place, Terminator, Type, UnaryOp, Value};
use rustc_hash::FxHashMap;

use super::streams::ElementAccess;
use super::{CountedLoop, Graph, Memory, Node, NodeId, Obstacle, division};
use crate::mir::{Direction, FloatLanes, VectorOp};
use crate::target::VectorUnit;

/// The lanes in which something happens. None stands for all of them.
type Mask = Option<NodeId>;

/// Gives a loop's graph, its accesses, and the next value of each of its header's parameters.
pub(super) fn widen(
    counted: &CountedLoop,
    unit: &VectorUnit,
) -> Result<(Graph, Memory, Vec<NodeId>), Obstacle> {
    let mut widener = Widener {
        counted,
        unit,
        graph: Graph::default(),
        memory: Memory::default(),
        nodes: FxHashMap::default(),
        pending_edges: Vec::new(),
        latest_store: None,
    };
    let body = counted.body;
    let has_check =
        |block: Block| body[block].insts.iter().any(|&inst| matches!(body[inst].op, Op::Check { .. }));
    if counted.natural.blocks().any(has_check) {
        return Err(Obstacle::Check);
    }
    for &param in counted.params() {
        widener.require_lane_type(param)?;
        let node = widener.graph.add(Node::Variable(param));
        widener.nodes.insert(param, node);
    }
    for block in counted.natural.blocks() {
        widener.block(block)?;
    }
    let results = counted.back_edge.args.iter().map(|&next| widener.node(next)).collect::<Result<_, _>>()?;
    Ok((widener.graph, widener.memory, results))
}

struct Widener<'a> {
    counted: &'a CountedLoop<'a>,
    unit: &'a VectorUnit,
    graph: Graph,
    memory: Memory,
    nodes: FxHashMap<Value, NodeId>,
    /// The edges to blocks that are still to come, and the lanes that take them.
    pending_edges: Vec<(&'a Edge, Mask)>,
    /// The last access so far, if it is a store.
    latest_store: Option<NodeId>,
}

impl Widener<'_> {
    fn block(&mut self, block: Block) -> Result<(), Obstacle> {
        let data = &self.counted.body[block];
        let mask = if block == self.counted.natural.header { None } else { self.join(block)? };
        for &inst in &data.insts {
            let node = self.instruction(inst, mask)?;
            self.nodes.insert(inst, node);
        }
        match &data.terminator {
            _ if block == self.counted.natural.last => {}
            Terminator::Jump(edge) => self.pending_edges.push((edge, mask)),
            Terminator::Branch(cond, [if_true, if_false]) => {
                let holds = self.node(*cond)?;
                let fails = self.graph.compute(VectorOp::Not, &[holds]);
                for (edge, side) in [(if_true, holds), (if_false, fails)] {
                    let taken = mask.map_or(side, |mask| self.graph.compute(VectorOp::And, &[mask, side]));
                    self.pending_edges.push((edge, Some(taken)));
                }
            }
            Terminator::Return(_) | Terminator::Unreachable => return Err(Obstacle::EarlyExit),
        }
        Ok(())
    }

    /// Gives each of a block's parameters the argument of the edge that its lane took. Returns the block's mask.
    fn join(&mut self, block: Block) -> Result<Mask, Obstacle> {
        let incoming: Vec<_> = self.pending_edges.extract_if(.., |(edge, _)| edge.target == block).collect();
        let ((last_edge, last_mask), others) = incoming.split_last().expect("every block can be reached");
        for (position, &param) in self.counted.body[block].params.iter().enumerate() {
            let mut chosen = self.node(last_edge.args[position])?;
            for &(edge, mask) in others.iter().rev() {
                let argument = self.node(edge.args[position])?;
                chosen = mask.map_or(argument, |mask| self.select(mask, argument, chosen));
            }
            self.nodes.insert(param, chosen);
        }
        // If no edge passes the block by, every iteration runs it.
        if self.pending_edges.is_empty() {
            return Ok(None);
        }
        let mut union = *last_mask;
        for &(_, mask) in others {
            union = union.zip(mask).map(|(a, b)| self.graph.compute(VectorOp::Or, &[a, b]));
        }
        Ok(union)
    }

    fn require_lane_type(&self, value: Value) -> Result<(), Obstacle> {
        match self.counted.body[value].ty {
            Type::I32 | Type::Bool => Ok(()),
            Type::F32 if self.unit.exact_floats => Ok(()),
            Type::F32 => Err(Obstacle::InexactFloats),
            _ => Err(Obstacle::ElementType),
        }
    }

    /// The node for an operand. A bool becomes a mask: true is -1.
    fn node(&mut self, value: Value) -> Result<NodeId, Obstacle> {
        if let Some(&node) = self.nodes.get(&value) {
            return Ok(node);
        }
        self.require_lane_type(value)?;
        let body = self.counted.body;
        let node = match body.as_const(value) {
            Some(Const::Int(int)) => self.graph.constant(int as i32),
            Some(Const::F32(bits)) => self.graph.constant(bits as i32),
            _ => self.graph.add(Node::Invariant(value)),
        };
        Ok(if body[value].ty == Type::Bool { self.graph.compute(VectorOp::Negate, &[node]) } else { node })
    }

    fn instruction(&mut self, inst: Value, mask: Mask) -> Result<NodeId, Obstacle> {
        let body = self.counted.body;
        match body[inst].op {
            Op::Load(place) => self.load(place, inst, mask),
            Op::Store(place, value) => self.store(place, value, mask),
            Op::Unary(op, a) => {
                self.require_lane_type(inst)?;
                self.unary(op, a, body[inst].ty)
            }
            Op::Binary(op, a, b) => self.binary(op, a, b),
            Op::Compare(cond, a, b) => self.compare(cond, a, b),
            Op::Select(cond, a, b) => {
                let (cond, a, b) = (self.node(cond)?, self.node(a)?, self.node(b)?);
                Ok(self.select(cond, a, b))
            }
            Op::Length(_) | Op::Local => Err(Obstacle::OtherMemory),
            Op::Check { .. } => Err(Obstacle::Check),
            Op::Call(..) | Op::New | Op::NewArray(_) | Op::Delete(_) => Err(Obstacle::Call),
            Op::Param | Op::Const(_) => unreachable!("these stand in no block"),
        }
    }

    /// A load of the element at `place`, which holds values like `content`.
    fn load(&mut self, place: Place, content: Value, mask: Mask) -> Result<NodeId, Obstacle> {
        let access = self.access(place, content, Direction::Load, mask)?;
        self.latest_store = None;
        let access = self.memory.accesses.push(access);
        Ok(self.graph.add(if self.memory.moves(access) {
            Node::Load(access)
        } else {
            Node::FixedElement(access)
        }))
    }

    /// The lanes that should not be stored to are given the values that they have.
    fn store(&mut self, place: Place, value: Value, mask: Mask) -> Result<NodeId, Obstacle> {
        let access = self.access(place, value, Direction::Store, mask)?;
        if !self.memory.streams[access.stream].moves {
            return Err(Obstacle::Dependence);
        }
        let mut stored = self.node(value)?;
        if let Some(lanes) = mask {
            let old = match self.take_back_store(&access) {
                Some(earlier) => earlier,
                None => self.load(place, value, mask)?,
            };
            stored = self.select(lanes, stored, old);
        }
        let access = self.memory.accesses.push(access);
        let store = self.graph.add(Node::Store(access, stored));
        self.latest_store = Some(store);
        Ok(store)
    }

    /// If the last access stored to this same element, cancels it and gives its value. So the two sides of
    /// an `if` share one store.
    fn take_back_store(&mut self, access: &ElementAccess) -> Option<NodeId> {
        let store = self.latest_store?;
        let Node::Store(earlier, value) = self.graph.nodes[store] else { unreachable!("it is a store") };
        if self.memory.accesses[earlier].element() != access.element() {
            return None;
        }
        self.graph.cancel(store);
        Some(value)
    }

    fn access(
        &mut self,
        place: Place,
        content: Value,
        direction: Direction,
        mask: Mask,
    ) -> Result<ElementAccess, Obstacle> {
        let Place::Element(array, index) = place else { return Err(Obstacle::OtherMemory) };
        self.require_lane_type(content)?;
        // In memory, a bool is only a byte.
        if self.counted.body[content].ty == Type::Bool {
            return Err(Obstacle::ElementType);
        }
        let (stream, offset) = self.memory.locate(self.counted, array, index)?;
        Ok(ElementAccess { stream, offset, direction, is_conditional: mask.is_some() })
    }

    fn unary(&mut self, op: UnaryOp, a: Value, to: Type) -> Result<NodeId, Obstacle> {
        let operand = self.node(a)?;
        let op = match (op, self.counted.body[a].ty, to) {
            (UnaryOp::Not, ..) => VectorOp::Not,
            (UnaryOp::Neg, _, Type::F32) => VectorOp::Float(FloatLanes::Negate),
            // A mask is 0 or -1, so negating it gives the bool as an integer.
            (UnaryOp::Neg, ..) | (UnaryOp::Convert, Type::Bool, Type::I32) => VectorOp::Negate,
            (UnaryOp::Convert, Type::I32, Type::F32) => VectorOp::Float(FloatLanes::FromInt),
            (UnaryOp::Convert, ..) => return Err(Obstacle::ElementType),
        };
        Ok(self.graph.compute(op, &[operand]))
    }

    fn binary(&mut self, op: BinaryOp, a: Value, b: Value) -> Result<NodeId, Obstacle> {
        let body = self.counted.body;
        let operands = [self.node(a)?, self.node(b)?];
        let op = match (op, body[a].ty) {
            (BinaryOp::Add, Type::F32) => VectorOp::Float(FloatLanes::Add),
            (BinaryOp::Sub, Type::F32) => VectorOp::Float(FloatLanes::Sub),
            (BinaryOp::Mul, Type::F32) => VectorOp::Float(FloatLanes::Mul),
            (BinaryOp::Div, Type::F32) => VectorOp::Float(FloatLanes::Div),
            (BinaryOp::Add, _) => VectorOp::Add,
            (BinaryOp::Sub, _) => VectorOp::Sub,
            (BinaryOp::Mul, _) => VectorOp::Mul,
            (BinaryOp::And, _) => VectorOp::And,
            (BinaryOp::Or, _) => VectorOp::Or,
            (BinaryOp::Xor, _) => VectorOp::Xor,
            (BinaryOp::Div | BinaryOp::Rem | BinaryOp::UDiv | BinaryOp::URem, _) => {
                let Some(divisor @ 2..) = body.as_int(b) else { return Err(Obstacle::Division) };
                return Ok(division::divide(&mut self.graph, op, operands[0], divisor as u32));
            }
        };
        Ok(self.graph.compute(op, &operands))
    }

    fn compare(&mut self, cond: Cond, a: Value, b: Value) -> Result<NodeId, Obstacle> {
        let op = match (cond, self.counted.body[a].ty) {
            // NEON has only one of each pair of opposites.
            (Cond::Lt | Cond::Le | Cond::ULt | Cond::ULe, _) => return self.compare(cond.swapped(), b, a),
            (Cond::Ne, _) => {
                let equal = self.compare(Cond::Eq, a, b)?;
                return Ok(self.graph.compute(VectorOp::Not, &[equal]));
            }
            (Cond::Eq, Type::F32) => VectorOp::Float(FloatLanes::Equal),
            (Cond::Gt, Type::F32) => VectorOp::Float(FloatLanes::Greater),
            (Cond::Ge, Type::F32) => VectorOp::Float(FloatLanes::GreaterOrEqual),
            (Cond::Eq, _) => VectorOp::Equal,
            (Cond::Gt, _) => VectorOp::Greater,
            (Cond::Ge, _) => VectorOp::GreaterOrEqual,
            (Cond::UGt, _) => VectorOp::UnsignedGreater,
            (Cond::UGe, _) => VectorOp::UnsignedGreaterOrEqual,
        };
        let operands = [self.node(a)?, self.node(b)?];
        Ok(self.graph.compute(op, &operands))
    }

    /// A choice between the two integers that were compared is their minimum or maximum.
    fn select(&mut self, mask: NodeId, then: NodeId, otherwise: NodeId) -> NodeId {
        let graph = &mut self.graph;
        if then == otherwise {
            return then;
        }
        if let Some(&[opposite]) = graph.operands_of(VectorOp::Not, mask) {
            return self.select(opposite, otherwise, then);
        }
        // Where the mask is set, an earlier choice by the same mask is settled.
        if let Some(&[inner, settled, _]) = graph.operands_of(VectorOp::Select, then)
            && inner == mask
        {
            return self.select(mask, settled, otherwise);
        }
        let compared =
            graph.operands_of(VectorOp::Greater, mask).or(graph.operands_of(VectorOp::GreaterOrEqual, mask));
        if compared == Some(&[then, otherwise]) {
            graph.compute(VectorOp::Max, &[then, otherwise])
        } else if compared == Some(&[otherwise, then]) {
            graph.compute(VectorOp::Min, &[then, otherwise])
        } else {
            graph.compute(VectorOp::Select, &[mask, then, otherwise])
        }
    }
}
