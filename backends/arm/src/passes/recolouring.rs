//! Recolouring: removes the moves that the allocator left in loops, by giving both ends one register.
//!
//! ```text
//! b1: r7 = move r8               b1: r0 = load [r8]
//!     r0 = load [r8]       =>        ...
//!     ...                            jump b1
//!     r8 = move r7
//!     jump b1
//! ```
//!
//! The allocator splits a value's live range where registers are short, and the pieces often get different
//! registers. This is Chaitin's coalescing, on a graph that is coloured already. The two [webs](crate::webs) of
//! a move become one if they do not interfere, and if every neighbour that has their new register can be given
//! another. So webs that interfere never share a register, which is all that an allocation has to promise.

use crate::mir::{Class, Function, Op, Reg, RegSet};
use crate::target::TargetInfo;
use crate::webs::{Move, Web, Webs};

/// How many edges of the interference graph may be looked at for each instruction. This keeps the time linear.
const EFFORT: usize = 400;

pub(crate) fn run(function: &mut Function, target: &TargetInfo) -> bool {
    if !has_move_in_loop(function) {
        return false;
    }
    let mut graph = Webs::of(function, target);
    let mut moves = std::mem::take(&mut graph.moves);
    moves.sort_by(|a, b| b.frequency.total_cmp(&a.frequency));

    let effort_left = EFFORT * function.insts().count();
    let mut colouring = Colouring { graph, spare: target.caller_saved.of_class(Class::Int), effort_left };
    let mut changed = false;
    for copy in moves {
        changed |= colouring.coalesce(copy);
    }
    if changed {
        colouring.graph.rename(function);
        for &block in &function.order {
            function.blocks[block]
                .insts
                .retain(|inst| !matches!(inst.op, Op::Move { dst, src } if dst == src));
        }
    }
    changed
}

/// Whether some block that runs more than once a call has a move that no call next to it explains.
fn has_move_in_loop(function: &Function) -> bool {
    let blocks = function.order.iter().map(|&block| &function.blocks[block]);
    let mut insts =
        blocks.filter(|block| block.frequency > 1.0 && !block.has_call()).flat_map(|block| &block.insts);
    insts.any(|inst| {
        matches!(inst.op, Op::Move { dst, .. } if dst.class() == Class::Int) && !inst.is_predicated()
    })
}

struct Colouring {
    graph: Webs,
    /// The registers that any web may be given, at no cost to the prologue.
    spare: RegSet,
    effort_left: usize,
}

impl Colouring {
    /// Tries to make one web of a move's two, and says whether the move has become needless.
    fn coalesce(&mut self, copy: Move) -> bool {
        let ends = [copy.dst, copy.src].map(|web| self.graph.find(web));
        let [dst, src] = ends;
        if dst == src || !self.can_afford(dst) || !self.can_afford(src) {
            return false;
        }
        if self.graph.neighbours(dst).any(|neighbour| neighbour == src) {
            return false;
        }
        let own = ends.map(|web| self.graph.webs[web].reg);
        let unused = (self.spare - self.taken_around(dst) - self.taken_around(src)).first();
        let found = own.into_iter().chain(unused).any(|reg| self.try_register(ends, reg));
        if found {
            self.graph.join(dst, src);
        }
        found
    }

    /// Gives a register to both ends of a move and evicts their neighbours from it, or else changes nothing.
    fn try_register(&mut self, ends: [Web; 2], reg: Reg) -> bool {
        let mut undo = Vec::new();
        let succeeded = self.move_in(ends, reg, &mut undo).is_some();
        if !succeeded {
            for (web, old) in undo.into_iter().rev() {
                self.graph.webs[web].reg = old;
            }
        }
        succeeded
    }

    fn move_in(&mut self, ends: [Web; 2], reg: Reg, undo: &mut Vec<(Web, Reg)>) -> Option<()> {
        let vacated: RegSet = ends.iter().map(|&web| self.graph.webs[web].reg).collect();
        for end in ends {
            self.assign(end, reg, undo)?;
        }
        let neighbours: Vec<Web> = ends.iter().flat_map(|&end| self.graph.neighbours(end)).collect();
        for neighbour in neighbours {
            if self.graph.webs[neighbour].reg == reg {
                if !self.can_afford(neighbour) {
                    return None;
                }
                let other = ((self.spare | vacated) - self.taken_around(neighbour)).first()?;
                self.assign(neighbour, other, undo)?;
            }
        }
        Some(())
    }

    fn assign(&mut self, web: Web, reg: Reg, undo: &mut Vec<(Web, Reg)>) -> Option<()> {
        let data = &mut self.graph.webs[web];
        if data.is_fixed && data.reg != reg {
            return None;
        }
        undo.push((web, data.reg));
        data.reg = reg;
        Some(())
    }

    fn taken_around(&self, web: Web) -> RegSet {
        self.graph.neighbours(web).map(|neighbour| self.graph.webs[neighbour].reg).collect()
    }

    /// Pays for a look at a web's neighbours, if there is enough effort left.
    fn can_afford(&mut self, web: Web) -> bool {
        let Some(left) = self.effort_left.checked_sub(self.graph.degree(web)) else { return false };
        self.effort_left = left;
        true
    }
}
