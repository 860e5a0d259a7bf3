//! Basic blocks, and the jumps and branches between them.

use cranelift_entity::EntityRef;
use polyc_ir::{self as ir, Terminator, Value};

use super::Selector;
use super::frequency::UNUSUAL_SHARE;
use super::null_checks::is_ordered;
use crate::mir::{Block, BlockData, Branch, Exit, Rank};

/// The machine block for an IR block. The blocks that selection adds are numbered after these.
pub(super) fn machine_block(block: ir::Block) -> Block {
    Block::new(block.index())
}

impl Selector<'_> {
    pub(super) fn select_blocks(&mut self) {
        for block in self.body.blocks() {
            let frequency = self.frequencies.of(block);
            let cold = self.body[block].cold || self.is_rare_call_in_loop(block);
            self.out.blocks.push(BlockData { frequency, cold, ..BlockData::default() });
        }
        // In the IR's order of blocks, every definition comes before its uses.
        for block in self.body.blocks() {
            self.select_block(block);
        }
    }

    /// Told that such a block is cold, the allocator spills around the call and not all through the loop.
    fn is_rare_call_in_loop(&self, block: ir::Block) -> bool {
        let Some(around) = self.loops.around(block) else { return false };
        let is_rare = self.frequencies.of(block) < UNUSUAL_SHARE * self.frequencies.of(around.header);
        is_rare && self.call_sites.any_in(block)
    }

    fn select_block(&mut self, block: ir::Block) {
        let body = self.body;
        self.ir_block = block;
        self.start_block(machine_block(block));
        self.plan_element_addresses();
        self.plan_null_checks();

        if block == ir::Block::ENTRY {
            self.receive_parameters();
        } else {
            for &param in &body[block].params {
                let regs = self.new_regs(body[param].ty);
                self.out.blocks[self.block].params.extend(regs.parts());
                self.regs[param] = Some(regs);
            }
            self.try_vector_loop();
        }

        for (index, &inst) in (0..).zip(&body[block].insts) {
            self.position = index as usize;
            self.line = body[inst].line;
            self.rank = if is_ordered(body, inst) { Some(Rank { block, index }) } else { None };
            self.regs[inst] = self.select_inst(inst);
        }

        self.line = body[block].line;
        self.rank = None;
        match body[block].terminator {
            Terminator::Jump(ref edge) => self.jump(edge),
            Terminator::Branch(cond, [ref if_true, ref if_false]) => self.branch(cond, if_true, if_false),
            Terminator::Return(result) => self.ret(result),
            Terminator::Unreachable => self.end_block(Exit::Unreachable),
        }
        self.remainder.take_if(|remainder| remainder.ends_with(block));
    }

    fn jump(&mut self, edge: &ir::Edge) {
        let mut args = Vec::with_capacity(edge.args.len());
        for &arg in &edge.args {
            args.extend(self.regs_to_pass(arg).parts());
        }
        self.note_if_preheader(edge.target);
        let scalar_header = self.remainder.as_ref().and_then(|remainder| remainder.header_for(edge));
        self.end_block(Exit::Jump(scalar_header.unwrap_or(machine_block(edge.target)), args));
    }

    fn branch(&mut self, cond: Value, true_edge: &ir::Edge, false_edge: &ir::Edge) {
        let test = self.test(cond);
        let probability = self.frequencies.branch_probability(self.ir_block);
        let branching_block = self.block;

        // A back edge's block goes first, which keeps the loop's blocks together.
        let (if_true, if_false);
        if false_edge.target <= self.ir_block {
            if_false = self.split_if_critical(false_edge, 1.0 - probability);
            if_true = self.split_if_critical(true_edge, probability);
        } else {
            if_true = self.split_if_critical(true_edge, probability);
            if_false = self.split_if_critical(false_edge, 1.0 - probability);
        }

        self.block = branching_block;
        self.end_block(Exit::Branch(Branch { test, if_true, if_false, probability }));
    }

    /// The block that one side of a branch goes to.
    ///
    /// An edge from a branch to a join is a *critical edge*. The allocator's moves for it can go in neither
    /// block, since they would run on other edges too. So it gets a block of its own, as does an edge that
    /// passes arguments.
    fn split_if_critical(&mut self, edge: &ir::Edge, probability: f32) -> Block {
        let shared_exit =
            self.remainder.as_ref().and_then(|remainder| remainder.exit_for(self.ir_block, edge));
        let is_only_way_in = self.predecessors.only(edge.target).is_some() && shared_exit.is_none();
        if is_only_way_in && edge.args.is_empty() {
            return machine_block(edge.target);
        }
        let frequency = self.frequencies.of(self.ir_block) * probability;
        let cold = self.body[self.ir_block].cold || self.body[edge.target].cold;
        let block = self.out.blocks.push(BlockData { frequency, cold, ..BlockData::default() });
        self.start_block(block);
        if let Some(exit) = shared_exit {
            self.end_block(Exit::jump(exit));
            self.start_block(exit);
        }
        self.jump(edge);
        block
    }

    pub(super) fn start_block(&mut self, block: Block) {
        self.block = block;
        self.block_has_called = false;
        self.out.order.push(block);
        self.constants.start_block();
    }

    pub(super) fn end_block(&mut self, exit: Exit) {
        let block = &mut self.out.blocks[self.block];
        block.exit = exit;
        block.exit_line = self.line;
    }
}
