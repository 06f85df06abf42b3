//! How deeply generated code may recurse, and how deeply the input may nest.
//!
//! A *level* is a guarded call: one that nests, as `e` does in `"(" e ")"`. Generated code takes the
//! first few levels on the native stack. Deeper ones go to the table-driven parser, which keeps
//! them on the heap. They still count against `#[stack_limit]`, since that limit also protects the
//! recursive `Drop` of the user's values.

/// The most native stack that levels may take, in bytes. It leaves room on a 128 KiB thread for
/// the caller, the table-driven parser and the actions.
pub const NATIVE_BYTES: usize = 48 << 10;

/// The most native levels. On WebAssembly the call stack has no addresses, so only this counts.
const NATIVE_LEVELS: u32 = 128;

/// The least and the most bytes that a level counts against the limit.
const LEAST_LEVEL_COST: usize = 16;
const MOST_LEVEL_COST: usize = 256;

/// The value of `#[stack_limit]`. Users give a number of bytes. Tests may also lower the native
/// levels, down to 0, to run the table-driven parser on shallow input.
#[derive(Clone, Copy)]
pub struct StackLimit {
    pub bytes: usize,
    pub native_levels: u32,
}

impl From<usize> for StackLimit {
    #[inline]
    fn from(bytes: usize) -> Self {
        Self { bytes, native_levels: NATIVE_LEVELS }
    }
}

pub(super) struct Depth {
    limit: StackLimit,
    /// The lowest address at which a native level may begin.
    floor: usize,
    native_levels_left: u32,
}

#[inline(always)]
fn stack_address() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

impl Depth {
    #[inline]
    pub fn new(limit: StackLimit) -> Self {
        let floor = stack_address().wrapping_sub(limit.bytes.min(NATIVE_BYTES));
        Self { limit, floor, native_levels_left: limit.native_levels }
    }

    /// Begins a native level, if there is room for `frames` more bytes. An address far from the first
    /// counts as no room, on either side: AddressSanitizer, for one, moves locals off the stack.
    #[inline(always)]
    pub fn enter(&mut self, frames: usize) -> bool {
        if stack_address().wrapping_sub(frames).wrapping_sub(self.floor) > 2 * NATIVE_BYTES
            || self.native_levels_left == 0
        {
            return false;
        }
        self.native_levels_left -= 1;
        true
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        debug_assert!(self.native_levels_left < self.limit.native_levels, "no level is open");
        self.native_levels_left += 1;
    }

    /// How many more levels the limit allows.
    pub fn levels_left(&self) -> usize {
        let levels = (self.limit.native_levels - self.native_levels_left) as usize;
        let top = self.floor.wrapping_add(self.limit.bytes.min(NATIVE_BYTES));
        let bytes = top.wrapping_sub(stack_address());
        let measured = if cfg!(target_family = "wasm") { None } else { bytes.checked_div(levels) };
        // Not every guard is a level, so the open ones must not cut into what the limit promises.
        let promised = self.limit.bytes / MOST_LEVEL_COST;
        (self.limit.bytes / level_cost(measured)).saturating_sub(levels).max(promised)
    }
}

/// A generous guess at the unoptimised frames of functions with so many `edges`, whose values are of
/// type `V` at the largest. Each edge has its own temporaries, so one frame can exceed a small stack.
#[inline(always)]
pub const fn unoptimised_frames<V>(edges: usize) -> usize {
    edges.saturating_mul(64 + 2 * size_of::<V>())
}

/// What a level counts, given what the native ones took on average. It is half of that, since the
/// levels to come may be of a rule with smaller frames.
fn level_cost(measured: Option<usize>) -> usize {
    measured.map_or(MOST_LEVEL_COST, |bytes| (bytes / 2).clamp(LEAST_LEVEL_COST, MOST_LEVEL_COST))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn native_levels_are_counted_where_the_address_does_not_move() {
        let mut depth = Depth::new(StackLimit { bytes: 1 << 20, native_levels: 2 });
        assert_eq!([depth.enter(0), depth.enter(0), depth.enter(0)], [true, true, false]);
        depth.leave();
        assert!(depth.enter(0));
    }

    #[test]
    fn frames_that_would_not_fit_are_not_entered() {
        let mut depth = Depth::new(StackLimit::from(1 << 20));
        assert_eq!([depth.enter(2 * NATIVE_BYTES), depth.enter(NATIVE_BYTES / 2)], [false, true]);
    }

    #[test]
    fn an_address_far_from_the_first_is_no_room_and_costs_the_most() {
        for distance in [1 << 30, -1 << 30] {
            let mut depth = Depth::new(StackLimit::from(1 << 20));
            assert!(depth.enter(0));
            depth.floor = depth.floor.wrapping_add_signed(distance);
            assert!(!depth.enter(0));
            assert_eq!(depth.levels_left(), 4096);
        }
    }
}
