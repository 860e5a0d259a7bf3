//! Chooses the pointers with which a vector loop walks along its streams. Each costs a register, and usually an
//! addition in every round, so neighbouring accesses share one unless there is something to gain.

use rustc_hash::FxHashMap;

use super::{AccessId, Graph, Memory, Node, StreamId};
use crate::mir::LANES;
use crate::target::{VectorAddressing, VectorUnit};

/// Accesses this many elements from a pointer fit an instruction's offset, in every copy.
const NEAR_ELEMENTS: i32 = 32;
/// With more accesses than this, a pointer for each would not fit the registers.
const FEW_ACCESSES: usize = 7;

pub(crate) struct Pointers {
    pub(crate) all: Vec<Pointer>,
    /// For each access: its pointer's place in `all`, and its distance from there in elements.
    pub(crate) of_access: FxHashMap<AccessId, (usize, i32)>,
    /// Whether each access has a pointer of its own, and moves it on (*post-increment*).
    pub(crate) advance_themselves: bool,
}

/// It starts at this offset in a stream.
pub(crate) struct Pointer {
    pub(crate) stream: StreamId,
    pub(crate) offset: i32,
}

impl Pointers {
    pub(super) fn choose(graph: &Graph, memory: &Memory, interleave: i32, unit: &VectorUnit) -> Pointers {
        let as_access = |id| match graph.nodes[id] {
            Node::Load(access) | Node::Store(access, _) => Some(access),
            _ => None,
        };
        let accesses: Vec<AccessId> = graph.varying_nodes().filter_map(as_access).collect();
        let are_few = accesses.len() <= FEW_ACCESSES;
        let (advance_themselves, wants_pairs) = match unit.addressing {
            VectorAddressing::PostIncrement => (are_few && memory.stride() > 0, false),
            VectorAddressing::PairsAtOffsets => (false, are_few && interleave > 2),
        };

        let mut pointers = Pointers { all: Vec::new(), of_access: FxHashMap::default(), advance_themselves };
        for id in accesses {
            let access = memory.accesses[id];
            let can_serve = |pointer: &Pointer| {
                let distance = access.offset - pointer.offset;
                let spoils_pairs = wants_pairs && distance % LANES != 0;
                pointer.stream == access.stream && distance.abs() <= NEAR_ELEMENTS && !spoils_pairs
            };
            let shared = pointers.all.iter().position(can_serve).filter(|_| !advance_themselves);
            let position = shared.unwrap_or(pointers.all.len());
            if shared.is_none() {
                pointers.all.push(Pointer { stream: access.stream, offset: access.offset });
            }
            pointers.of_access.insert(id, (position, access.offset - pointers.all[position].offset));
        }
        pointers
    }
}
