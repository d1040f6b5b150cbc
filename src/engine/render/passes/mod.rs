//! The render passes, in the order in which they run. Each file has its pass's pipelines, its
//! state for each view, and the system that records it.

pub(super) mod horizon;
pub(super) mod shadow;

pub(super) mod main_pass;

pub(super) mod depth_of_field;
