//! Flow accumulation: the area that drains through each cell.
//!
//! ```text
//! area = rain + the sum of area[d] over the cell's donors d, the cells whose receiver it is
//! ```
//!
//! Cells are taken in topological order (Kahn's algorithm), so one pass is enough.

pub(super) struct FlowGraph {
    /// The index of the cell that each cell drains to. An outlet is its own receiver.
    pub(super) receiver: Vec<u32>,
    /// The cells that are not outlets, each before its receiver.
    pub(super) order: Vec<u32>,
    /// The drainage area, in cells.
    pub(super) area: Vec<f32>,
}

/// `rain` is the area that each cell starts with, in cells.
pub(super) fn accumulate_flow(receiver: Vec<u32>, rain: &[f32]) -> FlowGraph {
    let mut donors_left = vec![0_u8; receiver.len()];
    for &to in &receiver {
        donors_left[to as usize] += 1;
    }
    // An outlet is its own donor, so its count never reaches zero and it stays out of the order.
    // The writes are unconditional because a branch here would be mispredicted half the time.
    let mut order = vec![0; receiver.len() + 1];
    let mut count = 0;
    for (cell, &donors) in (0..).zip(&donors_left) {
        order[count] = cell;
        count += usize::from(donors == 0);
    }
    let mut area = rain.to_vec();
    let mut next = 0;
    while next < count {
        let from = order[next] as usize;
        let to = receiver[from] as usize;
        area[to] += area[from];
        donors_left[to] -= 1;
        order[count] = to as u32;
        count += usize::from(donors_left[to] == 0);
        next += 1;
    }
    order.truncate(count);
    FlowGraph { receiver, order, area }
}
