//! Recursion to any depth.

/// Runs `deeper` on a fresh stack if this one is nearly used up, so that no depth of nesting
/// overflows it.
#[inline]
pub fn with_stack<Result>(deeper: impl FnOnce() -> Result) -> Result {
    stacker::maybe_grow(128 << 10, 2 << 20, deeper)
}
