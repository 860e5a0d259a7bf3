//! The passes over the machine IR, one to a file. `steps` names them and puts them in order.
//!
//! Each has a function `run`, which says whether it changed anything. The examples are written as
//! `--print-machine-ir` prints them, without the widths.

pub(crate) mod block_layout;
pub(crate) mod branch_folding;
pub(crate) mod coalescing;
pub(crate) mod compare_elimination;
pub(crate) mod compare_fusion;
pub(crate) mod copy_propagation;
pub(crate) mod frame_layout;
pub(crate) mod if_conversion;
pub(crate) mod load_store_pairing;
pub(crate) mod machine_dce;
pub(crate) mod pointer_induction;
pub(crate) mod post_increment;
pub(crate) mod recolouring;
pub(crate) mod regalloc;
pub(crate) mod return_duplication;
pub(crate) mod scheduling;
pub(crate) mod shrink_wrap;
pub(crate) mod sinking;
pub(crate) mod tail_duplication;
